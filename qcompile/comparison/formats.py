"""A comparison as the text of a file. In each format, users' names stay text."""

from __future__ import annotations

import csv
import io
import json
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from qcompile._support.files import check_path
from qcompile.comparison.payoff import remarks
from qcompile.comparison.plan import Cell
from qcompile.comparison.rows import (
    FIGURES,
    Row,
    describe_best,
    has_winners,
    one_line,
    shown_figures,
    shown_names,
)
from qcompile.errors import InputError

if TYPE_CHECKING:
    from qcompile.drawing.charts.canvas import Chart

Format = Literal["csv", "json", "markdown", "html", "svg", "png", "pdf"]
FIGURE_FORMATS: tuple[Format, ...] = ("svg", "png", "pdf")

_FORMAT_OF_SUFFIX: dict[str, Format] = {
    ".csv": "csv",
    ".json": "json",
    ".md": "markdown",
    ".markdown": "markdown",
    ".html": "html",
    ".htm": "html",
    **{f".{format}": format for format in FIGURE_FORMATS},
}
# Some spreadsheets split fields at a semicolon, so a formula may also start after one.
_FORMULA_START = re.compile(r'(^|;)(?=[\s"]*[=+\-@])')
_NUMBER_OR_DATE = re.compile(r"[\d\s.,/:%$eE+\-()]*\d[\d\s.,/:%$eE+\-()]*")
_MARKDOWN_SYNTAX = re.compile(r"[\\`*_\[\]|~!$@#]|:(?=//|\w+:)|(?<=www)\.", re.IGNORECASE)


def format_of(path: str | os.PathLike[str]) -> Format:
    """The format that a file's name asks for."""
    check_path(path)
    if (suffix := Path(path).suffix.lower()) not in _FORMAT_OF_SUFFIX:
        raise InputError(
            f"the name {os.fspath(path)!r} does not tell the format. "
            "End it in .csv, .json, .md or .html, or for a figure in .svg, .png or .pdf."
        )
    return _FORMAT_OF_SUFFIX[suffix]


def needs_simulation(format: Format | None, cells: Sequence[Cell]) -> bool:
    """Whether the format shows nothing but logical errors. Raises InputError if these cells cannot have any."""
    if format in FIGURE_FORMATS and not any(cell.task.device.has_calibration for cell in cells):
        raise InputError("the figure shows logical errors, which need a calibrated chip. Name one with --device.")
    return format in FIGURE_FORMATS


def render(rows: Sequence[Row], format: Format) -> str | bytes:
    if format in FIGURE_FORMATS:
        from qcompile.comparison.chart import error_chart

        return figure_of(error_chart(rows), format)
    if format == "html":
        from qcompile.comparison.report import to_html

        return to_html(rows)
    if format == "markdown":
        return _to_markdown(rows)
    return (csv_of if format == "csv" else json_of)([row.record() for row in rows])


def figure_of(chart: Chart | None, format: Format) -> str | bytes:
    from qcompile.drawing.charts import canvas

    if chart is None:
        raise InputError("no cell has a simulated logical error, so there is no figure. The table says why.")
    content = canvas.render(chart, format)
    return content.decode() if format == "svg" else content


def json_of(records: Sequence[Mapping[str, object]]) -> str:
    return "[\n" + ",\n".join(f" {json.dumps(record)}" for record in records) + "\n]\n"


def csv_of(records: Sequence[Mapping[str, object]]) -> str:
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(records[0])
    writer.writerows([_spreadsheet_text(v) if isinstance(v, str) else v for v in record.values()] for record in records)
    return file.getvalue()


def _spreadsheet_text(text: str) -> str:
    """Put an apostrophe before whatever a spreadsheet would run, or turn into a number or a date.

    >>> [_spreadsheet_text(name) for name in ("=1+1", "15-7-3", "bacon-shor-3")]
    ["'=1+1", "'15-7-3", 'bacon-shor-3']
    """
    text = _FORMULA_START.sub(r"\1'", one_line(text))
    return f"'{text}" if _NUMBER_OR_DATE.fullmatch(text) else text


def _to_markdown(rows: Sequence[Row]) -> str:
    shown, texts = shown_figures(rows), shown_names(rows)
    lines = [[*texts, *(FIGURES[c] for c in shown), "note"], ["---"] * len(texts) + ["--:"] * len(shown) + ["---"]]
    for row in rows:
        record, figures = row.record(), row.figures(shown)
        if row.won:
            figures[row.measure] = f"**{figures[row.measure]}**"
        names = [markdown_text(record[name]) for name in texts]
        lines.append([*names, *figures.values(), markdown_text(row.outcome.reason)])
    notes = [f"Bold: {describe_best(rows).lower()}"] * has_winners(rows) + list(map(markdown_text, remarks(rows)))
    return "".join(f"| {' | '.join(line)} |\n" for line in lines) + "".join(f"\n{note}\n" for note in notes)


def markdown_text(text: str) -> str:
    escaped = _MARKDOWN_SYNTAX.sub(r"\\\g<0>", one_line(text))
    return escaped.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
