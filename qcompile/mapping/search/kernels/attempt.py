"""One attempt at a whole solution: the only way into the search's kernels."""

from __future__ import annotations

from qcompile._kernels.jit import entry_kernel, inlined
from qcompile._kernels.masks import lowest
from qcompile.mapping.search.kernels.annealing import anneal, keep_basis, lay_out
from qcompile.mapping.search.kernels.beam import may_go_on, run_beam, within_limits
from qcompile.mapping.search.kernels.finisher import close_one_qubit
from qcompile.mapping.search.kernels.moves import apply_move, record_move, unpack_move
from qcompile.mapping.search.kernels.reordering import reorder
from qcompile.mapping.search.kernels.short_rows import eliminate_towards
from qcompile.mapping.search.kernels.table import retire_all, settle
from qcompile.mapping.search.kernels.workspace import MAX_MOVES, State, Workspace

_CALL_WORK = 30_000
"""What Python spends on preparing one attempt."""


@entry_kernel
def attempt(work: Workspace) -> bool:
    """Complete the moves to keep and, if noise has a price, put them in a quiet order."""
    costs, began = work.costs, work.meter.spent
    costs.graph.open, costs.memo.epoch, work.trail.count = costs.graph.whole, costs.memo.region_epoch, 0
    lay_out(work, work.best)
    is_solved = bool(work.reordering.works_alone) or _search(work, began)
    if is_solved and work.prices.apply:
        reorder(work)
    work.meter.spent += _CALL_WORK
    return is_solved


@inlined
def _search(work: Workspace, began: int) -> bool:
    """Replay the moves to keep, anneal the untouched qubits, and search for the other moves."""
    state, annealing, row_by_row = work.best, work.annealing, work.finisher.works_alone
    if annealing.steps or not row_by_row:
        settle(work, state)
    _replay(work, state)
    if annealing.steps:
        anneal(work, state, annealing.steps, annealing.temperature, annealing.regauging if work.moves.count == 0 else 0)
    if work.moves.count == 0:
        keep_basis(work, state)
    work.meter.placing += work.meter.spent - began
    return (not row_by_row or _finish_stabilizers(work, state)) and run_beam(work) and _write_moves(work, state)


@inlined
def _replay(work: Workspace, state: State) -> None:
    """Apply the moves to keep. A dense table gains nothing from shortening at each move, so it is done at the end."""
    costs, finisher = work.costs, work.finisher
    for index in range(work.moves.count):
        move = work.moves.packed[index]
        a, p, b, q = unpack_move(move)
        if state.wires[a].idle != p and state.wires[b].idle != q:
            apply_move(work, state, move)
            record_move(work.trail, state, move)
            if not finisher.works_alone:
                settle(work, state)
    if finisher.works_alone and work.moves.count:
        # The echelon form shows every stabilizer of weight 1.
        eliminate_towards(work, state, lowest(costs.graph.open))
        for index in range(costs.logicals, state.count):
            row, reduced = state.rows[index], finisher.echelon[index - costs.logicals]
            row.x, row.z = reduced.x, reduced.z
        retire_all(costs, state)


@inlined
def _finish_stabilizers(work: Workspace, state: State) -> bool:
    """Let the finisher take all the stabilizers; the beam then has the logical rows alone."""
    retire_all(work.costs, state)
    while state.count > work.costs.logicals:
        if not (may_go_on(work) and close_one_qubit(work, state) and within_limits(work, state)):
            return False
    settle(work, state)
    return True


@inlined
def _write_moves(work: Workspace, state: State) -> bool:
    """Copy the state's history to `work.moves`. False if it does not fit."""
    if state.gates > MAX_MOVES:
        return False
    work.moves.count, node = state.gates, state.node
    for index in range(state.gates - 1, -1, -1):
        work.moves.packed[index], node = work.trail.nodes[node].move, work.trail.nodes[node].previous
    return True
