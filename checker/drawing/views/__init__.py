"""The views of a sheet: what each one is, and which callouts, titles and sections belong to it."""
