"""The names of Bai and Perron's statistics."""

UDMAX, WDMAX = "UDmax", "WDmax"


def sup_f(breaks: int) -> str:
    """Return the name of the test of no break against so many."""
    return f"supF({breaks})"


def one_more(breaks: int) -> str:
    """Return the name of the test of so many breaks against one more."""
    return f"supF({breaks + 1}|{breaks})" if breaks else sup_f(1)
