"""Annealing a circuit in sweeps from its start to its end."""

from __future__ import annotations

from qcompile._kernels.jit import entry_kernel, kernel
from qcompile.mapping.search.rewriting.blocks import rewrite
from qcompile.mapping.search.rewriting.front import ROOM, begin, finish, pass_gate, ready_end
from qcompile.mapping.search.rewriting.planes import fill_lengths
from qcompile.mapping.search.rewriting.records import CERTAIN, MAX_GATES, Chip, Front, Lengths, Wiring, below

_LONGEST_BLOCK = 24


@entry_kernel
def anneal(circuit: Wiring, best: Wiring, chip: Chip, front: Front, lengths: Lengths) -> None:
    """Sweep until the front's steps are spent. Any circuit on the way that is no longer replaces `best`."""
    if not lengths.queue[0]:
        fill_lengths(lengths)
    while front.steps > 0 and circuit.count:
        _sweep(circuit, chip, front, lengths)
        if circuit.count <= best.count:
            best.count = circuit.count
            for time in range(circuit.count):
                best.gates[time] = circuit.gates[time]
            for wire in range(chip.wires):
                best.start[wire], best.origin[wire] = circuit.start[wire], circuit.origin[wire]
                best.occupant[wire] = circuit.occupant[wire]


@kernel
def _sweep(circuit: Wiring, chip: Chip, front: Front, lengths: Lengths) -> None:
    slots = min(2 * circuit.count + ROOM, MAX_GATES - 1)
    begin(front, circuit, chip.wires, slots)
    while front.ahead:
        end = ready_end(front, below(front, chip.wires))
        if not end:
            continue
        end ^= below(front, 2)
        first, middle = front.port[end] >> 2, front.port[end ^ 1] >> 2
        last = _third_wire(front, chip, end ^ 1)
        if last != first and last != middle and circuit.count + front.ahead + _LONGEST_BLOCK < slots:
            rewrite(front, circuit, chip, lengths, first | middle << 16 | last << 32, _are_coupled(chip, first, last))
            end = ready_end(front, middle) if below(front, CERTAIN) >= front.stay else 0
        front.steps -= 1
        if end:
            pass_gate(front, circuit, end)
    finish(front, circuit, chip.wires)


@kernel
def _third_wire(front: Front, chip: Chip, end: int) -> int:
    """A neighbour of this end's wire, mostly the one that it meets next."""
    wire, partner, later = front.port[end] >> 2, front.port[end ^ 1] >> 2, front.next_end[end]
    while later and front.port[later ^ 1] >> 2 == partner:
        later = front.next_end[later]
    if later and below(front, 4):
        return front.port[later ^ 1] >> 2
    if chip.is_complete:
        return below(front, chip.wires)
    first, count = chip.first[wire], int(chip.first[wire + 1]) - int(chip.first[wire])
    last = chip.neighbours[first + below(front, count - 1)]
    return chip.neighbours[first + count - 1] if last == partner else last


@kernel
def _are_coupled(chip: Chip, one: int, other: int) -> int:
    found = chip.is_complete
    for index in range(chip.first[one], chip.first[one + chip.has_triangles]):
        found |= chip.neighbours[index] == other
    return found & 1
