"""Spending work on one problem: many fresh starts, then ever more work on ever fewer of them.

Tasks and their seeds follow from the problem and the user's seed alone, so any number of workers finds the same.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import cycle, islice
from random import Random
from typing import NamedTuple

from qcompile._support.control import Control
from qcompile.mapping.search import tuning
from qcompile.mapping.search.problem import Problem, Solution
from qcompile.mapping.search.task import Outcome, Task, run_task
from qcompile.mapping.shared.efforts import Round
from qcompile.mapping.shared.workers import run_tasks


class UnitWork(NamedTuple):
    """The work for each unit of an attempt's size, as the pilots found it; zero for a kind not worth trying."""

    beam: int = 0
    row_by_row: int = 0


class Rounds:
    """The solutions of one problem, best first, as rounds of tasks improve them."""

    def __init__(
        self, problem: Problem, work: int, rng: Random, control: Control, on_outcome: Callable[[Outcome], None]
    ) -> None:
        self.problem, self.work_left = problem, work
        self.ranked: list[Solution] = []
        self.unit, self._fruitless = UnitWork(), 0
        self._rng, self._control, self._on_outcome = rng, control, on_outcome

    def admit(self, solutions: Iterable[Solution | None]) -> None:
        self.ranked = sorted(filter(None, dict.fromkeys([*solutions, *self.ranked])), key=self.problem.rank)

    @property
    def is_optimal(self) -> bool:
        return bool(self.ranked) and self.problem.is_solved_by(self.ranked[0])

    def is_over(self) -> bool:
        is_spent = self.work_left <= 0 or self._fruitless >= tuning.FRUITLESS_ROUNDS
        return self.is_optimal or is_spent or self._control.should_stop()

    def run_pilots(self) -> None:
        """One small attempt of each kind gives a first solution, and shows what each kind costs and achieves."""
        pilot = Task(self._rng.getrandbits(48), 1, tuning.NARROWEST, 0, tuning.PILOT_ANNEAL_WORK, is_pilot=True)
        pilots = [pilot]
        if self.problem.n >= tuning.ROW_BY_ROW_FROM:
            most_work = 2 * tuning.PILOT_ANNEAL_WORK + tuning.PILOT_WORK_PER_QUBIT * self.problem.n
            pilots = [replace(pilot, most_work=most_work), replace(pilot, beam_width=0, samples=tuning.NARROWEST)]
        outcomes = self._run(pilots)
        self.unit = UnitWork(*(max(outcome.search_work // tuning.NARROWEST, 1) for outcome in outcomes))
        if len(outcomes) == 2:
            by_beam, by_rows = (self.problem.rank(one.best)[0] if one.best else math.inf for one in outcomes)
            for_depth = self.problem.objective.minimizes_depth
            if by_beam > (tuning.BEAM_GIVEN_UP_FOR_DEPTH if for_depth else tuning.BEAM_GIVEN_UP) * by_rows:
                self.unit = self.unit._replace(beam=0)
            elif by_rows > tuning.ROW_BY_ROW_GIVEN_UP * by_beam:
                self.unit = self.unit._replace(row_by_row=0)

    def run(self, plan: Sequence[Round], most: int | None = None) -> None:
        """Run the rounds, or only the first few, each with its share of the work that is left."""
        for index, round_ in enumerate(plan[:most]):
            if self.is_over():
                return
            if round_.survivors and not self.ranked:
                continue
            work = int(self.work_left * round_.share / sum(later.share for later in plan[index:]))
            before = self._figure()
            outcomes = self._run_round(
                round_, work, last=index == len(plan) - 1 or self._fruitless == tuning.FRUITLESS_ROUNDS - 1
            )
            self._fruitless = 0 if self._figure() < before else self._fruitless + 1
            if not round_.survivors and self._agree(outcomes):
                self._fruitless = tuning.FRUITLESS_ROUNDS - 1

    def _agree(self, outcomes: Sequence[Outcome]) -> bool:
        """Whether so many fresh starts found the best count that it is most likely the least there is."""
        if self.problem.pricing or not self.problem.objective.minimizes_gates or len(outcomes) < tuning.FEWEST_TO_AGREE:
            return False
        hits = sum(one.best.gates == self.ranked[0].gates for one in outcomes if one.best)
        return hits >= tuning.AGREEMENT * len(outcomes)

    def _figure(self) -> float:
        """What a round must lower to count as a gain."""
        if not self.ranked:
            return math.inf
        return self.problem.pricing.of(self.ranked[0]) if self.problem.pricing else self.problem.rank(self.ranked[0])[0]

    def rate(self, solutions: Iterable[Solution]) -> None:
        """Admit solutions from elsewhere, once they are in a quiet order and have their figures."""
        self._run([Task(self._rng.getrandbits(48), 0, 0, 0, 0, parent=one, rates_parent=True) for one in solutions])

    def _run_round(self, round_: Round, work: int, *, last: bool) -> list[Outcome]:
        """Improve the parents, or start afresh if there are none, in tasks that share the work."""
        smallest_attempt = tuning.NARROWEST * max(*self.unit, 1)
        affordable = min(round_.fewest_tasks, self.work_left // smallest_attempt)
        parents, count = (
            self._survivors(round_.survivors),
            min(round_.tasks, max(work // smallest_attempt, affordable, 2)),
        )
        share = work // count
        each = share // round_.attempts
        task = Task(
            seed=0,
            work=share,
            beam_width=self.unit.beam and max(each // self.unit.beam, tuning.NARROWEST),
            samples=self.unit.row_by_row and max(each // self.unit.row_by_row, tuning.NARROWEST),
            anneal_work=max(each, smallest_attempt),
            most_work=tuning.OVERRUN * max(share, smallest_attempt),
            polishes=last and self.problem.objective.minimizes_depth,
        )
        tasks = [replace(task, parent=parent) for parent in islice(cycle([*parents] or [None]), count)]
        if parents and (runner_up := self._runner_up_without_y()):
            # In turn: catch up from the best circuit without a Y, and rid the very best of its Ys.
            origins = islice(cycle([runner_up, parents[0]]), max(count // tuning.WITHOUT_Y_TASKS, 1))
            for index, origin in enumerate(origins, 1):
                tasks[-index] = replace(task, parent=origin, avoids_y=True)
        return self._run([replace(task, seed=self._rng.getrandbits(48)) for task in tasks])

    def _survivors(self, count: int) -> list[Solution]:
        """The best solutions. Against noise, only one for each set of output qubits, since kin crowd out the rest."""
        if not self.problem.pricing:
            most = tuning.HOPELESS * self._figure() + 1
            return [solution for solution in self.ranked[:count] if self.problem.rank(solution)[0] <= most]
        first_on: dict[frozenset[int], Solution] = {}
        for solution in self.ranked:
            places = zip(solution.start.region.qubits, solution.start.occupants, strict=True)
            first_on.setdefault(frozenset(qubit for qubit, occupant in places if occupant >= 0), solution)
        return [*dict.fromkeys([*first_on.values(), *self.ranked])][:count]

    def _runner_up_without_y(self) -> Solution | None:
        """The best circuit of H and CX alone, if it is close behind one that has a Y."""
        problem, best = self.problem, self.ranked[0]
        if not problem.is_css or not best.has_y or problem.pricing or problem.objective.minimizes_depth:
            return None
        runner_up = next((solution for solution in self.ranked if not solution.has_y), None)
        return runner_up if runner_up and runner_up.gates <= tuning.WITHOUT_Y_HOPE * best.gates + 1 else None

    def _run(self, tasks: Sequence[Task]) -> list[Outcome]:
        """Each parent gives way to its descendants, which are no worse, unless some of them never came."""
        outcomes = run_tasks(partial(run_task, self.problem), tasks, self._control, self._on_outcome)
        self.work_left -= sum(outcome.work for outcome in outcomes)
        if len(outcomes) == len(tasks):
            parents = {task.parent for task in tasks if not task.rates_parent}
            # The best circuit without a Y stays, even if its descendants gained by taking one.
            parents.discard(next((solution for solution in self.ranked if not solution.has_y), None))
            self.ranked = [solution for solution in self.ranked if solution not in parents]
        self.admit(outcome.best for outcome in outcomes)
        return outcomes
