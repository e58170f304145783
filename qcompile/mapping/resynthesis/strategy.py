"""Spending the budget: many fresh starts, then ever more work on ever fewer of them.

Tasks and their seeds follow from the problem and the user's seed alone, so any number of workers finds the same.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from random import Random

from qcompile.control import Control, Progress
from qcompile.mapping.resynthesis.budget import BUDGETS, work_for
from qcompile.mapping.resynthesis.engine import X
from qcompile.mapping.resynthesis.lineage import Outcome, Task, rank
from qcompile.mapping.resynthesis.problem import Problem, Solution
from qcompile.mapping.resynthesis.workers import Workers
from qcompile.options import Options

_PILOT_SIZE = 2
_PEELING_FROM = 20


def solve(problem: Problem, options: Options, control: Control) -> list[Solution]:
    """The best few solutions, best first; none if the search was stopped before it had one."""
    budget, search = BUDGETS[options.effort], _Search(problem, options, control)
    search.run_pilots()
    for index, lineages in enumerate(budget.lineages):
        if search.left <= 0 or control.should_stop():
            break
        rounds_left = len(budget.lineages) - index
        parents = search.ranked[:lineages] if index else []
        search.run_round(parents, max(lineages, budget.tasks), search.left // rounds_left, last=rounds_left == 1)
    return search.ranked[: budget.finalists]


class _Search:
    def __init__(self, problem: Problem, options: Options, control: Control) -> None:
        self._problem, self._control, self._rng = problem, control, Random(options.seed)
        self._workers = Workers(problem, control)
        self._total = self.left = work_for(problem, options.effort)
        self._reported, self._fewest = 0, None
        self._beam_unit = self._peel_unit = 0
        self._anneal_unit = 1.0
        self.ranked: list[Solution] = []

    def run_pilots(self) -> None:
        """One small attempt of each kind gives a first solution, and the work that each unit of size takes."""
        problem, steps = self._problem, 20 * self._problem.n
        pilots = [Task(self._seed(), 1, _PILOT_SIZE, 0, anneal_steps=steps, most_work=max(self._total // 2, 10**9))]
        if problem.n >= _PEELING_FROM:
            pilots.append(Task(self._seed(), 1, 0, _PILOT_SIZE, anneal_steps=steps))
        outcomes = self._run(pilots)
        if len(outcomes) < len(pilots):
            return
        units = [max(outcome.search_work // _PILOT_SIZE, 1) for outcome in outcomes]
        self._beam_unit, self._peel_unit = (*units, 0)[:2]
        self._anneal_unit = max((outcomes[0].work - outcomes[0].search_work) / steps, 1)
        if len(outcomes) == 2 and outcomes[1].best is not None:
            by_beam, by_peeling = (rank(problem, o.best)[0] if o.best else None for o in outcomes)
            if by_beam is None or by_beam > X.get("nobeam",2.5) * by_peeling:
                self._beam_unit = 0
            elif by_peeling > 1.3 * by_beam:
                self._peel_unit = 0

    def run_round(self, parents: Sequence[Solution], count: int, work: int, *, last: bool) -> None:
        """Improve the parents, or start afresh if there are none, in up to `count` tasks that share the work."""
        smallest_attempt = max(self._beam_unit, self._peel_unit) * _PILOT_SIZE
        count = min(count, max(work // smallest_attempt, 2))
        share = work // count
        each = share // (X["att"] if parents else X["fatt"])
        task = Task(
            seed=0,
            work=share,
            beam_width=self._beam_unit and max(each // self._beam_unit, _PILOT_SIZE),
            samples=self._peel_unit and max(each // self._peel_unit, _PILOT_SIZE),
            anneal_steps=int(each * X.get("ash",.5) / self._anneal_unit),
            most_work=4 * max(share, smallest_attempt),
            polish=last and self._problem.objective == "depth",
        )
        tasks = [replace(task, seed=self._seed(), parent=parents[i % len(parents)] if parents else None) for i in range(count)]
        self.ranked = [solution for solution in self.ranked if solution not in parents[:count]]
        self._run(tasks, unless_better=parents[:count])

    def _run(self, tasks: Sequence[Task], unless_better: Sequence[Solution] = ()) -> list[Outcome]:
        outcomes = self._workers.run(tasks, self._report)
        self.left -= sum(outcome.work for outcome in outcomes)
        found = [outcome.best for outcome in outcomes if outcome.best is not None]
        if len(outcomes) < len(tasks):
            found += unless_better
        self.ranked = sorted(dict.fromkeys([*found, *self.ranked]), key=lambda solution: rank(self._problem, solution))
        return outcomes

    def _report(self, outcome: Outcome) -> None:
        self._reported += outcome.work
        if outcome.best and (self._fewest is None or rank(self._problem, outcome.best) < rank(self._problem, self._fewest)):
            self._fewest = outcome.best
        gates = len(self._fewest.start.moves) if self._fewest else None
        self._control.report(Progress("searching", min(self._reported / self._total, 1.0), gates))

    def _seed(self) -> int:
        return self._rng.getrandbits(48)
