"""How much work each effort buys. Work is counted by the kernels, so it is the same on every machine."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from qcompile.ir.objective import Objective
from qcompile.mapping.shared.efforts import Round
from qcompile.options import Effort, GaugeFix


@dataclass(frozen=True)
class Budget:
    """What one effort adds to the effort below it.

    Attributes:
        scale: The work, as a multiple of the default's.
        rounds, noise_rounds: Of the search for few gates or layers, and of each search for little noise.
        sweeps: Annealing steps for each qubit in the geometric layout of a large code.
        rewritten: How many tries at rewriting the best solutions there are.
    """

    scale: float
    rounds: tuple[Round, ...]
    noise_rounds: tuple[Round, ...]
    sweeps: int
    rewritten: int


def _rounds(fresh: int, survivors: tuple[int, ...], tasks: int) -> tuple[Round, ...]:
    """Placements are judged by few, wide attempts; a solution is varied by more and narrower ones."""
    return (Round(0, fresh, attempts=3), *(Round(count, tasks) for count in survivors))


def _for_many_workers(*survivors: int) -> tuple[Round, ...]:
    """Short tasks in many rounds, since an improvement spreads only between rounds."""
    return tuple(Round(count, 128, attempts=2, fewest_tasks=128) for count in (0, *survivors))


# For a dense code wide beams find the good placements, and many narrow ones then find the last few gates.
_DENSE_ROUNDS = (
    Round(0, 16, 1.2, attempts=1),
    Round(4, 8, 1, attempts=2),
    Round(2, 4, 0.7, attempts=4),
    Round(1, 4, 0.5, attempts=8),
    Round(1, 4, 0.5, attempts=12),
    Round(1, 4, 0.3, attempts=12),
)
_DENSE_FROM = 3.0  # gates for each qubit

# Noise falls by many small steps, and tasks that share a parent cannot add theirs up. So few share one, and briefly.
_NOISE_ROUNDS = (
    Round(0, 24, 1.5, attempts=6),
    Round(12, 12, 1.5, attempts=15),
    Round(6, 6, 1, attempts=20),
    Round(4, 4, 0.7, attempts=20),
    *[Round(2, 4, 0.35, attempts=10)] * 2,
    *[Round(1, 4, 0.2, attempts=6)] * 2,
)
_DENSE_NOISE_ROUNDS = (
    Round(0, 16, 1.5, attempts=2),
    Round(6, 6, 1, attempts=5),
    Round(4, 4, 1, attempts=10),
    *[Round(2, 4, 0.4, attempts=10)] * 2,
    *[Round(1, 4, 0.25, attempts=10)] * 2,
)

TIE_ROUNDS = (Round(3, 6, attempts=12), Round(1, 4, attempts=12))
"""Against noise at a given count of gates, which fresh starts would not reach."""

BUDGETS: dict[Effort, Budget] = {
    "fast": Budget(0.025, _rounds(4, (2,), 2), _rounds(2, (2,), 2), sweeps=1500, rewritten=1),
    "normal": Budget(1, _rounds(16, (8, 4, 2, 1), 8), _NOISE_ROUNDS, sweeps=6000, rewritten=2),
    "high": Budget(
        16,
        _for_many_workers(64, 32, 16, 16, 8, 8, 4, 4, 2),
        _for_many_workers(32, 16, 8, 4, 2),
        sweeps=30000,
        rewritten=6,
    ),
}

# The default's work for a code of so many qubits on a chip, and in between by interpolation.
_WORK = {1: 1e6, 4: 1e7, 8: 1.3e8, 9: 1.3e8, 12: 4e8, 15: 9e8, 25: 1e9, 50: 1.7e9, 150: 3e9, 1000: 8e9}
_UNROUTED_SHARE = 0.4

# Shares of that work. Together they keep the objectives for noise within twice the time of the default.
_COUNT_SHARE = 0.75  # for gates
_FIXING_SHARES = {
    "x": 0.13,
    "z": 0.13,
    "auto": 0.38,
}  # instead, for a gauge code; the search over fixings continues both
_DEPTH_FACTOR = 2  # times those for layers, which fall by rare and large steps
_TIE_SHARE = 0.04  # for noise where it only breaks ties
_FAULT_SHARE = 0.7  # for the expected faults
_UNDETECTED_SHARE = 0.1  # for the undetected error, which a few gates decide


class Work(NamedTuple):
    """What a stage spends on the count of gates or layers, and on noise."""

    counts: int
    noise: int


def rounds_for(effort: Effort, objective: Objective, gates_per_qubit: float) -> tuple[Round, ...]:
    """The rounds of a stage's search for what the objective minimizes, given the size of a circuit that is known."""
    is_dense = effort == "normal" and gates_per_qubit >= _DENSE_FROM and not objective.minimizes_depth
    if objective.minimizes_noise:
        return _DENSE_NOISE_ROUNDS if is_dense else BUDGETS[effort].noise_rounds
    return _DENSE_ROUNDS if is_dense else BUDGETS[effort].rounds


def work_for(n: int, routed: bool, effort: Effort) -> int:
    """The work for a code of n qubits, on a chip if it is `routed` and else on all-to-all."""
    share = 1 if routed else _UNROUTED_SHARE
    return int(np.interp(n, list(_WORK), list(_WORK.values())) * share * BUDGETS[effort].scale)


def divided(work: int, effort: Effort, objective: Objective, fixing: GaugeFix | None, *, breaks_ties: bool) -> Work:
    """The part of an effort's work that goes to one stage. `fixing` is None if there is no gauge to fix."""
    if objective.minimizes_noise:
        return Work(0, int(work * (_UNDETECTED_SHARE if objective.undetected_price else _FAULT_SHARE)))
    breaks_ties = breaks_ties and objective.minimizes_gates and effort != "fast" and fixing in (None, "auto")
    share = (_FIXING_SHARES[fixing] if fixing else _COUNT_SHARE) * (_DEPTH_FACTOR if objective.minimizes_depth else 1)
    return Work(int(work * share), int(work * _TIE_SHARE * breaks_ties))
