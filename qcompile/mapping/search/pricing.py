"""From a problem about gates to the same problem about noise."""

from __future__ import annotations

import math
from dataclasses import replace
from random import Random
from statistics import median

from qcompile.algebra.gf2 import set_bits
from qcompile.codes.fixing import OPEN, logical_qubits, state_stabilizer
from qcompile.ir.encoder import Encoder
from qcompile.ir.objective import Objective
from qcompile.mapping.search import tuning
from qcompile.mapping.search.finalists import is_readable
from qcompile.mapping.search.kernels.workspace import LOGICAL_BITS
from qcompile.mapping.search.problem import Pricing, Problem
from qcompile.noise.model import noise_model

_EFFECT_BITS = 63


def priced(problem: Problem, objective: Objective, to_beat: Encoder) -> Problem:
    """The problem of bettering an encoder's noise on its chip, as far as the objective lets it."""
    metrics, model = to_beat.metrics, noise_model(to_beat.device)
    faults, undetected = metrics.expected_faults or 0.0, metrics.undetected_error or 0.0
    errors = [model.gate(*qubits) for _, qubits in to_beat.circuit if len(qubits) == 2]
    pricing = Pricing(_effects(to_beat), fault=1.0, undetected=0.0, of_gate=median(errors or [0.0]) or 1.0)
    if objective.minimizes_gates:
        pricing = replace(pricing, most_gates=len(errors))
        problem = replace(problem, avoids_y=problem.avoids_y or (problem.is_css and is_readable(to_beat)))
    if objective.undetected_price and undetected:
        pricing = replace(
            pricing,
            fault=tuning.FAULTS_BESIDE_UNDETECTED * undetected / faults,
            undetected=1.0,
            of_gate=undetected / tuning.GATES_FOR_UNDETECTED,
            most_faults=tuning.ALLOWANCE_USED * (objective.fault_allowance or math.inf) * faults,
        )
    return replace(problem, objective=objective, pricing=pricing, fewest_gates=None)


def _effects(encoder: Encoder) -> tuple[tuple[int, int], ...]:
    """What X and Z on each code qubit flip, as the digests that `kernels/noise.py` describes."""
    code, half, rng = encoder.code, LOGICAL_BITS // 2, Random(0)
    xs, zs = [], []
    for symbol, x, z in logical_qubits(code, encoder.state):
        xs += [x] if symbol == OPEN else []
        zs += [z if symbol == OPEN else state_stabilizer(symbol, x, z)]
    effects = [[0, 0] for _ in range(code.n)]
    stabilizers = code.stabilizer_basis
    for rows, low, bits in ((xs, 0, half), (zs, half, half), (stabilizers, LOGICAL_BITS, _EFFECT_BITS - LOGICAL_BITS)):
        for index, row in enumerate(rows):
            digest = (1 << index if index < bits else rng.randrange(1, 1 << bits)) << low
            for side, flipped_by in enumerate((row.z, row.x)):
                for qubit in set_bits(flipped_by):
                    effects[qubit][side] ^= digest
    return tuple((x, z) for x, z in effects)
