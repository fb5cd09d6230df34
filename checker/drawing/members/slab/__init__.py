"""Slabs, from their sections."""
