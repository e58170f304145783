"""The rotations that start one of our own experiments on a state such as T."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qcompile.codes.fixing import OPEN
from qcompile.errors import VerificationError
from qcompile.experiments.states import bloch_vector, is_rotated
from qcompile.io.circuits.source import NonClifford, Operation
from qcompile.io.circuits.unitary import transfer_of_gate, transfer_of_matrix
from qcompile.io.header import Header

_Steps = list[Operation | NonClifford]
_TOLERANCE = 1e-6  # Google's format keeps angles in single precision.


def without_input_rotations(steps: _Steps, header: Header | None, source: str) -> tuple[_Steps, Header | None]:
    """Check that each rotated input's first gates make the state that the header names, and leave those gates out.

    The header then has these inputs open, so the rest must encode any state on them.
    """
    if header is None or len(header.roles.get("inputs", ())) != len(header.prepare):
        return steps, header
    for wire, symbol in zip(header.roles.get("inputs", ()), header.prepare, strict=True):
        if is_rotated(symbol):
            if not (made := _first_gates(steps, wire, symbol)):
                raise VerificationError(f"{source} does not start by putting wire {wire} into the state {symbol}.")
            steps = [step for index, step in enumerate(steps) if index not in made]
    return steps, replace(header, prepare=tuple(OPEN if is_rotated(symbol) else symbol for symbol in header.prepare))


def _first_gates(steps: Sequence[Operation | NonClifford], wire: int, symbol: str) -> list[int]:
    """The positions of the fewest gates that take the wire from |0> to this state; none if it never gets there."""
    state, positions = np.array([1.0, 0, 0, 1]), []
    for index, step in ((index, step) for index, step in enumerate(steps) if wire in step.qubits):
        if len(step.qubits) > 1:
            break
        if isinstance(step, NonClifford):
            state = transfer_of_matrix(step.matrix) @ state
        elif step.gate and step.condition is None:
            state = transfer_of_gate(step.gate.name) @ state
        else:
            break
        positions.append(index)
        if np.abs(state[1:] - bloch_vector(symbol)).max() < _TOLERANCE:
            return positions
    return []
