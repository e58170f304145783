"""Three-qubit Cliffords up to one-qubit gates at their end, of which there are 6,720, and their shortest circuits.

A Pauli on the three wires is six bits, X and Z of each wire in turn. A wire's plane is what X and Z on it after the
Clifford are before it, as `x | z << 6`. A Clifford is its three planes, 12 bits each.
"""

from __future__ import annotations

from qcompile._kernels.jit import kernel
from qcompile.mapping.search.rewriting.records import PLANES, Lengths

IDENTITY = (1 | 2 << 6) * (1 | 4 << 12 | 16 << 24)
UNREACHED = 127
_LOW_BITS = sum(1 << 6 * index for index in range(6))


@kernel
def pauli_at(clifford: int, wire: int, letter: int) -> int:
    plane = clifford >> 12 * wire
    return (plane & -(letter & 1) ^ plane >> 6 & -(letter >> 1)) & 63


@kernel
def with_gate(clifford: int, a: int, p: int, b: int, q: int) -> int:
    """The Clifford, and then C(P, Q)."""
    on_a, on_b = pauli_at(clifford, b, q) * (p >> 1 | (p & 1) << 6), pauli_at(clifford, a, p) * (q >> 1 | (q & 1) << 6)
    return clifford ^ on_a << 12 * a ^ on_b << 12 * b


@kernel
def _anticommuting(paulis: int, other: int) -> int:
    """Of six Paulis side by side, the lowest bit of each that anticommutes with another."""
    clashes = paulis & (other >> 1 & 21 | (other & 21) << 1) * _LOW_BITS
    clashes ^= clashes >> 1
    return (clashes ^ clashes >> 2 ^ clashes >> 4) & _LOW_BITS


@kernel
def commute(first: int, second: int) -> bool:
    return _anticommuting(first, second) == 0


@kernel
def is_real(pauli: int) -> bool:
    """Whether it has an even number of Ys."""
    ys = pauli & pauli >> 1
    return (ys ^ ys >> 2 ^ ys >> 4) & 1 == 0


@kernel
def after_control(clifford: int, control: int, target: int) -> int:
    """The Clifford after a gate between two commuting Paulis. That does nothing to a state that `control` fixes."""
    return clifford ^ _anticommuting(clifford, control) * target ^ _anticommuting(clifford, target) * control


@kernel
def after_turn(clifford: int, axis: int) -> int:
    return clifford ^ _anticommuting(clifford, axis) * axis


@kernel
def after_swap(clifford: int, a: int, b: int) -> int:
    change = (clifford >> 2 * a ^ clifford >> 2 * b) & 3 * _LOW_BITS
    return clifford ^ change << 2 * a ^ change << 2 * b


@kernel
def with_swap(clifford: int, a: int, b: int) -> int:
    change = (clifford >> 12 * a ^ clifford >> 12 * b) & 4095
    return clifford ^ change << 12 * a ^ change << 12 * b


@kernel
def _index(lengths: Lengths, is_triangle: int, clifford: int) -> int:
    first, last = lengths.plane[clifford & 4095], lengths.plane[clifford >> 24 & 4095]
    return PLANES * (PLANES * is_triangle + first) + last & 0xFFFFF


@kernel
def length_of(lengths: Lengths, is_triangle: int, clifford: int) -> int:
    return int(lengths.gates[_index(lengths, is_triangle, clifford)])


@kernel
def steps_down(lengths: Lengths, is_triangle: int, clifford: int, a: int, b: int, length: int) -> int:
    """Bit 4P + Q for each gate on two wires after which the Clifford is shorter than `length`."""
    found = 0
    for p in range(1, 4):
        for q in range(1, 4):
            found |= (length_of(lengths, is_triangle, with_gate(clifford, a, p, b, q)) < length) << 4 * p + q
    return found if lengths.letters == 3 else found & 0x660


@kernel
def fill_lengths(lengths: Lengths) -> None:
    """Breadth first. Wire 1 is coupled to both others, and in a triangle they are coupled too."""
    count = 0
    for x in range(64):
        for z in range(x + 1, 64):
            y = x ^ z
            if y > z and not commute(x, z):
                for first, second in ((x, z), (z, x), (x, y), (y, x), (y, z), (z, y)):
                    lengths.plane[first | second << 6] = count
                count += 1
    for index in range(2 * PLANES * PLANES):
        lengths.gates[index] = UNREACHED
    for is_triangle in range(2):
        lengths.queue[0], lengths.gates[_index(lengths, is_triangle, IDENTITY)], done, count = IDENTITY, 0, 0, 1
        while done < count:
            clifford = lengths.queue[done]
            done += 1
            for move in range(9 * (2 + is_triangle)):
                a, p, q = move // 9, 1 + move // 3 % 3, 1 + move % 3
                reached = with_gate(clifford, a, p, (a + 1) % 3, q)
                index = _index(lengths, is_triangle, reached)
                if max(p, q) <= lengths.letters and lengths.gates[index] == UNREACHED:
                    lengths.gates[index], lengths.queue[count] = length_of(lengths, is_triangle, clifford) + 1, reached
                    count += 1
