"""Hashing and seeded random numbers that are the same on every machine."""

from __future__ import annotations

import numpy as np

from qcompile._kernels.jit import kernel
from qcompile._kernels.masks import lowest, only, size
from qcompile._kernels.records import Mask, Record

HASH_BITS = 50
"""Few enough that the hashes of all rows can be added without overflow."""

_FIRST, _SECOND = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
_HALF, _SPARE = np.uint64(32), np.uint64(64 - HASH_BITS)


class Dice(Record):
    counter: int


@kernel
def scramble(value: int) -> int:
    bits = np.uint64(value)
    bits = (bits ^ bits >> _HALF) * _FIRST
    bits = (bits ^ bits >> _HALF) * _SECOND
    return np.int64(bits >> _SPARE)  # type: ignore[return-value]


@kernel
def random_below(dice: Dice, bound: int) -> int:
    """A number from 0 to `bound` - 1, for a bound below 2**30."""
    dice.counter += 1
    return (scramble(dice.counter) >> HASH_BITS - 32) * bound >> 32


@kernel
def random_member(dice: Dice, mask: Mask) -> int:
    for _ in range(random_below(dice, size(mask))):
        mask ^= only(mask, lowest(mask))
    member: int = lowest(mask)
    return member
