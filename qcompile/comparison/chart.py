"""The logical errors of a comparison, as the lines of its figure."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from qcompile.codes.fixing import OPEN, is_entangled
from qcompile.comparison.rows import UNMEASURABLE, Row, shows_recipes
from qcompile.drawing.charts.canvas import Chart
from qcompile.drawing.charts.ranking import Entry, Rate, draw_ranking
from qcompile.ir.encoder import Encoder
from qcompile.noise.model import noise_model

if TYPE_CHECKING:
    from qcompile.decoding.logical_error import LogicalError

_BASES = {"0": "Z", "1": "Z", "+": "X", "-": "X"}


def error_chart(rows: Sequence[Row]) -> Chart | None:
    """None if no row was simulated."""
    axis = "logical error of the kept shots, after one ideal round"
    if any(row.measurable is False for row in rows):
        axis += f"\n{UNMEASURABLE} no experiment that can be exported shows this figure"
    return partial(draw_ranking, entries=entries, axis=axis) if (entries := chart_entries(rows)) else None


def chart_entries(rows: Sequence[Row]) -> list[Entry]:
    """A line for each simulated row. Rows that differ only in the basis of their state give one line: the worse."""
    records = [row.record() for row in rows]
    varied = [key for key in ("method", "mapper") if shows_recipes(rows) and len({r[key] for r in records}) > 1]
    several_gauges = len({record["gauge"] for record in records}) > 1
    lines: dict[tuple[str, str], list[Row]] = {}
    for row, record in zip(rows, records, strict=True):
        if row.simulation and row.simulation.kept_shots:
            plain = ", ".join(record[key] for key in varied) or "plain"
            name = (f"order {row.order}" if row.order else plain) + f", gauge {record['gauge']}" * several_gauges
            lines.setdefault((f"{record['code']} on {record['device']}", name), []).append(row)
    entries = [_entry(*line, alike) for line, of_line in lines.items() for alike in _with_both_bases_joined(of_line)]
    groups = list(dict.fromkeys(group for group, _ in lines))
    return sorted(entries, key=lambda entry: groups.index(entry.group))


def _with_both_bases_joined(rows: list[Row]) -> list[list[Row]]:
    def basis(row: Row) -> str | None:
        bases = {_BASES.get(symbol) for symbol in row.setting.state.split(",")}
        return bases.pop() if len(bases) == 1 else None

    if {"X", "Z"} <= set(map(basis, rows)):
        return [[row for row in rows if basis(row)], *([row] for row in rows if not basis(row))]
    return [[row] for row in rows]


def _entry(group: str, name: str, rows: list[Row]) -> Entry:
    runs = [row.simulation for row in rows if row.simulation]
    states = " and ".join(row.setting.state for row in rows)
    name += f", worse of {states}" if len(rows) > 1 else f", state {states}" * bool(states)
    name += f" {UNMEASURABLE}" * any(row.measurable is False for row in rows)
    accepted = [_rate(run.of_accepted) for run in runs if run.accepted_shots]
    bare = [_bare_error(row.outcome.encoder) for row in rows if row.outcome.encoder]
    return Entry(group, name, max(map(_rate, runs)), max(accepted, default=None), max(bare) or None)


def _rate(run: LogicalError) -> Rate:
    return Rate(run.error, run.error_bar) if run.failures else Rate(1 / run.kept_shots, 0.0, is_bound=True)


def _bare_error(encoder: Encoder) -> float:
    """The same figure with each logical qubit on one bare qubit, the best that the circuit uses; 0 if there is none.

    A fixed state is lost by a wrong readout, or by two of the three faults of the pulse that prepares it. An unknown
    state is lost by X, Y or Z, each of which `round_faults` gives half the chance of a wrong readout.
    """
    if is_entangled(encoder.state):
        return 0.0
    model, total = noise_model(encoder.device), 0.0
    free = [model.qubit(qubit) for qubit in encoder.qubits]
    for state in encoder.state or [OPEN] * encoder.code.k:
        errors = [1.5 * q.readout if state == OPEN else q.readout + 2 / 3 * q.pulse * (state != "0") for q in free]
        total += min(errors)
        del free[errors.index(min(errors))]
    return total
