"""A batch, told to a person."""

from __future__ import annotations

from collections.abc import Iterator

from qcompile._support.numbers import time_text
from qcompile.cli.terminal import Fact, print_listing, printable
from qcompile.experiments.bare import BareMemory
from qcompile.experiments.batch import Batch
from qcompile.experiments.experiment import Experiment
from qcompile.ir.result import Result

_MOST_LISTED = 24


def common_part(batch: Batch) -> Result:
    """The result whose facts hold for the whole batch, as far as there is one."""
    first = batch.first
    return first.encoder if isinstance(first, Experiment) else first


def print_members(batch: Batch, *, stderr: bool = False) -> None:
    """List the experiments in the order in which a job runs them."""
    purpose = f" for {batch.purpose}" * bool(batch.purpose)
    print_listing(f"A batch of {len(batch.results)} experiment(s){purpose}", _members(batch), stderr=stderr)


def _members(batch: Batch) -> Iterator[Fact]:
    for name, result in list(batch.results.items())[:_MOST_LISTED]:
        program = result.program()
        parts = [f"prepares {','.join(program.prepare)}"] * bool(program.prepare)
        if name not in batch.encoded:
            parts.insert(0, f"qubit {', '.join(map(printable, map(batch.device.label, program.qubits)))}")
        if isinstance(result, BareMemory):
            parts.append(f"waits {time_text(result.seconds)}")
        elif program.rounds:
            parts.append(f"{program.rounds} round(s)")
        if program.bases:
            parts.append(f"reads logical {(program.basis or '').upper()} from the bases {program.bases}")
        elif program.basis:
            parts.append(f"--measure {program.basis}")
        yield name, "; ".join([*parts, f"{len(program.measured)} bit(s)"])
    if len(batch.results) > _MOST_LISTED:
        yield "", f"and {len(batch.results) - _MOST_LISTED} more"
