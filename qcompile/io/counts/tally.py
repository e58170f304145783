"""Outcomes as a provider spells them, before any bit order is applied."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from qcompile.errors import InputError
from qcompile.io.counts.registers import Register


class Tally(NamedTuple):
    """One circuit's outcomes, as `weights` or as `registers`, with whatever its result says about how to read them.

    Attributes:
        weights: Counts or probabilities. A tuple of bits has bit 0 first.
        provider: Whose convention applies to text and integers, if the shape of the result tells.
        qubits: The vendor's number of the qubit behind each bit, if the result lists them.
        over_all_qubits: Whether each outcome is text with a bit for every qubit of the job, qubit 0 first.
        plain_array: Whether the bits are rows of an array that does not tell which end is bit 0.
        registers: The single shots, by the name of their register or key.
        width: The number of bits in an outcome, if the result states it.
        leaked: How many further shots the provider marks as leaked, which are left out.
    """

    weights: Mapping[Any, Any] = MappingProxyType({})
    provider: str | None = None
    shots: int | None = None
    qubits: Sequence[int] | None = None
    over_all_qubits: bool = False
    plain_array: bool = False
    registers: Mapping[Any, Register] | None = None
    width: int | None = None
    leaked: int = 0


Found: TypeAlias = Tally | list[Any]
"""What a provider's reader gives: a tally, or a result for each circuit of a job, which are read in their turn."""


def count_shots(shots: Iterable[Any]) -> Counter[Any]:
    """How often each outcome or row of bits occurs."""
    listed = shots.tolist() if isinstance(shots, np.ndarray) else shots
    return Counter(tuple(shot) if isinstance(shot, list | np.ndarray) else shot for shot in listed)


def only(items: Iterable[Any], kind: str) -> Any:
    found = list(items)
    if len(found) != 1:
        raise InputError(f"the result holds {len(found)} {kind}, and an experiment has one. Give that one's counts.")
    return found[0]
