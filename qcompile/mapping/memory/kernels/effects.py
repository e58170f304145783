"""The effect of each single fault on the detectors and logical operators, and how much each effect weighs.

The cycle runs through its gates forwards and then backwards, so one pass shows every effect that there is, if the same
detector in different rounds counts as one. A set of faults defeats a decoder when about half of them happen. So an
effect weighs about the square root of its chance, and a set weighs the product of those.
"""

from __future__ import annotations

import math

from qcompile._kernels.jit import inlined, kernel
from qcompile.mapping.memory.kernels.records import (
    EFFECT_SLOT_BITS,
    MAX_EFFECTS,
    MAX_TOUCHING,
    PIN_BITS,
    PIN_MASK,
    Arms,
    Sector,
    Space,
    X,
    Y,
    Z,
)
from qcompile.mapping.memory.kernels.words import lowest_bit, ones, pass_gate, slot_for

_USUAL_CHANCE = 0.01
"""At this chance in each pass, an effect weighs the same whatever the power."""


@kernel
def list_effects(space: Space, arms: Arms) -> bool:
    """Fill `space.sectors` from `space.readings`. False if they overflow."""
    readings, chip, columns = space.readings, space.chip, space.columns
    for index in range(2):
        sector = space.sectors[index]
        for at in range(sector.count):
            sector.slots[sector.slot_of[at]] = 0
        sector.count = 0
    depth = _schedule(space, arms)

    for pin in range(4 * chip.wires):
        columns[pin] = readings.harm[0][pin] & (1 << space.checks.logical_bits) - 1
    _watch(space, 0)
    for at in range(arms.count - 1, -1, -1):
        pass_gate(columns, arms.gates[at])
    _watch(space, 1)

    # Each pass has half of the wait of the measurement at either end.
    for wire in range(chip.wires):
        space.clocks[wire], space.last_letters[wire] = -chip.readout_layers / 2, readings.letters[1][wire]
    for at in range(arms.count):
        first, second = arms.gates[at] & PIN_MASK, arms.gates[at] >> PIN_BITS
        fault = chip.gate[first >> 2][second >> 2] / 15
        _wait(space, first, space.layers[at], fault)
        _wait(space, second, space.layers[at], fault)
        _add_pairs(space, first & ~3, second & ~3, fault)
        pass_gate(columns, arms.gates[at])
    for wire in range(chip.wires):
        if readings.is_used[wire]:
            _wait(space, 4 * wire + readings.letters[0][wire], depth + chip.readout_layers / 2, 0.0)
    return _weigh(space, 0) and _weigh(space, 1)


@inlined
def _schedule(space: Space, arms: Arms) -> float:
    """Put each gate in the layer nearest to the code. Returns the depth, less a discount for thin outer layers."""
    before, discount = 0, 0.0
    for arm in range(1, -1, -1):
        for wire in range(space.chip.wires):
            space.clocks[wire] = 0
        depth = outermost = 0
        for step in range(arms.cut if arm else arms.count - arms.cut):
            at = arms.cut - 1 - step if arm else arms.cut + step
            first, second = (arms.gates[at] & PIN_MASK) >> 2, arms.gates[at] >> PIN_BITS + 2
            layer = space.layers[at] = int(max(space.clocks[first], space.clocks[second]))
            space.clocks[first] = space.clocks[second] = layer + 1
            if layer == depth:
                depth, outermost = depth + 1, 0
            outermost += layer + 1 == depth
        for at in range(0 if arm else arms.cut, arms.cut if arm else arms.count):
            space.layers[at] = depth - 1 - space.layers[at] if arm else before + space.layers[at]
        before += depth
        discount += space.prices.thin_layer / math.sqrt(outermost) if depth else 0.0
    return before - discount


@kernel
def _watch(space: Space, arm: int) -> None:
    """Add the detectors of one layer to the effects of the letters just before it."""
    for wire in range(space.chip.wires):
        measured = space.readings.letters[arm][wire]
        for letter in range(1, 4):
            if letter != measured:
                space.columns[4 * wire + letter] ^= space.readings.detectors[arm][wire]


