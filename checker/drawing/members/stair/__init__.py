"""Stair flights with their landings."""
