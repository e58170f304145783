"""The total weight, by size, of the sets of effects that flip a logical operator and no detector.

A set grows from an effect that flips a logical operator, always by one that puts out its lowest lit detector. Sets
with the same effect so far grow as one, which on a lattice leaves about as many as there are detectors. The last member
is looked up by its hash. A set is reached from each member that flips a logical operator, so its key counts those,
above the effect's bits, and its weight is divided by their number.
"""

from __future__ import annotations

from qcompile._kernels.jit import inlined, kernel
from qcompile.mapping.memory.kernels.records import (
    EFFECT_BITS,
    EFFECT_SLOT_BITS,
    MAX_STATES,
    STATE_SLOT_BITS,
    Sector,
    Space,
)
from qcompile.mapping.memory.kernels.words import lowest_bit, ones, slot_for

ANY = -1
_EFFECT_MASK = (1 << EFFECT_BITS) - 1
# What one step costs, beside that of a gate in a pass.
_GROWING_WORK, _LOOKING_WORK, _CLOSING_WORK = 4, 1, 10


@kernel
def add_failures(space: Space, sector: Sector, member: int, largest: int, sums: list[float]) -> bool:
    """Add the sets of up to `largest` effects to the sums. False if there are too many to follow.

    Args:
        member: Only the sets with this effect, or ANY.
    """
    growth, logicals, count = space.growth, (1 << space.checks.logical_bits) - 1, 0
    for at in range(max(member, 0), sector.count if member == ANY else member + 1):
        effect = sector.effects[at]
        if effect <= logicals:
            sums[1] += sector.weights[at] * ones(effect)
        elif effect & logicals or at == member:
            growth.keys[1][count], growth.weights[1][count] = effect | 1 << EFFECT_BITS, sector.weights[at]
            count += 1
    for size in range(1, largest):
        if size + 2 < largest:
            count = _grow(space, sector, size, count, largest, sums)
            if count == MAX_STATES:
                return False
        else:
            _finish(space, sector, size, count, size + 2 == largest, sums)
            break
    return True


@inlined
def _grow(space: Space, sector: Sector, size: int, count: int, largest: int, sums: list[float]) -> int:
    """Give every set one more member, and return how many different ones are still open."""
    growth, logicals = space.growth, (1 << space.checks.logical_bits) - 1
    keys, weights = growth.keys[size & 1], growth.weights[size & 1]
    next_keys, next_weights = growth.keys[~size & 1], growth.weights[~size & 1]
    steps, bits, found = 0, 6, 0
    for state in range(count):
        steps += sector.degree[lowest_bit(keys[state] & ~logicals)]
    space.run.work += _GROWING_WORK * steps
    while bits < STATE_SLOT_BITS and 1 << bits < 2 * steps:
        bits += 1
    for slot in range(1 << bits):
        growth.slots[slot] = 0

    most_lit = (largest - size - 1) * sector.widest
    for state in range(count):
        bit = lowest_bit(keys[state] & ~logicals)
        for index in range(sector.degree[bit]):
            at = sector.touching[bit][index]
            key = (keys[state] ^ sector.effects[at]) + ((sector.effects[at] & logicals != 0) << EFFECT_BITS)
            weight, lit = weights[state] * sector.weights[at], key & _EFFECT_MASK & ~logicals
            if lit == 0:
                sums[size + 1] += weight * ones(key & logicals) / (key >> EFFECT_BITS)
            elif ones(lit) <= most_lit:
                slot = slot_for(key, bits)
                while growth.slots[slot] and next_keys[growth.slots[slot] - 1] != key:
                    slot = slot + 1 & (1 << bits) - 1
                if growth.slots[slot]:
                    next_weights[growth.slots[slot] - 1] += weight
                else:
                    next_keys[found], next_weights[found] = key, weight
                    found += 1
                    growth.slots[slot] = found
                    if found == MAX_STATES:
                        return found
    return found


@inlined
def _finish(space: Space, sector: Sector, size: int, count: int, adds_two: bool, sums: list[float]) -> None:
    """Close every set with one more member, and with two."""
    logical_bits = space.checks.logical_bits
    logicals, keys, weights = (1 << logical_bits) - 1, space.growth.keys[size & 1], space.growth.weights[size & 1]
    for state in range(count):
        so_far, roots = keys[state] & _EFFECT_MASK, keys[state] >> EFFECT_BITS
        sums[size + 1] += weights[state] * _closing(sector, so_far, roots, logical_bits)
        if adds_two:
            bit, total, closings = lowest_bit(so_far & ~logicals), 0.0, 1
            for index in range(sector.degree[bit]):
                at = sector.touching[bit][index]
                rest = so_far ^ sector.effects[at]
                if sector.slots[slot_for(rest >> logical_bits, EFFECT_SLOT_BITS)] and rest > logicals:
                    closings += 1
                    with_it = roots + (sector.effects[at] & logicals != 0)
                    total += sector.weights[at] * _closing(sector, rest, with_it, logical_bits)
            space.run.work += _LOOKING_WORK * sector.degree[bit] + _CLOSING_WORK * closings
            sums[size + 2] += weights[state] * total


@kernel
def _closing(sector: Sector, so_far: int, roots: int, logical_bits: int) -> float:
    """The weight of the effects that put out exactly these detectors, for each logical operator left flipped."""
    slot, total = slot_for(so_far >> logical_bits, EFFECT_SLOT_BITS), 0.0
    while sector.slots[slot]:
        at = sector.slots[slot] - 1
        flipped = sector.effects[at] ^ so_far
        if flipped and flipped >> logical_bits == 0:
            total += sector.weights[at] * ones(flipped) / (roots + (sector.effects[at] & (1 << logical_bits) - 1 != 0))
        slot = slot + 1 & (1 << EFFECT_SLOT_BITS) - 1
    return total
