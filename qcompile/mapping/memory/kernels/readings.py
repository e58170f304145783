"""What a pair of arms lets us measure, and whether that reveals every stabilizer.

A wire is measured if one of its letters, carried back to where the code stands, flips no stabilizer and no logical
operator, and so belongs to the gauge group. Each spare counts as a stabilizer of weight one. A detector is a product
of one layer's measurements that the other layer does not disturb.
"""

from __future__ import annotations

from qcompile._kernels.jit import inlined, kernel
from qcompile.mapping.memory.kernels.records import (
    COVER_BITS,
    EFFECT_BITS,
    PIN_BITS,
    PIN_MASK,
    WORD_BITS,
    Arms,
    Space,
    X,
    Z,
)
from qcompile.mapping.memory.kernels.words import fill_by_role, lowest_bit, ones, pass_arm


@kernel
def covered(space: Space, arms: Arms) -> int:
    """The generators that take part in any measurement. This is quick, and most wrong circuits lose one."""
    columns, wires, found = space.columns, space.chip.wires, 0
    for arm in range(2 if arms.cut else 1):
        fill_by_role(columns, space.checks.digests, arms, wires)
        pass_arm(columns, arms, arm)
        for pin in range(4 * wires):
            found |= columns[pin] if columns[pin] >> COVER_BITS == 0 else 0
    return found


@kernel
def find_readings(space: Space, arms: Arms) -> bool:
    """Fill `space.readings`, and say whether the cycle is right and small enough to rate."""
    checks, readings, wires = space.checks, space.readings, space.chip.wires
    for wire in range(wires):
        readings.is_used[wire] = arms.roles[wire] < checks.first_spare
    for at in range(arms.count):
        readings.is_used[(arms.gates[at] & PIN_MASK) >> 2] = readings.is_used[arms.gates[at] >> PIN_BITS + 2] = 1

    bits_x, bits_z = checks.generators[0], checks.generators[1]
    for arm in range(2):
        fill_by_role(readings.harm[arm], checks.harm, arms, wires)
        fill_by_role(readings.factors[arm], checks.factors, arms, wires)
    for wire in range(wires):
        if readings.is_used[wire] and arms.roles[wire] >= checks.first_spare:
            basis = X + (arms.roles[wire] & 1)
            if checks.css and basis == Z:
                bit, bits_z = bits_z, bits_z + 1
            else:
                bit, bits_x = bits_x, bits_x + 1
            if bit >= WORD_BITS:
                return False
            for arm in range(2):
                readings.factors[arm][4 * wire + basis] = readings.factors[arm][4 * wire + 3] = 1 << bit

    for arm in range(2):
        pass_arm(readings.harm[arm], arms, arm)
        pass_arm(readings.factors[arm], arms, arm)
        if not _choose_letters(space, arm):
            return False
    for sector in range(1 + checks.css):
        if _find_detectors(space, sector) != (bits_z if sector else bits_x) - checks.gauge_bits:
            return False
    return True


@inlined
def _choose_letters(space: Space, arm: int) -> int:
    readings, count = space.readings, 0
    for wire in range(space.chip.wires):
        readings.letters[arm][wire] = readings.detectors[arm][wire] = 0
        if readings.is_used[wire]:
            for letter in range(1, 4 - space.checks.css):
                if readings.harm[arm][4 * wire + letter] == 0:
                    readings.letters[arm][wire] = letter
            count += readings.letters[arm][wire] != 0
    return count


@inlined
def _find_detectors(space: Space, sector: int) -> int:
    """Number the independent detectors of a sector. Returns how many independent stabilizers they reveal, or -1."""
    checks, readings, scratch = space.checks, space.readings, space.elimination
    next_bit, stabilizers, spanned = checks.logical_bits, 0, 0
    for arm in range(2):
        readings.seen_by[sector][arm] = 0
        count = _undisturbed_products(space, sector, arm)
        if count > WORD_BITS:
            return -1
        for row in range(count):
            if scratch.clashes[row]:
                continue
            rest = product = scratch.products[row]
            while rest & -rest & spanned:
                rest ^= scratch.basis[lowest_bit(rest)]
            if rest == 0:
                for bit in range(checks.logical_bits, next_bit):
                    if scratch.by_detector[bit] == product:
                        readings.seen_by[sector][arm] |= 1 << bit
                continue
            if next_bit == EFFECT_BITS:
                return -1
            scratch.basis[lowest_bit(rest)], scratch.by_detector[next_bit] = rest, product
            spanned |= rest & -rest
            stabilizers += lowest_bit(rest) >= checks.gauge_bits
            readings.seen_by[sector][arm] |= 1 << next_bit
            members, misread = scratch.members[row], 0.0
            while members:
                wire = scratch.wires[lowest_bit(members)]
                readings.detectors[arm][wire] |= 1 << next_bit
                misread += space.chip.readout[wire]
                members &= members - 1
            readings.blur[sector][next_bit] = misread
            next_bit += 1
    return stabilizers


@inlined
def _undisturbed_products(space: Space, sector: int, arm: int) -> int:
    """List a layer's measurements of one sector, multiplied together so that as many rows as can be have no clash."""
    readings, scratch, count, pivots = space.readings, space.elimination, 0, 0
    for wire in range(space.chip.wires):
        letter = readings.letters[arm][wire]
        if letter and (not space.checks.css or letter == X + sector):
            if count == WORD_BITS:
                return count + 1
            product, members = readings.factors[arm][4 * wire + letter], 1 << count
            clashes = _clashes(space, product, letter, 1 - arm)
            while clashes & -clashes & pivots:
                other = scratch.pivots[lowest_bit(clashes)]
                clashes ^= scratch.clashes[other]
                product ^= scratch.products[other]
                members ^= scratch.members[other]
            if clashes:
                scratch.pivots[lowest_bit(clashes)] = count
                pivots |= clashes & -clashes
            scratch.wires[count], scratch.clashes[count] = wire, clashes
            scratch.products[count], scratch.members[count] = product, members
            count += 1
    return count


@inlined
def _clashes(space: Space, product: int, letter: int, other_arm: int) -> int:
    """The other layer's measurements that anticommute with this one. Unless the code is CSS: its gauge factors."""
    readings, gauge = space.readings, product & (1 << space.checks.gauge_bits) - 1
    if gauge == 0 or not space.checks.css:
        return gauge
    found = count = 0
    for wire in range(space.chip.wires):
        if readings.letters[other_arm][wire] == 3 - letter and count < WORD_BITS:
            found |= (ones(gauge & readings.factors[other_arm][4 * wire + 3 - letter]) & 1) << count
            count += 1
    return found
