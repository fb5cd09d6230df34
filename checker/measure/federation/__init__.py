"""Models that come in several files."""
