"""Placing the code on the region, and annealing the places of the qubits that no move has touched."""

from __future__ import annotations

import math

from qcompile._kernels.jit import inlined, kernel
from qcompile._kernels.masks import lowest, nothing, only, size
from qcompile._kernels.randomness import random_below, random_member
from qcompile._kernels.records import Mask
from qcompile.mapping.search import tuning
from qcompile.mapping.search.kernels.cost import measuring_work, row_length
from qcompile.mapping.search.kernels.gauge import fix_another
from qcompile.mapping.search.kernels.noise import expose
from qcompile.mapping.search.kernels.table import copy_state, letter_at, must_stop, settle
from qcompile.mapping.search.kernels.workspace import State, Workspace

_SPARE_LETTER = 2
_DRAWS = 1 << 24


@kernel
def lay_out(work: Workspace, state: State) -> None:
    """Fill the state with the starting rows, on the qubits that `work.origin.occupant` gives them."""
    origin = work.origin
    state.count, state.path, state.node, state.gates, state.depth = origin.count, 0, -1, 0, 0
    for qubit in range(work.costs.graph.qubits):
        wire, code_qubit = state.wires[qubit], origin.occupant[qubit]
        wire.time, wire.occupant, wire.idle = 0, code_qubit, _SPARE_LETTER if code_qubit < 0 else 0
        if code_qubit >= 0:
            origin.place[code_qubit] = qubit
    for index in range(state.count):
        row, start = state.rows[index], origin.rows[index]
        row.x, row.z, row.changed = _renumbered(start.x, origin.place), _renumbered(start.z, origin.place), 1
    state.owed = state.layer_price = 0.0
    state.price = expose(work, state, state.exposures) if work.prices.apply else 0.0


@kernel
def keep_basis(work: Workspace, state: State) -> None:
    """Make the rows of a state that has had no moves the starting rows, since they now suit the placement."""
    graph, origin = work.costs.graph, work.origin
    count = state.count
    for qubit in range(graph.qubits):
        origin.occupant[qubit] = state.wires[qubit].occupant
    for index in range(count):
        row, start = state.rows[index], origin.rows[index]
        start.x, start.z = _renumbered(row.x, origin.occupant), _renumbered(row.z, origin.occupant)
    for qubit in range(graph.qubits):
        letter = state.wires[qubit].idle
        if letter and origin.occupant[qubit] >= 0:
            start, bit = origin.rows[count], only(graph.whole, origin.occupant[qubit])
            start.x, start.z = bit if letter & 1 else nothing(bit), bit if letter & 2 else nothing(bit)
            count += 1


@kernel
def anneal(work: Workspace, state: State, steps: int, hottest: float, regauging: int) -> None:
    """Lower the state's cost by changes that take no gate, since the code might have started that way.

    So many steps in 16 change the gauge fixing; the others exchange two qubits that no move has touched.
    """
    graph, annealing = work.costs.graph, work.annealing
    movable = nothing(graph.whole)
    for qubit in range(graph.qubits if annealing.may_exchange else 0):
        if state.wires[qubit].time == 0:
            movable |= only(movable, qubit)
    movable &= graph.open
    trial, began = annealing.trial, work.meter.spent
    for step in range(steps):
        progress = max(step / steps, (work.meter.spent - began) / annealing.work)
        if progress >= 1 or must_stop(work.meter) or state.count == 0:
            return
        work.meter.spent += 10
        temperature = hottest * (1.0 - tuning.COOLING * progress)
        allowance = -temperature * math.log((1 + random_below(work.dice, _DRAWS)) / _DRAWS)
        if random_below(work.dice, 16) < regauging:
            copy_state(work, trial, state)
            fix_another(work, trial)
        else:
            a, b = _pair_to_exchange(work, state, movable)
            if work.prices.apply:
                worse = work.prices.qubits[b].occupancy - work.prices.qubits[a].occupancy
                allowance -= _code_qubits_moved(state, a, b) * worse * work.prices.fault * work.prices.weight
            if a == b or _exchange_estimate(work, state, a, b) > allowance + tuning.SHORTENING_HOPE:
                continue
            copy_state(work, trial, state)
            _exchange(work, trial, a, b)
        settle(work, trial)
        if trial.cost - state.cost <= allowance:
            copy_state(work, state, trial)


@inlined
def _pair_to_exchange(work: Workspace, state: State, movable: Mask) -> tuple[int, int]:
    """A qubit of some row, and a place beside that row or now and then anywhere. Equal if the draw fails."""
    row = state.rows[random_below(work.dice, state.count)]
    support = row.x | row.z
    if not support & movable:
        return 0, 0
    a = random_member(work.dice, support & movable)
    graph, is_local = work.costs.graph, random_below(work.dice, tuning.FAR_JUMP_ONE_IN)
    places = (graph.near[random_member(work.dice, support)] if is_local else graph.whole) & movable
    return a, random_member(work.dice, places) if places else a


@inlined
def _exchange_estimate(work: Workspace, state: State, a: int, b: int) -> int:
    """The change in cost before the rows are shortened again."""
    graph, costs = work.costs.graph, work.costs
    both, change = only(graph.whole, a) | only(graph.whole, b), 0
    for index in range(state.count):
        row, by_length = state.rows[index], costs.by_length[int(index < costs.logicals)]
        support = row.x | row.z
        if size(support & both) == 1:
            change += by_length[row_length(costs, index, support ^ both)] - by_length[row.length]
            work.meter.spent += measuring_work(graph, support)
    work.meter.spent += 2 * state.count
    return change


@inlined
def _exchange(work: Workspace, state: State, a: int, b: int) -> None:
    at_a, at_b = only(work.costs.graph.whole, a), only(work.costs.graph.whole, b)
    both, empty = at_a | at_b, nothing(at_a)
    for index in range(state.count):
        row = state.rows[index]
        difference = letter_at(row, at_a) ^ letter_at(row, at_b)
        row.x ^= both if difference & 1 else empty
        row.z ^= both if difference & 2 else empty
        row.changed = int(difference != 0)
    first, second = state.wires[a], state.wires[b]
    first.idle, second.idle = second.idle, first.idle
    if work.prices.apply:
        worse = work.prices.qubits[b].readout - work.prices.qubits[a].readout
        state.price += _code_qubits_moved(state, a, b) * worse * work.prices.fault
        one, other = state.exposures[a], state.exposures[b]
        one.x, one.z, other.x, other.z = other.x, other.z, one.x, one.z
    first.occupant, second.occupant = second.occupant, first.occupant


@kernel
def _code_qubits_moved(state: State, a: int, b: int) -> int:
    """How many an exchange takes from a to b on balance."""
    return int(state.wires[a].occupant >= 0) - int(state.wires[b].occupant >= 0)


@kernel
def _renumbered(mask: Mask, new_number: list[int]) -> Mask:
    result: Mask = nothing(mask)
    while mask:
        member = lowest(mask)
        mask ^= only(mask, member)
        result |= only(mask, new_number[member])
    return result
