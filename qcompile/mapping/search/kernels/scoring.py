"""Estimating all nine moves of each coupler without applying them.

A move adds or removes at most one qubit of a row, so its effect is a sum of per-row, per-qubit toggle costs.
"""

from __future__ import annotations

from qcompile._kernels.jit import inlined, kernel
from qcompile._kernels.masks import lowest, nothing, only
from qcompile.mapping.search import tuning
from qcompile.mapping.search.kernels.cost import detailed_memo_slot
from qcompile.mapping.search.kernels.table import letter_at
from qcompile.mapping.search.kernels.workspace import State, Workspace


@inlined
def tabulate(work: Workspace, state: State) -> None:
    """Prepare `score_coupler` for this state."""
    scores = work.scores
    for qubit in range(work.costs.graph.qubits):
        scores.rows_at[qubit] = scores.shares[qubit] = nothing(work.costs.graph.whole)
        for letter in range(4):
            scores.growth_at[qubit][letter] = 0
    for index in range(state.count):
        _tabulate_row(work, state, index)


@inlined
def _tabulate_row(work: Workspace, state: State, index: int) -> None:
    """Note the row at each qubit that matters to it. Any other qubit would cost it `growth` to gain."""
    costs, scores = work.costs, work.scores
    row, anchor, by_length = state.rows[index], costs.anchors[index], costs.by_length[int(index < costs.logicals)]
    involved, slot = row.x | row.z | anchor, 0
    if not costs.graph.complete:
        slot = detailed_memo_slot(costs, involved)
        involved |= costs.memo.trees[slot].bridges
    now = by_length[row.length]
    growth = scores.growth[index] = by_length[row.length + tuning.STEP] - now
    rest = involved
    while rest:
        qubit = lowest(rest)
        bit = only(rest, qubit)
        rest ^= bit
        letter = letter_at(row, bit)
        if anchor & bit:
            change = tuning.OFF_ANCHOR if letter else -tuning.OFF_ANCHOR
        elif letter:
            change = (
                -tuning.STEP if costs.graph.complete else costs.detour * costs.memo.changes[slot][qubit] - tuning.STEP
            )
        else:
            change = tuning.STEP - costs.detour
        toggle = scores.toggles[index][qubit]
        toggle.letter, toggle.cost = letter, by_length[max(row.length + change, 0)] - now
        scores.growth_at[qubit][letter] += growth
        scores.rows_at[qubit] |= only(bit, index)
        scores.shares[qubit] |= involved
        work.meter.spent += 4


@kernel
def score_coupler(work: Workspace, a: int, b: int) -> int:
    """Fill `work.scores.of_move[p][q]` with each move's change in cost, and return the least.

    A row with letters (A, B) loses a if P = A and Q != B, and loses b if Q = B and P != A. A row without b gains
    it if P != A. `tally` sums the part of that which depends on P alone (column 0), Q alone (row 0), and both.
    """
    scores = work.scores
    tally, base = scores.tally, 0
    for letter in range(1, 4):
        base += scores.growth_at[a][letter] + scores.growth_at[b][letter]
        tally[letter][0], tally[0][letter] = -scores.growth_at[a][letter], -scores.growth_at[b][letter]
        tally[letter][1] = tally[letter][2] = tally[letter][3] = 0
    shared = scores.rows_at[a] & scores.rows_at[b]
    while shared:
        index = lowest(shared)
        shared ^= only(shared, index)
        at_a, at_b, growth = scores.toggles[index][a], scores.toggles[index][b], scores.growth[index]
        if at_a.letter and at_b.letter:
            base -= 2 * growth
            tally[at_a.letter][0] += at_a.cost + growth
            tally[0][at_b.letter] += at_b.cost + growth
            tally[at_a.letter][at_b.letter] -= at_a.cost + at_b.cost
        elif at_a.letter or at_b.letter:
            saving = growth - (at_b.cost if at_a.letter else at_a.cost)
            base -= saving
            tally[at_a.letter][at_b.letter] += saving
        work.meter.spent += 4
    least = 1 << 30
    for p in range(1, 4):
        for q in range(1, 4):
            score = scores.of_move[p][q] = base + tally[p][0] + tally[0][q] + tally[p][q]
            least = min(least, score)
    work.meter.spent += 14
    return least
