"""A comparison as a table for the terminal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from textwrap import wrap

from rich.cells import cell_len
from rich.text import Text

from qcompile.comparison.payoff import remarks
from qcompile.comparison.rows import (
    COSTS,
    FIGURES,
    NAMES,
    Row,
    by_setting,
    compares_orders,
    compares_states,
    describe_best,
    has_winners,
    one_line,
    shown_figures,
    shown_names,
    shows_recipes,
)

_HEADINGS = {name: ("", name) for name in (*NAMES, "state")} | {
    "gates_before_routing": ("before", "routing"),
    "two_qubit_gates": ("2q", "gates"),
    "routing_overhead": ("over-", "head"),
    "two_qubit_depth": ("2q", "depth"),
    "one_qubit_gates": ("1q", "gates"),
    "qubits_used": ("", "qubits"),
    "estimated_error": ("est.", "error"),
    "seconds": ("", "secs"),
    "expected_faults": ("exp.", "faults"),
    "undetected_error": ("undet.", "error"),
    "fault_tolerant": ("", "order"),
    "flags": ("", "flags"),
    "kept": ("", "kept"),
    "logical_error": ("logical", "error"),
    "accepted": ("", "accepted"),
    "accepted_logical_error": ("accepted", "error"),
}
_IN_SECTION_TITLES = ("code", "device", "gauge", "state")
_DISPENSABLE = ("qubits_used", "two_qubit_depth")


def table_lines(rows: Sequence[Row], width: int | None) -> Iterator[Text]:
    """The lines of the table.

    If they would not fit the width, code, device and gauge become titles of sections. If that is not enough, the
    figures of noise get a table of their own, or in a sweep of orders the depth and the qubits are left out.
    """
    figures = shown_figures(rows)
    recipe = ["method", "mapper"] if shows_recipes(rows) else []
    table = _Table(
        rows, [*(name for name in shown_names(rows) if name in (*_IN_SECTION_TITLES, *recipe)), *figures], width
    )
    if not table.fits(gap=2):
        table = _Table(rows, [*recipe, *figures], width)
    if compares_orders(rows) and not table.fits(gap=1):
        table = _Table(rows, [*recipe, *(column for column in figures if column not in _DISPENSABLE)], width)
    if table.fits(gap=1) or compares_orders(rows) or set(figures) <= set(COSTS):
        yield from table.lines()
    else:
        yield from _Table(rows, [*recipe, *COSTS], width).lines()
        yield Text()
        rated = [row for row in rows if row.record()["expected_faults"] is not None]
        yield from _Table(rated, [*recipe, *(column for column in figures if column not in COSTS)], width).lines()
    yield Text()
    if has_winners(rows):
        yield Text(f"* {describe_best(rows)}", style="dim")
    yield from (Text(line) for remark in remarks(rows) for line in (wrap(remark, width) if width else [remark]))


class _Table:
    def __init__(self, rows: Sequence[Row], columns: Sequence[str], width: int | None) -> None:
        self._rows, self._width = rows, width
        self._texts = {id(row): self._cells(row, columns) for row in rows}
        self._headings = [{column: _HEADINGS[column][line] for column in columns} for line in (0, 1)]
        lines = (*self._headings, *self._texts.values())
        self._widths = {column: max(cell_len(line[column]) for line in lines) for column in columns}

    def fits(self, gap: int) -> bool:
        return self._width is None or sum(self._widths.values()) + gap * (len(self._widths) - 1) <= self._width

    def lines(self) -> Iterator[Text]:
        yield from (Text(self._aligned(line), style="bold") for line in self._headings)
        for setting, rivals in by_setting(self._rows).items():
            yield Text()
            if "code" not in self._widths:
                state = f", state {setting.state}" * compares_states(self._rows)
                yield Text(one_line(f"{setting.code} on {setting.device}, gauge {setting.gauge}{state}"), style="bold")
            yield from map(self._line, rivals)

    def _cells(self, row: Row, columns: Sequence[str]) -> dict[str, str]:
        record = row.record()
        cells = {name: one_line(record[name]) for name in (*NAMES, "state")} | row.figures(FIGURES)
        if row.won:
            cells[row.measure] = f"* {cells[row.measure]}"
        return {column: cells[column] for column in columns}

    def _line(self, row: Row) -> Text:
        cells, reason = self._texts[id(row)], one_line(row.outcome.reason)
        if row.outcome.encoder is None:
            start = self._aligned({c: text for c, text in cells.items() if c in (*NAMES, "state", "fault_tolerant")})
            return Text.assemble(start, "  ", (reason, "bold red" if row.outcome.status == "failed" else "yellow"))
        line = self._aligned(cells).rstrip() + f" ({reason})" * bool(reason)
        return Text(line, style="bold green" if row.won else "")

    def _aligned(self, cells: dict[str, str]) -> str:
        padding = {column: " " * (self._widths[column] - cell_len(text)) for column, text in cells.items()}
        padded = (pad + cells[c] if c in FIGURES else cells[c] + pad for c, pad in padding.items())
        return ("  " if self.fits(gap=2) else " ").join(padded)
