"""IFC file -> bar centrelines and concrete solids."""
