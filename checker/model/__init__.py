"""Members and what is known about them. Readers fill these in; rules read them."""
