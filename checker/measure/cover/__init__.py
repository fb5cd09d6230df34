"""Cover: from the surface of a bar to the outside of all the concrete."""
