"""Centrelines and solids, in mm. Knows no file format and no member."""
