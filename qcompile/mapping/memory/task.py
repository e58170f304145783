"""One piece of the search: a first cycle, or a try at bettering one."""

from __future__ import annotations

from dataclasses import dataclass, replace
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qcompile._support.control import Control
from qcompile.mapping.memory import tuning
from qcompile.mapping.memory.annealer import Annealer, Stage, can_anneal, largest_for
from qcompile.mapping.memory.chip import Chip
from qcompile.mapping.memory.construction import construct
from qcompile.mapping.memory.draft import Draft, in_layers
from qcompile.mapping.memory.kernels.records import MAX_SIZE
from qcompile.mapping.memory.layout import Sites, annealed_layout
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


def rank(draft: Draft) -> tuple[int, float]:
    return -draft.distance, draft.error


def run_task(task: Task, stop: StopFlag) -> Draft:
    """The best cycle that the task comes across. It depends on the task alone."""
    rng, draft = Random(task.seed), task.origin
    if isinstance(draft, Start):
        plan, hooks, two_arms, layout = draft
        sites = annealed_layout(plan, task.chip, task.pins, layout, int(tuning.LAYOUT_SHARE * task.work), rng, stop)
        work = int(tuning.TIMETABLE_SHARE * task.work)
        draft = construct(task.target, plan, hooks, task.chip, sites, two_arms, work, rng, stop)
        draft = replace(draft, error=_rough_error(draft, task.chip))
    if stop[0] or not can_anneal(task.target, draft):
        return draft
    annealer = Annealer(task.target, task.chip, draft, bool(task.pins), rng)
    found = [draft if draft.distance else annealer.rated(draft, task.aim)]
    work = task.work
    while work > tuning.LEAST_SHARE_LEFT * task.work and not stop[0]:
        if not (stage := _next_stage(annealer, min(reversed(found), key=rank), task)):
            break
        cooled, work = annealer.cool(stage, work, stop)
        found.append(annealer.rated(cooled, task.aim))
    best = min(reversed(found), key=rank)
    return best if stop[0] or not best.distance else min(best, _moved(best, annealer, task, rng), key=rank)


def _rough_error(draft: Draft, chip: Chip) -> float:
    """The faults of a round, for cycles that are too large to rate."""
    depth = sum(len(in_layers(arm)) for arm in draft.arms)
    share = (chip.readout_layers + depth) / (chip.readout_layers + tuning.USUAL_WAITS)
    return sum(chip.gate(a, b) for (a, _), (b, _) in draft.gates) + share * sum(map(chip.waiting, draft.sites))


def _next_stage(annealer: Annealer, draft: Draft, task: Task) -> Stage | None:
    """Seek one more fault of distance, or else lower the error. Each further fault in a set multiplies the work."""
    annealer.load(draft)
    size = min(1.0, (tuning.SMALL_CYCLE / len(draft.gates)) ** tuning.COOLER_WHEN_LARGE)
    aim, largest = draft.distance + 1, largest_for(draft.distance)
    hot, cold = tuning.SEEKING_TEMPERATURES
    seeking = Stage(aim, aim, (hot, cold), tuning.SEEKING_PENALTY, ends_at_aim=True)
    hot, cold = (size * temperature for temperature in tuning.TEMPERATURES)
    polishing = Stage(draft.distance, largest, (task.heat * hot, cold), tuning.POLISHING_PENALTY)
    for stage in [seeking] * (aim <= min(task.aim, MAX_SIZE)) + [polishing]:
        rating = annealer.sums(stage.largest) if 0 < draft.distance <= MAX_SIZE else None
        if rating and rating[1] * tuning.FEWEST_RATINGS <= task.work:
            return stage
    return None


def _moved(draft: Draft, annealer: Annealer, task: Task, rng: Random) -> Draft:
    """The draft at the quietest place of its shape."""
    device = task.chip.device
    shape = annealer.sensitivities(draft, task.work) if can_move(len(draft.sites), device) else None
    if shape is None:
        return draft
    known = {site: site for site in draft.sites}
    place = quietest_embedding(shape, noise_model(device), known, pinned=task.pins, effort="fast", control=Control())
    if place == known or not set(place.values()) <= set(task.chip.sites or ()):
        return draft
    moved = draft.moved(place)
    return Annealer(task.target, task.chip, moved, bool(task.pins), rng).rated(moved, task.aim)
