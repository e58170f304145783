"""What the kernels keep. A port is a wire with a letter (1 for X, 2 for Z, 3 for Y), as `4 * wire + letter`.

An index is masked where that lets the compiler drop its test for a negative one.
"""

from __future__ import annotations

from typing import Annotated

import numpy as np

from qcompile._kernels.jit import kernel
from qcompile._kernels.records import Int8, Int32, Length, Record

MAX_WIRES = 4096
MAX_GATES = 1 << 15
MAX_COUPLERS = 1 << 16
PLANES = 336
"""The pairs of anticommuting three-qubit Paulis, counted up to a one-qubit Clifford."""
CERTAIN = 1 << 16
"""A chance of 1."""


class Lengths(Record):
    """The fewest gates of every three-qubit Clifford, up to one-qubit gates.

    Attributes:
        plane: The number of the plane that two Paulis span, by `x | z << 6`.
        gates: By `PLANES * (PLANES * is_triangle + first) + last`, for the planes of the first and the last wire.
    """

    letters: int
    plane: Annotated[list[Int32], Length(1 << 12)]
    gates: Annotated[list[Int8], Length(2 * PLANES * PLANES)]
    queue: Annotated[list[int], Length(6720)]


class Wiring(Record):
    """A circuit.

    Attributes:
        gates: Each as two ports, `first << 16 | second`, from the first gate on.
        start: The letter that stabilizes a wire at the start; 0 for an input.
        origin, occupant: The wire on which each start, and each end, was at first.
    """

    count: int
    gates: Annotated[list[Int32], Length(MAX_GATES)]
    start: Annotated[list[Int8], Length(MAX_WIRES)]
    origin: Annotated[list[Int32], Length(MAX_WIRES)]
    occupant: Annotated[list[Int32], Length(MAX_WIRES)]


class Chip(Record):
    """The couplers, of which a wire has `neighbours[first[wire] : first[wire + 1]]`, and what may move."""

    wires: int
    is_complete: int
    has_triangles: int
    inputs_move: int
    outputs_move: int
    first: Annotated[list[Int32], Length(MAX_WIRES + 1)]
    neighbours: Annotated[list[Int32], Length(MAX_COUPLERS)]


class Front(Record):
    """The place up to which a sweep has come. The gates ahead are a list for each wire, of ends 2g and 2g + 1.

    Attributes:
        detour, uphill: The chance of a random gate in a block, and of taking a block that is one gate longer.
        tries, stay: The idle gates to try on a block, and the chance that the front then passes no gate.
        key: Two random words for each wire.
        value: By port, the state's stabilizers that it anticommutes with, hashed linearly.
        behind: By port, the letter that it has among the gates behind.
    """

    random: int
    steps: int
    detour: int
    uphill: int
    tries: int
    stay: int
    ahead: int
    unused: int
    key: Annotated[list[int], Length(2 * MAX_WIRES)]
    value: Annotated[list[int], Length(4 * MAX_WIRES)]
    behind: Annotated[list[Int8], Length(4 * MAX_WIRES)]
    has_past: Annotated[list[Int8], Length(MAX_WIRES)]
    head: Annotated[list[Int32], Length(MAX_WIRES)]
    port: Annotated[list[Int32], Length(2 * MAX_GATES)]
    next_end: Annotated[list[Int32], Length(2 * MAX_GATES)]
    free_ends: Annotated[list[Int32], Length(MAX_GATES)]
    reduced: Annotated[list[int], Length(6)]
    recipe: Annotated[list[int], Length(6)]


_STRIDE, _MIXER, _HALF = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xD6E8FEB86659FD93), np.uint64(32)


@kernel
def below(front: Front, bound: int) -> int:
    """A random number from 0 to `bound` - 1."""
    bits = np.uint64(front.random) + _STRIDE
    front.random = np.int64(bits)  # type: ignore[assignment]
    return int(np.int64((bits ^ bits >> _HALF) * _MIXER >> _HALF)) * bound >> 32 & 0xFFFFFFFF
