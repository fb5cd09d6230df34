"""General notes: what they say of materials, cover, anchorage, laps, bends and hooks."""
