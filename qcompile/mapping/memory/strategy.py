"""Spending the budget: fresh starts of every kind, then rounds in which fewer and fewer of the best are varied."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count, cycle, islice
from random import Random

from qcompile._kernels.loading import load_kernel
from qcompile._support.control import Control, Progress
from qcompile.mapping.memory import tuning
from qcompile.mapping.memory.annealer import new_space
from qcompile.mapping.memory.chip import Chip
from qcompile.mapping.memory.draft import Draft
from qcompile.mapping.memory.kernels.anneal import anneal
from qcompile.mapping.memory.kernels.layout import anneal_layout, no_layout
from qcompile.mapping.memory.kernels.timetable import anneal_timetable, no_timetable
from qcompile.mapping.memory.layout import Sites, exact_layouts
from qcompile.mapping.memory.target import Plan, Target
from qcompile.mapping.memory.task import Start, Task, rank, run_task
from qcompile.mapping.memory.timetable import hook_prices, no_hooks
from qcompile.mapping.shared.efforts import Round, efforts_up_to
from qcompile.mapping.shared.workers import new_stop_flag, run_tasks
from qcompile.options import Options


def solve(target: Target, chip: Chip, aim: int, options: Options, control: Control) -> Draft:
    """The cycle with the greatest distance up to `aim`, and then the least error. A higher effort continues a lower."""
    if control.executor is None:
        load_kernel(anneal, [new_space()], control)
        load_kernel(anneal_timetable, [no_timetable(), 0.0, 0, 0], control)
        load_kernel(anneal_layout, [no_layout(), 0.0, 0, 0], control)
    plan = [tuning.rounds_for(target.code.n, target.css, effort) for effort in efforts_up_to(options.effort)]
    search = _Search(target, chip, aim, options, control, sum(r.tasks * r.share for rounds in plan for r in rounds))
    for rounds in plan:
        # A new effort's fresh starts get rounds of their own before they meet the cycles that are polished already.
        newcomers: list[Draft] = []
        for number, each in enumerate(rounds):
            progress = number / (len(rounds) - 1)
            if each.survivors:
                newcomers = search.vary(
                    each, newcomers if progress < tuning.NEWCOMERS_APART else search.found, progress
                )
            else:
                newcomers += search.start(each, follows_leaders=number > 0)
    return search.best()


class _Search:
    def __init__(self, target: Target, chip: Chip, aim: int, options: Options, control: Control, total: float) -> None:
        self.found: list[Draft] = []
        self._target, self._chip, self._aim, self._control = target, chip, aim, control
        self._pins, self._rng = tuple(options.outputs or ()), Random(options.seed)
        self._rank, self._done, self._total = partial(rank, aim=aim), 0.0, total
        self._kinds = [kind for plan in target.plans for kind in self._kinds_of(plan)]
        self._turns, self._merits = count(), dict[int, tuple[int, float]]()

    def start(self, each: Round, *, follows_leaders: bool) -> list[Draft]:
        """Run a round of fresh starts: of every kind in turn, or of those that have done best."""
        leaders = sorted(self._merits, key=self._merits.__getitem__) if follows_leaders else []
        places = islice(cycle(tuning.LEADING_KINDS), each.tasks)
        kinds = [leaders[place % len(leaders)] if leaders else next(self._turns) % len(self._kinds) for place in places]
        outcomes = self._run([next(self._kinds[kind]) for kind in kinds], each.share, self._aim, heat=1.0)
        for kind, draft in zip(kinds, outcomes, strict=False):
            self._merits[kind] = min(self._rank(draft), self._merits.get(kind, (0, math.inf)))
        return outcomes

    def vary(self, each: Round, rivals: list[Draft], progress: float) -> list[Draft]:
        """Run a round on the best of the rivals."""
        parents = sorted(dict.fromkeys(rivals), key=self._rank)[: each.survivors]
        if not (parents and parents[0].distance):
            return rivals
        # The last round gives up on a distance that is still out of reach, and lowers the error at the one it has.
        aim = min(parents[0].distance, self._aim) if progress == 1 and each.share >= 1 else self._aim
        return self._run(list(islice(cycle(parents), each.tasks)), each.share, aim, tuning.FINAL_HEAT**progress)

    def best(self) -> Draft:
        """If the search was stopped before any task ended, the construction alone."""
        if self.found:
            return self.found[0]
        stop = new_stop_flag()
        stop[0] = 1
        return run_task(self._task(next(self._kinds[0]), 0, self._aim, 1.0), stop)

    def _run(self, origins: Sequence[Start | Draft], share: float, aim: int, heat: float) -> list[Draft]:
        if self._control.should_stop():
            return []
        work = int(share * tuning.work_of_task(self._target.code.n, self._target.css, self._aim))
        tasks = [self._task(origin, work, aim, heat) for origin in origins]
        outcomes = run_tasks(run_task, tasks, self._control, partial(self._report, share))
        self.found = sorted(dict.fromkeys(outcomes + self.found), key=self._rank)
        return outcomes

    def _task(self, origin: Start | Draft, work: int, aim: int, heat: float) -> Task:
        heat *= tuning.HEAT_SPREAD ** self._rng.uniform(-1, 1)
        return Task(self._target, self._chip, self._pins, origin, aim, heat, work, self._rng.getrandbits(63))

    def _kinds_of(self, plan: Plan) -> list[Iterator[Start]]:
        """The starts with one arm and those with two. Most take an exact layout, if any, the quietest first."""
        hooks, layouts = no_hooks(plan), list[Sites]()
        with self._control.optional():
            layouts = [] if self._chip.device.is_all_to_all else exact_layouts(plan, self._chip, self._pins)
            hooks = hook_prices(plan, self._target)
        places = [None if turn % 4 == 3 else layout for turn, layout in enumerate(layouts)] or [None]
        arms = [False] * plan.commute + [True] * self._target.css
        return [cycle([Start(plan, hooks, two_arms, place) for place in places]) for two_arms in arms]

    def _report(self, share: float, _: Draft) -> None:
        self._done += share
        gates = len(self.found[0].gates) if self.found else None
        self._control.report(Progress("searching", min(self._done / self._total, 1.0), gates))
