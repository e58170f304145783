"""Shortening a solution by rewriting its gates, three wires at a time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial
from itertools import accumulate, chain
from random import Random
from typing import Any

import numpy as np

from qcompile._kernels.loading import load_kernel
from qcompile._kernels.records import new_record
from qcompile._support.control import Control
from qcompile.algebra.gf2 import set_bits
from qcompile.mapping.search import tuning
from qcompile.mapping.search.kernels.workspace import pack_move, unpack_move
from qcompile.mapping.search.problem import Problem, Solution
from qcompile.mapping.search.rewriting import records
from qcompile.mapping.search.rewriting.records import CERTAIN, Chip, Front, Lengths, Wiring
from qcompile.mapping.search.rewriting.sweeps import anneal
from qcompile.mapping.shared.workers import StopFlag, run_tasks

_FEWEST_STRETCHES, _LONGEST_STRETCH = 8, 200_000
"""The heat falls, and a stop is noticed, between stretches of steps."""
_Y = 3


def steps_for(solution: Solution, work: int, scale: float, count: int) -> int:
    """For each of `count` solutions like this one, of a stage with so much work. 0 if they are too large."""
    near = solution.start.region.near
    if 2 * solution.gates > records.MAX_GATES or sum(map(int.bit_count, near)) > records.MAX_COUPLERS:
        return 0
    wanted = (tuning.REWRITING_STEPS + solution.gates) * solution.gates * scale**0.5
    return int(min(wanted, tuning.REWRITING_SHARE * work / count / tuning.REWRITING_WORK))


def rewrite_all(
    problem: Problem, solutions: Sequence[Solution], steps: int, rng: Random, control: Control
) -> list[Solution]:
    """For each solution, one with no more gates. After a stop, only those that there are."""
    if control.executor is None:
        load_kernel(anneal, [*map(new_record, (Wiring, Wiring, Chip, Front, Lengths))], control)
    tasks = [(solution, rng.getrandbits(48)) for solution in solutions]
    return run_tasks(partial(_rewritten, problem, steps), tasks, control)


def _rewritten(problem: Problem, steps: int, task: tuple[Solution, int], stop: StopFlag) -> Solution:
    solution, rng = task[0], Random(task[1])
    heat = tuning.REWRITING_HEAT * (steps >= tuning.STEPS_TO_MELT * solution.gates**2)
    start, wires = solution.start, len(solution.idle)
    circuit, best, front = _wiring(solution), _wiring(solution), new_record(Front)
    chip = _chip(start.region.near, wires, inputs_move=not problem.anchors, outputs_move=not problem.is_pinned)
    front["key"][: 2 * wires] = np.frombuffer(rng.randbytes(16 * wires), np.int64)
    front["random"], front["tries"], front["stay"] = rng.getrandbits(63), tuning.IDLE_GATES, tuning.STAY * CERTAIN
    stretches = max(_FEWEST_STRETCHES, steps // _LONGEST_STRETCH)
    for left in reversed(range(stretches)):
        detour = heat * left / stretches * CERTAIN
        front["steps"], front["detour"], front["uphill"] = steps // stretches, detour, tuning.UPHILL_BLOCKS * detour
        if not stop[0]:
            anneal(circuit, best, chip, front, _lengths(2 if problem.avoids_y else 3))
    return min(_read(best, solution), solution, key=problem.rank)


@cache
def _lengths(letters: int) -> Any:
    lengths = new_record(Lengths)
    lengths["letters"] = letters
    # This fills it, before any other thread can see it.
    anneal(new_record(Wiring), new_record(Wiring), new_record(Chip), new_record(Front), lengths)
    return lengths


@lru_cache(maxsize=16)
def _chip(near: tuple[int, ...], wires: int, *, inputs_move: bool, outputs_move: bool) -> Any:
    chip, neighbours = new_record(Chip), [list(set_bits(mask)) for mask in near]
    chip["wires"], chip["is_complete"] = wires, not near
    chip["inputs_move"], chip["outputs_move"] = inputs_move, outputs_move
    chip["has_triangles"] = any(near[wire] & near[other] for wire, others in enumerate(neighbours) for other in others)
    chip["first"][1 : len(near) + 1] = list(accumulate(map(len, neighbours)))
    chip["neighbours"][: chip["first"][len(near)]] = list(chain(*neighbours))
    return chip


def _wiring(solution: Solution) -> Any:
    circuit, wires = new_record(Wiring), len(solution.idle)
    a, p, b, q = unpack_move(np.array(solution.start.moves[::-1], np.int64))  # type: ignore[arg-type]
    circuit["count"], circuit["gates"][: solution.gates] = solution.gates, 4 * a + p << 16 | 4 * b + q
    circuit["start"][:wires] = solution.idle
    circuit["origin"][:wires] = circuit["occupant"][:wires] = np.arange(wires)
    return circuit


def _read(circuit: Any, before: Solution) -> Solution:
    wires, gates = len(before.idle), circuit["gates"][: circuit["count"]][::-1].tolist()
    moves = [(gate >> 18, gate >> 16 & 3, gate >> 2 & 0x3FFF, gate & 3) for gate in gates]
    idle, origin, layers = circuit["start"][:wires].tolist(), circuit["origin"][:wires].tolist(), [0] * wires
    for a, _, b, _ in moves:
        layers[a] = layers[b] = max(layers[a], layers[b]) + 1
    occupants = tuple(before.start.occupants[wire] for wire in circuit["occupant"][:wires].tolist())
    return Solution(
        replace(before.start, moves=tuple(pack_move(*move) for move in moves), occupants=occupants),
        depth=max(layers),
        last_layer=layers.count(max(layers)),
        has_y=_Y in idle or any(_Y in (p, q) for _, p, _, q in moves),
        idle=tuple(idle),
        logical_qubits=tuple(map(origin.index, before.logical_qubits)),
    )
