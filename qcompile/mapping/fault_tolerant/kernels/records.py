"""The records that the kernels work on. Each is a NumPy structure, so that a kernel gets it as one pointer.

A port is a wire with a letter (1 for X, 2 for Z, 3 for Y), as `4 * wire + letter`. A gate is the controlled Pauli
between two ports. The first wires end as the code qubits, in order, and all others as flags. Time t is the moment just
before gate t.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from qcompile._kernels.jit import kernel

Record = Any

MAX_WIRES = 256
MAX_GATES = 3000
MAX_ORDER = 3
LIGHT_SLOTS = 1 << 20
BUCKETS = 1 << 12
UNIT = 256
"""The price of a typical gate."""
JOINT_EFFECTS = 9
"""Of a gate's 15 faults, six are faults of the next gates on its wires. Where X and Z are weighed apart, two remain."""
MOST_EDITS = 4
DRAWS = 128
X_BIT = 62
"""Where X and Z errors are weighed apart, this bit of a syndrome is set for the X errors."""

_PORTS = 4 * MAX_WIRES
_NODES = _PORTS + 4 * MAX_GATES + 1
_ENTRIES = MAX_WIRES + JOINT_EFFECTS * MAX_GATES + 1


def _record(scalars: str, **arrays: tuple[type, int | tuple[int, int]]) -> np.dtype[np.void]:
    fields: list[Any] = [(name, np.int64) for name in scalars.split()]
    return np.dtype(fields + [(name, kind, shape) for name, (kind, shape) in arrays.items()], align=True)


TARGET = _record(
    "code_qubits css has_gauge weighed light_mask",
    order=(np.int64, 2),  # Indexed by a syndrome's `X_BIT`.
    syndrome=(np.int64, _PORTS),  # Of each one-qubit error on the finished state, hashed linearly.
    light=(np.int64, LIGHT_SLOTS),  # A hash table of `4 * syndrome + weight`, for weights up to the order.
)

CHIP = _record(
    "complete pinned",
    degree=(np.uint16, MAX_WIRES),
    neighbours=(np.uint8, (MAX_WIRES, MAX_WIRES)),
    gap=(np.uint8, (MAX_WIRES, MAX_WIRES)),  # The sites that lie between two sites.
    price=(np.uint16, (MAX_WIRES, MAX_WIRES)),
)

CIRCUIT = _record(
    "count wires price",
    gates=(np.int64, MAX_GATES),
    site=(np.uint8, MAX_WIRES),
    wire_at=(np.uint8, MAX_WIRES),
    start=(np.uint8, MAX_WIRES),  # The letter in which a wire is prepared.
    end=(np.uint8, MAX_WIRES),  # The letter in which a flag is measured.
)

NODES = _record(
    "count mask",
    key=(np.int64, MAX_WIRES),  # A random word for the stabilizer in which each wire starts.
    value=(np.int64, _NODES),
    port=(np.uint16, _NODES),
    first=(np.uint16, _NODES),
    last=(np.uint16, _NODES),
    earlier=(np.uint16, _NODES),  # The node before it on its port.
    latest=(np.uint16, _PORTS),
    bucket=(np.uint16, BUCKETS),
    next_in_bucket=(np.uint16, _NODES),
    node_of_end=(np.uint16, 2 * MAX_GATES + 2),  # Gate g has the ends 2g + 2 and 2g + 3.
    first_end=(np.uint16, _NODES),
    next_end=(np.uint16, 2 * MAX_GATES + 2),
)

EDIT = _record(
    "random removals insertions renamings first_moved second_moved count focus tries",
    removed=(np.int64, MOST_EDITS),
    inserted=(np.int64, MOST_EDITS),
    inserted_at=(np.int64, MOST_EDITS),
    renamed_before=(np.int64, MOST_EDITS),
    renamed=(np.int64, (MOST_EDITS, 4)),  # Two pairs of ports that trade names, on one wire or between two.
    violates=(np.uint8, MAX_GATES),  # By slot, whether a fault of the gate was in a violation at the last count.
    gates=(np.int64, MAX_GATES),  # The circuit with the edit made, `count` long.
)

EFFECTS = _record(
    "per_gate changes free_count",
    checks_of=(np.int64, MAX_WIRES),  # One bit for each of the first 63 checks, and a random word for any other.
    shares_check=(np.uint8, MAX_WIRES),
    final_flags=(np.int64, _PORTS),
    flags=(np.int64, _PORTS),
    syndrome=(np.int64, _PORTS),
    old_flags=(np.int64, _ENTRIES),
    old_syndrome=(np.int64, _ENTRIES),
    changed=(np.uint16, _ENTRIES),
    new_flags=(np.int64, _ENTRIES),
    new_syndrome=(np.int64, _ENTRIES),
    free_slots=(np.uint16, MAX_GATES),
)

FAULTS = _record(
    "rows free_row penalty base",  # A row for each distinct effect that can be part of a violation.
    severity=(np.int64, MAX_ORDER + 1),  # By the number of faults in a violation.
    flags=(np.int64, 2 * _ENTRIES),
    syndrome=(np.int64, 2 * _ENTRIES),
    copies=(np.uint16, 2 * _ENTRIES),
    bucket=(np.uint16, BUCKETS),
    next_row=(np.uint16, 2 * _ENTRIES),
    stage=(np.uint8, _ENTRIES),  # How far `update` has got with each change.
    history=(np.int32, BUCKETS),  # The surcharge on the violations whose syndromes hash here.
    tally=(np.int32, BUCKETS),
)

SCHEDULE = _record(
    "periods period temperature gap_base gap_rise fault_rise decay hope layer_price most_gates",
    moves=(np.uint8, DRAWS),
    gap_surcharge=(np.int32, MAX_GATES),  # By slot. A new gate takes it over from those that it replaces.
    layer=(np.int64, MAX_WIRES),
)


def new(dtype: np.dtype[np.void]) -> Record:
    return np.zeros(1, dtype)[0]


@kernel
def join(first: int, second: int) -> int:
    """The gate between two ports."""
    return first | second << 16


@kernel
def with_slot(gate: int, slot: int) -> int:
    return gate & 0xFFFFFFFF | slot << 32


@kernel
def slot_of(gate: int) -> int:
    """A number that stays with a gate while others come and go. Its faults are filed under it."""
    return gate >> 32 & 0xFFFF


@kernel
def ports(gate: int) -> tuple[int, int]:
    return gate & 0xFFFF, gate >> 16 & 0xFFFF


@kernel
def wires(gate: int) -> tuple[int, int]:
    return gate >> 2 & 0xFF, gate >> 18 & 0xFF


@kernel
def touches(gate: int, first: int, second: int) -> bool:
    """Whether the gate acts on either of two wires."""
    one, other = wires(gate)
    return (one == first) | (one == second) | (other == first) | (other == second)


@kernel
def other_ports(port: int) -> tuple[int, int]:
    """The two other ports of its wire. If the port is X or Z, the first is Z or X."""
    wire, letter = port & 0xFFFC, port & 3
    first = 2 if letter == 1 else 1
    return wire | first, wire | first ^ letter


_STRIDE, _MIXER = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xD6E8FEB86659FD93)
_HALF = np.uint64(32)


@kernel
def below(edit: Record, bound: int) -> int:
    """A random number from 0 to `bound` - 1."""
    bits = np.uint64(edit.random) + _STRIDE
    edit.random = np.int64(bits)
    bits = (bits ^ bits >> _HALF) * _MIXER
    return int(np.int64((bits ^ bits >> _HALF) * _MIXER >> _HALF)) * bound >> 32 & 0xFFFFFFFF
