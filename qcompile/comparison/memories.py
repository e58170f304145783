"""A memory for each code on each device, with what it is worth there."""

from __future__ import annotations

import itertools
import re
import time
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from qcompile._support.control import Control, Progress
from qcompile.codes.code import Code
from qcompile.comparison.store import Store
from qcompile.comparison.tasks import Outcome, Status, digest
from qcompile.errors import InputError, InputWarning
from qcompile.experiments.memory import Memory
from qcompile.experiments.memory.prediction import MemoryFigures, predict, round_seconds
from qcompile.hardware.device import Device
from qcompile.io.results import result_from_dict
from qcompile.options import Options
from qcompile.pipeline.memory import compile_memory

OPTIONS = ("effort", "time_limit", "seed", "outputs", "reset")
"""Those of `compile_memory` that a comparison takes."""

_ROUNDS, _FAILURES = 8, 2000
_SAMPLING_SECONDS = {"fast": 10.0, "normal": 40.0, "high": 160.0}
"""The most for one cell's prediction. Only a slow decoder, or a very rare failure, uses them up."""


@dataclass(frozen=True)
class MemoryRow:
    """One code on one device.

    Attributes:
        smaller: The row of the same family and device with the next lower distance, if both have a figure.
        won: Whether it has the least error per round of several on its device.
    """

    code_name: str
    device_name: str
    code: Code
    status: Status = "ok"
    reason: str = ""
    memory: Memory | None = None
    figures: MemoryFigures | None = None
    seconds: float | None = None
    reused: bool = False
    smaller: MemoryRow | None = None
    best: bool = False
    won: bool = False

    @property
    def factor(self) -> tuple[float, float] | None:
        """How many times lower the error per round is than that of `smaller`, with its error bar."""
        own, other = self.figures, self.smaller and self.smaller.figures
        if not own or not other:
            return None
        ratio = other.error_per_round / own.error_per_round
        return ratio, ratio * sum((each.error_bar / each.error_per_round) ** 2 for each in (own, other)) ** 0.5

    def record(self) -> dict[str, Any]:
        """The row as plain values, with None for a figure that it lacks."""
        memory, figures, (factor, factor_bar) = self.memory, self.figures, self.factor or (None, None)
        return {
            "code": self.code_name,
            "device": self.device_name,
            "distance": memory and memory.distance.lower,
            "distance_at_most": memory and memory.distance.upper,
            "qubits_used": memory and len(memory.cycle.wires),
            "two_qubit_gates": memory and memory.cycle.gates.two_qubit_gates,
            "error_per_round": figures and figures.error_per_round,
            "error_per_round_bar": figures and figures.error_bar,
            "is_bound": figures and figures.is_bound,
            "round_seconds": memory and round_seconds(memory),
            "lifetime": figures and figures.lifetime,
            "best_qubit_lifetime": figures and figures.best_qubit_lifetime,
            "factor": factor,
            "factor_bar": factor_bar,
            "factor_from": self.smaller and self.smaller.code_name,
            "shots": figures and figures.shots,
            "decoder": figures and figures.decoder,
            "seconds": self.seconds,
            "best": self.best,
            "status": self.status,
            "reason": self.reason,
        }

    def with_note(self, note: str) -> MemoryRow:
        return replace(self, reason="; ".join(filter(None, (self.reason, note))))


def memory_options(options: Mapping[str, Any], **for_encoders: object) -> dict[str, Any]:
    """The options, checked. `for_encoders` are settings that a memory does not have, with None where not given."""
    for name in (*(name for name, value in for_encoders.items() if value is not None), *options):
        if name not in OPTIONS:
            raise InputError(
                f"--{name.replace('_', '-')} does not go with --memory, which compares codes and devices by their "
                "cycles, for the states 0 and +. Leave it out."
            )
    reset, checked = options.get("reset", False), Options(**{k: v for k, v in options.items() if k != "reset"})
    if not isinstance(reset, bool):
        raise InputError(f"reset must be True or False, not {reset!r:.40}.")
    return {name: reset if name == "reset" else getattr(checked, name) for name in OPTIONS}


