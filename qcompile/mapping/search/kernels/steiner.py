"""Greedy Steiner trees on the coupling graph, by breadth-first search on masks."""

from __future__ import annotations

from qcompile._kernels.jit import kernel
from qcompile._kernels.masks import lowest, nothing, only, size, word_at, word_count
from qcompile._kernels.records import Mask
from qcompile.mapping.search.kernels.workspace import TABLED_BITS, Graph


@kernel
def neighbours(graph: Graph, qubits: Mask) -> Mask:
    found: Mask = nothing(qubits)
    if 64 * word_count(qubits) <= TABLED_BITS:
        for index in range(word_count(qubits)):
            word = word_at(qubits, index)
            if word:
                for byte in range(8):
                    found |= graph.near_byte[8 * index + byte][word >> 8 * byte & 255]
        return found
    while qubits:
        qubit = lowest(qubits)
        qubits ^= only(qubits, qubit)
        found |= graph.near[qubit]
    return found


@kernel
def is_connected(graph: Graph, targets: Mask, within: Mask) -> bool:
    """Whether paths inside `within` join all the targets."""
    if not targets:
        return True
    front = only(targets, lowest(targets))
    while front:
        within &= ~front
        if not targets & within:
            return True
        front = neighbours(graph, front) & within
    return False


@kernel
def steiner_tree(graph: Graph, terminals: Mask) -> Mask:
    """A small connected set that holds the terminals: grow one part, and join the nearest other part each time."""
    fresh = only(terminals, lowest(terminals))
    tree: Mask = nothing(terminals)
    rim = tree
    while True:
        while fresh:
            tree |= fresh
            rim |= neighbours(graph, fresh)
            fresh = rim & terminals & ~tree
        missing = terminals & ~tree
        if not missing:
            return tree
        fresh = _path_to_nearest(graph, tree, rim, missing)
        if not fresh:
            return tree | missing


@kernel
def _path_to_nearest(graph: Graph, tree: Mask, rim: Mask, missing: Mask) -> Mask:
    """The inner vertices of a shortest path from the tree to a missing terminal, passing close to others."""
    goal = neighbours(graph, missing)
    unvisited = graph.open & ~tree
    front, level = rim & unvisited, 0
    while not front & goal:
        if not front:
            return front
        graph.layers[level] = front
        level += 1
        unvisited &= ~front
        front = neighbours(graph, front) & unvisited
    path: Mask = nothing(tree)
    choices = front & goal
    while True:
        step = _closest_to(graph, choices, missing)
        joining: Mask = only(path, step)
        path |= joining
        if level == 0:
            return path
        level -= 1
        choices = graph.near[step] & graph.layers[level]


@kernel
def _closest_to(graph: Graph, choices: Mask, missing: Mask) -> int:
    best, best_pull = 0, -1
    while choices:
        qubit = lowest(choices)
        choices ^= only(choices, qubit)
        pull = 2 * size(graph.near[qubit] & missing) + size(graph.around[qubit] & missing)
        if pull > best_pull:
            best, best_pull = qubit, pull
    return best
