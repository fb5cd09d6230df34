"""What the texts of a sheet say: callouts, dimensions, titles and notes."""
