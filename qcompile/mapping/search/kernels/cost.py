"""The cost model: how far a row, and a whole table, is from weight 1."""

from __future__ import annotations

from qcompile._kernels.jit import inlined, kernel
from qcompile._kernels.masks import fingerprint, lowest, nothing, only, size, word_count
from qcompile._kernels.randomness import scramble
from qcompile._kernels.records import Mask
from qcompile.mapping.search import tuning
from qcompile.mapping.search.kernels.steiner import is_connected, steiner_tree
from qcompile.mapping.search.kernels.workspace import FEWEST_MEMO_SLOTS, MEMO_WORDS, Costs, Graph, State


@kernel
def memo_slot(costs: Costs, terminals: Mask) -> int:
    """Where the memo holds the detours of these terminals: the other vertices that their Steiner tree needs."""
    memo_slots = max(MEMO_WORDS // word_count(terminals), FEWEST_MEMO_SLOTS)
    slot: int = scramble(fingerprint(terminals)) >> 20 & memo_slots - 1
    memo = costs.memo.trees[slot]
    if memo.terminals ^ terminals or memo.epoch != costs.memo.epoch:
        memo.terminals, memo.epoch, memo.detailed = terminals, costs.memo.epoch, 0
        memo.detours = size(steiner_tree(costs.graph, terminals) ^ terminals)
    return slot


@kernel
def row_length(costs: Costs, index: int, support: Mask) -> int:
    """Zero for weight 1 (on its anchor, if it has one); more for each further qubit and each detour."""
    terminals = support | costs.anchors[index]
    length: int = tuning.STEP * (size(terminals) - 1) + (tuning.OFF_ANCHOR if terminals ^ support else 0)
    if not costs.graph.complete:
        length += costs.detour * costs.memo.trees[memo_slot(costs, terminals)].detours
    return length


@kernel
def measuring_work(graph: Graph, support: Mask) -> int:
    """What `row_length` takes on average. The larger the support, the dearer its tree and the less often memoized."""
    weight: int = size(support)
    return 2 if graph.complete else 6 + weight * min(weight, 32) // 6


@kernel
def appraise(costs: Costs, state: State) -> None:
    """Set the state's cost and digest from its rows."""
    cost = digest = 0
    for index in range(state.count):
        row = state.rows[index]
        cost += costs.by_length[int(index < costs.logicals)][row.length]
        digest += scramble(fingerprint(row.x | row.z))
    state.cost, state.digest = cost + (costs.load * _load(costs, state) // 8 if costs.load and cost else 0), digest


@inlined
def _load(costs: Costs, state: State) -> int:
    """About 8 log2(1 + rows), summed over the qubits. All qubits count their rows at once, a mask to a digit."""
    ones = twos = fours = eights = nothing(costs.graph.whole)
    for index in range(state.count):
        carry = state.rows[index].x | state.rows[index].z
        ones, carry = ones ^ carry, ones & carry
        twos, carry = twos ^ carry, twos & carry
        fours, carry = fours ^ carry, fours & carry
        eights |= carry
    from_4 = fours | eights
    from_3_on = size(ones & twos | from_4) + size(from_4) + size(fours & twos | eights) + size(eights)
    load: int = 8 * size(ones | twos | from_4) + 5 * size(twos | from_4) + 3 * from_3_on
    return load


@inlined
def detailed_memo_slot(costs: Costs, terminals: Mask) -> int:
    """As `memo_slot`, with what each qubit's joining or leaving would do to the detours."""
    slot = memo_slot(costs, terminals)
    memo = costs.memo.trees[slot]
    if not memo.detailed:
        tree = steiner_tree(costs.graph, terminals)
        memo.bridges, memo.detailed = tree ^ terminals, 1
        rest = terminals
        while rest:
            qubit = lowest(rest)
            rest ^= only(rest, qubit)
            costs.memo.changes[slot][qubit] = _detours_gained(costs.graph, terminals, tree, qubit)
    return slot


@kernel
def _detours_gained(graph: Graph, terminals: Mask, tree: Mask, leaving: int) -> int:
    """An estimate from the present tree: a leaf takes its bare branch along, and a joint becomes a detour."""
    tree ^= only(tree, leaving)
    next_to = graph.near[leaving] & tree
    if size(next_to) > 1:
        return 0 if is_connected(graph, next_to, tree & graph.around[leaving]) else 1
    gained = 0
    while next_to and not next_to & terminals and gained > -127:
        tree ^= next_to
        next_to = graph.near[lowest(next_to)] & tree
        if size(next_to) > 1:
            break
        gained -= 1
    return gained
