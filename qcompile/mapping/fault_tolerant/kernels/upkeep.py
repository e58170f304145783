"""What is done once in each period of the annealing."""

from __future__ import annotations

from qcompile._kernels.jit import kernel
from qcompile.mapping.fault_tolerant.kernels.effects import first_entry, note, trace
from qcompile.mapping.fault_tolerant.kernels.records import (
    MAX_GATES,
    MOST_EDITS,
    X_BIT,
    Chip,
    Circuit,
    Edit,
    Effects,
    Faults,
    Schedule,
    Target,
    below,
    slot_of,
    touches,
    wires,
    with_slot,
)
from qcompile.mapping.fault_tolerant.kernels.violations import ANY_PENALTY, clear, penalty_with, surcharge, update

_SPARE_SLOTS = 64


@kernel
def shuffle(circuit: Circuit, edit: Edit, effects: Effects, target: Target) -> None:
    """List the same circuit in another order, so that other nodes exist together, and redraw unused flags' letters."""
    for wire in range(circuit.wires):
        edit.gates[wire] = 0
    for time in range(circuit.count):
        gate, earliest = circuit.gates[time], time
        first, second = wires(gate)
        edit.gates[first] = edit.gates[second] = 1
        while earliest and not touches(circuit.gates[earliest - 1], first, second):
            earliest -= 1
        earliest += below(edit, time - earliest + 1)
        for later in range(time, earliest, -1):
            circuit.gates[later] = circuit.gates[later - 1]
        circuit.gates[earliest] = gate
    for wire in range(target.code_qubits, circuit.wires):
        if not (edit.gates[wire] or effects.shares_check[wire]):
            circuit.start[wire] = circuit.end[wire] = 1 + below(edit, 2)


@kernel
def surcharge_gaps(circuit: Circuit, edit: Edit, chip: Chip, schedule: Schedule) -> None:
    """Make the gates that span a gap dearer, and all others a little cheaper. Each gate's time becomes its slot."""
    for time in range(circuit.count):
        first, second = wires(circuit.gates[time])
        rise = schedule.gap_rise if chip.gap[circuit.site[first]][circuit.site[second]] else 0
        edit.gates[time] = (schedule.gap_surcharge[slot_of(circuit.gates[time])] * schedule.decay >> 10) + rise
    for time in range(circuit.count):
        schedule.gap_surcharge[time] = edit.gates[time]
        circuit.gates[time] = edit.gates[time] = with_slot(circuit.gates[time], time)
    edit.count = circuit.count


@kernel
def recount(circuit: Circuit, edit: Edit, effects: Effects, faults: Faults, target: Target, schedule: Schedule) -> None:
    """Fill the table of faults from nothing, surcharge the violations, and mark the gates that have a part in them."""
    slots = min(circuit.count + _SPARE_SLOTS, MAX_GATES - MOST_EDITS)
    effects.free_count = slots - circuit.count
    for index in range(effects.free_count):
        effects.free_slots[index] = slots - 1 - index
    for entry in range(1 + circuit.wires + slots * effects.per_gate):
        effects.old_flags[entry] = effects.old_syndrome[entry] = 0
    for wire in range(target.code_qubits, circuit.wires):
        for letter in range(1, 4):
            effects.final_flags[4 * wire + letter] = 0 if letter == circuit.end[wire] else effects.checks_of[wire]
    trace(effects, edit, circuit.wires, target)
    for wire in range(target.code_qubits, circuit.wires):
        is_x = int(target.css and circuit.end[wire] == 2)
        effects.changes = note(effects, effects.changes, 1 + wire, effects.checks_of[wire], is_x << X_BIT)
    clear(faults)
    update(faults, effects, target, ANY_PENALTY)
    surcharge(faults, schedule.fault_rise, schedule.decay)
    for time in range(circuit.count):
        first, violates = first_entry(effects, circuit.wires, circuit.gates[time]), False
        for entry in range(first, first + effects.per_gate if faults.penalty else first):
            violates |= penalty_with(faults, target, effects.old_flags[entry], effects.old_syndrome[entry], 0) > 0
        edit.violates[time] = violates
