"""Measures slabs, stair flights, walls, footings and pile caps."""
