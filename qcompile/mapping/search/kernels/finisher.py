"""The step that a stalled search takes so that it always ends.

It finishes one row, or one logical pair, on a qubit that the other open qubits do not need for their connections,
and closes that qubit for good.
"""

from __future__ import annotations

from qcompile._kernels.jit import inlined, kernel
from qcompile._kernels.masks import lowest, nothing, only, size
from qcompile._kernels.records import Mask
from qcompile.mapping.search.kernels.moves import apply_move, pack_move, record_move
from qcompile.mapping.search.kernels.short_rows import best_ending, install_short_row
from qcompile.mapping.search.kernels.steiner import is_connected, steiner_tree
from qcompile.mapping.search.kernels.table import borrow, letter_at, retire_all
from qcompile.mapping.search.kernels.workspace import UNLIMITED, State, Workspace


@kernel
def close_one_qubit(work: Workspace, state: State) -> bool:
    """False only if pinned inputs leave no row that may end on a dispensable qubit. The state is left unsettled."""
    graph, costs = work.costs.graph, work.costs
    _close_finished(work, state)
    roots, pinned = _survey_roots(work), nothing(graph.open)
    for index in range(costs.logicals):
        pinned |= costs.anchors[index]
    if roots & ~pinned:
        install_short_row(work, state, roots & ~pinned)
    index, root = _cheapest_ending(work, state, roots, pinned)
    if index < 0:
        return False
    for row_index in range(index, index + 1 + (index < costs.logicals)):
        _gather(work, state, row_index, root)
    graph.open ^= only(graph.open, root)
    costs.memo.epochs_used += 1
    costs.memo.epoch = costs.memo.epochs_used
    retire_all(costs, state)
    return True


@kernel
def _is_dispensable(work: Workspace, qubit: int) -> bool:
    graph = work.costs.graph
    rest = graph.open ^ only(graph.open, qubit)
    work.meter.spent += 60
    return is_connected(graph, graph.near[qubit] & rest, rest)


@kernel
def _close_finished(work: Workspace, state: State) -> None:
    """Close the dispensable qubits that no unfinished row needs, those with the fewest neighbours first."""
    graph = work.costs.graph
    needed = nothing(graph.open)
    for index in range(state.count):
        row = state.rows[index]
        terminals = row.x | row.z | work.costs.anchors[index]
        if size(terminals) > 1:
            needed |= terminals
    most_neighbours = 1
    while most_neighbours <= graph.qubits:
        rest, before = graph.open & ~needed, graph.open
        while rest:
            qubit = lowest(rest)
            rest ^= only(rest, qubit)
            if size(graph.near[qubit] & graph.open) <= most_neighbours and _is_dispensable(work, qubit):
                graph.open ^= only(rest, qubit)
        most_neighbours = 1 if before ^ graph.open else 2 * most_neighbours


@kernel
def _survey_roots(work: Workspace) -> Mask:
    """The dispensable qubits. Closing those with little `crowding` keeps the open ones compact."""
    graph = work.costs.graph
    roots: Mask = nothing(graph.open)
    rest = graph.open
    while rest:
        qubit = lowest(rest)
        rest ^= only(rest, qubit)
        near, around = graph.near[qubit] & graph.open, graph.around[qubit] & graph.open
        work.finisher.crowding[qubit] = 2 * size(near) + size(around)
        if _is_dispensable(work, qubit):
            roots |= only(roots, qubit)
    return roots


@inlined
def _cheapest_ending(work: Workspace, state: State, roots: Mask, pinned: Mask) -> tuple[int, int]:
    """A stabilizer, or the first row of a logical pair, and the root on which it is to end."""
    costs = work.costs
    best_index, best_root, least = -1, -1, UNLIMITED
    for index in range(state.count):
        row, anchor, is_logical = state.rows[index], costs.anchors[index], index < costs.logicals
        allowed = roots & (anchor if anchor else ~pinned)
        if not allowed or not (row.x | row.z) & costs.graph.open or (is_logical and index & 1):
            continue
        price, root = best_ending(work, row.x | row.z, allowed)
        if is_logical:
            partner = state.rows[index + 1]
            price += best_ending(work, partner.x | partner.z, only(roots, root))[0]
        if price < least:
            best_index, best_root, least = index, root, price
    return best_index, best_root


@inlined
def _gather(work: Workspace, state: State, index: int, root: int) -> None:
    """Bring a row down to the root alone, from the leaves of its Steiner tree inwards."""
    finisher = work.finisher
    row = state.rows[index]
    count = _order_tree(work, steiner_tree(work.costs.graph, row.x | row.z | only(row.x, root)), root)
    for position in range(count):
        borrow(state, finisher.order[position])
    for position in range(count - 1, 0, -1):
        leaf = finisher.order[position]
        parent = finisher.parent[leaf]
        letter = letter_at(row, only(row.x, leaf))
        if not letter:
            continue
        if not letter_at(row, only(row.x, parent)):
            _play(
                work, state, pack_move(leaf, _another(letter), parent, letter if letter <= work.limits.letters else 1)
            )
        if letter > work.limits.letters:
            # Without a Y in the move, one more gate must first turn the leaf's Y into a Z.
            _play(work, state, pack_move(leaf, 1, parent, _control(work, state, index, parent, root)))
            letter = 2
        _play(work, state, pack_move(leaf, letter, parent, _control(work, state, index, parent, root)))


@kernel
def _control(work: Workspace, state: State, index: int, parent: int, root: int) -> int:
    """A letter on the parent that anticommutes with the row's."""
    bit = only(work.costs.graph.whole, parent)
    if parent == root and index < work.costs.logicals and index & 1:
        # The partner is already on the root, and only its own letter leaves it there.
        return letter_at(state.rows[index - 1], bit)
    return _another(letter_at(state.rows[index], bit))


@kernel
def _order_tree(work: Workspace, tree: Mask, root: int) -> int:
    """List the tree's vertices from the root outwards in `work.finisher.order`, note their parents, and count them."""
    finisher = work.finisher
    finisher.order[0], count, position = root, 1, 0
    tree ^= only(tree, root)
    while position < count:
        children = work.costs.graph.near[finisher.order[position]] & tree
        tree ^= children
        while children:
            child = lowest(children)
            children ^= only(children, child)
            finisher.order[count], finisher.parent[child] = child, finisher.order[position]
            count += 1
        position += 1
    return count


@kernel
def _another(letter: int) -> int:
    """A different letter: X for Z and Z for X, so that a CSS table stays CSS."""
    return 2 if letter == 1 else 1


@kernel
def _play(work: Workspace, state: State, move: int) -> None:
    apply_move(work, state, move)
    record_move(work.trail, state, move)
    work.meter.spent += 3 * state.count
