"""A comparison of memories, for people and as the content of a file."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from html import escape
from typing import TYPE_CHECKING

from qcompile._support.numbers import time_text, with_error
from qcompile.comparison.formats import FIGURE_FORMATS, Format, csv_of, figure_of, json_of, markdown_text
from qcompile.comparison.memories import MemoryRow
from qcompile.comparison.rows import one_line
from qcompile.noise.even import EVEN_ERROR
from qcompile.noise.model import LEFT_OUT

if TYPE_CHECKING:
    from qcompile.drawing.charts.canvas import Chart

_HEADINGS = ("code", "device", "distance", "qubits", "error per round", "round", "lifetime", "best qubit", "factor")


def memory_table(rows: Sequence[MemoryRow]) -> tuple[list[str], list[list[str]]]:
    """The headings and the cells that people are shown, without the columns that are empty."""
    lines = [list(map(one_line, _cells(row))) for row in rows]
    columns = [column for column in range(len(_HEADINGS)) if any(line[column] for line in lines)]
    return [_HEADINGS[column] for column in columns], [[line[column] for column in columns] for line in lines]


def memory_remarks(rows: Sequence[MemoryRow]) -> Iterator[str]:
    """What stands below the table."""
    if any(row.won for row in rows):
        yield "* The least error per round on its device."
    yield from (one_line(f"{row.code_name} on {row.device_name}: {row.reason}") for row in rows if row.reason)
    yield from filter(None, map(_verdict, rows))
    devices = {row.device_name: row.figures for row in rows if row.figures}
    for name, figures in devices.items():
        if figures.even_noise:
            yield f"{one_line(name)} has no calibration, so every operation and wait fails with {EVEN_ERROR:g}."
        elif not figures.round_seconds:
            yield f"{one_line(name)} states no length of a readout, so waiting is understated and there is no lifetime."
    if devices:
        yield (
            "The error per round is predicted for one logical qubit after decoding, as the mean over 0 and +, without "
            "the ends. In a lifetime, an expectation falls to 1/e; the best qubit is the cycle's longest-lived."
        )
        yield f"The noise model leaves out {LEFT_OUT}."


def render_memories(rows: Sequence[MemoryRow], format: Format) -> str | bytes:
    if format in FIGURE_FORMATS:
        return figure_of(_chart(rows), format)
    if format in ("csv", "json"):
        return (csv_of if format == "csv" else json_of)([row.record() for row in rows])
    if format == "html":
        return _to_html(rows)
    headings, cells = memory_table(rows)
    lines = [headings, ["---"] * len(headings), *(list(map(markdown_text, line)) for line in cells)]
    notes = "".join(f"\n{markdown_text(remark)}\n" for remark in memory_remarks(rows))
    return "".join(f"| {' | '.join(line)} |\n" for line in lines) + notes


def _cells(row: MemoryRow) -> list[str]:
    cells, record = [row.code_name, row.device_name], row.record()
    if row.memory is None:
        return [*cells, row.status, *[""] * 6]
    low, high = record["distance"], record["distance_at_most"]
    error = factor = ""
    if figures := row.figures:
        bound = f"<{figures.error_per_round:.1e}"
        error = bound if figures.is_bound else with_error(figures.error_per_round, figures.error_bar)
    if row.factor:
        factor = f">{row.factor[0]:.2g}" if record["is_bound"] else with_error(*row.factor)
    length, lifetime, bare = (record[key] for key in ("round_seconds", "lifetime", "best_qubit_lifetime"))
    return [
        *cells,
        str(low) if low == high else f"{low} to {high}",
        str(record["qubits_used"]),
        error + " *" * row.won,
        time_text(length) if length else "",
        ">" * record["is_bound"] + time_text(lifetime) if lifetime else "",
        time_text(bare) if bare and lifetime else "",
        factor,
    ]


def _verdict(row: MemoryRow) -> str:
    """What the larger code of a family gains."""
    if not (row.factor and row.smaller and row.figures):
        return ""
    (factor, bar), smaller = row.factor, row.smaller
    start = one_line(f"From {smaller.code_name} to {row.code_name} on {row.device_name}")
    if row.figures.is_bound and factor > 1:
        return f"{start}, the error per round falls at least {factor:.2g} times."
    if row.figures.is_bound or abs(factor - 1) <= 2 * bar:
        return f"{start}, these shots cannot tell whether the error per round falls."
    if factor < 1:
        return f"{start}, the error per round rises {1 / factor:.3g} times: the larger code does not pay."
    steps = (row.code.distance().upper - smaller.code.distance().upper) / 2
    each = f", or {factor ** (1 / steps):.3g} times for each 2 of distance" * (steps != 1)
    return f"{start}, the error per round falls {factor:.3g} times{each}."


def _chart(rows: Sequence[MemoryRow]) -> Chart | None:
    from qcompile.drawing.charts.ranking import Entry, Rate, draw_ranking

    entries = []
    for row in rows:
        if figures := row.figures:
            bound = Rate(figures.error_per_round, 0.0, is_bound=True)
            rate = bound if figures.is_bound else Rate(*max(figures.by_state))
            length, lifetime = figures.round_seconds, figures.best_qubit_lifetime
            bare = length / lifetime / 2 if length and lifetime else None
            entries.append(Entry(row.device_name, row.code_name, rate, bare=bare))
    axis = "logical error per round, the worse of 0 and +"
    return partial(draw_ranking, entries=entries, axis=axis) if entries else None


def _to_html(rows: Sequence[MemoryRow]) -> str:
    from qcompile._support.notebook import html_table
    from qcompile.comparison.report import page
    from qcompile.drawing.charts.canvas import inline_svg

    chart = _chart(rows)
    figure = f'<div class="errors">{inline_svg(chart)}</div>\n' if chart else ""
    remarks = "".join(f"<li>{escape(remark)}</li>" for remark in memory_remarks(rows))
    table = html_table("Predicted by the noise model", *memory_table(rows))
    return page("Memories", f'{figure}<div class="scroll">{table}</div>\n<ul class="remarks">{remarks}</ul>\n')
