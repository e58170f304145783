"""Beam search from one table down to rows of weight 1."""

from __future__ import annotations

from qcompile._kernels.jit import inlined, kernel
from qcompile._kernels.masks import lowest, only
from qcompile._kernels.randomness import scramble
from qcompile.mapping.search import tuning
from qcompile.mapping.search.kernels.annealing import anneal
from qcompile.mapping.search.kernels.finisher import close_one_qubit
from qcompile.mapping.search.kernels.moves import MOVE_BITS, apply_move, pack_move, path_after, record_move
from qcompile.mapping.search.kernels.noise import foresee_waiting, quote
from qcompile.mapping.search.kernels.scoring import score_coupler, tabulate
from qcompile.mapping.search.kernels.shortlist import admit, bar
from qcompile.mapping.search.kernels.table import copy_state, must_stop, settle
from qcompile.mapping.search.kernels.workspace import SEEN_SIZE, TRAIL_SIZE, Beam, State, Workspace

# A shortlist key is a rank, then a position in the beam or a slot, then the move.
_SLOT_BITS = 14
_RANK_SHIFT = MOVE_BITS + _SLOT_BITS
_RANK_LIMIT = (1 << 63 - _RANK_SHIFT) - 2
_MOVE_MASK, _SLOT_MASK = (1 << MOVE_BITS) - 1, (1 << _SLOT_BITS) - 1


@inlined
def run_beam(work: Workspace) -> bool:
    """Search on from `work.best`. On success it holds the finished state; False if the limits cannot be met."""
    beam = work.beam
    best = work.best
    horizon = 1 if beam.layered else work.limits.depth
    _restart_from_best(work)
    leader, stalled = beam.states[0], 0
    while best.cost:
        if not may_go_on(work):
            return False
        _propose(work, leader, horizon)
        slot = _try_proposals(work, leader)
        layer_is_spent = slot < 0 or beam.states[slot].cost >= leader.cost
        if beam.layered and leader.depth >= horizon and layer_is_spent:
            horizon += 1
            beam.salt += 1
            if horizon > work.limits.depth:
                return False
            continue
        stalled += 1
        if slot >= 0:
            _advance(work)
            leader = beam.states[slot]
            if leader.cost < best.cost:
                copy_state(work, best, leader)
                stalled = 0
        if slot < 0 or stalled > tuning.PATIENCE:
            if not close_one_qubit(work, best):
                return False
            settle(work, best)
            if not within_limits(work, best):
                return False
            _restart_from_best(work)
            leader, stalled = beam.states[0], 0
            horizon = min(horizon, max(best.depth, 1)) if beam.layered else horizon
    return within_limits(work, best)


@kernel
def may_go_on(work: Workspace) -> bool:
    """Whether nobody has asked to stop, and the trail has room for a step of the beam and one of the finisher."""
    return not must_stop(work.meter) and work.trail.count + work.beam.width + 4 * work.costs.graph.qubits <= TRAIL_SIZE


@kernel
def _restart_from_best(work: Workspace) -> None:
    beam = work.beam
    if work.prices.apply:
        foresee_waiting(work, work.best)
    copy_state(work, beam.states[0], work.best)
    beam.slots[0], beam.count = 0, 1
    beam.salt += 1
    _is_new(beam, work.best.digest)


@kernel
def _is_new(beam: Beam, digest: int) -> bool:
    """Whether the digest is unseen under the present salt. The table forgets, which only costs repeated work."""
    slot, mark = (digest & 0xFFFFFF) * min(SEEN_SIZE, 1024 * beam.width) >> 24, digest ^ beam.salt << 24
    if beam.seen[slot] == mark:
        return False
    beam.seen[slot] = mark
    return True


@kernel
def within_limits(work: Workspace, state: State) -> bool:
    """Reckons with a move for each stabilizer left. A Bell pair takes just one for its two, as a state's last does."""
    moves_left = max(state.count - work.costs.logicals - (work.costs.logicals == 0), 0)
    limits = work.limits
    is_cheap = state.price + moves_left * work.prices.cheapest <= limits.price
    return is_cheap and state.gates + moves_left <= limits.gates and state.depth <= limits.depth


@kernel
def _merit(work: Workspace, cost: int, price: float) -> int:
    return cost + int(price * work.prices.weight)


