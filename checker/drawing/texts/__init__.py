"""What the texts of a sheet say: callouts, dimensions, titles, notes and schedules."""
