"""Figures as people read them. None is rounded so far that a good result looks perfect, or like nothing."""

from __future__ import annotations

import math

_SMALL = 1e-3
"""Below this, a figure is written with an exponent."""

_MOST_DECIMALS = 15


def with_error(value: float, error: float) -> str:
    """A value to the place of the second significant digit of its error bar.

    >>> with_error(0.9, 0.0301), with_error(0.99992, 0.0000089), with_error(3.217e-5, 5.7e-6), with_error(0, 5e-7)
    ('0.900 +- 0.030', '0.9999200 +- 0.0000089', '3.22e-05 +- 5.7e-06', '0 +- 5.0e-07')
    """
    if not (0 < error < math.inf and math.isfinite(value)):
        return f"{value:.15g} +- {error:g}"
    last_place = _exponent(float(f"{error:.1e}")) - 1
    if max(abs(value), error) >= _SMALL:
        return f"{value:z.{max(0, -last_place)}f} +- {error:.{max(0, -last_place)}f}"
    return f"{value:.{max(1, _exponent(value) - last_place)}e} +- {error:.1e}" if value else f"0 +- {error:.1e}"


def share_text(share: float) -> str:
    """Four decimals, or as many as show two significant digits of the share and of the rest.

    >>> share_text(0.25), share_text(0.999968), share_text(0.000032), share_text(1)
    ('0.2500', '0.999968', '3.2e-05', '1.0000')
    """
    return f"{share:.1e}" if 0 < share < _SMALL else f"{share:.{_decimals(abs(1 - share), 4)}f}"


def percent_text(share: float) -> str:
    """Likewise in percent, with one decimal at least.

    >>> percent_text(0.25), percent_text(0.99968), percent_text(0.00032), percent_text(2e-9), percent_text(1)
    ('25.0%', '99.968%', '0.032%', '2.0e-07%', '100.0%')
    """
    if 0 < 100 * share < _SMALL:
        return f"{100 * share:.1e}%"
    return f"{share:.{_decimals(100 * min(share, 1 - share), 1)}%}"


def time_text(seconds: float) -> str:
    """Three digits, in a unit that suits.

    >>> time_text(9.25e-7), time_text(0.01234)
    ('925 ns', '12.3 ms')
    """
    scale, unit = next((pair for pair in ((1, "s"), (1e-3, "ms"), (1e-6, "µs")) if seconds >= pair[0]), (1e-9, "ns"))
    return f"{float(f'{seconds / scale:.3g}'):g} {unit}"


def _decimals(gap: float, least: int) -> int:
    return min(_MOST_DECIMALS, max(least, 1 - _exponent(float(f"{gap:.1e}")))) if gap > 0 else least


def _exponent(number: float) -> int:
    return math.floor(math.log10(abs(number)))
