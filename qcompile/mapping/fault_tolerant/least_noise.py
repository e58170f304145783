"""Lowering a flagged circuit's noise as the noise model itself rates it: waiting, pulses and readout included."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count
from random import Random

from qcompile._support.control import Control
from qcompile.ir.encoder import Encoder
from qcompile.mapping.fault_tolerant import tuning
from qcompile.mapping.fault_tolerant.annealer import Annealer, can_anneal
from qcompile.mapping.fault_tolerant.draft import Draft
from qcompile.mapping.fault_tolerant.extraction import flagged_encoder
from qcompile.mapping.fault_tolerant.problem import Problem
from qcompile.mapping.placement import move_to_best_place
from qcompile.mapping.shared.workers import StopFlag, run_tasks
from qcompile.noise.ideal_round import leading_logical_error
from qcompile.options import Options

_WORK = 8000
"""Ratings times gates, for each finalist at the default effort."""
_STEPS_PER_GATE = (1, 4, 20)
"""Before a rating. Few steps change one thing, and many get over a hill."""
_HEAT = 0.15
"""A circuit may get worse by about this much of an average gate's share of the noise."""
_SPARE_SITES = 6
_TIE = 1e-9
"""The faults decide where the logical error is of a higher order than the one that is counted."""


@dataclass(frozen=True)
class _Task:
    template: Encoder
    problem: Problem
    draft: Draft
    ratings: int
    seed: int


def least_noisy(
    template: Encoder, problem: Problem, drafts: Sequence[Draft], options: Options, control: Control
) -> Encoder:
    """The least noisy circuit that small changes lead to from these, each in its best place."""
    placed, by_faults = list(drafts), replace(options, objective="error")
    with control.catching_interrupt():
        placed = [_in_best_place(template, problem, draft, by_faults, control) for draft in drafts]
    tasks = [
        _Task(
            template, problem, draft, int(tuning.NUDGES[options.effort] * _WORK / _cost_of_rating(problem, draft)), seed
        )
        for seed, draft in enumerate(placed, options.seed)
    ]
    nudged = [] if control.should_stop() else run_tasks(_nudge, tasks, control)
    rivals = [flagged_encoder(template, problem, draft) for draft in nudged or placed[:1]]
    with control.catching_interrupt():
        rivals += [move_to_best_place(rival, by_faults, control) for rival in rivals]
    return (
        rivals[0] if control.stopped_by and len(nudged) < 2 else min(rivals, key=lambda rival: _noise(rival, problem))
    )


def _in_best_place(template: Encoder, problem: Problem, draft: Draft, options: Options, control: Control) -> Draft:
    if problem.device.is_all_to_all:
        return draft
    before = flagged_encoder(template, problem, draft)
    after = move_to_best_place(before, options, control)
    old, new = ([*each.outputs, *(qubit for gate in each.circuit for qubit in gate.qubits)] for each in (before, after))
    return draft.placed(map(dict(zip(old, new, strict=True)).__getitem__, draft.sites))


def _noise(encoder: Encoder, problem: Problem) -> float:
    faults = encoder.metrics.expected_faults or 0.0
    return leading_logical_error(encoder) + _TIE * faults if problem.counts_logical_errors else faults


def _cost_of_rating(problem: Problem, draft: Draft) -> float:
    """In gates. The logical error sums over sets of one fault more than the order."""
    gates, target = len(draft.gates) + 5, problem.target
    sets: int = (gates * (1 if target.css else 4)) ** (target.order + 1)
    return gates + problem.counts_logical_errors * (gates + sets / 1000)


def _nudge(task: _Task, stop: StopFlag) -> Draft:
    """Anneal on the noise itself. Each step is a short run of the kernel, which keeps the order and the couplers."""
    problem, rng, current, best = task.problem, Random(task.seed), task.draft, task.draft
    least = noise = _noise(flagged_encoder(task.template, problem, current), problem) if task.ratings else 0.0
    for rating in range(task.ratings):
        start = current.placed(count()) if problem.device.is_all_to_all else current
        patch = problem.patch(sorted(start.sites), len(start.sites) + _SPARE_SITES)
        if stop[0] or not least or not can_anneal(problem.target, len(patch.sites), len(start.gates)):
            break
        annealer = Annealer(problem.target, patch, start, rng.getrandbits(63))
        annealer.run(tuning.NUDGE, rng.choice(_STEPS_PER_GATE) * (len(start.gates) + 20), stop)
        trial = annealer.ordered
        if trial is None or not problem.fits(trial):
            continue
        new = _noise(flagged_encoder(task.template, problem, trial), problem)
        heat = _HEAT * (1 - rating / task.ratings) * noise / (len(start.gates) + 1)
        if new <= noise - heat * math.log(1 - rng.random()):
            current, noise = trial, new
            if noise < least:
                best, least = current, noise
    return best
