"""Random edits that keep the prepared state.

Gates that share the value at one end act as one gate whose other end has the sum of their other values. So any such
gates can be replaced by others with the same sum. That holds exactly only if the changes do not act on one another,
which is left to `effects.py` to find out.
"""

from __future__ import annotations

from qcompile._kernels.jit import kernel
from qcompile.mapping.fault_tolerant.kernels.edits import insert, remove, rename
from qcompile.mapping.fault_tolerant.kernels.nodes import first_with, next_alike, node_at, random_with, shared_time
from qcompile.mapping.fault_tolerant.kernels.records import (
    DRAWS,
    Chip,
    Circuit,
    Edit,
    Nodes,
    Schedule,
    Target,
    below,
    other_ports,
    ports,
    slot_of,
    touches,
    wires,
)

REGROUPINGS = 12
"""Moves below this replace `move // 4` gates by `move % 4`."""
MOVE_WIRE, EXCHANGE, SWAP_AT_GATE, BRIDGE, TURN = range(REGROUPINGS, REGROUPINGS + 5)


@kernel
def propose(edit: Edit, circuit: Circuit, nodes: Nodes, chip: Chip, target: Target, schedule: Schedule) -> bool:
    """Draw a move and write its edit. False if the draw does not apply."""
    edit.removals = edit.insertions = edit.renamings = edit.first_moved = edit.second_moved = 0
    move = int(schedule.moves[below(edit, DRAWS)])
    if move < REGROUPINGS:
        return _regroup(edit, circuit, nodes, chip, target, move >> 2, move & 3)
    if circuit.count == 0:
        return False
    time = _subject(edit, circuit, chip)
    first, second = ports(circuit.gates[time])
    if below(edit, 2):
        first, second = second, first
    if move == BRIDGE:
        return _bridge(edit, circuit, nodes, chip, target.css, time, first, second)
    if move == TURN:
        return _turn(edit, circuit, nodes, chip, time, first, second)
    if move == MOVE_WIRE:
        edit.first_moved = first >> 2
        edit.second_moved = _nearby(edit, circuit, chip, (second if below(edit, 4) else first) >> 2)
    else:
        if move == SWAP_AT_GATE:
            _swap_at_gate(edit, circuit, target.css, time, first, second)
        elif not _exchange(edit, nodes, target.css, node_at(nodes, first, time)):
            return False
        if not chip.complete and below(edit, 2):
            edit.first_moved, edit.second_moved = edit.renamed[0][0] >> 2, edit.renamed[0][1] >> 2
    if edit.first_moved == edit.second_moved:
        return move != MOVE_WIRE
    return not (chip.pinned and min(edit.first_moved, edit.second_moved) < target.code_qubits)


@kernel
def _regroup(
    edit: Edit, circuit: Circuit, nodes: Nodes, chip: Chip, target: Target, removals: int, insertions: int
) -> bool:
    """Replace gates that share a value by others."""
    total = 0
    if removals == 0 and insertions > 1 and circuit.count and below(edit, 4):
        time = _subject(edit, circuit, chip)
        port = 4 * wires(circuit.gates[time])[below(edit, 2)] + 1 + below(edit, 2 if target.css else 3)
        partner = _partner(edit, circuit, chip, target.css, port)
        time += below(edit, 2)
        shared, total = nodes.value[node_at(nodes, partner, time)], nodes.value[node_at(nodes, port, time)]
        if shared == 0 or total == 0 or port >> 2 == partner >> 2:
            return False
        insert(edit, time, port, partner)
        insertions -= 1
    elif removals == 0:
        shared = nodes.value[1 + below(edit, nodes.count)]
        if (shared == 0) != (insertions == 1):
            return False
    elif circuit.count == 0:
        return False
    else:
        end = 2 + 2 * _subject(edit, circuit, chip) + below(edit, 2)
        shared, total = nodes.value[nodes.node_of_end[end]], nodes.value[nodes.node_of_end[end ^ 1]]
        remove(edit, (end >> 1) - 1)
        if insertions == 0 or shared == 0 or total == 0 or total == shared:
            return True
        if removals == 2:
            other = _other_end(edit, nodes, shared, end)
            if other >> 1 == end >> 1:
                return False
            remove(edit, (other >> 1) - 1)
            total ^= nodes.value[nodes.node_of_end[other ^ 1]]
            if total == 0 or total == shared:
                return _undo_phase(edit, nodes, shared, total)
        elif not target.css and below(edit, 4) == 0:
            total ^= shared

    for left in range(insertions - (shared != 0), 0, -1):
        node = random_with(nodes, edit, shared, 0)
        time, port = shared_time(nodes, edit, node, node), int(nodes.port[node])
        for _ in range(edit.tries):
            partner = _partner(edit, circuit, chip, target.css, port)
            value = nodes.value[node_at(nodes, partner, time)]
            is_new = partner >> 2 != port >> 2 and value != 0 and value != total
            if is_new and (left > 1 or shared == 0 or first_with(nodes, total ^ value)):
                break
        else:
            return False
        insert(edit, time, port, partner)
        total ^= value
    if shared == 0:
        return True
    return _connect(edit, nodes, shared, total) and not (removals == insertions == 1 and _is_idle(edit, circuit))


