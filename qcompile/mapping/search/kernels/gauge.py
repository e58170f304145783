"""Changing which gauge operators are fixed, before the first move."""

from __future__ import annotations

from qcompile._kernels.jit import inlined
from qcompile._kernels.masks import nothing, only, size
from qcompile._kernels.randomness import random_below
from qcompile.mapping.search.kernels.table import borrow
from qcompile.mapping.search.kernels.workspace import State, Workspace


@inlined
def fix_another(work: Workspace, state: State) -> None:
    """Fix a random gauge operator in place of a row that anticommutes with it, as measuring it would."""
    annealing = work.annealing
    first = annealing.gauge[random_below(work.dice, annealing.gauge_count)]
    second = annealing.gauge[random_below(work.dice, annealing.gauge_count)]
    overlap = (first.x | first.z) & (second.x | second.z)
    if work.limits.letters == 2:
        overlap = first.x & second.x | first.z & second.z
    code_x, code_z = first.x, first.z
    if overlap and random_below(work.dice, 2):
        code_x, code_z = code_x ^ second.x, code_z ^ second.z
    x = z = nothing(code_x)
    for qubit in range(work.costs.graph.qubits):
        occupant = state.wires[qubit].occupant
        if occupant >= 0 and (code_x | code_z) & only(x, occupant):
            borrow(state, qubit)
            x |= only(x, qubit) if code_x & only(x, occupant) else nothing(x)
            z |= only(x, qubit) if code_z & only(x, occupant) else nothing(x)
    work.meter.spent += work.costs.graph.qubits + 4 * state.count
    # Stabilizers come last, and a logical row can clash only if one of them does.
    pivot = -1
    for index in range(state.count - 1, -1, -1):
        row = state.rows[index]
        if size(row.x & z ^ row.z & x) & 1:
            if pivot < 0:
                pivot = index
            else:
                row.x, row.z, row.changed = row.x ^ state.rows[pivot].x, row.z ^ state.rows[pivot].z, 1
    if pivot >= 0:
        state.rows[pivot].x, state.rows[pivot].z, state.rows[pivot].changed = x, z, 1
