"""Annealing the arms among right circuits only, towards the distance first and then the least logical error."""

from __future__ import annotations

import math

from qcompile._kernels.jit import entry_kernel, inlined, kernel
from qcompile._kernels.memory import copy_items
from qcompile.mapping.memory.kernels.edits import propose
from qcompile.mapping.memory.kernels.effects import list_effects
from qcompile.mapping.memory.kernels.failures import add_failures
from qcompile.mapping.memory.kernels.readings import covered, find_readings
from qcompile.mapping.memory.kernels.records import MAX_SIZE, Arms, Space
from qcompile.mapping.memory.kernels.words import luck

# What each stage costs for a gate, and an edit in all, beside that of a gate in a pass.
_EDIT_WORK, _READING_WORK, _EFFECT_WORK = 50, 8, 30
# The largest sets take most of the time. A trial is dropped without them unless it could win with this share of theirs.
_LEAST_SHARE = 0.6
_TIE_PRICE = 1e-3


@entry_kernel
def anneal(space: Space) -> bool:
    """Rate the current arms, and edit them until the run's work is spent. False if they cannot be rated."""
    run, current, trial = space.run, space.current, space.trial
    if not (find_readings(space, current) and _rate(space, current, math.inf)):
        return False
    _accept(space, current)
    while run.work < run.until:
        _copy(space, trial, current)
        run.work += _EDIT_WORK
        run.proposed += 1
        if not propose(space):
            continue
        run.work += trial.count + space.chip.wires
        if run.cover & ~covered(space, trial) or _is_unchanged(space):
            continue
        run.work += _READING_WORK * trial.count
        if not find_readings(space, trial):
            continue
        run.rated += 1
        rise = run.temperature * luck(-run.dice.counter) + space.prices.gate * (current.count - trial.count)
        if _rate(space, trial, _total(space, run.sums) * math.exp(rise)):
            run.accepted += 1
            _copy(space, current, trial)
            _accept(space, current)
    return True


@kernel
def _rate(space: Space, arms: Arms, limit: float) -> bool:
    """Fill `run.trial_sums`, unless their total is going to exceed the limit."""
    run, largest = space.run, space.prices.largest
    run.work += _EFFECT_WORK * arms.count * (3 - 2 * space.checks.css)
    if not list_effects(space, arms):
        return False
    for size in range(max(largest - 1, 3) if largest > 3 else largest, largest + 1):
        for each in range(MAX_SIZE + 1):
            run.trial_sums[each] = 0.0
        for sector in range(2):
            if not add_failures(space, space.sectors[sector], size, run.trial_sums):
                return False
        if size < largest:
            run.trial_sums[largest] = _LEAST_SHARE * run.sums[largest]
        if _total(space, run.trial_sums) > limit:
            return False
    return True


@kernel
def _total(space: Space, sums: list[float]) -> float:
    prices, total = space.prices, 1e-300
    for size in range(1, prices.largest + 1):
        total += sums[size] * prices.by_size[size] * (prices.penalty * (prices.aim - size) if size < prices.aim else 1)
    return total


@kernel
def _accept(space: Space, arms: Arms) -> None:
    run, prices, distance, total = space.run, space.prices, space.prices.aim, 1e-300
    copy_items(run.sums, run.trial_sums, MAX_SIZE + 1)
    for size in range(prices.largest, 0, -1):
        total += run.sums[size] * prices.by_size[size] * (100 if size < prices.aim else 1)
        distance = min(distance, size) if run.sums[size] else distance
    score = math.log(total) + _TIE_PRICE * arms.count
    if distance > run.best_distance or (distance == run.best_distance and score < run.best_score):
        run.best_distance, run.best_score = distance, score
        _copy(space, space.best, arms)
    run.cover &= covered(space, arms)


@kernel
def _copy(space: Space, target: Arms, source: Arms) -> None:
    target.count, target.cut = source.count, source.cut
    copy_items(target.gates, source.gates, source.count)
    copy_items(target.roles, source.roles, space.chip.wires)


@inlined
def _is_unchanged(space: Space) -> bool:
    current, trial, differences = space.current, space.trial, 0
    if current.count != trial.count or current.cut != trial.cut:
        return False
    for at in range(current.count):
        differences |= current.gates[at] ^ trial.gates[at]
    for wire in range(space.chip.wires):
        differences |= current.roles[wire] ^ trial.roles[wire]
    return differences == 0
