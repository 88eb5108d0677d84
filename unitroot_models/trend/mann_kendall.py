"""Mann-Kendall."""


class MannKendall:
    """To be written."""
