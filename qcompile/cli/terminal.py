"""Writing for people, safely: users' text stays text, on any terminal."""

from __future__ import annotations

import sys
import textwrap
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.console import Console
    from rich.table import Table

Fact = tuple[str, str]

_LABEL_WIDTH = 17


def printable(text: object, *, keep: str = "") -> str:
    r"""The text with control characters spelt out, but for those in `keep`.

    >>> print(printable("red\x1b[31m"))
    red\x1b[31m
    """
    return "".join(c if c.isprintable() or c in keep else ascii(c)[1:-1] for c in str(text))


def notice(message: object) -> None:
    """Tell the user something on standard error."""
    print(printable(message, keep="\n"), file=sys.stderr, flush=True)


def console(*, stderr: bool = False) -> Console:
    """A console that reads no markup, and that wraps lines only for a terminal."""
    from rich.console import Console

    width = None if (sys.stderr if stderr else sys.stdout).isatty() else 120
    return Console(stderr=stderr, width=width, markup=False, emoji=False, highlight=False)


def print_listing(title: str, facts: Iterable[Fact], *, stderr: bool = False) -> None:
    """Print a title, and each fact beside its label."""
    screen = console(stderr=stderr)
    screen.print(printable(title), style="bold", soft_wrap=True)
    for label, text in facts:
        lines = textwrap.wrap(printable(text), max(screen.width - _LABEL_WIDTH, 20), break_on_hyphens=False)
        screen.print(label.ljust(_LABEL_WIDTH) + ("\n" + " " * _LABEL_WIDTH).join(lines), soft_wrap=True)


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> Table:
    """A table without lines, in which columns of whole numbers are set to the right and nothing is cut off."""
    from rich.table import Table

    cells = list(rows)
    result = Table(box=None, pad_edge=False)
    for index, header in enumerate(headers):
        numeric = any(isinstance(row[index], int) for row in cells)
        result.add_column(header, justify="right" if numeric else "left", overflow="fold")
    for row in cells:
        result.add_row(*map(printable, row))
    return result
