"""Johansen."""


class Johansen:
    """To be written."""
