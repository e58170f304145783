"""The look that all figures share, and their files."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable
from typing import Any

from matplotlib import style
from matplotlib.figure import Figure

from qcompile.drawing.svg import printable

# Okabe and Ito's colours, which stay apart for the colour-blind. Series also differ in their marks, for print in grey.
BLUE, ORANGE, GREEN, GREY = "#0072b2", "#d55e00", "#009e73", "#666666"
WIDTH = 7.0
"""In inches: two columns of a journal."""

_LONGEST_LABEL = 48
_STYLE = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "figure.titlesize": 9.5,
    "grid.color": "#e3e6ea",
    "legend.frameon": False,
    "lines.linewidth": 1.1,
    "lines.markersize": 4.5,
    "errorbar.capsize": 2,
    "savefig.dpi": 300,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "qcompile",
}
# Without a date, the same data gives the same file.
_METADATA = {"svg": dict.fromkeys(("Date", "Creator", "Format", "Type")), "pdf": {"CreationDate": None}}

Chart = Callable[[Figure], None]
"""Draws on an empty figure, and sets its size."""

AS_TEXT: dict[str, Any] = {"parse_math": False}
"""For a user's words, in which Matplotlib would take what stands between dollar signs as a formula."""


def render(chart: Chart, format: str) -> bytes:
    """The content of an `svg`, `png` or `pdf` file, whatever the user's own settings for Matplotlib."""
    content = io.BytesIO()
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(layout="constrained")
        chart(figure)
        figure.savefig(content, format=format, metadata=_METADATA.get(format))
    return content.getvalue()


def inline_svg(chart: Chart) -> str:
    """The SVG element alone, to stand in a page."""
    text = render(chart, "svg").decode()
    return text[text.index("<svg") :]


def label(words: str, longest: int = _LONGEST_LABEL) -> str:
    """A user's words on one line, cut to fit."""
    words = printable(words)
    return words if len(words) <= longest else f"{words[: longest - 1]}…"