@kernel
def _subject(edit: Edit, circuit: Circuit, chip: Chip) -> int:
    """A random gate. Those that span a gap, or have a fault in a violation, are more likely."""
    for _ in range(edit.focus):
        time = below(edit, circuit.count)
        first, second = wires(circuit.gates[time])
        if edit.violates[slot_of(circuit.gates[time])] or chip.gap[circuit.site[first]][circuit.site[second]]:
            return time
    return below(edit, circuit.count)


@kernel
def _partner(edit: Edit, circuit: Circuit, chip: Chip, css: int, port: int) -> int:
    """A random port nearby for the other end of a gate."""
    return 4 * _nearby(edit, circuit, chip, port >> 2) + (port & 3 ^ 3 if css else 1 + below(edit, 3))


@kernel
def _undo_phase(edit: Edit, nodes: Nodes, shared: int, total: int) -> bool:
    """Two gates whose other ends add up to the shared value leave at most a quarter turn about it."""
    if total and below(edit, 2):
        _turn_about(edit, nodes, random_with(nodes, edit, shared, 0))
    return True


@kernel
def _other_end(edit: Edit, nodes: Nodes, value: int, but: int) -> int:
    """A random end of a gate with this value, or `but` if there is no other."""
    node, chosen, seen = first_with(nodes, value), but, 0
    while node:
        end = int(nodes.first_end[node])
        while end:
            if end != but:
                seen += 1
                if seen == 1 or below(edit, seen) == 0:
                    chosen = end
            end = int(nodes.next_end[end])
        node = next_alike(nodes, node)
    return chosen


@kernel
def _connect(edit: Edit, nodes: Nodes, first_value: int, second_value: int) -> bool:
    """Insert a gate between these two values, at a random place where they exist together."""
    second, first_of_all, seen, one, other = first_with(nodes, second_value), first_with(nodes, first_value), 0, 0, 0
    while second:
        first = first_of_all
        while first:
            overlap = nodes.first[first] <= nodes.last[second] and nodes.first[second] <= nodes.last[first]
            if overlap and nodes.port[first] >> 2 != nodes.port[second] >> 2:
                seen += 1
                if seen == 1 or below(edit, seen) == 0:
                    one, other = first, second
            first = next_alike(nodes, first)
        second = next_alike(nodes, second)
    if seen:
        insert(edit, shared_time(nodes, edit, one, other), int(nodes.port[one]), int(nodes.port[other]))
    return seen > 0


@kernel
def _is_idle(edit: Edit, circuit: Circuit) -> bool:
    """Whether the one gate that is moved keeps its wires, and passes no gate on them."""
    old, new = edit.removed[0], edit.inserted_at[0]
    (first, second), now = ports(circuit.gates[old]), ports(edit.inserted[0])
    if min(first, second) != min(now) or max(first, second) != max(now):
        return False
    time, end = min(old + 1, new), max(old, new)
    while time < end and not touches(circuit.gates[time], first >> 2, second >> 2):
        time += 1
    return bool(time >= end)


