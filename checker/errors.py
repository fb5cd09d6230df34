"""The one error that users see."""


class InputError(Exception):
    """A file or an option cannot be used. The message names it and the cause."""
