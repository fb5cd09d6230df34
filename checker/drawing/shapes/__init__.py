"""What the lines of a sheet draw: edges, sections and elevations, and their scale."""