@kernel
def _nearby(edit: Edit, circuit: Circuit, chip: Chip, wire: int) -> int:
    """A random wire beside this one, or now and then two steps from it."""
    if chip.complete:
        return below(edit, circuit.wires)
    site = circuit.site[wire]
    for _ in range(1 if below(edit, 4) else 2):
        site = chip.neighbours[site][below(edit, int(chip.degree[site]))]
    return int(circuit.wire_at[site])


@kernel
def _other_port(edit: Edit, css: int, port: int) -> int:
    first, second = other_ports(port)
    return first if css or below(edit, 2) else second


@kernel
def _exchange(edit: Edit, nodes: Nodes, css: int, node: int) -> bool:
    """Two wires with equal values are interchangeable at that time, so they can trade their pasts."""
    twin = random_with(nodes, edit, nodes.value[node], node)
    first, second = int(nodes.port[node]), int(nodes.port[twin])
    if twin == 0 or first >> 2 == second >> 2 or (css and (first ^ second) & 3):
        return False
    time = shared_time(nodes, edit, node, twin)
    rename(edit, time, first, second, _other_port(edit, css, first), _other_port(edit, css, second))
    return time >= 0


@kernel
def _swap_at_gate(edit: Edit, circuit: Circuit, css: int, time: int, first: int, second: int) -> None:
    """A gate after a SWAP is two gates: add the second, or remove it if it is there."""
    first_other, second_other = _other_port(edit, css, first), _other_port(edit, css, second)
    for later in range(time + 1, circuit.count):
        one, other = ports(circuit.gates[later])
        if one >> 2 == second >> 2 or other >> 2 == first >> 2:
            one, other = other, one
        if one >> 2 == first >> 2 or other >> 2 == second >> 2:
            if one >> 2 == first >> 2 and other >> 2 == second >> 2 and one != first and other != second:
                first_other, second_other = one, other
                remove(edit, later)
            break
    if edit.removals == 0:
        insert(edit, time + 1, first_other, second_other)
    rename(edit, time, first, second_other, first_other, second)


@kernel
def _bridge(
    edit: Edit, circuit: Circuit, nodes: Nodes, chip: Chip, css: int, time: int, first: int, second: int
) -> bool:
    """Pass a gate through a third wire: in three gates if that is unentangled, else in four."""
    wire = _nearby(edit, circuit, chip, first >> 2)
    if wire == first >> 2 or wire == second >> 2:
        return False
    inward = 4 * wire + (second & 3 if css else 1 + below(edit, 3))
    outward = _other_port(edit, css, inward)
    remove(edit, time)
    insert(edit, time, first, inward)
    insert(edit, time, outward, second)
    insert(edit, time, first, inward)
    if nodes.value[node_at(nodes, outward, time)]:
        insert(edit, time, outward, second)
    return True


@kernel
def _turn(edit: Edit, circuit: Circuit, nodes: Nodes, chip: Chip, time: int, first: int, second: int) -> bool:
    """Quarter turns about two nodes of equal value cancel. About u, v and u + v they are the gate between u and v."""
    one, other, kind = node_at(nodes, first, time), node_at(nodes, second, time), below(edit, 3)
    if kind == 0:
        other = random_with(nodes, edit, nodes.value[one], one)
    elif kind == 1:
        remove(edit, time)
    else:
        second = 4 * _nearby(edit, circuit, chip, first >> 2) + 1 + below(edit, 3)
        other = node_at(nodes, second, time)
        insert(edit, time, first, second)
    third = random_with(nodes, edit, nodes.value[one] ^ nodes.value[other], 0) if kind else 0
    if other == 0 or (kind and third == 0) or first >> 2 == second >> 2:
        return False
    _turn_about(edit, nodes, one)
    _turn_about(edit, nodes, other)
    if kind:
        _turn_about(edit, nodes, third)
    return True


@kernel
def _turn_about(edit: Edit, nodes: Nodes, node: int) -> None:
    first, second = other_ports(int(nodes.port[node]))
    rename(edit, shared_time(nodes, edit, node, node), first, second, second, first)
