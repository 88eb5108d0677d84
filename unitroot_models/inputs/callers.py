"""Pointing a warning at the user's own line."""

import inspect


def depth_in_package() -> int:
    """Return the `stacklevel` at which the caller's warning points to the user's own line."""
    frame, depth, package = inspect.currentframe(), 0, __name__.partition(".")[0]
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == package:
        frame, depth = frame.f_back, depth + 1
    return depth
