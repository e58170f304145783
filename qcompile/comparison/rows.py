"""The rows of a comparison, and which are best."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from qcompile.comparison.plan import Cell
from qcompile.comparison.tasks import Outcome
from qcompile.ir.encoder import Encoder

NAMES = ("code", "device", "method", "mapper", "gauge")
FIGURES = {
    "gates_before_routing": "gates before routing",
    "two_qubit_gates": "two-qubit gates",
    "routing_overhead": "routing overhead",
    "two_qubit_depth": "two-qubit depth",
    "one_qubit_gates": "one-qubit gates",
    "qubits_used": "qubits used",
    "estimated_error": "estimated error",
    "seconds": "seconds",
}
"""Each numeric column, with its heading for people."""
COLUMNS = (*NAMES, *FIGURES, "best", "status", "reason")

_FORMATS = {"routing_overhead": "+d", "estimated_error": ".4f", "seconds": ".2f"}
_MEASURES = {"gates": "two_qubit_gates", "depth": "two_qubit_depth", "error": "estimated_error"}


@dataclass(frozen=True)
class Row:
    """A cell with its outcome."""

    cell: Cell
    outcome: Outcome
    gates_before_routing: int | None = None
    best: bool = False

    @property
    def contest(self) -> tuple[str, str, str]:
        """Rows compete if they solve the same problem: one code, on one device, for one state of the gauge qubits."""
        return self.cell.code_name, self.cell.device_name, self.cell.task.options.gauge

    @property
    def measure(self) -> str:
        """The column that the objective minimizes."""
        return _MEASURES[self.cell.task.options.objective]

    def record(self) -> dict[str, Any]:
        """The row as plain values, with None for a figure that it lacks."""
        cell, outcome, options = self.cell, self.outcome, self.cell.task.options
        values: dict[str, Any] = {
            "code": cell.code_name,
            "device": cell.device_name,
            "method": options.method,
            "mapper": options.mapper,
            "gauge": options.gauge,
            "gates_before_routing": self.gates_before_routing,
            "seconds": outcome.seconds,
            "best": self.best,
            "status": outcome.status,
            "reason": outcome.reason,
        }
        if outcome.encoder is not None and self.gates_before_routing is not None:
            metrics = outcome.encoder.metrics
            values |= asdict(metrics) | {"routing_overhead": metrics.two_qubit_gates - self.gates_before_routing}
        return {column: values.get(column) for column in COLUMNS}

    def figures(self) -> dict[str, str]:
        """The numeric columns as people read them."""
        record = self.record()
        return {
            column: "" if (value := record[column]) is None else format(value, _FORMATS.get(column, "d"))
            for column in FIGURES
        }


def build_rows(cells: Iterable[Cell], outcomes: Mapping[str, Outcome]) -> list[Row]:
    """A row for each cell, in order, with the best of each contest marked."""
    rows = [_row(cell, outcomes) for cell in cells]
    winners = {
        contest: min((row for row in rivals if row.outcome.encoder), key=_rank, default=None)
        for contest, rivals in by_contest(rows).items()
    }
    return [replace(row, best=True) if row is winners[row.contest] else row for row in rows]


def by_contest(rows: Iterable[Row]) -> dict[tuple[str, str, str], list[Row]]:
    contests: dict[tuple[str, str, str], list[Row]] = {}
    for row in rows:
        contests.setdefault(row.contest, []).append(row)
    return contests


def describe_best(rows: Sequence[Row]) -> str:
    """What the mark of the best rows means."""
    return f"The best for its code, device and gauge, by {FIGURES[rows[0].measure]}."


def _row(cell: Cell, outcomes: Mapping[str, Outcome]) -> Row:
    outcome = outcomes[cell.task.key]
    unrouted = outcomes[cell.unrouted.key] if cell.unrouted else outcome
    if outcome.encoder is None:
        return Row(cell, outcome)
    if unrouted.encoder is None:
        return Row(cell, Outcome("failed", reason=f"the search on all-to-all failed. {unrouted.reason}"))
    if outcome.encoder.history.stopped_by or unrouted.encoder.history.stopped_by:
        outcome = replace(outcome, reason="stopped at the time limit")
    options = cell.task.options
    if (options.method, options.mapper) == ("auto", "resynthesize"):
        return Row(cell, outcome, unrouted.encoder.metrics.two_qubit_gates)
    return Row(cell, outcome, _gates_before_mapper(unrouted.encoder))


def _gates_before_mapper(encoder: Encoder) -> int:
    stages = encoder.history.stages
    return stages[[stage.kind for stage in stages].index("mapper") - 1].two_qubit_gates


def _rank(row: Row) -> list[float]:
    """Rounded, so that the order in which errors were summed decides nothing."""
    record = row.record()
    return [round(record[column] or 0, 12) for column in (row.measure, *_MEASURES.values(), "one_qubit_gates")]
