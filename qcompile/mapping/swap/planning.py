"""Many sweeps, back and forth, for the best plan."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from random import Random
from typing import Any, NamedTuple

from qcompile._support.control import Control, Progress
from qcompile.ir.objective import OBJECTIVES, Objective
from qcompile.mapping.swap.chip import Chip
from qcompile.mapping.swap.first_sites import Interactions, embed, interactions, place_greedily, quiet_site
from qcompile.mapping.swap.link_order import LinkOrder, Pins
from qcompile.mapping.swap.sweep import MoveWeights, Sweep
from qcompile.mapping.swap.wiring import NONE, Plan, Wiring
from qcompile.options import Options


class Budget(NamedTuple):
    """Planning ends after so many sweeps, or once they have done so much work; embedding has its own steps.

    Attributes:
        finalists: How many plans are written out and rated exactly.
    """

    sweeps: int
    work: int
    embedding: int
    finalists: int


# Small circuits end by their sweeps and large ones by their work. Normal effort takes about a second at most.
BUDGETS = {
    "fast": Budget(sweeps=6, work=60_000, embedding=200, finalists=1),
    "normal": Budget(sweeps=150, work=200_000, embedding=10_000, finalists=3),
    "high": Budget(sweeps=1500, work=2_000_000, embedding=100_000, finalists=8),
}
# There and back twice: by then a placement has settled, and a new one is the better use of the budget.
_SWEEPS_PER_START = 4
# The first sweeps, which are all that a large circuit gets, use the default weights.
_PLAIN_SWEEPS = 3
# Later sweeps draw their weights from ranges around the defaults, since no one setting wins on every circuit.
_RANGES = {
    "attraction": (1.5, 3.5),
    "power": (0.6, 1.3),
    "bridge_share": (0.4, 1.1),
    "level_discount": (0.35, 0.8),
    "queue_discount": (0.7, 1),
}
_JITTERS = (0.01, 0.5, 1.5)
# The default and the range of the weight that an objective adds. Beyond these, the extra gates undo the gain.
_DEPTH_WEIGHTS, _ERROR_WEIGHTS = (0.6, 0.1, 1.2), (0.25, 0.1, 0.7)
# For depth, more links must be in view, so that one on idle sites is among them.
_BREADTH_FOR_DEPTH = 6


def find_plans(wiring: Wiring, chip: Chip, pins: Pins, options: Options, control: Control) -> list[Plan]:
    """A placement that needs no move, if one is found; else the best few of many sweeps, best first."""
    graph = interactions(wiring.size, (link.wires for link in wiring.links))
    fixed = merged_pins(pins)
    if fixed is not None and (sites := embed(graph, chip, fixed, BUDGETS[options.effort].embedding)):
        return [Plan.in_place(wiring, sites)]

    sweeps = _best_plans(wiring, graph, chip, pins, options)
    best, spent = next(sweeps)
    with control.optional():
        while spent < 1 and not control.should_stop():
            control.report(Progress("routing", spent, sum(step.cnots for step in best[0].steps)))
            best, spent = next(sweeps)
    return best


def _best_plans(
    wiring: Wiring, graph: Interactions, chip: Chip, pins: Pins, options: Options
) -> Iterator[tuple[list[Plan], float]]:
    """After each sweep, the best plans so far and the share of the budget that is spent.

    Each sweep starts where the one before ended and runs the other way in time, so that the placement comes to suit
    the circuit. The first half of the budget goes to new placements, the second to the best plan so far.
    """
    budget, objective, rng = BUDGETS[options.effort], OBJECTIVES[options.objective], Random(options.seed)
    orders = [LinkOrder(wiring, pins, backward=backward) for backward in (False, True)]
    ranked: dict[tuple[float, ...], Plan] = {}
    best: list[Plan] = []
    sweeps, work, spent = 0, 0, 0.0
    while True:
        backward = rng.random() < 0.5
        if best and spent >= 0.5:
            start = best[0].end if backward else best[0].start
        else:
            backward = bool(pins.end) or (backward and not pins.start)
            if objective.minimizes_noise:
                seed_site = quiet_site(chip, wiring.size, len(wiring.links), rng)
            else:
                seed_site = rng.randrange(chip.size) if best else chip.centre
            start = place_greedily(graph, chip, orders[backward].start_pins, seed_site, rng)
        for _ in range(_SWEEPS_PER_START):
            weights = _weights(objective, rng if sweeps >= _PLAIN_SWEEPS else None)
            sweep = Sweep(orders[backward], chip, start, weights, rng)
            plan = sweep.plan()
            start, backward = plan.start if backward else plan.end, not backward
            ranked[_rank(plan, wiring, chip, objective)] = plan
            ranked = {rank: ranked[rank] for rank in sorted(ranked)[: budget.finalists]}
            best, sweeps, work = list(ranked.values()), sweeps + 1, work + sweep.work
            spent = max(sweeps / budget.sweeps, work / budget.work)
            yield best, spent


def merged_pins(pins: Pins) -> dict[int, int] | None:
    """The pins as one placement, or None if they force a wire to move."""
    merged = {**pins.start, **pins.end}
    agree = all(merged[wire] == site for wire, site in pins.start.items())
    return merged if agree and len(set(merged.values())) == len(merged) else None


def _weights(objective: Objective, rng: Random | None) -> MoveWeights:
    """The default weights for the objective, or random ones."""

    def drawn(default: float, low: float, high: float) -> float:
        return rng.uniform(low, high) if rng else default

    weights = MoveWeights()
    if rng:
        varied: dict[str, Any] = {name: rng.uniform(*ends) for name, ends in _RANGES.items()}
        weights = MoveWeights(**varied, jitter=rng.choice(_JITTERS))
    if objective.minimizes_depth:
        return replace(weights, depth_weight=drawn(*_DEPTH_WEIGHTS), breadth=_BREADTH_FOR_DEPTH)
    if objective.minimizes_noise:
        return replace(weights, error_weight=drawn(*_ERROR_WEIGHTS))
    return weights


def _rank(plan: Plan, wiring: Wiring, chip: Chip, objective: Objective) -> tuple[float, ...]:
    """By the plan's counts and an estimate of its faults: those of its gates, its waiting and its readout."""
    gates, faults = 0, sum(chip.rates[plan.end[wire]].readout for wire in wiring.outputs)
    # As in the noise model, gates run as late as they can, and a site waits only after its first.
    layers, busy = [0] * chip.size, [0] * chip.size
    for (a, b), _, _, via, cnots in reversed(plan.steps):
        if not cnots:
            continue
        errors, sites = chip.gate_errors, (a, b) if via == NONE else (a, b, via)
        gates += cnots
        faults += cnots * (errors[a][b] if via == NONE else (errors[via][a] + errors[via][b]) / 2)
        layer = max(layers[site] for site in sites) + cnots
        for site in sites:
            layers[site], busy[site] = layer, busy[site] + cnots
    for rates, since_start, working in zip(chip.rates, layers, busy, strict=True):
        faults += (since_start - working) * (2 * rates.wait_xy + rates.wait_z)
    return objective.rank(gates=gates, depth=max(layers), faults=faults)
