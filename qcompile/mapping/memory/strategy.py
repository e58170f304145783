"""Spending the budget: fresh starts of every kind, then rounds in which fewer and fewer of the best are varied."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import count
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
from qcompile.mapping.memory.layout import exact_layouts
from qcompile.mapping.memory.target import Target
from qcompile.mapping.memory.task import Start, Task, rank, run_task
from qcompile.mapping.memory.timetable import hook_prices
from qcompile.mapping.shared.efforts import Round, efforts_up_to
from qcompile.mapping.shared.workers import new_stop_flag, run_tasks
from qcompile.options import Options


def solve(target: Target, chip: Chip, aim: int, options: Options, control: Control) -> Draft:
    """The cycle with the greatest distance up to `aim`, and then the least error. A higher effort continues a lower."""
    if control.executor is None:
        load_kernel(anneal, [new_space()], control)
        load_kernel(anneal_timetable, [no_timetable(), 0.0, 0, 0], control)
        load_kernel(anneal_layout, [no_layout(), 0.0, 0, 0], control)
    plan = [tuning.ROUNDS[effort] for effort in efforts_up_to(options.effort)]
    search = _Search(target, chip, aim, options, control, sum(r.tasks * r.share for rounds in plan for r in rounds))
    for rounds in plan:
        # A new effort's fresh starts get rounds of their own before they meet the cycles that are polished already.
        rivals: list[Draft] = []
        for number, each in enumerate(rounds):
            progress = number / (len(rounds) - 1)
            rivals = search.play(each, rivals if progress < tuning.NEWCOMERS_APART else search.found, progress)
    return search.best()


class _Search:
    def __init__(self, target: Target, chip: Chip, aim: int, options: Options, control: Control, total: float) -> None:
        self.found: list[Draft] = []
        self._target, self._chip, self._aim, self._control = target, chip, aim, control
        self._pins, self._rng = tuple(options.outputs or ()), Random(options.seed)
        self._starts, self._done, self._total = self._fresh_starts(), 0.0, total

    def play(self, each: Round, rivals: list[Draft], progress: float) -> list[Draft]:
        """Run a round on the best of the rivals, and return the best descendant of each start or parent."""
        parents = sorted(dict.fromkeys(rivals), key=rank)[: each.survivors]
        if self._control.should_stop() or (each.survivors and not (parents and parents[0].distance)):
            return rivals
        # The last round gives up on a distance that is still out of reach, and lowers the error at the one it has.
        aim = parents[0].distance if progress == 1 else self._aim
        work = int(each.share * tuning.work_of_task(self._target.code.n, self._aim))
        tasks = []
        for index in range(each.tasks):
            origin = parents[index % len(parents)] if parents else next(self._starts)
            heat = tuning.FINAL_HEAT**progress * tuning.HEAT_SPREAD ** self._rng.uniform(-1, 1)
            tasks.append(self._task(origin, aim, heat, work))
        outcomes = run_tasks(run_task, tasks, self._control, partial(self._report, each.share))
        self.found = sorted(dict.fromkeys(outcomes + self.found), key=rank)
        return outcomes

    def best(self) -> Draft:
        """If the search was stopped before any task ended, the construction alone."""
        if self.found:
            return self.found[0]
        stop = new_stop_flag()
        stop[0] = 1
        return run_task(self._task(next(self._starts), self._aim, 1.0, 0), stop)

    def _task(self, origin: Start | Draft, aim: int, heat: float, work: int) -> Task:
        return Task(self._target, self._chip, self._pins, origin, aim, heat, work, self._rng.getrandbits(63))

    def _fresh_starts(self) -> Iterator[Start]:
        """Each plan in one arm and in two, again and again, from ever less quiet places."""
        kinds = []
        for plan in self._target.plans:
            hooks = hook_prices(plan, self._target)
            layouts = [] if self._chip.device.is_all_to_all else exact_layouts(plan, self._chip, self._pins)
            arms = [False] * plan.commute + [True] * self._target.css
            kinds += [(Start(plan, hooks, two_arms, None), layouts) for two_arms in arms]
        for turn in count():
            for start, layouts in kinds:
                is_exact = layouts and turn % 4 < 3
                yield start._replace(layout=layouts[turn % len(layouts)]) if is_exact else start

    def _report(self, share: float, _: Draft) -> None:
        self._done += share
        gates = len(self.found[0].gates) if self.found else None
        self._control.report(Progress("searching", min(self._done / self._total, 1.0), gates))
