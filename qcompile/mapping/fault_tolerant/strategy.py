"""Spending the budget: fresh starts, then rounds in which fewer and fewer of the best circuits are varied."""

from __future__ import annotations

from functools import partial
from random import Random

from qcompile._support.control import Control, Progress
from qcompile.mapping.fault_tolerant import tuning
from qcompile.mapping.fault_tolerant.annealer import can_anneal, load_annealer
from qcompile.mapping.fault_tolerant.draft import Draft
from qcompile.mapping.fault_tolerant.problem import Problem
from qcompile.mapping.fault_tolerant.task import Start, Task, run_task
from qcompile.mapping.shared.efforts import Round, efforts_up_to
from qcompile.mapping.shared.workers import run_tasks
from qcompile.options import Options

_FINISHING_PER_GATE, _MOST_RESERVED = 1e-4, 1.0
"""Seconds kept back from a time limit, to build and check the best circuit."""


def solve(problem: Problem, options: Options, control: Control) -> list[Draft]:
    """Circuits that have the order and fit the device, the best first. A higher effort continues the lower ones."""
    if control.executor is None and can_anneal(
        problem.transversal.blocks[0] if problem.transversal else problem.target
    ):
        load_annealer(control)
    plan = [tuning.ROUNDS[effort] for effort in efforts_up_to(options.effort)]
    search = _Search(problem, Random(options.seed), control, sum(r.tasks * r.share for rounds in plan for r in rounds))
    with control.catching_interrupt():
        for rounds in plan:
            # A new effort's fresh starts get a round of their own before they meet the circuits that are polished.
            rivals: list[Draft] = []
            for number, each in enumerate(rounds):
                rivals = search.play(each, rivals if number < 2 else search.found) + rivals
    return search.found


class _Search:
    def __init__(self, problem: Problem, rng: Random, control: Control, total: float) -> None:
        self.found: list[Draft] = []
        self._problem, self._rng, self._control = problem, rng, control
        self._done, self._total, self._leader = 0.0, total, list[Draft]()

    def play(self, each: Round, rivals: list[Draft]) -> list[Draft]:
        """Run a round on the best of the rivals, and return what it finds."""
        if self._is_finished() or (each.survivors and not rivals) or self._control.should_stop():
            return []
        problem, parents = self._problem, self._ranked(rivals)[: each.survivors]
        steps = int(each.share * tuning.steps_of_task(problem.target, not problem.device.is_all_to_all))
        origins = [parents[index % len(parents)] if parents else self._start(index) for index in range(each.tasks)]
        tasks = [Task(problem, origin, steps, self._rng.getrandbits(63), bool(self.found)) for origin in origins]
        outcomes = list(filter(None, run_tasks(run_task, tasks, self._control, partial(self._report, each.share))))
        # Among equals the newest come first, so that the search drifts.
        self.found = self._ranked(outcomes + self.found)
        return outcomes

    def _ranked(self, drafts: list[Draft]) -> list[Draft]:
        return sorted(dict.fromkeys(drafts), key=self._problem.cost)

    def _is_finished(self) -> bool:
        """Whether the best circuit has as few gates as even a plain one can have."""
        problem = self._problem
        return problem.objective.minimizes_gates and any(len(best.gates) <= problem.bound for best in self.found[:1])

    def _start(self, index: int) -> Start:
        problem, target = self._problem, self._problem.target
        if problem.transversal and (
            problem.is_textbook_only or index % (2 if problem.device.is_all_to_all else 4) == 0
        ):
            return Start.TRANSVERSAL
        if target.order == 1 and not problem.device.is_all_to_all:
            return Start.PLAIN if index % 3 else Start.GADGETS
        if not (target.css and target.order >= tuning.PAIRS_FROM_ORDER and problem.holds(2 * target.n)):
            return Start.GADGETS
        if not can_anneal(target):  # Only annealing makes use of a block's lower order.
            return Start.GADGETS
        # Pairs suit dense codes. At first they get half of the starts, and later the kind that leads gets most.
        paired = bool(self.found[0].shared_checks) == (index % 6 < 5) if self.found else index % 2 == 0
        return Start.PAIR if paired else Start.GADGETS

    def _report(self, share: float, draft: Draft | None) -> None:
        self._done += share
        self._leader = self._ranked([*self._leader, *filter(None, [draft])])[:1]
        gates = len(self._leader[0].gates) if self._leader else None
        if gates and not self._leader[0].is_slow_to_check:
            self._control.reserve(min(_FINISHING_PER_GATE * gates, _MOST_RESERVED))
        self._control.report(Progress("searching", min(self._done / self._total, 1.0), gates))
