"""Numbers as text, and users' text made safe for a line and for CSV."""

import math
import re
import unicodedata

_NUMBER = re.compile(r"[-+]?[\d,]*\.?\d+(e[-+]?\d+)?\**[\N{DAGGER}\N{DOUBLE DAGGER}]?( \[\d+\])?")


def number(value: float, digits: int = 4) -> str:
    """Show a number with fixed decimals, or by significant digits when those would hide it."""
    if math.isnan(value):
        return ""
    if value == 0 or 10.0 ** (2 - digits) <= abs(value) < 1e6:
        return f"{value:.{digits}f}"
    return f"{value:.{max(digits - 1, 2)}g}"


def pvalue(value: float, resolution: float = 1e-4) -> str:
    """Show a p-value, as a bound where the simulation behind it runs out."""
    if math.isnan(value):
        return ""
    bound = math.ceil(round(max(resolution, 1e-4) * 1e4, 6)) / 1e4
    if value < bound:
        return f"<{bound:.4f}"
    return f">{1 - bound:.4f}" if value > 1 - bound else f"{value:.4f}"


def stated(name: str, text: str) -> str:
    """Show a p-value in a sentence, as ``p = 0.0210`` or ``p < 0.0001``."""
    return f"{name} {text[0]} {text[1:]}" if text[:1] in "<>" else f"{name} = {text}"


def percent(level: float) -> str:
    """Show a probability such as a significance level."""
    return f"{100 * level:g}%"


def continued(sentence: str) -> str:
    """Return a sentence as the end of another."""
    return sentence[:1].lower() + sentence[1:]


def begun(phrase: str) -> str:
    """Return a phrase as the start of a sentence."""
    return phrase[:1].upper() + phrase[1:]


def one_line(text: object) -> str:
    """Replace line breaks and control characters, which would break any layout."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]+", " ", str(text))


def width(text: str) -> int:
    """Return the terminal columns that text takes."""
    if text.isascii():
        return len(text)
    wide = sum(unicodedata.east_asian_width(character) in "WF" for character in text)
    return len(text) + wide - sum(bool(unicodedata.combining(character)) for character in text)


def spreadsheet(text: str) -> str:
    """Keep a spreadsheet from running text as a formula."""
    risky = text.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(text)
    return "'" + text if risky else text
