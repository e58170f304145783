"""The nine controlled-Pauli moves on a coupler."""

from __future__ import annotations

from qcompile._kernels.jit import kernel
from qcompile._kernels.masks import nothing, only
from qcompile._kernels.randomness import scramble
from qcompile.mapping.search.kernels import workspace
from qcompile.mapping.search.kernels.noise import charge
from qcompile.mapping.search.kernels.table import borrow
from qcompile.mapping.search.kernels.workspace import State, Trail, Workspace

MOVE_BITS = 28

pack_move, unpack_move = kernel(workspace.pack_move), kernel(workspace.unpack_move)


@kernel
def path_after(state: State, move: int) -> int:
    a, _, b, _ = unpack_move(move)
    path: int = state.path ^ scramble(move | max(state.wires[a].time, state.wires[b].time) << MOVE_BITS)
    return path


@kernel
def apply_move(work: Workspace, state: State, move: int) -> None:
    """A row gains Q on b if it anticommutes with P on a, and P on a if it anticommutes with Q on b."""
    graph = work.costs.graph
    a, p, b, q = unpack_move(move)
    first, second = state.wires[a], state.wires[b]
    borrow(state, a)
    borrow(state, b)
    at_a, at_b, empty = only(graph.whole, a), only(graph.whole, b), nothing(graph.whole)
    px, pz = at_a if p & 1 else empty, at_a if p & 2 else empty
    qx, qz = at_b if q & 1 else empty, at_b if q & 2 else empty
    for index in range(state.count):
        row = state.rows[index]
        gains_q, gains_p = bool(row.x & pz ^ row.z & px), bool(row.x & qz ^ row.z & qx)
        row.x ^= (qx if gains_q else empty) | (px if gains_p else empty)
        row.z ^= (qz if gains_q else empty) | (pz if gains_p else empty)
        row.changed |= gains_p | gains_q
    state.path = path_after(state, move)
    first.time = second.time = max(first.time, second.time) + 1
    state.gates, state.depth = state.gates + 1, max(state.depth, first.time)
    if work.prices.apply:
        state.price += charge(work.prices, state.exposures, move)
        work.meter.spent += 40


@kernel
def record_move(trail: Trail, state: State, move: int) -> None:
    """Add the move to the state's history."""
    node = trail.nodes[trail.count]
    node.previous, node.move = state.node, move
    state.node = trail.count
    trail.count += 1
