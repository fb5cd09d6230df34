"""When the bend at a bar's end can be relied on."""

_FAR_SIDE = 150.0  # mm from a support's far face, within which hooks lie behind its own bars and each other
_DEEP = 15.0  # diameters past the near face, beyond which a hook holds in a support of any width
_CRANK = 45.0  # degrees: a lesser bend is no hook


def turns_early(straight: float, width: float, hook: float, diameter: float) -> bool:
    """Whether a bend that lies `straight` past the face of a support is too near it to be relied on.

    The codes count the length along the bar, and take for granted that it runs to the far side.
    """
    far_side = max(width / 2, width - _FAR_SIDE)
    return hook > _CRANK and straight < min(far_side, _DEEP * diameter) - 0.5
