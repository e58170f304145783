"""Replacing the gates just ahead on three wires by a random circuit that is as short as can be, or nearly."""

from __future__ import annotations

import math

from qcompile._kernels.jit import kernel
from qcompile.mapping.search.rewriting import planes
from qcompile.mapping.search.rewriting.front import pop, push
from qcompile.mapping.search.rewriting.planes import length_of, pauli_at, with_gate
from qcompile.mapping.search.rewriting.records import CERTAIN, Chip, Front, Lengths, Wiring, below

Trio = int
"""Three wires, 16 bits each. The middle one is coupled to both others."""


@kernel
def _wire(trio: Trio, index: int) -> int:
    return trio >> 16 * index & 0xFFFF


@kernel
def rewrite(front: Front, circuit: Wiring, chip: Chip, lengths: Lengths, trio: Trio, is_triangle: int) -> None:
    """The block may change by a gate that leaves the state alone and, at either end of the circuit, by a free SWAP."""
    clifford = _take_block(front, trio, is_triangle)
    length = length_of(lengths, is_triangle, clifford)
    stabilizers = _local_stabilizers(front, trio)
    for _ in range(front.tries if stabilizers else 0):
        other = _after_idle_gate(front, lengths, clifford, stabilizers)
        other_length = length_of(lengths, is_triangle, other)
        if _accepts(front, other_length - length):
            clifford, length = other, other_length
    a = below(front, 3)
    b = (a + 1) % 3
    one, two = _wire(trio, a), _wire(trio, b)
    if chip.outputs_move and not front.head[one] | front.head[two]:
        other = planes.with_swap(clifford, a, b)
        other_length = length_of(lengths, is_triangle, other)
        if _accepts(front, other_length - length):
            clifford, length = other, other_length
            circuit.occupant[one], circuit.occupant[two] = circuit.occupant[two], circuit.occupant[one]
    if chip.inputs_move and not front.has_past[one] | front.has_past[two]:
        other = planes.after_swap(clifford, a, b)
        if _accepts(front, length_of(lengths, is_triangle, other) - length):
            clifford = other
            _exchange_starts(front, circuit, one, two)
    _put_block(front, lengths, trio, is_triangle, clifford)


@kernel
def _accepts(front: Front, rise: int) -> bool:
    while rise > 0 and below(front, CERTAIN) < front.uphill:
        rise -= 1
    return rise <= 0


@kernel
def _take_block(front: Front, trio: Trio, is_triangle: int) -> int:
    """Take out all gates that are next on these wires and keep to them. Return their product."""
    clifford, before = planes.IDENTITY, -1
    while front.ahead != before:
        before = front.ahead
        for a in range(2 + is_triangle):
            b = a + 1 if a < 2 else 0
            end = front.head[_wire(trio, a)]
            if end and front.head[_wire(trio, b)] == end ^ 1:
                clifford = with_gate(clifford, a, front.port[end] & 3, b, front.port[end ^ 1] & 3)
                pop(front, end)
    return clifford


@kernel
def _local_stabilizers(front: Front, trio: Trio) -> int:
    """Up to three generators, six bits each, of the stabilizers that act on these wires alone."""
    found = 0
    for index in range(6):
        value, recipe = front.value[4 * _wire(trio, index >> 1) + 1 + (index & 1)], 1 << index
        for earlier in range(index):
            row = front.reduced[earlier]
            clears = -((value & row & -row) != 0)
            value, recipe = value ^ row & clears, recipe ^ front.recipe[earlier] & clears
        front.reduced[index], front.recipe[index] = value, recipe
        found = found if value else found << 6 | recipe
    return found


@kernel
def _after_idle_gate(front: Front, lengths: Lengths, clifford: int, stabilizers: int) -> int:
    """The Clifford after a random gate that does nothing to the state."""
    bits = below(front, 1 << 10)
    control = (
        stabilizers & -(bits & 1) ^ stabilizers >> 6 & -(bits >> 1 & 1) ^ stabilizers >> 12 & -(bits >> 2 & 1)
    ) & 63
    control, target = control or stabilizers & 63, bits >> 4
    if not planes.commute(control, target):
        lowest = control & -control
        target ^= lowest << 1 if lowest & 21 else lowest >> 1
    if lengths.letters == 2:
        return planes.after_control(clifford, control, target) if planes.is_real(target) else clifford
    return planes.after_turn(planes.after_control(clifford, control, target), control & -(bits >> 3 & 1))


@kernel
def _exchange_starts(front: Front, circuit: Wiring, one: int, two: int) -> None:
    circuit.start[one], circuit.start[two] = circuit.start[two], circuit.start[one]
    circuit.origin[one], circuit.origin[two] = circuit.origin[two], circuit.origin[one]
    for letter in range(1, 4):
        here, there = 4 * one + letter, 4 * two + letter
        front.value[here], front.value[there] = front.value[there], front.value[here]
        front.behind[here], front.behind[there] = front.behind[there], front.behind[here]


@kernel
def _put_block(front: Front, lengths: Lengths, trio: Trio, is_triangle: int, clifford: int) -> None:
    """Put a circuit for the Clifford ahead, from its last gate on. Its one-qubit gates only rename letters."""
    length, detours = length_of(lengths, is_triangle, clifford), 0
    while length:
        if detours < 2 and below(front, CERTAIN) < front.detour:
            detours += 1
            move = (
                16 * below(front, 2 + is_triangle)
                + 4 * below(front, lengths.letters)
                + below(front, lengths.letters)
                + 5
            )
        else:
            moves = planes.steps_down(lengths, is_triangle, clifford, 0, 1, length)
            moves |= planes.steps_down(lengths, is_triangle, clifford, 1, 2, length) << 16
            if is_triangle:
                moves |= planes.steps_down(lengths, is_triangle, clifford, 2, 0, length) << 32
            move = _random_bit(front, moves)
        a, p, q = move >> 4, move >> 2 & 3, move & 3
        b = a + 1 if a < 2 else 0
        clifford = with_gate(clifford, a, p, b, q)
        length = length_of(lengths, is_triangle, clifford)
        push(front, 4 * _wire(trio, a) + p, 4 * _wire(trio, b) + q)
    if clifford != planes.IDENTITY:
        for index in range(3):
            base = 4 * _wire(trio, index)
            x, z = (
                base + (pauli_at(clifford, index, 1) >> 2 * index & 3),
                base + (pauli_at(clifford, index, 2) >> 2 * index & 3),
            )
            u, v, first, second = front.value[x], front.value[z], front.behind[x], front.behind[z]
            front.value[base + 1], front.value[base + 2], front.value[base + 3] = u, v, u ^ v
            front.behind[base + 1], front.behind[base + 2], front.behind[base + 3] = first, second, first ^ second


@kernel
def _random_bit(front: Front, bits: int) -> int:
    count, rest = 0, bits
    while rest:
        count, rest = count + 1, rest & rest - 1
    for _ in range(below(front, count)):
        bits &= bits - 1
    return int(math.log2(bits & -bits))
