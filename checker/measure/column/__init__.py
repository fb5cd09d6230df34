"""Measures columns and piles."""
