"""The elevations and sections of a sheet, and what belongs to each."""
