"""Bits of one machine word, random numbers from a counter, and gates as they act on a word for each pin."""

from __future__ import annotations

import math

from qcompile._kernels.jit import kernel
from qcompile._kernels.randomness import HASH_BITS, scramble
from qcompile.mapping.memory.kernels.records import PIN_BITS, PIN_MASK, Arms


@kernel
def ones(word: int) -> int:
    """The number of set bits of a word that is not negative. The compiler makes this one instruction."""
    count = 0
    while word:
        word &= word - 1
        count += 1
    return count


@kernel
def lowest_bit(word: int) -> int:
    return ones((word & -word) - 1)


@kernel
def slot_for(word: int, bits: int) -> int:
    return (word * 0x1E3779B97F4A7C15 >> 64 - bits) & (1 << bits) - 1


@kernel
def draw(counter: int, bound: int) -> int:
    return (scramble(counter) >> HASH_BITS - 32) * bound >> 32


@kernel
def luck(counter: int) -> float:
    """The rise in energy, in units of the temperature, that Metropolis's rule lets pass this time."""
    return -math.log((1 + scramble(counter)) / (1 << HASH_BITS))


@kernel
def pass_gate(columns: list[int], gate: int) -> None:
    """Carry a linear function of the Paulis through a gate, in either direction, since the gate is its own inverse.

    A letter that anticommutes with the gate's pin on one wire picks up the pin on the other.
    """
    first, second = gate & PIN_MASK, gate >> PIN_BITS
    of_first, of_second = columns[first], columns[second]
    for letter in range(1, 4):
        columns[first & ~3 | letter] ^= of_second
        columns[second & ~3 | letter] ^= of_first
    columns[first], columns[second] = of_first, of_second


@kernel
def pass_arm(columns: list[int], arms: Arms, arm: int) -> None:
    """From where the code stands to the end of an arm."""
    if arm == 0:
        for at in range(arms.cut, arms.count):
            pass_gate(columns, arms.gates[at])
    else:
        for at in range(arms.cut - 1, -1, -1):
            pass_gate(columns, arms.gates[at])


@kernel
def fill_by_role(columns: list[int], table: list[list[int]], arms: Arms, wires: int) -> None:
    for wire in range(wires):
        row = table[arms.roles[wire]]
        for letter in range(4):
            columns[4 * wire + letter] = row[letter]
