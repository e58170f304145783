"""The one step of a program that need not be Clifford."""

from __future__ import annotations

from typing import NamedTuple


class Rotation(NamedTuple):
    """Before anything else, a qubit goes from |0> to cos(theta/2)|0> + exp(i phi) sin(theta/2)|1>, in radians.

    All that the program then reads of this state is one Pauli operator. So Stim can run the program with an
    eigenstate of that operator in its place: the +1 state to find the detectors and the effects of faults, and a
    mixture of the two eigenstates to give every parity its true distribution.

    Attributes:
        stand_in: The Clifford gate that makes the +1 state from |0>.
        expectation: What that operator reads on average in the rotated state.
    """

    qubit: int
    theta: float
    phi: float
    stand_in: str = "I"
    expectation: float = 1.0
