"""Annealing a placement on distances alone, which is cheap enough for a thousand qubits."""

from __future__ import annotations

import math
from typing import Any

from qcompile._kernels.jit import entry_kernel, kernel
from qcompile._kernels.randomness import HASH_BITS, scramble

STEPS_PER_CALL = 10**6
"""A stop is noticed between calls."""


@entry_kernel
def attract(
    places: Any,
    occupants: Any,
    partners: Any,
    pulls: Any,
    squared_hops: Any,
    nearest: Any,
    heat: float,
    first: int,
    steps: int,
    seed: int,
) -> None:
    """Move code qubits, in place, so as to lower the sum of pull times squared distance over all pairs of partners.

    Args:
        places, occupants: The site of each code qubit, and the code qubit on each site or -1.
        partners, pulls: For each code qubit, a row of others and of how strongly they attract it.
        squared_hops: The squared distance between each two sites.
        nearest: For each site, a row of the sites to which its qubit may jump.
    """
    for step in range(first, min(first + STEPS_PER_CALL, steps)):
        draw = scramble(seed + 2 * step)
        qubit = (draw & 0xFFFFFF) * len(places) >> 24
        here = places[qubit]
        there = nearest[here, (draw >> 24 & 0xFFFF) * nearest.shape[1] >> 16]
        other = occupants[there]
        change = _moving(qubit, other, here, there, places, partners, pulls, squared_hops)
        if other >= 0:
            change += _moving(other, qubit, there, here, places, partners, pulls, squared_hops)
        temperature = heat * (1.0 - 0.9 * step / steps)
        if (
            change < 16 * temperature
            and scramble(seed + 2 * step + 1) < math.exp(-change / temperature) * 2.0**HASH_BITS
        ):
            places[qubit], occupants[there], occupants[here] = there, qubit, other
            if other >= 0:
                places[other] = here


@kernel
def _moving(
    qubit: int, swapped: int, old: int, new: int, places: Any, partners: Any, pulls: Any, squared_hops: Any
) -> float:
    change = 0.0
    for column in range(partners.shape[1]):
        partner = partners[qubit, column]
        if partner != swapped:
            change += pulls[qubit, column] * (squared_hops[new, places[partner]] - squared_hops[old, places[partner]])
    return change
