"""A code as the search sees it, and the sets of operators whose measurement reveals its stabilizers.

Signs play no part: a cycle undoes its own gates, and its outcomes are compared with each other.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

import stim

from qcompile.algebra.gf2 import dependencies, set_bits
from qcompile.algebra.light_words import lightest_basis
from qcompile.algebra.pauli import Pauli, product
from qcompile.algebra.sparse_group import sparse_basis
from qcompile.algebra.symplectic import anticommutation_masks
from qcompile.codes.code import Code
from qcompile.codes.css_basis import css_basis
from qcompile.codes.css_frame import css_frame, turned
from qcompile.codes.sparse import sparse_form
from qcompile.mapping.memory import tuning
from qcompile.mapping.memory.kernels.records import X, Y, Z


@dataclass(frozen=True)
class Plan:
    """Operators to measure, each with a root of its own. Gauge operators that do not `commute` take turns."""

    checks: tuple[Pauli, ...]
    commute: bool = True

    @property
    def weight(self) -> int:
        return max(check.weight for check in self.checks)


@dataclass(frozen=True)
class Target:
    """The code in light generators, which are of one letter each if `css`: if need be, after one-qubit Cliffords.

    Attributes:
        letters: For each qubit, the user's letter that X, Z and Y stand for here, at the indices 1 to 3.
    """

    code: Code
    css: bool
    letters: tuple[tuple[int, ...], ...]
    plans: tuple[Plan, ...]


def letter_of(operator: Pauli, qubit: int) -> int:
    return (operator.x >> qubit & 1) * X + (operator.z >> qubit & 1) * Z


def target_of(given: Code, roots: float = math.inf) -> Target:
    """With the plans that need no more than so many roots."""
    frame = css_frame(given)
    if frame is None:
        code = sparse_form(given)
        return Target(code, False, ((0, X, Z, Y),) * code.n, (Plan(tuple(sparse_basis(code.stabilizers))),))

    code, letters = sparse_form(turned(given, frame)), tuple(map(_letters_before, frame))
    stabilizers = _unsigned(sparse_basis(code.stabilizers))
    gauge = _unsigned(sparse_basis([*code.gauge, *stabilizers], beside=stabilizers)) if code.r else ()
    code = sparse_form(css_basis(code) or code)
    xs, zs = [Pauli(code.n, x=row.x) for row in code.logical_x], [Pauli(code.n, z=row.z) for row in code.logical_z]
    code = Code(stabilizers, gauge=gauge, logical_x=xs, logical_z=zs)
    plans = [Plan(gauge, commute=False), *_light_fixings(stabilizers, gauge)] if gauge else []
    plans = [plan for plan in dict.fromkeys([*plans, Plan(stabilizers)]) if len(plan.checks) <= roots]
    if code.n > tuning.MOST_QUBITS_FOR_HEAVY_PLANS:
        # Heavy checks need many flags, and a large cycle may be past the annealer, which finds them.
        plans = [plan for plan in plans if plan.weight <= 2 * min(other.weight for other in plans)]
    return Target(code, True, letters, tuple(plans))


def _letters_before(gate: str) -> tuple[int, ...]:
    """The letters that a gate turns into X, Z and Y."""
    undo = stim.gate_data(gate).tableau.inverse()
    x, z = (letter_of(Pauli.from_stim(image), 0) for image in (undo.x_output(0), undo.z_output(0)))
    return 0, x, z, x ^ z


def _unsigned(rows: Sequence[Pauli]) -> tuple[Pauli, ...]:
    return tuple(Pauli(row.num_qubits, row.x, row.z) for row in rows)


def _light_fixings(stabilizers: Sequence[Pauli], gauge: Sequence[Pauli]) -> list[Plan]:
    """For each letter, a stabilizer code inside the subsystem code whose checks are light.

    Some gauge generators of that letter become stabilizers, and with them all of the other letter that they leave
    undisturbed. So the rotated surface code comes out of Bacon-Shor's.
    """
    plans, rng = [], Random(0)
    xs, zs = [row for row in gauge if row.x], [row for row in gauge if row.z]
    for own, others in ((xs, zs), (zs, xs)):
        kept, chosen = [row for row in stabilizers if bool(row.x) == (own is xs)], 0
        best = _fixed(kept, others)
        for _ in range(min(tuning.FIXING_TRIES * len(own), tuning.FIXING_WORK // len(gauge) ** 2)):
            trial = chosen ^ 1 << rng.randrange(len(own))
            checks = _fixed([*kept, *(own[index] for index in set_bits(trial))], others)
            if _heaviness(checks) <= _heaviness(best):
                chosen, best = trial, checks
        plans.append(Plan(tuple(sorted(sparse_basis(best), key=lambda row: row.vector))))
    return sorted(plans, key=lambda plan: _heaviness(plan.checks))


def _fixed(chosen: Sequence[Pauli], others: Sequence[Pauli]) -> list[Pauli]:
    n, undisturbed = others[0].num_qubits, dependencies(anticommutation_masks(others, chosen))
    products = [product((others[index] for index in set_bits(members)), n) for members in undisturbed]
    words = (lightest_basis([row.vector for row in part], 2 * n) for part in (chosen, products))
    return [Pauli.from_vector(n, word) for part in words for word in part]


def _heaviness(checks: Sequence[Pauli]) -> int:
    return sum(check.weight**2 for check in checks)
