"""Annealing a circuit that always prepares the state, but may break the order or reach across the chip at a price."""

from __future__ import annotations

import math

from qcompile._kernels.jit import entry_kernel, kernel
from qcompile._kernels.memory import number_at
from qcompile.mapping.fault_tolerant.kernels.edits import trade_sites, write_edited
from qcompile.mapping.fault_tolerant.kernels.effects import choose_starts, forget, prepares_state, trace
from qcompile.mapping.fault_tolerant.kernels.nodes import find_nodes
from qcompile.mapping.fault_tolerant.kernels.prices import gate_price, keep_if_best, price_of_gates, price_of_layers
from qcompile.mapping.fault_tolerant.kernels.records import (
    Chip,
    Circuit,
    Edit,
    Effects,
    Faults,
    Nodes,
    Schedule,
    Target,
    below,
    slot_of,
    with_slot,
)
from qcompile.mapping.fault_tolerant.kernels.rewrites import propose
from qcompile.mapping.fault_tolerant.kernels.upkeep import recount, shuffle, surcharge_gaps
from qcompile.mapping.fault_tolerant.kernels.violations import update

_FRACTIONS = 1 << 24


@entry_kernel
def anneal(
    circuit: Circuit,
    best: Circuit,
    schedule: Schedule,
    target: Target,
    chip: Chip,
    nodes: Nodes,
    edit: Edit,
    effects: Effects,
    faults: Faults,
) -> None:
    """Run the schedule's periods. Any circuit on the way that has the order, fits and is cheaper replaces `best`."""
    for _ in range(schedule.periods):
        shuffle(circuit, edit, effects, target)
        surcharge_gaps(circuit, edit, chip, schedule)
        recount(circuit, edit, effects, faults, target, schedule)
        find_nodes(nodes, circuit, target.css)
        price, layers = price_of_gates(edit, circuit, chip, schedule), price_of_layers(edit, circuit.wires, schedule)
        if not faults.penalty:
            keep_if_best(best, circuit, chip, schedule, layers)
        for _ in range(schedule.period):
            if number_at(schedule.stop):
                return
            if not propose(edit, circuit, nodes, chip, target, schedule) or edit.insertions > effects.free_count:
                continue
            allowance = int(-schedule.temperature * math.log((1 + below(edit, _FRACTIONS)) / _FRACTIONS))
            if circuit.count + edit.insertions - edit.removals > max(circuit.count, schedule.most_gates):
                allowance = 0
            # The cheap tests come first. They allow for the edit taking something off the violations' penalty.
            rewrites = edit.removals + edit.insertions + edit.renamings > 0
            most = allowance + (min(faults.penalty, schedule.hope) if rewrites else 0)
            change, is_exact = _give_slots(edit, circuit, chip, schedule, effects), rewrites and not edit.renamings
            if (is_exact or chip.complete) and change > most + schedule.layer_price:
                continue
            write_edited(edit, circuit)
            trade_sites(circuit, edit)
            if not is_exact:
                change = price_of_gates(edit, circuit, chip, schedule) - price
            new_layers = price_of_layers(edit, circuit.wires, schedule)
            rise = change + new_layers - layers
            if rise > most or (rewrites and not _enter(edit, circuit, effects, faults, target, allowance - rise)):
                trade_sites(circuit, edit)
                continue
            price, layers = price + change, new_layers
            if rewrites:
                find_nodes(nodes, circuit, target.css)
            if not faults.penalty:
                keep_if_best(best, circuit, chip, schedule, layers)


@kernel
def _give_slots(edit: Edit, circuit: Circuit, chip: Chip, schedule: Schedule, effects: Effects) -> int:
    """Number the inserted gates. Return what they cost more than the removed ones."""
    change = surcharge = 0
    for index in range(edit.removals):
        gate = circuit.gates[edit.removed[index]]
        change -= gate_price(gate, circuit, chip, schedule)
        surcharge = max(surcharge, schedule.gap_surcharge[slot_of(gate)])
    for index in range(edit.insertions):
        slot = int(effects.free_slots[effects.free_count - 1 - index])
        edit.inserted[index] = with_slot(edit.inserted[index], slot)
        schedule.gap_surcharge[slot], edit.violates[slot] = surcharge, 0
        change += gate_price(edit.inserted[index], circuit, chip, schedule)
    return change


@kernel
def _enter(edit: Edit, circuit: Circuit, effects: Effects, faults: Faults, target: Target, allowance: int) -> bool:
    """Make the edit, if the state stays right and the violations' penalty rises by no more than the allowance."""
    trace(effects, edit, circuit.wires, target)
    if not prepares_state(effects, circuit, target.css):
        return False
    for index in range(edit.removals):
        forget(effects, circuit.wires, circuit.gates[edit.removed[index]])
    if not update(faults, effects, target, allowance):
        return False
    effects.free_count -= edit.insertions
    for index in range(edit.removals):
        effects.free_slots[effects.free_count] = slot_of(circuit.gates[edit.removed[index]])
        effects.free_count += 1
    circuit.count = edit.count
    for time in range(edit.count):
        circuit.gates[time] = edit.gates[time]
    choose_starts(effects, circuit, edit, target)
    return True
