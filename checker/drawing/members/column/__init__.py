"""Columns, storey by storey."""
