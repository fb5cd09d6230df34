"""Footings, pile caps and piles."""