def compare_memories(
    codes: Mapping[str, Code],
    devices: Mapping[str, Device],
    options: Mapping[str, Any],
    shots: int,
    store: Store | None,
    control: Control,
) -> list[MemoryRow]:
    """A row for each pair, device by device. The cells run in turn, as each search can use all the cores."""
    pairs, rows = list(itertools.product(devices, codes)), list[MemoryRow]()

    def report(own: Progress) -> None:
        control.report(replace(own, fraction=(len(rows) + (own.fraction or 0)) / len(pairs), two_qubit_gates=None))

    for device_name, code_name in pairs:
        row = MemoryRow(code_name, device_name, codes[code_name])
        try:
            report(Progress("searching"))
            row = _with_memory(row, devices[device_name], options, store, control, report)
            report(Progress("sampling", 0.9))
            row = _with_figures(row, options, shots)
        except Exception as error:  # One cell must not end a sweep.
            outcome = Outcome.of_error(error)
            row = MemoryRow(code_name, device_name, row.code, outcome.status, outcome.reason)
        rows.append(row)
    return [_ranked(row, [other for other in rows if other.device_name == row.device_name]) for row in rows]


def _with_memory(
    row: MemoryRow, device: Device, options: Mapping[str, Any], store: Store | None, control: Control, report: Any
) -> MemoryRow:
    names, key = (row.code.name, device.name, "memory"), digest([row.code.to_dict(), device.to_dict(), dict(options)])
    if store and (saved := store.fetch(names, key, result_from_dict)) and isinstance(saved[0], Memory):
        row = replace(row, memory=saved[0], seconds=saved[1], reused=True)
    else:
        started = time.perf_counter()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", InputWarning)  # The row itself tells of a distance that was lost.
            found = compile_memory(
                row.code, device, jobs=control.jobs, executor=control.executor, progress=report, **options
            )
        if found.history.stopped_by == "interrupt":
            raise KeyboardInterrupt
        row = replace(row, memory=found, seconds=round(time.perf_counter() - started, 3))
        if found.history.stopped_by:
            row = row.with_note("stopped at the time limit")
        elif store:
            store.keep(names, key, found.to_json(), row.seconds)
    own = row.code.distance()
    return (
        row.with_note(f"the code has distance {own}") if row.memory and row.memory.distance.upper < own.lower else row
    )


def _with_figures(row: MemoryRow, options: Mapping[str, Any], shots: int) -> MemoryRow:
    assert row.memory
    budget: dict[str, Any] = {"failures": _FAILURES, "shots": shots, "seconds": _SAMPLING_SECONDS[options["effort"]]}
    try:
        figures = predict(
            row.memory, rounds=_ROUNDS, **budget, seed=options["seed"], decoder="auto", raises_on_interrupt=True
        )
    except InputError as error:
        return row.with_note(f"not predicted: {error}")
    return replace(row, figures=figures)


def _ranked(row: MemoryRow, on_its_device: Sequence[MemoryRow]) -> MemoryRow:
    errors = {other.code_name: other.figures.error_per_round for other in on_its_device if other.figures}
    if not row.figures:
        return row
    distance, best = row.code.distance().upper, row.code_name == min(errors, key=errors.__getitem__)
    below = [
        other
        for other in on_its_device
        if other.figures and not other.figures.is_bound and _family(other) == _family(row)
        if other.code.distance().upper < distance
    ]
    smaller = max(below, key=lambda other: other.code.distance().upper, default=None)
    return replace(row, smaller=smaller, best=best, won=best and len(errors) > 1)


def _family(row: MemoryRow) -> str:
    """Codes are of one family if their names differ only in numbers. An unnamed code is one of its own."""
    return row.code_name if re.fullmatch(r"code \d+", row.code_name) else re.sub(r"\d+", "", row.code_name)
