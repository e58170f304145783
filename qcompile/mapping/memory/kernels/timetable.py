"""Annealing the layer of each gate between a root and a qubit, so that all checks are measured at once.

No qubit may have two gates in a layer. And where two checks anticommute on shared qubits, each must come first on an
even number of those, or their roots get entangled. A fault on a root spreads to the qubits that it has yet to meet;
such a *hook* has a price if it shortens a logical operator.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qcompile._kernels.jit import entry_kernel, kernel
from qcompile.mapping.memory.kernels.words import draw, luck

NO_GATE = -1
_Ints = NDArray[np.int64]


class Timetable(NamedTuple):
    """Gates are numbered check after check.

    Attributes:
        layers, qubits, checks: Of each gate.
        first_gates: Of each check.
        rivals: For each gate, the gates that anticommute with it and the number of their pair of checks. Padded.
        hooks: For each check, the price of a hook on each set of its qubits. A heavy check has none.
        gates_at, loads: The gate of each check in each layer, and the number of gates on each qubit in each layer.
        odd: For each pair of checks, whether the first comes first an odd number of times.
        best: The layers of the right timetable with the cheapest hooks so far.
        score: The number of broken rules, the price of the hooks, and that price in `best`.
    """

    layers: _Ints
    qubits: _Ints
    checks: _Ints
    first_gates: _Ints
    rivals: _Ints
    hooks: _Ints
    gates_at: _Ints
    loads: _Ints
    odd: _Ints
    best: _Ints
    score: _Ints


def no_timetable() -> Timetable:
    """One of the right types, to load the kernel with."""
    row, table, block = (np.zeros((1,) * dimensions, np.int64) for dimensions in (1, 2, 3))
    return Timetable(row, row, row, row, block, table, table, table, row, row, row)


@entry_kernel
def anneal_timetable(table: Timetable, temperature: float, steps: int, seed: int) -> None:
    """Exchange two layers of a check, once or twice in a step. It ends early if nothing is left to gain."""
    depth, score = table.gates_at.shape[1], table.score
    for counter in range(seed, seed + 8 * steps, 8):
        if score[0] == 0 and score[1] < score[2]:
            score[2] = score[1]
            for gate in range(len(table.layers)):
                table.best[gate] = table.layers[gate]
        if score[2] == 0:
            return
        gate = draw(counter, len(table.layers))
        check, first, second = table.checks[gate], table.layers[gate], draw(counter + 1, depth)
        third = draw(counter + 2, depth)
        fourth = draw(counter + 3, depth) if draw(counter + 4, 2) else third
        hooks = -_hooks(table, check)
        broken = _exchange(table, check, first, second) + _exchange(table, check, third, fourth)
        hooks += _hooks(table, check)
        if broken + hooks > temperature * luck(counter + 5):
            _exchange(table, check, third, fourth)
            _exchange(table, check, first, second)
        else:
            score[0] += broken
            score[1] += hooks


@kernel
def _exchange(table: Timetable, check: int, first: int, second: int) -> int:
    if first == second:
        return 0
    one, other = table.gates_at[check, first], table.gates_at[check, second]
    table.gates_at[check, first], table.gates_at[check, second] = other, one
    return _move(table, one, second) + _move(table, other, first)


@kernel
def _move(table: Timetable, gate: int, layer: int) -> int:
    """Returns how many more rules are broken."""
    if gate == NO_GATE:
        return 0
    qubit, old = table.qubits[gate], table.layers[gate]
    table.loads[qubit, old] -= 1
    broken = table.loads[qubit, layer] - table.loads[qubit, old]
    table.loads[qubit, layer] += 1
    table.layers[gate] = layer
    for index in range(table.rivals.shape[1]):
        rival, pair = table.rivals[gate, index, 0], table.rivals[gate, index, 1]
        if rival == NO_GATE:
            break
        # In one layer, the gate with the lower number counts as the first.
        theirs = table.layers[rival] + (gate < rival)
        if (old < theirs) != (layer < theirs):
            broken += 1 - 2 * table.odd[pair]
            table.odd[pair] ^= 1
    return int(broken)


@kernel
def _hooks(table: Timetable, check: int) -> int:
    met = price = 0
    for layer in range(table.gates_at.shape[1]):
        gate = table.gates_at[check, layer]
        if gate != NO_GATE:
            met |= 1 << min(gate - table.first_gates[check], 32)
            price += table.hooks[check, met] if met < table.hooks.shape[1] else 0
    return price
