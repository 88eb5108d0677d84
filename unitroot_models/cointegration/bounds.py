"""BoundsTest."""


class BoundsTest:
    """To be written."""
