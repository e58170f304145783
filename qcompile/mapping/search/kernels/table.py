"""The table of rows, and keeping its basis short."""

from __future__ import annotations

from qcompile._kernels.jit import inlined, kernel
from qcompile._kernels.masks import lowest, nothing, only, size
from qcompile._kernels.memory import copy_items, number_at
from qcompile._kernels.records import Mask
from qcompile.mapping.search import tuning
from qcompile.mapping.search.kernels.cost import appraise, measuring_work, row_length
from qcompile.mapping.search.kernels.workspace import Costs, Meter, Row, State, Workspace


@kernel
def must_stop(meter: Meter) -> bool:
    return bool(number_at(meter.stop_flag) or meter.spent > meter.limit)


@kernel
def letter_at(row: Row, qubit: Mask) -> int:
    return (1 if row.x & qubit else 0) + (2 if row.z & qubit else 0)


@kernel
def copy_state(work: Workspace, target: State, source: State) -> None:
    target.count, target.cost, target.digest = source.count, source.cost, source.digest
    target.path, target.node, target.gates, target.depth = source.path, source.node, source.gates, source.depth
    target.price, target.owed, target.layer_price = source.price, source.owed, source.layer_price
    copy_items(target.wires, source.wires, work.costs.graph.qubits)
    copy_items(target.rows, source.rows, source.count)
    if work.prices.apply:
        copy_items(target.exposures, source.exposures, work.costs.graph.qubits)


@kernel
def borrow(state: State, qubit: int) -> None:
    """Bring an idle qubit's stabilizer back into the table."""
    wire = state.wires[qubit]
    if wire.idle:
        row, bit = state.rows[state.count], only(state.rows[0].x, qubit)
        row.x = bit if wire.idle & 1 else nothing(bit)
        row.z = bit if wire.idle & 2 else nothing(bit)
        row.changed, wire.idle = 1, 0
        state.count += 1


@kernel
def settle(work: Workspace, state: State) -> None:
    """After rows have changed: shorten rows by each other until none can be, retire those of weight 1, appraise."""
    costs = work.costs
    for index in range(state.count):
        row = state.rows[index]
        if row.changed:
            row.length = row_length(costs, index, row.x | row.z)
    busy = True
    while busy:
        busy = False
        for index in range(state.count - 1, -1, -1):
            row = state.rows[index]
            if row.changed:
                busy, row.changed = True, 0
                if row.length == 0 and index >= costs.logicals:
                    _retire(costs, state, index)
                elif not must_stop(work.meter):
                    _shorten(work, state, index)
    appraise(costs, state)
    work.meter.spent += 40 + 3 * state.count


@kernel
def retire_all(costs: Costs, state: State) -> None:
    """Retire the stabilizers of weight 1 without shortening any row, and mark every row as changed."""
    index = costs.logicals
    while index < state.count:
        if size(state.rows[index].x | state.rows[index].z) == 1:
            _retire(costs, state, index)
            index = costs.logicals
        else:
            index += 1
    for index in range(state.count):
        state.rows[index].changed = 1


@kernel
def _retire(costs: Costs, state: State, index: int) -> None:
    """Take a stabilizer of weight 1 out of the table, and its qubit out of every row."""
    row, last = state.rows[index], state.rows[state.count - 1]
    qubit = row.x | row.z
    state.wires[lowest(qubit)].idle = letter_at(row, qubit)
    row.x, row.z, row.length, row.changed = last.x, last.z, last.length, last.changed
    state.count -= 1
    for other_index in range(state.count):
        other = state.rows[other_index]
        if (other.x | other.z) & qubit:
            other.x &= ~qubit
            other.z &= ~qubit
            other.length, other.changed = row_length(costs, other_index, other.x | other.z), 1


@inlined
def _shorten(work: Workspace, state: State, index: int) -> None:
    """Try the product with each overlapping row in place of the longer of the two that may be replaced."""
    costs = work.costs
    row, logicals = state.rows[index], costs.logicals
    for other_index in range(state.count):
        other = state.rows[other_index]
        x, z = row.x ^ other.x, row.z ^ other.z
        least = tuning.STEP * (size(x | z) - 1)
        cancels = bool((row.x | row.z) & ~(x | z))
        if not cancels & (least < max(row.length, other.length)) & (other.changed == 0) & (other_index != index):
            continue
        if (index < logicals) != (other_index < logicals):
            replaced = min(index, other_index)
        elif index >= logicals or index ^ 1 == other_index:
            # A logical may also take its partner's product, since one-qubit gates on its input are free.
            replaced = index if row.length >= other.length else other_index
        else:
            continue
        target = state.rows[replaced]
        if least < target.length:
            work.meter.spent += measuring_work(costs.graph, x | z)
            length = row_length(costs, replaced, x | z)
            if length < target.length:
                target.x, target.z, target.length, target.changed = x, z, length, 1
                if replaced == index:
                    break
    work.meter.spent += 2 * state.count
