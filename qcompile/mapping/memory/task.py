"""One piece of the search: a first cycle, or a try at bettering one."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qcompile._support.control import Control
from qcompile.mapping.memory import tuning
from qcompile.mapping.memory.annealer import Annealer, Stage, can_anneal
from qcompile.mapping.memory.chip import Chip
from qcompile.mapping.memory.construction import construct
from qcompile.mapping.memory.draft import Draft, in_layers
from qcompile.mapping.memory.kernels.records import MAX_SIZE
from qcompile.mapping.memory.layout import Sites, annealed_layouts
from qcompile.mapping.memory.target import Plan, Target
from qcompile.mapping.placement.shapes import can_move, quietest_embedding
from qcompile.mapping.shared.workers import StopFlag
from qcompile.noise.model import noise_model


class Start(NamedTuple):
    """How to make a first cycle. `layout` is an exact one to begin from, if the chip has any."""

    plan: Plan
    hooks: NDArray[np.int64]
    two_arms: bool
    layout: Sites | None


@dataclass(frozen=True)
class Task:
    """`heat` scales the temperatures, and `aim` is the distance beyond which only the error counts."""

    target: Target
    chip: Chip
    pins: tuple[int, ...]
    origin: Start | Draft
    aim: int
    heat: float
    work: int
    seed: int


def rank(draft: Draft, aim: int) -> tuple[int, float]:
    return -min(draft.distance, aim), draft.error


def run_task(task: Task, stop: StopFlag) -> Draft:
    """The best cycle that the task comes across. It depends on the task alone."""
    rng = Random(task.seed)
    if isinstance(task.origin, Draft):
        return _Attempt(task, rng, stop).bettered([task.origin])
    plan, hooks, two_arms, start = task.origin
    layouts, spent = annealed_layouts(
        plan, task.chip, task.pins, start, int(tuning.LAYOUT_SHARE * task.work), rng, stop
    )
    work = int(tuning.TIMETABLE_SHARE * task.work / len(layouts))
    drafts = [construct(task.target, plan, hooks, task.chip, sites, two_arms, work, rng, stop) for sites in layouts]
    drafts = [replace(draft, error=_rough_error(draft, task.chip)) for draft in drafts]
    return _Attempt(replace(task, work=task.work - spent), rng, stop).bettered(drafts)


def _rough_error(draft: Draft, chip: Chip) -> float:
    """The faults of a round, for cycles that are too large to rate."""
    depth = sum(len(in_layers(arm)) for arm in draft.arms)
    share = (chip.readout_layers + depth) / (chip.readout_layers + tuning.USUAL_WAITS)
    return sum(chip.gate(a, b) for (a, _), (b, _) in draft.gates) + share * sum(map(chip.waiting, draft.sites))


class _Attempt:
    """Annealing in a few stretches, between which the draft moves to the quietest place of its shape."""

    def __init__(self, task: Task, rng: Random, stop: StopFlag) -> None:
        self._task, self._rng, self._stop = task, rng, stop
        self._rank = partial(rank, aim=task.aim)

    def bettered(self, rivals: Sequence[Draft]) -> Draft:
        task, spent = self._task, 0
        draft = min(map(self._rated, rivals), key=self._rank)
        found = [draft if isinstance(task.origin, Draft) else self._moved(draft)]
        for segment in range(1, tuning.SEGMENTS + 1):
            end = task.work * segment // tuning.SEGMENTS
            while spent < end and not self._stop[0] and can_anneal(task.target, found[-1]):
                annealer = self._annealer(found[-1])
                if not (stage := self._stage(annealer, found[-1], spent / task.work, end / task.work)):
                    return min(reversed(found), key=self._rank)
                cooled, work = annealer.cool(stage, end - spent, self._stop)
                found.append(self._moved(annealer.rated(replace(cooled, error=_rough_error(cooled, task.chip)))))
                spent += work
        return min(reversed(found), key=self._rank)

    def _rated(self, draft: Draft) -> Draft:
        if draft.distance or self._stop[0] or not can_anneal(self._task.target, draft):
            return draft
        return self._annealer(draft).rated(draft)

    def _annealer(self, draft: Draft) -> Annealer:
        task = self._task
        return Annealer(task.target, task.chip, draft, bool(task.pins), self._rng)

    def _stage(self, annealer: Annealer, draft: Draft, begin: float, end: float) -> Stage | None:
        """Seek one more fault of distance, or else lower the error. Each fault more in a set multiplies the work."""
        task, distance = self._task, draft.distance
        size = min(1.0, tuning.SMALL_CYCLE / len(draft.gates))

        def affordable(largest: int, ratings: int) -> NDArray[np.float64] | None:
            rating = annealer.sums(largest) if distance and largest <= MAX_SIZE else None
            return rating[0] if rating and rating[1] * ratings <= task.work and rating[0].any() else None

        sums = affordable(distance + 1, tuning.FEWEST_RATINGS)
        if distance < task.aim and sums is not None:
            hot, cold = (size * math.sqrt(task.heat) * each for each in tuning.SEEKING_TEMPERATURES)
            penalty = max(tuning.LEAST_PENALTY, tuning.SEEKING_SHARE * sums[distance + 1] / (sums[distance] or 1))
            return Stage(distance + 1, distance + 1, (hot, cold), penalty * (1 + 2 * begin), ends_at_aim=True)

        # An even set fails when half of it happens, and so about as often as an odd set of one fault fewer.
        largest = distance + (sums is not None)
        if largest % 2 and sums is not None and affordable(largest + 1, tuning.PLENTY_OF_RATINGS) is not None:
            largest += 1
        if sums is None and affordable(largest, tuning.FEWEST_RATINGS) is None:
            return None
        hot, cold = task.heat * size * tuning.TEMPERATURES[0], size * tuning.TEMPERATURES[1]
        temperatures = hot * (cold / hot) ** begin, hot * (cold / hot) ** end
        return Stage(min(distance, task.aim), largest, temperatures, tuning.POLISHING_PENALTY)

    def _moved(self, draft: Draft) -> Draft:
        task, device = self._task, self._task.chip.device
        if self._stop[0] or not draft.distance or not can_move(len(draft.sites), device) or task.chip.is_even:
            return draft
        shape = self._annealer(draft).sensitivities(draft, task.work // tuning.SEGMENTS)
        if shape is None:
            return draft
        known, model = {site: site for site in draft.sites}, noise_model(device)
        place = quietest_embedding(shape, model, known, pinned=task.pins, effort="fast", control=Control())
        if place == known or not set(place.values()) <= set(task.chip.sites):
            return draft
        moved = draft.moved(place)
        return min(draft, self._annealer(moved).rated(moved), key=self._rank)
