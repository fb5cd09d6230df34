"""Views to members."""