@kernel
def _key(beam: Beam, merit: int, digest: int, payload: int) -> int:
    rank: int = merit + ((scramble(digest ^ beam.jitter_seed) & 65535) * tuning.JITTER >> 16)
    return max(-_RANK_LIMIT, min(rank, _RANK_LIMIT)) << _RANK_SHIFT | payload


@inlined
def _propose(work: Workspace, leader: State, horizon: int) -> None:
    """Shortlist the moves of all beam states by their estimates. Only couplers that share a row can gain."""
    beam = work.beam
    beam.proposals.count, beam.proposals.capacity = 0, tuning.BRANCHING * beam.width
    for position in range(beam.count):
        state = beam.states[beam.slots[position]]
        if work.annealing.may_exchange:
            anneal(work, state, tuning.EXCHANGES, 0.0, 0)
        tabulate(work, state)
        rest = work.costs.graph.open
        while rest:
            a = lowest(rest)
            rest ^= only(rest, a)
            others = work.scores.shares[a] & work.costs.graph.near[a] & rest
            while others and state.wires[a].time < horizon:
                b = lowest(others)
                others ^= only(others, b)
                if state.wires[b].time < horizon:
                    price = state.price + state.owed - leader.price - leader.owed
                    if work.prices.apply:
                        price += quote(work.prices, state, a, b)
                        work.meter.spent += 8
                    merit = _merit(work, state.cost - leader.cost, price)
                    if merit + score_coupler(work, a, b) <= bar(beam.proposals) >> _RANK_SHIFT:
                        _propose_on_coupler(work, position, a, b, merit)


@inlined
def _propose_on_coupler(work: Workspace, position: int, a: int, b: int, merit: int) -> None:
    beam = work.beam
    state = beam.states[beam.slots[position]]
    idle_a, idle_b = state.wires[a].idle, state.wires[b].idle
    if idle_a and idle_b:
        return
    if idle_a or idle_b:
        merit += tuning.BORROWING
    for p in range(1, work.limits.letters + 1):
        for q in range(1, work.limits.letters + 1):
            # On an idle qubit its own letter does nothing, and the other two do the same.
            if (idle_a and p != 1 + (idle_a == 1)) or (idle_b and q != 1 + (idle_b == 1)):
                continue
            estimate = merit + work.scores.of_move[p][q]
            if estimate <= bar(beam.proposals) >> _RANK_SHIFT:
                move = pack_move(a, p, b, q)
                path = path_after(state, move)
                key = _key(beam, estimate, path, position << MOVE_BITS | move)
                if key < bar(beam.proposals) and _is_new(beam, path):
                    admit(beam.proposals, key)
                    work.meter.spent += 30


@inlined
def _try_proposals(work: Workspace, leader: State) -> int:
    """Apply each shortlisted move and keep the best new states. Return the slot of the very best, or -1."""
    beam = work.beam
    kept = beam.kept
    kept.count, kept.capacity = 0, beam.width
    # Parents fill one half of the slots and children the other.
    first = beam.width + 1 if beam.slots[0] <= beam.width else 0
    free, least = first, bar(kept)
    for index in range(beam.proposals.count):
        if must_stop(work.meter):
            return -1
        proposal = beam.proposals.keys[index]
        move, child = proposal & _MOVE_MASK, beam.states[free]
        copy_state(work, child, beam.states[beam.slots[proposal >> MOVE_BITS & _SLOT_MASK]])
        apply_move(work, child, move)
        settle(work, child)
        if work.prices.apply:
            foresee_waiting(work, child)
        merit = _merit(work, child.cost - leader.cost, child.price + child.owed - leader.price - leader.owed)
        if child.cost == 0:
            merit -= _RANK_LIMIT // 2
        key = _key(beam, merit, child.digest, free << MOVE_BITS | move)
        if key < bar(kept) and within_limits(work, child) and (_is_new(beam, child.digest) or child.cost == 0):
            free = first + kept.count + 1 if kept.count < kept.capacity else bar(kept) >> MOVE_BITS & _SLOT_MASK
            admit(kept, key)
            least = min(least, key)
    return least >> MOVE_BITS & _SLOT_MASK if kept.count else -1


@kernel
def _advance(work: Workspace) -> None:
    """Make the kept children the beam."""
    beam = work.beam
    beam.count = beam.kept.count
    for position in range(beam.count):
        key = beam.kept.keys[position]
        slot = beam.slots[position] = key >> MOVE_BITS & _SLOT_MASK
        record_move(work.trail, beam.states[slot], key & _MOVE_MASK)
