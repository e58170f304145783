"""The steps of a program: gates, measurements, resets, waits, barriers and repeats."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from qcompile.errors import InputError
from qcompile.ir.circuit import Circuit

MOST_OPERATIONS = 5_000_000
"""The most gates, measurements, resets and barriers in a program, with its repeats written out."""


@dataclass(frozen=True)
class Measure:
    """Measure these qubits in Z, and leave them as they are found. Each gives the next record, counted from 0."""

    qubits: tuple[int, ...]


@dataclass(frozen=True)
class Reset:
    """Put these qubits in |0>."""

    qubits: tuple[int, ...]


@dataclass(frozen=True)
class Wait:
    """Leave these qubits alone for so long, in a layer of its own. With echo pulses, it holds so many `echoes`."""

    qubits: tuple[int, ...]
    seconds: float
    echoes: int = 1


@dataclass(frozen=True)
class Barrier:
    """The end of a layer, on all qubits: Stim's TICK."""


@dataclass(frozen=True)
class Repeat:
    """The same steps, `count` times in a row. It does not end a layer."""

    count: int
    body: tuple[Step, ...]


PlainStep: TypeAlias = Circuit | Measure | Reset | Wait | Barrier
Step: TypeAlias = PlainStep | Repeat


class RecordParity(NamedTuple):
    """A detector or an observable: the parity of some measurement records.

    Attributes:
        records: Their numbers, counted from the start of the program with its repeats written out.
        value: The parity when nothing fails.
        coordinates: Stim's coordinates of a detector, with every shift applied.
    """

    records: tuple[int, ...]
    value: int = 0
    coordinates: tuple[float, ...] = ()


def unrolled(body: Iterable[Step]) -> Iterator[PlainStep]:
    """The steps as they run, one at a time."""
    for step in body:
        if isinstance(step, Repeat):
            for _ in range(step.count):
                yield from unrolled(step.body)
        else:
            yield step


def layers_of(body: Iterable[Step]) -> Iterator[list[Circuit | Measure | Reset | Wait]]:
    """What stands between the barriers, as it runs. An empty layer is none."""
    layer: list[Circuit | Measure | Reset | Wait] = []
    for step in unrolled((*body, Barrier())):
        if not isinstance(step, Barrier):
            layer += [step] if step.qubits else []
        elif layer:
            yield layer
            layer = []


def qubits_of(body: Iterable[Step]) -> set[int]:
    """The qubits that some step touches."""
    acting = (step for step in body if not isinstance(step, Barrier))
    return {qubit for step in acting for qubit in (qubits_of(step.body) if isinstance(step, Repeat) else step.qubits)}


def has_waits(body: Iterable[Step]) -> bool:
    """Whether some step needs a format that has timing."""
    return any(has_waits(step.body) if isinstance(step, Repeat) else isinstance(step, Wait) for step in body)


def count_records(body: Iterable[Step]) -> int:
    """The number of measurement records, found without writing out the repeats.

    >>> count_records([Repeat(10**9, (Measure((0, 1)),)), Measure((2,))])
    2000000001
    """
    return sum(
        step.count * count_records(step.body) if isinstance(step, Repeat) else len(step.qubits)
        for step in body
        if isinstance(step, Repeat | Measure)
    )


def check_size(body: Iterable[Step]) -> None:
    """Raise InputError if the body is too long to write out. The check itself does not write it out."""
    if (size := _count_operations(body)) > MOST_OPERATIONS:
        raise InputError(
            f"with its repeats written out, the circuit has {size:,} operations, and the limit is "
            f"{MOST_OPERATIONS:,}. Use fewer rounds."
        )


def _count_operations(body: Iterable[Step]) -> int:
    total = 0
    for step in body:
        if isinstance(step, Repeat):
            total += step.count * max(1, _count_operations(step.body))
        else:
            total += 1 if isinstance(step, Barrier) else len(step if isinstance(step, Circuit) else step.qubits)
    return total
