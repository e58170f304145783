"""Tables for a notebook, in which users' text stays text."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice

_MOST_ROWS = 200


def html_table(caption: str, headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """The first rows, without the columns that hold only None; nothing if there is no row."""
    shown = list(islice(rows, _MOST_ROWS + 1))
    if not shown:
        return ""
    if len(shown) > _MOST_ROWS:
        shown, caption = shown[:_MOST_ROWS], f"{caption} (the first {_MOST_ROWS})"
    columns = [index for index in range(len(headers)) if any(row[index] is not None for row in shown)]
    head = "".join(f"<th>{_text(headers[index])}</th>" for index in columns)
    body = "".join(f"<tr>{''.join(f'<td>{_text(row[index])}</td>' for index in columns)}</tr>\n" for row in shown)
    # The classes keep Jupyter's MathJax from reading a user's dollar signs.
    return (
        f'<table class="tex2jax_ignore mathjax_ignore">\n<caption>{_text(caption)}</caption>\n'
        f"<thead><tr>{head}</tr></thead>\n<tbody>\n{body}</tbody></table>\n"
    )


def _text(value: object) -> str:
    return "" if value is None else escape("".join(c if c.isprintable() else " " for c in str(value)))
