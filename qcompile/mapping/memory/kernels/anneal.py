"""Annealing the arms among right circuits only, towards the distance first and then the least logical error."""

from __future__ import annotations

import math

from qcompile._kernels.jit import entry_kernel, inlined, kernel
from qcompile._kernels.memory import copy_items
from qcompile.mapping.memory.kernels.edits import propose
from qcompile.mapping.memory.kernels.effects import list_effects
from qcompile.mapping.memory.kernels.failures import ANY, add_failures
from qcompile.mapping.memory.kernels.readings import covered, find_readings
from qcompile.mapping.memory.kernels.records import MAX_SIZE, MOVE_SLOTS, Arms, Space
from qcompile.mapping.memory.kernels.words import luck

# What each stage costs for a gate, and an edit in all, beside that of a gate in a pass.
_EDIT_WORK, _READING_WORK, _EFFECT_WORK = 50, 8, 30
# The largest sets take most of the time. A trial is dropped without them unless it could win with this share of theirs.
_LEAST_SHARE = 0.6
_SHORTER_STILL, _FINAL_PENALTY = 30.0, 100.0


@entry_kernel
def anneal(space: Space) -> bool:
    """Rate the current arms, and edit them until the run's work is spent. False if they cannot be rated."""
    run, current, trial = space.run, space.current, space.trial
    if not (find_readings(space, current) and _rate(space, current, math.inf)):
        return False
    _accept(space, current)
    if run.work < run.until:
        _find_suspects(space)
    while run.work < run.until:
        _copy(space, trial, current)
        run.work += _EDIT_WORK
        # Needless gates are easy to add and dear to rate, so most are turned away here.
        if not propose(space) or space.prices.growth * (trial.count - current.count) > luck(~run.dice.counter << 1):
            continue
        run.work += trial.count + space.chip.wires
        if run.cover & ~covered(space, trial) or _is_unchanged(space):
            continue
        run.work += _READING_WORK * trial.count
        if not find_readings(space, trial):
            continue
        rise = run.temperature * luck(~run.dice.counter << 1 | 1) + space.prices.gate * (current.count - trial.count)
        if _rate(space, trial, _total(space, run.sums, space.prices.penalty) * math.exp(rise)):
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
            if not add_failures(space, space.sectors[sector], ANY, size, run.trial_sums):
                return False
        if size < largest:
            run.trial_sums[largest] = _LEAST_SHARE * run.sums[largest]
        if _total(space, run.trial_sums, space.prices.penalty) > limit:
            return False
    return True


@inlined
def _find_suspects(space: Space) -> None:
    """Blame each wire for the sets that are too light and hold one of its effects. Edits elsewhere seldom help."""
    run, aim, total = space.run, space.prices.aim, 0.0
    for size in range(aim):
        total += run.sums[size]
    run.focus = space.prices.focus if total else 0
    if not run.focus:
        return
    total = 0.0
    for wire in range(space.chip.wires):
        run.blame[wire] = 0.0
    for index in range(2):
        sector = space.sectors[index]
        for at in range(sector.count):
            for size in range(aim):
                run.trial_sums[size] = 0.0
            add_failures(space, sector, at, aim - 1, run.trial_sums)
            for size in range(aim):
                run.blame[sector.wires[at]] += run.trial_sums[size]
                total += run.trial_sums[size]
    wire, passed = 0, run.blame[0]
    for slot in range(MOVE_SLOTS):
        while passed < total * (slot + 0.5) / MOVE_SLOTS and wire + 1 < space.chip.wires:
            wire += 1
            passed += run.blame[wire]
        run.suspects[slot] = wire


@kernel
def _total(space: Space, sums: list[float], penalty: float) -> float:
    """Sets that are one fault short of the aim count `penalty` times, and each further fault short weighs more."""
    prices, total = space.prices, 1e-300
    for size in range(prices.largest, 0, -1):
        total += sums[size] * prices.by_size[size] * (penalty if size < prices.aim else 1)
        penalty *= _SHORTER_STILL if size < prices.aim else 1
    return total


@kernel
def _accept(space: Space, arms: Arms) -> None:
    run, prices, distance = space.run, space.prices, space.prices.aim
    copy_items(run.sums, run.trial_sums, MAX_SIZE + 1)
    for size in range(prices.largest, 0, -1):
        distance = min(distance, size) if run.sums[size] else distance
    score = math.log(_total(space, run.sums, _FINAL_PENALTY)) + prices.gate * arms.count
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
