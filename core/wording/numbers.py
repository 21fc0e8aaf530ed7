"""How numbers are worded, the same in the window, on the command line and in reports."""

import math

from core.data.periods import Frequency


def p_text(p_value: float, draws: int | None = None, level: float = 0.05) -> str:
    """A p-value that is never 0, as fine as its draws allow, and not rounded across `level`."""
    digits = max(3, math.ceil(-math.log10(level)) + 1)
    if draws:
        digits = max(3, math.ceil(math.log10(draws + 1)))
        if round(p_value * (draws + 1)) <= 1:
            return f"≤ {math.ceil(round(p_value * 10**digits, 6)) / 10**digits:.{digits}f}"
    elif p_value < 10**-digits:
        return f"< {10**-digits:.{digits}f}"
    while digits < 8 and (round(p_value, digits) <= level) != (p_value <= level):
        digits += 1
    return f"{p_value:.{digits}f}"


def p_clause(p_value: float, draws: int | None = None, level: float = 0.05) -> str:
    """The same with its name: “p = 0.204” or “p < 0.001”."""
    text = p_text(p_value, draws, level)
    return f"p = {text}" if text[0].isdigit() else f"p {text}"


def percent(share: float) -> str:
    return f"{100 * share:g}%"


def window_number(window: float) -> str:
    if window >= 1e7:
        return f"{window:.1e}"
    return f"{window:,.0f}" if window >= 3 else f"{window:.2g}"


def window_text(window: float, frequency: Frequency) -> str:
    """A window in the data's own time unit, such as “9 months”."""
    number = window_number(window)
    return f"{number} {frequency.unit}{'' if number == '1' else 's'}"


def size_text(value: float, digits: int = 3) -> str:
    """With that many digits at least, and an exponent only where it is very large or small."""
    if not value or not 1e-4 <= abs(value) < 1e9:
        return f"{value:.{digits - 1}e}" if value else "0"
    return f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"


def persistence_text(persistence: float, least: int = 2) -> str:
    """Never rounded across 1."""
    texts = (f"{persistence:.{digits}f}" for digits in range(least, 7))
    return next((text for text in texts if float(text) != 1), "1.00")
