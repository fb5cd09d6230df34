"""Centrelines and solids -> members. Knows no file format and no rule."""
