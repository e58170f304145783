"""Measuring at once the checks whose roots are coupled to all their qubits, in few layers and with harmless hooks."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import combinations
from random import Random

import numpy as np
from numpy.typing import NDArray

from qcompile._support.control import checkpoint
from qcompile.algebra.gf2 import set_bits
from qcompile.algebra.pauli import Pauli
from qcompile.algebra.symplectic import anticommutation_masks
from qcompile.hardware import graph
from qcompile.mapping.memory import tuning
from qcompile.mapping.memory.kernels.timetable import NO_GATE, Timetable, anneal_timetable
from qcompile.mapping.memory.target import Plan, Target, letter_of
from qcompile.mapping.shared.workers import StopFlag

_HEAVIEST_WITH_HOOKS = 6
_NOT_FOUND = 1 << 40


def no_hooks(plan: Plan) -> NDArray[np.int64]:
    return np.zeros((len(plan.checks), 1 << _HEAVIEST_WITH_HOOKS), np.int64)


def hook_prices(plan: Plan, target: Target) -> NDArray[np.int64]:
    """For each check and each set of its qubits: 1 if the check's letters there shorten a lightest logical operator.

    Only errors that flip at most two checks are followed. They are the edges of a graph, in which a logical operator
    is a closed walk that flips it. So this knows the hooks of surface codes, and leaves others to the annealer.
    """
    code, prices = target.code, no_hooks(plan)
    if not target.css or code.k > tuning.MOST_LOGICALS_FOR_HOOKS or code.n > tuning.MOST_QUBITS_FOR_HOOKS:
        return prices
    for is_x, logicals in ((True, code.logical_z), (False, code.logical_x)):
        watchers = [row for row in (plan.checks if plan.commute else code.stabilizers) if bool(row.z) == is_x]
        singles = [Pauli(code.n, x=is_x << qubit, z=(not is_x) << qubit) for qubit in range(code.n)]
        for logical in logicals:
            checkpoint()
            effects = anticommutation_masks(singles, [logical, *watchers])
            lengths = _closed_walks(effects, len(watchers))
            shortest = min((lengths[edge] for edge in map(_edge, effects) if edge), default=0)
            for index, check in enumerate(plan.checks):
                if bool(check.x) == is_x and check.weight <= _HEAVIEST_WITH_HOOKS:
                    for met in range(1, 1 << check.weight):
                        effect = 0
                        for position in set_bits(met):
                            effect ^= effects[check.support[position]]
                        prices[index, met] |= bool((edge := _edge(effect)) and lengths[edge] < shortest)
    return prices


def _edge(effect: int) -> tuple[int, int] | None:
    """Vertex 2 c + f is check c, with f = 1 once the logical operator is flipped. Check 0 is the boundary."""
    first, second, *others = *set_bits(effect & ~1), 0, 0
    return None if not effect or len(others) > 2 else (2 * first, 2 * second + (effect & 1))


def _closed_walks(effects: Sequence[int], checks: int) -> NDArray[np.float64]:
    """For any edge, the other edges that it takes to make a logical operator of it."""
    edges = [(a ^ flip, b ^ flip) for a, b in filter(None, map(_edge, effects)) for flip in (0, 1)]
    hops = graph.distance_matrix(graph.from_edges(edges, range(2 * checks + 2)))
    return hops[:, np.arange(len(hops)) ^ 1]


def interleaved(
    checks: Sequence[Pauli], hooks: NDArray[np.int64], work: int, rng: Random, stop: StopFlag
) -> list[tuple[int, int]]:
    """The gates in a right order, each as the index of a check and one of its qubits.

    The number of layers rises from the least that can be, until there is a timetable, and once more if it has a bad
    hook. Failing that, the checks go one after another.
    """
    gates = [(index, qubit) for index, check in enumerate(checks) for qubit in check.support]
    if not gates:
        return []
    least = max(*Counter(qubit for _, qubit in gates).values(), *(check.weight for check in checks))
    steps = 1 + min(work // tuning.TIMETABLE_STEP_WORK, tuning.TIMETABLE_STEPS * len(gates) ** 2) // tuning.STRETCHES
    found: list[Timetable] = []
    for depth in sorted({least + extra * (1 + least // 8) for extra in tuning.EXTRA_LAYERS}):
        table = _first_timetable(checks, gates, hooks, depth, rng)
        for temperature in np.geomspace(*tuning.TIMETABLE_TEMPERATURES, tuning.STRETCHES):
            if not stop[0]:
                anneal_timetable(table, temperature, steps, rng.getrandbits(60))
        found += [table] * bool(table.score[2] < _NOT_FOUND)
        if len(found) == 2 or table.score[2] == 0 or stop[0]:
            break
    if not found:
        return gates
    return [gates[at] for at in np.argsort(min(found, key=lambda table: table.score[2]).best, kind="stable")]


def _first_timetable(
    checks: Sequence[Pauli], gates: Sequence[tuple[int, int]], hooks: NDArray[np.int64], depth: int, rng: Random
) -> Timetable:
    owners, qubits = (np.array(column) for column in zip(*gates, strict=True))
    layers = np.array([layer for check in checks for layer in rng.sample(range(depth), check.weight)])
    first_gates = np.searchsorted(owners, np.arange(len(checks)))
    gates_at, loads = np.full((len(checks), depth), NO_GATE), np.zeros((qubits.max() + 1, depth), np.int64)
    gates_at[owners, layers] = np.arange(len(gates))
    np.add.at(loads, (qubits, layers), 1)

    on_qubit, rivals_of = defaultdict(list), defaultdict(list)
    pairs, odd = dict[tuple[int, int], int](), Counter[int]()
    for at, (index, qubit) in enumerate(gates):
        on_qubit[qubit].append((at, index, letter_of(checks[index], qubit)))
    for sharers in on_qubit.values():
        for (one, first, letter), (other, second, other_letter) in combinations(sharers, 2):
            if letter != other_letter:
                pair = pairs.setdefault((first, second), len(pairs))
                odd[pair] ^= int(layers[one] <= layers[other])
                rivals_of[one].append((other, pair))
                rivals_of[other].append((one, pair))
    rivals = np.full((len(gates), 1 + max(map(len, rivals_of.values()), default=0), 2), NO_GATE)
    for at, listed in rivals_of.items():
        rivals[at, : len(listed)] = listed

    price = 0
    for index, row in enumerate(gates_at):
        met = np.cumsum(1 << np.minimum(row[row != NO_GATE] - first_gates[index], 32))
        price += hooks[index, met[met < hooks.shape[1]]].sum()
    score = np.array([(loads * (loads - 1) // 2).sum() + odd.total(), price, _NOT_FOUND])
    parities = np.array([odd[pair] for pair in range(len(pairs))], np.int64)
    return Timetable(
        layers, qubits, owners, first_gates, rivals, hooks, gates_at, loads, parities, layers.copy(), score
    )
