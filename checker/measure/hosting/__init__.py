"""Finds the member that each bar belongs to."""
