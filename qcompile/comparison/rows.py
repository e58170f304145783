"""The rows of a comparison, and which are best."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any

from qcompile.comparison.plan import Cell
from qcompile.comparison.tasks import Outcome
from qcompile.drawing.svg import printable
from qcompile.ir.encoder import Encoder
from qcompile.ir.objective import OBJECTIVES
from qcompile.options import name_of

if TYPE_CHECKING:
    from qcompile.decoding.logical_error import LogicalError

NAMES = ("code", "device", "method", "mapper", "gauge")
COSTS = {
    "gates_before_routing": "gates before routing",
    "two_qubit_gates": "two-qubit gates",
    "routing_overhead": "routing overhead",
    "two_qubit_depth": "two-qubit depth",
    "one_qubit_gates": "one-qubit gates",
    "qubits_used": "qubits used",
    "estimated_error": "estimated error",
    "seconds": "seconds",
}
NOISE = {"expected_faults": "expected faults", "undetected_error": "undetected error"}
FLAGS = {"fault_tolerant": "order", "flags": "flags", "kept": "kept", "logical_error": "logical error"}
FIGURES = COSTS | NOISE | FLAGS
"""Each numeric column, with its heading for people."""
# New columns go last, since a script may read a CSV file by position.
COLUMNS = (*NAMES, *COSTS, "best", "status", "reason", *NOISE, *FLAGS, "logical_error_bar")

_FORMATS = {"routing_overhead": "+d", "estimated_error": ".4f", "seconds": ".2f", "expected_faults": ".4f"}
_FORMATS |= {"undetected_error": ".1e", "kept": ".1%", "logical_error": ".1e"}
_SIDE_BY_SIDE = ("fault_tolerant", "two_qubit_gates", "two_qubit_depth", "flags", "qubits_used")


@dataclass(frozen=True)
class Row:
    """A cell with its outcome."""

    cell: Cell
    outcome: Outcome
    gates_before_routing: int | None = None
    best: bool = False
    simulation: LogicalError | None = None

    @property
    def setting(self) -> tuple[str, str, str]:
        """One code, on one device, for one state of the gauge qubits. Rows compete if they also share their order."""
        return self.cell.code_name, self.cell.device_name, self.cell.task.options.gauge

    @property
    def order(self) -> int | None:
        return self.cell.order

    @property
    def measure(self) -> str:
        """The column that the objective minimizes."""
        return OBJECTIVES[self.cell.task.options.objective].metric

    def record(self) -> dict[str, Any]:
        """The row as plain values, with None for a figure that it lacks."""
        cell, outcome, options = self.cell, self.outcome, self.cell.task.options
        values: dict[str, Any] = {
            "code": cell.code_name,
            "device": cell.device_name,
            "method": options.method,
            "mapper": name_of(options.mapper) if self.order == 0 else "fault-tolerant",
            "gauge": options.gauge,
            "gates_before_routing": self.gates_before_routing,
            "seconds": outcome.seconds,
            "best": self.best,
            "status": outcome.status,
            "reason": outcome.reason,
            "fault_tolerant": self.order,
        }
        if outcome.encoder is not None:
            values |= asdict(outcome.encoder.metrics) | {"flags": len(outcome.encoder.flags)}
            if self.gates_before_routing is not None:
                values["routing_overhead"] = values["two_qubit_gates"] - self.gates_before_routing
        if run := self.simulation:
            values["kept"] = run.kept
            if run.kept_shots:
                values |= {"logical_error": run.error, "logical_error_bar": run.error_bar}
        return {column: values.get(column) for column in COLUMNS}

    def figures(self, columns: Iterable[str] = COSTS) -> dict[str, str]:
        """Numeric columns as people read them. A simulation without a failure shows what it could have seen."""
        record = self.record()
        texts = {c: "" if record[c] is None else format(record[c], _FORMATS.get(c, "d")) for c in columns}
        if texts.get("logical_error") and self.simulation and not self.simulation.failures:
            texts["logical_error"] = f"<{1 / self.simulation.kept_shots:.1e}"
        if record["undetected_error"] == 0 and "undetected_error" in texts:
            texts["undetected_error"] = "0"
        return texts


def build_rows(cells: Iterable[Cell], outcomes: Mapping[str, Outcome]) -> list[Row]:
    """A row for each cell, in order, with the best of each setting and order marked."""
    rows = [_row(cell, outcomes) for cell in cells]
    contests: dict[object, list[Encoder]] = {}
    for row in rows:
        if row.outcome.encoder:
            contests.setdefault((row.setting, row.order), []).append(row.outcome.encoder)
    objective = OBJECTIVES[rows[0].cell.task.options.objective]
    winners = {
        contest: objective.best(sorted(rivals, key=lambda encoder: encoder.metrics.one_qubit_gates))
        for contest, rivals in contests.items()
    }
    is_best = (row.outcome.encoder and row.outcome.encoder is winners[row.setting, row.order] for row in rows)
    return [replace(row, best=bool(best)) for row, best in zip(rows, is_best, strict=True)]


def by_setting(rows: Iterable[Row]) -> dict[tuple[str, str, str], list[Row]]:
    settings: dict[tuple[str, str, str], list[Row]] = {}
    for row in rows:
        settings.setdefault(row.setting, []).append(row)
    return settings


def compares_orders(rows: Sequence[Row]) -> bool:
    return any(row.order != 0 or row.simulation for row in rows)


def has_rivals(rows: Sequence[Row]) -> bool:
    """Whether the mark of the best rows says anything. In a sweep of orders alone, every row is the best of its own."""
    return not compares_orders(rows) or len({(row.setting, row.order) for row in rows}) < len(rows)


def shown_figures(rows: Sequence[Row]) -> list[str]:
    """The numeric columns that people are shown: those that tell something about these rows."""
    records = [row.record() for row in rows]
    noise = [c for c in (*NOISE, "kept", "logical_error") if any(record[c] is not None for record in records)]
    costs = _SIDE_BY_SIDE if compares_orders(rows) else [column for column in COSTS if column != "seconds"]
    return [*costs, *noise, "seconds"]


def describe_best(rows: Sequence[Row]) -> str:
    """What the mark of the best rows means."""
    contest = "code, device, gauge and order" if compares_orders(rows) else "code, device and gauge"
    return f"The best for its {contest}, by {FIGURES[rows[0].measure]}."


def one_line(text: str) -> str:
    return printable(" ".join(text.split()))


def _row(cell: Cell, outcomes: Mapping[str, Outcome]) -> Row:
    outcome = Outcome("impossible", reason=cell.refusal) if cell.refusal else outcomes[cell.task.key]
    unrouted = outcomes[cell.unrouted.key] if cell.unrouted else outcome
    if outcome.encoder is None:
        return Row(cell, outcome)
    if unrouted.encoder is None:
        return Row(cell, Outcome("failed", reason=f"the search on all-to-all failed. {unrouted.reason}"))
    if outcome.encoder.history.stopped_by or unrouted.encoder.history.stopped_by:
        outcome = replace(outcome, reason="stopped at the time limit")
    options = cell.task.options
    if options.fault_tolerant:
        return Row(cell, outcome)
    if (options.method, options.mapper) == ("auto", "resynthesize"):
        return Row(cell, outcome, unrouted.encoder.metrics.two_qubit_gates)
    return Row(cell, outcome, _gates_before_mapper(unrouted.encoder))


def _gates_before_mapper(encoder: Encoder) -> int:
    stages = encoder.history.stages
    return stages[[stage.kind for stage in stages].index("mapper") - 1].two_qubit_gates
