"""The errors that a file's shapes can cause."""

from shapely.errors import GEOSException


class Unreadable(ValueError):
    """Its message is for the user, unlike that of a ValueError from a library."""


def is_bad_shape(error: Exception) -> bool:
    """The outlines of a mesh that is open, or cuts itself, are beyond shapely."""
    tangled = isinstance(error, GEOSException) and "TopologyException" in str(error)
    return tangled or isinstance(error, Unreadable)
