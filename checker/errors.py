"""The one error that users see."""


class InputError(Exception):
    """A file or an option cannot be used. The message names it and the cause."""


NO_BARS = (
    "no reinforcement found (no IfcReinforcingBar or IfcReinforcingMesh). "
    "Export the model again with its rebar included"
)


class NoDrawingError(InputError):
    """A PDF is a calculation or a letter. Among other inputs it is only listed."""
