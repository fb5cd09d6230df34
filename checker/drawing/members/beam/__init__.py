"""Beams, from their elevations and sections."""
