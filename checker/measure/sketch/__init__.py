"""Views of a measured member."""
