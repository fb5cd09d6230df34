"""Measures beams."""
