"""An edit of a circuit: gates removed and inserted, wires renamed up to some time, and two wires trading sites."""

from __future__ import annotations

from qcompile._kernels.jit import kernel
from qcompile.mapping.fault_tolerant.kernels.records import (
    Circuit,
    Edit,
    join,
    ports,
    slot_of,
    with_slot,
)


@kernel
def remove(edit: Edit, time: int) -> None:
    edit.removed[edit.removals] = time
    edit.removals += 1


@kernel
def insert(edit: Edit, time: int, first: int, second: int) -> None:
    edit.inserted[edit.insertions], edit.inserted_at[edit.insertions] = join(first, second), time
    edit.insertions += 1


@kernel
def rename(edit: Edit, time: int, first: int, first_twin: int, second: int, second_twin: int) -> None:
    """Before this time, two ports of one wire trade names with their twins, and so does the third with its own."""
    index = edit.renamings
    edit.renamed_before[index] = time
    edit.renamed[index][0], edit.renamed[index][1] = first, first_twin
    edit.renamed[index][2], edit.renamed[index][3] = second, second_twin
    edit.renamings += 1


@kernel
def trade_sites(circuit: Circuit, edit: Edit) -> None:
    """Make the edit's exchange of sites, or take it back."""
    first, second = edit.first_moved, edit.second_moved
    here, there = circuit.site[first], circuit.site[second]
    circuit.site[first], circuit.site[second] = there, here
    circuit.wire_at[there], circuit.wire_at[here] = first, second


@kernel
def write_edited(edit: Edit, circuit: Circuit) -> None:
    """Fill `edit.gates`."""
    total, earliest, latest = circuit.count, circuit.count, 0
    for index in range(edit.removals):
        earliest, latest = min(earliest, edit.removed[index]), max(latest, edit.removed[index])
    for index in range(edit.insertions):
        earliest, latest = min(earliest, edit.inserted_at[index]), max(latest, edit.inserted_at[index])
    for index in range(edit.renamings):
        earliest, latest = 0, max(latest, edit.renamed_before[index])
    for time in range(earliest):
        edit.gates[time] = circuit.gates[time]
    count = earliest & 0xFFFF
    for time in range(count, latest + 1):
        for index in range(edit.insertions):
            if edit.inserted_at[index] == time:
                edit.gates[count] = _renamed_gate(edit, edit.inserted[index], time)
                count += 1
        kept = time < total
        for index in range(edit.removals):
            kept &= edit.removed[index] != time
        edit.gates[count] = _renamed_gate(edit, circuit.gates[time], time)
        count += kept
    for time in range(max(latest + 1, earliest) & 0xFFFF, total):
        edit.gates[count] = circuit.gates[time]
        count += 1
    edit.count = count


@kernel
def _renamed_gate(edit: Edit, gate: int, time: int) -> int:
    for index in range(edit.renamings):
        if time < edit.renamed_before[index]:
            first, second = ports(gate)
            gate = with_slot(join(_renamed_port(edit, index, first), _renamed_port(edit, index, second)), slot_of(gate))
    return gate


@kernel
def _renamed_port(edit: Edit, index: int, port: int) -> int:
    for side in range(2):
        first: int = edit.renamed[index][side]
        if port >> 2 == first >> 2:
            first_twin: int = edit.renamed[index][1 - side]
            second_twin: int = edit.renamed[index][3 - side]
            if port == first:
                return first_twin
            return second_twin if port == edit.renamed[index][2 + side] else first_twin ^ second_twin & 3
    return port