@kernel
def _wait(space: Space, pin: int, until: float, gate_fault: float) -> None:
    """The faults of one wire from its last operation up to one on this pin, with the gate's faults on it alone."""
    chip, wire, after = space.chip, pin >> 2, pin & 3
    before = space.last_letters[wire] or after or Z
    after = after or before
    layers = max(until - space.clocks[wire], 0.0)
    space.clocks[wire], space.last_letters[wire] = until + 1, after
    # The chip's Z axis is the letter of the last operation, and that differs between the two directions.
    each = layers * chip.flip[wire] + (before != after) * chip.pulse[wire] / 3
    along = layers * (chip.phase[wire] - chip.flip[wire]) / 2
    if space.checks.css:
        for letter in range(X, Y):
            chance = 2 * each + 4 * gate_fault + along * ((before == letter) + (after == letter))
            _add(space, space.sectors[Z - letter], space.columns[4 * wire + letter], chance, wire)
    else:
        for letter in range(1, 4):
            chance = each + gate_fault + along * ((before == letter) + (after == letter))
            _add(space, space.sectors[0], space.columns[4 * wire + letter], chance, wire)


@inlined
def _add_pairs(space: Space, first: int, second: int, fault: float) -> None:
    columns = space.columns
    if space.checks.css:
        for letter in range(X, Y):
            effect = columns[first + letter] ^ columns[second + letter]
            _add(space, space.sectors[Z - letter], effect, 4 * fault, first >> 2)
    else:
        for letter in range(1, 4):
            for other in range(1, 4):
                _add(space, space.sectors[0], columns[first + letter] ^ columns[second + other], fault, first >> 2)


@kernel
def _add(space: Space, sector: Sector, effect: int, chance: float, wire: int) -> None:
    """The slot depends on the detectors alone, so that `failures.py` finds all effects that put them out."""
    if effect == 0:
        return
    slot = slot_for(effect >> space.checks.logical_bits, EFFECT_SLOT_BITS)
    while sector.slots[slot]:
        if sector.effects[sector.slots[slot] - 1] == effect:
            sector.weights[sector.slots[slot] - 1] += chance
            return
        slot = slot + 1 & (1 << EFFECT_SLOT_BITS) - 1
    if sector.count < MAX_EFFECTS:
        sector.effects[sector.count], sector.weights[sector.count] = effect, chance
        sector.slot_of[sector.count], sector.wires[sector.count] = slot, wire
        sector.count += 1
        sector.slots[slot] = sector.count


@kernel
def _weigh(space: Space, index: int) -> bool:
    """Turn chances into weights, and list the effects that flip each detector."""
    sector, readings, prices = space.sectors[index], space.readings, space.prices
    logical_bits, first, second = space.checks.logical_bits, readings.seen_by[index][0], readings.seen_by[index][1]
    if sector.count == 0:
        return True
    # A misread detector lets a chain of faults go on in the next round.
    for bit in range(logical_bits, logical_bits + ones(first | second)):
        sector.degree[bit] = 0
        readings.blur[index][bit] = 1 + prices.blur * math.sqrt(readings.blur[index][bit])
    sector.widest = 0
    for at in range(sector.count):
        lit = sector.effects[at] >> logical_bits << logical_bits
        weight = math.sqrt(2 * _USUAL_CHANCE) * (max(sector.weights[at], 1e-12) / _USUAL_CHANCE) ** prices.power
        # An effect that both layers see joins other rounds in each pass, so its two chances do not simply add.
        if lit & first and lit & second:
            weight *= prices.two_ways
        sector.widest = max(sector.widest, ones(lit))
        while lit:
            bit = lowest_bit(lit)
            if sector.degree[bit] == MAX_TOUCHING:
                return False
            sector.touching[bit][sector.degree[bit]] = at
            sector.degree[bit] += 1
            weight *= readings.blur[index][bit]
            lit &= lit - 1
        sector.weights[at] = weight
    return sector.count < MAX_EFFECTS
