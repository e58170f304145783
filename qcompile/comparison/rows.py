"""The rows of a comparison, and which are best."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from qcompile._support.numbers import percent_text, share_text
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
ACCEPTED = {"accepted": "accepted", "accepted_logical_error": "accepted logical error"}
FIGURES = COSTS | NOISE | FLAGS | ACCEPTED
"""Each numeric column, with its heading for people."""
# New columns go last, since a script may read a CSV file by position.
COLUMNS = (*NAMES, *COSTS, "best", "status", "reason", *NOISE, *FLAGS, "logical_error_bar")
COLUMNS += (*ACCEPTED, "accepted_logical_error_bar", "shots", "measurable", "state")

UNMEASURABLE = "†"

_FORMATS: dict[str, Callable[[Any], str]] = {
    "routing_overhead": "{:+d}".format,
    "seconds": "{:.2f}".format,
    **dict.fromkeys(("estimated_error", "expected_faults"), share_text),
    **dict.fromkeys(("kept", "accepted"), percent_text),
    **dict.fromkeys(("undetected_error", "logical_error", "accepted_logical_error"), "{:.1e}".format),
}
_SIMULATED = ("kept", "logical_error", *ACCEPTED)
_SIDE_BY_SIDE = ("fault_tolerant", "two_qubit_gates", "two_qubit_depth", "flags", "qubits_used")


class Setting(NamedTuple):
    """What rows have in common that can be set side by side. They compete if they also share their order."""

    code: str
    device: str
    gauge: str
    state: str


@dataclass(frozen=True)
class Row:
    """A cell with its outcome.

    Attributes:
        best: Whether no circuit of its setting and order is better.
        won: Whether it is the best of several, which alone earns a mark.
        measurable: Whether an experiment that can be exported measures what the `simulation` did.
    """

    cell: Cell
    outcome: Outcome
    gates_before_routing: int | None = None
    best: bool = False
    won: bool = False
    simulation: LogicalError | None = None
    measurable: bool | None = None

    @property
    def setting(self) -> Setting:
        options = self.cell.task.options
        state = options.state if isinstance(options.state, str) else ",".join(options.state or ())
        return Setting(self.cell.code_name, self.cell.device_name, options.gauge, state)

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
            "measurable": self.measurable,
            "state": self.setting.state,
        }
        if outcome.encoder is not None:
            values |= asdict(outcome.encoder.metrics) | {"flags": len(outcome.encoder.flags)}
            if self.gates_before_routing is not None:
                values["routing_overhead"] = values["two_qubit_gates"] - self.gates_before_routing
        if self.simulation:
            values |= {"shots": self.simulation.shots, "kept": self.simulation.kept}
            values["accepted"] = self.simulation.of_accepted.kept
        for column, run in self._runs.items():
            values |= {column: run.error, f"{column}_bar": run.error_bar}
        return {column: values.get(column) for column in COLUMNS}

    def figures(self, columns: Iterable[str] = COSTS) -> dict[str, str]:
        """Numeric columns as people read them. A simulation without a failure shows what it could have seen."""
        record = self.record()
        texts = {c: "" if record[c] is None else _FORMATS.get(c, str)(record[c]) for c in columns}
        for column, run in self._runs.items():
            if column in texts:
                figure = texts[column] if run.failures else f"<{1 / run.kept_shots:.1e}"
                texts[column] = UNMEASURABLE * (self.measurable is False) + figure
        if record["undetected_error"] == 0 and "undetected_error" in texts:
            texts["undetected_error"] = "0"
        return texts

    @property
    def _runs(self) -> dict[str, LogicalError]:
        """The shots behind each of the two logical errors, if there are any."""
        if self.simulation is None:
            return {}
        runs = {"logical_error": self.simulation, "accepted_logical_error": self.simulation.of_accepted}
        return {column: run for column, run in runs.items() if run.kept_shots}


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
    return [
        replace(row, best=True, won=len(contests[row.setting, row.order]) > 1)
        if row.outcome.encoder and row.outcome.encoder is winners[row.setting, row.order]
        else row
        for row in rows
    ]


def by_setting(rows: Iterable[Row]) -> dict[Setting, list[Row]]:
    settings: dict[Setting, list[Row]] = {}
    for row in rows:
        settings.setdefault(row.setting, []).append(row)
    return settings


def compares_orders(rows: Sequence[Row]) -> bool:
    return any(row.order != 0 or row.simulation for row in rows)


def shows_recipes(rows: Sequence[Row]) -> bool:
    """Whether the method and the mapper tell anything. In a sweep of orders alone, they do not."""
    return not compares_orders(rows) or len({(row.setting, row.order) for row in rows}) < len(rows)


def has_winners(rows: Sequence[Row]) -> bool:
    return any(row.won for row in rows)


def compares_states(rows: Sequence[Row]) -> bool:
    return len({row.setting.state for row in rows}) > 1


def shown_names(rows: Sequence[Row]) -> tuple[str, ...]:
    """The columns of text that people are shown."""
    return (*NAMES, "state") if compares_states(rows) else NAMES


def shown_figures(rows: Sequence[Row]) -> list[str]:
    """The numeric columns that people are shown: those that tell something about these rows."""
    records = [row.record() for row in rows]
    noise = [c for c in (*NOISE, *_SIMULATED) if any(record[c] is not None for record in records)]
    costs = _SIDE_BY_SIDE if compares_orders(rows) else [column for column in COSTS if column != "seconds"]
    return [*costs, *noise, "seconds"]


def describe_best(rows: Sequence[Row]) -> str:
    """What the mark of the best rows means."""
    *first, last = ("code", "device", "gauge", *["state"] * compares_states(rows), *["order"] * compares_orders(rows))
    return f"The best for its {', '.join(first)} and {last}, by {FIGURES[rows[0].measure]}."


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
