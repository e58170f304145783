"""The records that the kernels work on. Each is a NumPy structure, so that a kernel gets it as one pointer.

A port is a wire with a letter (1 for X, 2 for Z, 3 for Y), as `4 * wire + letter`. A gate is the controlled Pauli
between two ports. The first wires end as the code qubits, in order, and all others as flags. Time t is the moment just
before gate t.
"""

from __future__ import annotations

from typing import Annotated

import numpy as np

from qcompile._kernels.jit import kernel
from qcompile._kernels.records import Int32, Item, Length, Record, UInt8, UInt16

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

PerWire = Annotated[list[Item], Length(MAX_WIRES)]
PerPort = Annotated[list[Item], Length(_PORTS)]
PerGate = Annotated[list[Item], Length(MAX_GATES)]
PerEnd = Annotated[list[Item], Length(2 * MAX_GATES + 2)]
PerNode = Annotated[list[Item], Length(_NODES)]
PerEntry = Annotated[list[Item], Length(_ENTRIES)]
PerRow = Annotated[list[Item], Length(2 * _ENTRIES)]
PerBucket = Annotated[list[Item], Length(BUCKETS)]
PerEdit = Annotated[list[Item], Length(MOST_EDITS)]


class Target(Record):
    code_qubits: int
    css: int
    has_gauge: int
    weighed: int
    light_mask: int
    order: Annotated[list[int], Length(2)]  # Indexed by a syndrome's `X_BIT`.
    syndrome: PerPort[int]  # Of each one-qubit error on the finished state, hashed linearly.
    light: Annotated[list[int], Length(LIGHT_SLOTS)]  # A hash table of `4 * syndrome + weight`, up to the order.


class Chip(Record):
    complete: int
    pinned: int
    degree: PerWire[UInt16]
    neighbours: PerWire[PerWire[UInt8]]
    gap: PerWire[PerWire[UInt8]]  # The sites that lie between two sites.
    price: PerWire[PerWire[UInt16]]


class Circuit(Record):
    count: int
    wires: int
    price: int
    gates: PerGate[int]
    site: PerWire[UInt8]
    wire_at: PerWire[UInt8]
    start: PerWire[UInt8]  # The letter in which a wire is prepared.
    end: PerWire[UInt8]  # The letter in which a flag is measured.


class Nodes(Record):
    count: int
    mask: int
    key: PerWire[int]  # A random word for the stabilizer in which each wire starts.
    value: PerNode[int]
    port: PerNode[UInt16]
    first: PerNode[UInt16]
    last: PerNode[UInt16]
    earlier: PerNode[UInt16]  # The node before it on its port.
    latest: PerPort[UInt16]
    bucket: PerBucket[UInt16]
    next_in_bucket: PerNode[UInt16]
    node_of_end: PerEnd[UInt16]  # Gate g has the ends 2g + 2 and 2g + 3.
    first_end: PerNode[UInt16]
    next_end: PerEnd[UInt16]


class Edit(Record):
    random: int
    removals: int
    insertions: int
    renamings: int
    first_moved: int
    second_moved: int
    count: int
    focus: int
    tries: int
    removed: PerEdit[int]
    inserted: PerEdit[int]
    inserted_at: PerEdit[int]
    renamed_before: PerEdit[int]
    renamed: PerEdit[Annotated[list[int], Length(4)]]  # Two pairs of ports that trade names, on one wire or on two.
    violates: PerGate[UInt8]  # By slot, whether a fault of the gate was in a violation at the last count.
    gates: PerGate[int]  # The circuit with the edit made, `count` long.


class Effects(Record):
    per_gate: int
    changes: int
    free_count: int
    checks_of: PerWire[int]  # One bit for each of the first 63 checks, and a random word for any other.
    shares_check: PerWire[UInt8]
    final_flags: PerPort[int]
    flags: PerPort[int]
    syndrome: PerPort[int]
    old_flags: PerEntry[int]
    old_syndrome: PerEntry[int]
    changed: PerEntry[UInt16]
    new_flags: PerEntry[int]
    new_syndrome: PerEntry[int]
    free_slots: PerGate[UInt16]


class Faults(Record):
    """A row for each distinct effect that can be part of a violation."""

    rows: int
    free_row: int
    penalty: int
    base: int
    severity: Annotated[list[int], Length(MAX_ORDER + 1)]  # By the number of faults in a violation.
    flags: PerRow[int]
    syndrome: PerRow[int]
    copies: PerRow[UInt16]
    bucket: PerBucket[UInt16]
    next_row: PerRow[UInt16]
    stage: PerEntry[UInt8]  # How far `update` has got with each change.
    history: PerBucket[Int32]  # The surcharge on the violations whose syndromes hash here.
    tally: PerBucket[Int32]


class Schedule(Record):
    periods: int
    period: int
    temperature: int
    gap_base: int
    gap_rise: int
    fault_rise: int
    decay: int
    hope: int
    layer_price: int
    most_gates: int
    stop: int  # The address of the stop flag.
    moves: Annotated[list[UInt8], Length(DRAWS)]
    gap_surcharge: PerGate[Int32]  # By slot. A new gate takes it over from those that it replaces.
    layer: PerWire[int]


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
def below(edit: Edit, bound: int) -> int:
    """A random number from 0 to `bound` - 1."""
    bits = np.uint64(edit.random) + _STRIDE
    edit.random = np.int64(bits)  # type: ignore[assignment]
    bits = (bits ^ bits >> _HALF) * _MIXER
    return int(np.int64((bits ^ bits >> _HALF) * _MIXER >> _HALF)) * bound >> 32 & 0xFFFFFFFF
