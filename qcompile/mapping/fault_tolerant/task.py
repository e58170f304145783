"""One piece of the search: a first circuit, or a try at bettering one."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import Enum
from itertools import count
from random import Random

from qcompile.hardware import graph
from qcompile.mapping.fault_tolerant import tuning
from qcompile.mapping.fault_tolerant.annealer import Annealer, can_anneal
from qcompile.mapping.fault_tolerant.draft import Draft, X, Z
from qcompile.mapping.fault_tolerant.gadgets import checked_by, with_gadgets
from qcompile.mapping.fault_tolerant.graph_state import graph_state, random_fixing
from qcompile.mapping.fault_tolerant.kernels.records import MAX_GATES, MAX_WIRES
from qcompile.mapping.fault_tolerant.patch import Patch
from qcompile.mapping.fault_tolerant.problem import Problem
from qcompile.mapping.fault_tolerant.routing import route
from qcompile.mapping.fault_tolerant.target import Target
from qcompile.mapping.fault_tolerant.transversal import joined
from qcompile.mapping.fault_tolerant.tuning import Stage
from qcompile.mapping.shared.workers import StopFlag

_SPARE_WIRES = 3


class Start(Enum):
    GADGETS = "flag gadgets around a graph state"
    PAIR = "two such blocks, one of which checks the other"
    PLAIN = "a graph state without flags"
    TRANSVERSAL = "a flagged circuit for each block of the code, and transversal CNOTs"


@dataclass(frozen=True)
class Task:
    """A way to make a first circuit, or a circuit to vary. With `has_rival`, the search knows one already."""

    problem: Problem
    origin: Start | Draft
    steps: int
    seed: int
    has_rival: bool = False


def run_task(task: Task, stop: StopFlag) -> Draft | None:
    """The best circuit that the task comes across with the order and on the couplers. It depends on the task alone."""
    attempt = _Attempt(task, stop)
    if isinstance(task.origin, Start):
        attempt.start(task.origin)
    else:
        attempt.vary(task.origin)
    return min(reversed(attempt.found), key=task.problem.cost, default=None)


class _Attempt:
    def __init__(self, task: Task, stop: StopFlag) -> None:
        self.found: list[Draft] = []
        self._problem, self._target, self._steps = task.problem, task.problem.target, task.steps
        self._rng, self._stop, self._is_routed = Random(task.seed), stop, not task.problem.device.is_all_to_all
        self._has_rival, self._owes_a_circuit = task.has_rival, False

    def start(self, start: Start) -> None:
        if start is Start.PLAIN:
            self._from_plain(tuning.GROW)
        if not self.found and self._may_go_on():
            self._from_flagged(start)
        if not self.found and not self._stop[0]:
            self._from_plain(tuning.SEEK)

    def _may_go_on(self) -> bool:
        """After a stop, only the first task to ask goes on with slow work, and only if no circuit is known."""
        if self._stop[0] == 1 and not (self._has_rival or self.found):
            self._stop[0], self._owes_a_circuit = 2, True
        return self._owes_a_circuit or not self._stop[0]

    def _from_plain(self, stage: Stage) -> None:
        plain = self._laid_out(self._graph_state(self._target))
        grown = self._on_device(plain, stage, 1 - tuning.SETTLE_SHARE, tuning.ROOM_TO_LAY_OUT)
        if grown is not plain:
            self._fit(grown, tuning.SETTLE, tuning.SETTLE_SHARE)

    def _from_flagged(self, start: Start) -> None:
        share = tuning.UNROUTED_SHARE if self._is_routed else 1
        if start is Start.TRANSVERSAL:
            free = self._block_by_block(share)
        else:
            free = (self._pair_of_blocks if start is Start.PAIR else self._block)(self._target, share)
        if not self._problem.holds(len(free.sites)):
            return
        if not self._is_routed:
            self.found.append(free)
            return
        squeezed = self._on_device(self._laid_out(free), tuning.SQUEEZE, tuning.SQUEEZE_SHARE, tuning.ROOM_TO_LAY_OUT)
        shrunk = self._fit(squeezed, tuning.SHRINK, 1 - share - tuning.SQUEEZE_SHARE - tuning.SETTLE_SHARE)
        self._fit(shrunk or self._on_device(squeezed, tuning.FORCE, 1), tuning.SETTLE, tuning.SETTLE_SHARE)

    def vary(self, parent: Draft) -> None:
        if self._is_routed:
            varied = self._on_device(parent, self._rng.choice(tuning.VARY), 1 - tuning.SETTLE_SHARE)
            self._fit(varied, tuning.SETTLE, tuning.SETTLE_SHARE)
        else:
            self._on_device(parent, self._rewiring(), 1, room=1)

    def _graph_state(self, target: Target) -> Draft:
        return graph_state(random_fixing(target, self._rng), target.css, self._rng).placed(count())

    def _block(self, target: Target, share: float) -> Draft:
        """A circuit with the order, for all-to-all."""
        guarded = with_gadgets(self._graph_state(target), target).placed(count())
        pruned = self._rewired(guarded, target, tuning.PRUNE, 0.1 * share)
        return self._rewired(pruned, target, self._rewiring(), 0.9 * share)

    def _pair_of_blocks(self, target: Target, share: float) -> Draft:
        halved = replace(target, halved=max(self._rng.sample([X, Z], 2), key=target.order_against))
        pair = checked_by(self._block(halved, share), self._block(halved, share), halved).placed(count())
        return self._rewired(pair, target, self._rewiring(), share / 2)

    def _block_by_block(self, share: float) -> Draft:
        """Blocks in the same state get the same circuit, and then the whole is annealed."""
        plan = self._problem.transversal
        assert plan
        distinct = dict.fromkeys(plan.blocks)
        paired = self._target.order >= tuning.PAIRS_FROM_ORDER and self._rng.random() < 0.5
        make = self._pair_of_blocks if paired and all(block.css for block in distinct) else self._block
        drafts = {block: make(block, share / (len(distinct) + 1)) for block in distinct}
        whole = joined([drafts[block] for block in plan.blocks], plan).placed(count())
        return self._rewired(whole, self._target, tuning.REWIRE[0], share / (len(distinct) + 1))

    def _rewiring(self) -> Stage:
        return tuning.REWIRE[0] if self._target.order > 2 else self._rng.choice(tuning.REWIRE)

    def _rewired(self, draft: Draft, target: Target, stage: Stage, share: float) -> Draft:
        annealer = self._anneal(target, draft, Patch(tuple(range(len(draft.sites) + _SPARE_WIRES))), stage, share)
        return ((annealer.best if annealer else None) or draft).placed(count())

    def _laid_out(self, draft: Draft) -> Draft:
        """On the pins if there are any, and else in a heap, which the annealer will sort out."""
        if not self._is_routed:
            return draft
        core = self._problem.pins or [self._rng.choice(self._problem.centres)]
        return draft.placed(graph.distances(self._problem.device.neighbours, core, len(draft.ends)))

    def _fit(self, draft: Draft, stage: Stage, share: float) -> Draft | None:
        """Close any gaps with the router, and anneal its SWAPs away. None if the router has no room."""
        if not self._problem.fits(draft):
            couplers = self._problem.device.neighbours
            routes = [
                route(draft, couplers, self._rng, lambda gates: gates < MAX_GATES or not self._stop[0], restores=True)
            ]
            if not (routes[0] and can_anneal(self._target, len(routes[0].sites), len(routes[0].gates))):
                routes.append(route(draft, couplers, self._rng, lambda gates: gates < MAX_GATES or self._may_go_on()))
            if not any(routes):
                return None
            draft = min(filter(None, routes), key=lambda routed: len(routed.gates))
        self.found.append(draft)
        return self._on_device(draft, stage, share)

    def _on_device(self, draft: Draft, stage: Stage, share: float, room: float = tuning.ROOM_TO_VARY) -> Draft:
        """Anneal on `room` times the draft's sites. Return the last circuit that had the order, or else the draft."""
        draft = draft if self._is_routed else draft.placed(count())
        if self._stop[0]:
            return draft
        patch = self._problem.patch(draft.sites, min(int(room * len(draft.sites)) + _SPARE_WIRES, MAX_WIRES))
        annealer = self._anneal(self._target, draft, patch, stage, share)
        if annealer is None:
            return draft
        self.found += filter(None, [annealer.best])
        return annealer.ordered or draft

    def _anneal(self, target: Target, draft: Draft, patch: Patch, stage: Stage, share: float) -> Annealer | None:
        if self._stop[0] or not can_anneal(target, len(patch.sites), len(draft.gates)):
            return None
        if self._problem.is_textbook_only and target.n == self._target.n:
            return None
        annealer = Annealer(target, patch, draft, self._rng.getrandbits(63))
        layer = tuning.LAYER * self._problem.objective.minimizes_depth
        annealer.run(replace(stage, layer=layer), int(share * self._steps), self._stop)
        return annealer
