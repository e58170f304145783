"""Finding a short stabilizer in a dense table, where products of two rows no longer help.

Eliminating the qubits far from a chosen one leaves the stabilizers that live near it.
"""

from __future__ import annotations

from qcompile._kernels.jit import inlined, kernel
from qcompile._kernels.masks import lowest, nothing, only, size
from qcompile._kernels.randomness import random_member
from qcompile._kernels.records import Mask
from qcompile.mapping.search import tuning
from qcompile.mapping.search.kernels.steiner import neighbours, steiner_tree
from qcompile.mapping.search.kernels.table import must_stop
from qcompile.mapping.search.kernels.workspace import UNLIMITED, State, Workspace


@kernel
def best_ending(work: Workspace, support: Mask, roots: Mask) -> tuple[int, int]:
    """The price of gathering a row on the best of these roots, and that root."""
    graph = work.costs.graph
    reach = support
    while not reach & roots:
        reach |= neighbours(graph, reach) & graph.open
    roots &= reach
    best, least = 0, UNLIMITED
    while roots:
        root = lowest(roots)
        roots ^= only(roots, root)
        if work.finisher.crowding[root] < least:
            best, least = root, work.finisher.crowding[root]
    tree = size(steiner_tree(graph, support | only(support, best)))
    work.meter.spent += 30 + 8 * tree
    # Each edge of the tree takes a gate to clear, and each detour one more to fill.
    return tuning.CROWDING_PER_GATE * (2 * tree - size(support) - 1) + least, best


@inlined
def install_short_row(work: Workspace, state: State, roots: Mask) -> None:
    """Put the cheapest stabilizer that sampling finds into the table, in place of its heaviest factor."""
    finisher = work.finisher
    count = state.count - work.costs.logicals
    found, least = finisher.found, UNLIMITED
    for _ in range(finisher.samples):
        if must_stop(work.meter):
            break
        eliminate_towards(work, state, _quiet_root(work, roots))
        for first in range(max(count - tuning.CLIMBS, 0), count):
            price = _climb(work, first, count, roots)
            if price < least:
                least = price
                found.x, found.z, found.recipe = finisher.climber.x, finisher.climber.z, finisher.climber.recipe
    if least == UNLIMITED:
        return
    heaviest, most, factors = 0, 0, found.recipe
    while factors:
        index = lowest(factors)
        factors ^= only(factors, index)
        weight = size(state.rows[index].x | state.rows[index].z)
        if weight > most:
            heaviest, most = index, weight
    state.rows[heaviest].x, state.rows[heaviest].z = found.x, found.z


@kernel
def _quiet_root(work: Workspace, roots: Mask) -> int:
    first, second = random_member(work.dice, roots), random_member(work.dice, roots)
    return first if work.finisher.crowding[first] <= work.finisher.crowding[second] else second


@kernel
def eliminate_towards(work: Workspace, state: State, centre: int) -> None:
    """Put the stabilizers' reduced echelon form in `echelon`, with the pivots far from the centre first."""
    costs = work.costs
    count = state.count - costs.logicals
    for index in range(count):
        row, source = work.finisher.echelon[index], state.rows[costs.logicals + index]
        row.x, row.z, row.recipe = source.x, source.z, only(source.x, costs.logicals + index)
    rank, empty = 0, nothing(costs.graph.open)
    for position in range(_grow_from(work, centre) - 1, -1, -1):
        bit = only(empty, work.finisher.order[position])
        rank = _eliminate(work, rank, count, bit, empty)
        rank = _eliminate(work, rank, count, empty, bit)
    work.meter.spent += count * count + 20 * costs.graph.qubits


@kernel
def _grow_from(work: Workspace, centre: int) -> int:
    """List the open qubits in `work.finisher.order` as a blob grows at random from the centre, and count them."""
    graph = work.costs.graph
    front, rest, count = only(graph.open, centre), graph.open, 0
    while front:
        qubit = work.finisher.order[count] = random_member(work.dice, front)
        count += 1
        rest ^= only(rest, qubit)
        front = (front | graph.near[qubit]) & rest
    return count


@kernel
def _eliminate(work: Workspace, rank: int, count: int, x_bit: Mask, z_bit: Mask) -> int:
    """Clear one column with a row that is not yet a pivot, and return the new rank."""
    finisher = work.finisher
    for index in range(rank, count):
        pivot = finisher.echelon[index]
        if pivot.x & x_bit | pivot.z & z_bit:
            x, z, recipe, displaced = pivot.x, pivot.z, pivot.recipe, finisher.echelon[rank]
            pivot.x, pivot.z, pivot.recipe = displaced.x, displaced.z, displaced.recipe
            for other_index in range(count):
                other = finisher.echelon[other_index]
                if other.x & x_bit | other.z & z_bit:
                    other.x, other.z, other.recipe = other.x ^ x, other.z ^ z, other.recipe ^ recipe
            displaced.x, displaced.z, displaced.recipe = x, z, recipe
            return rank + 1
    return rank


@inlined
def _climb(work: Workspace, first: int, count: int, roots: Mask) -> int:
    """Multiply one echelon row, in `work.finisher.climber`, by the nearest others while that lowers its price."""
    finisher = work.finisher
    climber, start = finisher.climber, finisher.echelon[first]
    climber.x, climber.z, climber.recipe = start.x, start.z, start.recipe
    price, before = best_ending(work, start.x | start.z, roots)[0], UNLIMITED
    while price < before:
        before = price
        for index in range(max(count - tuning.NEAREST_ROWS, 0), count):
            other = finisher.echelon[index]
            x, z = climber.x ^ other.x, climber.z ^ other.z
            if x | z and (climber.x | climber.z) & ~(x | z) and tuning.CROWDING_PER_GATE * (size(x | z) - 1) < price:
                changed = best_ending(work, x | z, roots)[0]
                if changed < price:
                    price = changed
                    climber.x, climber.z, climber.recipe = x, z, climber.recipe ^ other.recipe
    return price
