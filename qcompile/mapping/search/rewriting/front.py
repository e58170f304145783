"""Moving the front through a circuit, gate by gate."""

from __future__ import annotations

from qcompile._kernels.jit import kernel
from qcompile.mapping.search.rewriting.records import Front, Wiring

ROOM = 64
"""For the gates that a sweep adds, beside as many again as it has."""


@kernel
def push(front: Front, first: int, second: int) -> None:
    """Put the gate between two ports just ahead."""
    front.unused -= 1
    front.ahead += 1
    end = front.free_ends[front.unused & 0xFFFF]
    a, b = first >> 2 & 0xFFFF, second >> 2 & 0xFFFF
    front.port[end], front.next_end[end], front.head[a] = first, front.head[a], end
    front.port[end | 1], front.next_end[end | 1], front.head[b] = second, front.head[b], end | 1


@kernel
def pop(front: Front, end: int) -> None:
    """Take out a gate that is the next on both its wires."""
    front.head[front.port[end] >> 2] = front.next_end[end]
    front.head[front.port[end ^ 1] >> 2] = front.next_end[end ^ 1]
    front.free_ends[front.unused & 0xFFFF] = end & 0xFFFE
    front.unused += 1
    front.ahead -= 1


@kernel
def ready_end(front: Front, wire: int) -> int:
    """An end of a gate that waits for no other: the wire's next, or one that this waits for. 0 if it has none."""
    end = front.head[wire]
    while end and front.head[front.port[end ^ 1] >> 2] != end ^ 1:
        end = front.head[front.port[end ^ 1] >> 2]
    return end & 0xFFFF


@kernel
def begin(front: Front, circuit: Wiring, wires: int, slots: int) -> None:
    front.unused, front.ahead = slots, 0
    for slot in range(slots):
        front.free_ends[slot] = 2 * (slots - slot)
    for wire in range(wires):
        front.head[wire] = front.has_past[wire] = 0
        start, x, z = circuit.start[wire], front.key[2 * wire], front.key[2 * wire + 1]
        if start:
            x, z = x * (start != 1), x * (start != 2)
        front.value[4 * wire + 1], front.value[4 * wire + 2], front.value[4 * wire + 3] = x, z, x ^ z
        for letter in range(4):
            front.behind[4 * wire + letter] = letter
    for time in range(circuit.count - 1, -1, -1):
        push(front, circuit.gates[time] >> 16, circuit.gates[time] & 0xFFFF)
    circuit.count = 0


@kernel
def pass_gate(front: Front, circuit: Wiring, end: int) -> None:
    first, second = front.port[end], front.port[end ^ 1]
    pop(front, end)
    u, v = front.value[first], front.value[second]
    for letter in range(1, 4):
        front.value[first & 0xFFFC | letter] ^= v
        front.value[second & 0xFFFC | letter] ^= u
    front.value[first], front.value[second] = u, v
    front.has_past[first >> 2] = front.has_past[second >> 2] = 1
    gate = (first & 0xFFFC | front.behind[first]) << 16 | second & 0xFFFC | front.behind[second]
    circuit.gates[circuit.count & 0xFFFF] = gate
    circuit.count += 1


@kernel
def _port_at_end(front: Front, port: int) -> int:
    wire, letter = port & 0xFFFC, port & 3
    return wire | (1 if front.behind[wire | 1] == letter else 2 if front.behind[wire | 2] == letter else 3)


@kernel
def finish(front: Front, circuit: Wiring, wires: int) -> None:
    """Write the gates in the letters of the circuit's end, so that it needs no one-qubit gate there."""
    for time in range(circuit.count):
        gate = circuit.gates[time]
        circuit.gates[time] = _port_at_end(front, gate >> 16) << 16 | _port_at_end(front, gate & 0xFFFF)
    for wire in range(wires):
        if circuit.start[wire]:
            circuit.start[wire] = _port_at_end(front, 4 * wire + circuit.start[wire]) & 3
