"""Where the next attempt begins: afresh, or from a part of a solution."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from random import Random
from statistics import median_low
from typing import Any

from qcompile.algebra.gf2 import set_bits
from qcompile.mapping.search import tuning
from qcompile.mapping.search.engine import pack_rows
from qcompile.mapping.search.kernels.workspace import Move, unpack_move
from qcompile.mapping.search.problem import Heuristic, Problem, Start
from qcompile.mapping.shared.regions import Region

_Y = 3


def plain_heuristic(problem: Problem, *, row_by_row: bool) -> Heuristic:
    """A safe setting. The sparser the chip, the more the long rows decide the count; they always decide the depth."""
    near = problem.regions[0].near
    degree = sum(mask.bit_count() for mask in near) / len(near) if near else math.inf
    for_depth = problem.objective.minimizes_depth
    lowest, highest = tuning.POWER_RANGE
    power = max(min(tuning.POWER_BY_DEGREE / max(degree - 0.5, 1), highest), lowest)
    if for_depth:
        power = max(power + tuning.POWER_FOR_DEPTH, tuning.LEAST_POWER_FOR_DEPTH)
    detour, load = median_low(tuning.DETOURS), median_low(_loads(problem))
    logical_weight = median_low(tuning.LOGICAL_WEIGHTS)
    return Heuristic(detour, power, logical_weight, for_depth, row_by_row, load, avoids_y=problem.is_css)


def varied_heuristic(problem: Problem, heuristic: Heuristic, chance: float, rng: Random) -> Heuristic:
    """Each setting is drawn anew with this chance. The rest are inherited, so those that suit the code spread."""
    power = plain_heuristic(problem, row_by_row=heuristic.row_by_row).power
    choices: dict[str, Sequence[Any]] = {
        "detour": tuning.DETOURS,
        "power": [power * factor for factor in tuning.POWER_FACTORS],
        "logical_weight": tuning.LOGICAL_WEIGHTS,
        "load": _loads(problem),
        "avoids_y": (False, problem.is_css),
    }
    if problem.pricing:
        choices |= {"noise_weight": tuning.NOISE_WEIGHTS, "layered": (False, True)}
        choices["power"] = [power * factor for factor in tuning.NOISE_POWER_FACTORS]
        if problem.pricing.undetected:
            choices["logical_weight"] = tuning.LATE_LOGICAL_WEIGHTS
        chance = max(chance, tuning.NOISE_MUTATION)
    return replace(heuristic, **{name: rng.choice(values) for name, values in choices.items() if rng.random() < chance})


def _loads(problem: Problem) -> Sequence[int]:
    """A price on the load makes qubits go in turn, which saves gates and costs layers."""
    return (0,) if problem.objective.minimizes_depth else tuning.LOADS


def fresh_start(problem: Problem, heuristic: Heuristic, rng: Random) -> Start:
    """A random gauge fixing, on the known layout or shuffled around the centre of a random region."""
    region = rng.choice(problem.regions)
    occupants = list(range(problem.n)) if problem.has_layout else rng.sample(range(problem.n), problem.n)
    occupants += [-1] * (len(region.qubits) - problem.n)
    rows = pack_rows(problem.logicals + rng.choice(problem.fixings), problem.bits)
    return Start(region, rows, tuple(occupants), heuristic)


def head(start: Start, rng: Random) -> Start:
    """Keep the moves before a random point."""
    return replace(start, moves=start.moves[: int(len(start.moves) * rng.uniform(0, tuning.LONGEST_HEAD))])


def without_patch(start: Start, rng: Random) -> Start:
    """Drop the moves on a few qubits, from the beginning or a random point on, and every move that depends on them."""
    if not start.moves:
        return start
    moves = list(map(unpack_move, start.moves))
    first = int(len(moves) * max(rng.uniform(-0.5, 0.5), 0))
    patch = _patch(moves, start.region, rng)
    return _without(start, lambda index, move: index >= first and (move[0] in patch or move[2] in patch))


def without_y(start: Start) -> Start:
    """Drop the moves that have a Y, and every move that depends on them."""
    return _without(start, lambda _, move: _Y in (move[1], move[3]))


def _without(start: Start, is_unwanted: Callable[[int, Move], bool]) -> Start:
    # For each qubit, the letters of its dropped moves: a later move commutes with them only if it has the same one.
    dropped: dict[int, int] = {}
    kept = []
    for index, packed in enumerate(start.moves):
        a, p, b, q = move = unpack_move(packed)
        if dropped.get(a, 0) & ~(1 << p) or dropped.get(b, 0) & ~(1 << q) or is_unwanted(index, move):
            dropped[a], dropped[b] = dropped.get(a, 0) | 1 << p, dropped.get(b, 0) | 1 << q
        else:
            kept.append(packed)
    return replace(start, moves=tuple(kept))


def _patch(moves: Sequence[Move], region: Region, rng: Random) -> list[int]:
    """A few qubits that are neighbours on the chip or, where all are, in the circuit."""
    centre = rng.choice(moves)[rng.choice((0, 2))]
    if region.near:
        linked = list(set_bits(region.near[centre]))
    else:
        linked = [a + b - centre for a, _, b, _ in moves if centre in (a, b)]
    return [centre, *rng.sample(linked, rng.randint(0, min(tuning.PATCH_NEIGHBOURS, len(linked))))]
