"""The sets of faults that break the order, counted as single faults enter and leave the table.

A violation is a set of s faults that flips no flag and leaves an error heavier than s. If a part of the set flips no
flag either, one of the two parts is a violation too, so only sets without such a part are counted. Faults
with the same effect count once: else a new flag would be charged for the violations that it merely repeats.
"""

from __future__ import annotations

from qcompile._kernels.jit import kernel
from qcompile.mapping.fault_tolerant.kernels.records import (
    BUCKETS,
    MAX_ORDER,
    X_BIT,
    Effects,
    Faults,
    Target,
)

ANY_PENALTY = 1 << 62
_SPREAD = 0x2545F4914F6CDD1D
_HARMLESS, _PENDING, _HELD = range(3)


@kernel
def _weight(target: Target, syndrome: int) -> int:
    """The least weight of an error with this syndrome. Any above the order may be too high."""
    syndrome &= target.weighed
    if syndrome == 0:
        return 0
    slot = syndrome & target.light_mask & 0xFFFFFF
    while target.light[slot]:
        if target.light[slot] >> 2 == syndrome:
            return int(target.light[slot] & 3)
        slot = slot + 1 & target.light_mask & 0xFFFFFF
    return MAX_ORDER + 1


@kernel
def _penalty(faults: Faults, target: Target, syndrome: int, size: int) -> int:
    if _weight(target, syndrome) <= size:
        return 0
    kind = syndrome >> 20 & BUCKETS - 1
    faults.tally[kind] += faults.severity[size]
    return int(faults.severity[size] * (faults.base + faults.history[kind]))


@kernel
def _bucket(flags: int, syndrome: int) -> int:
    """Effects with the same flags share a bucket, unless they have none."""
    return (flags if flags else syndrome) * _SPREAD >> 52 & BUCKETS - 1


@kernel
def penalty_with(faults: Faults, target: Target, flags: int, syndrome: int, most: int) -> int:
    """The penalty of the violations that this effect makes with those in the table, or a part of it above `most`."""
    if flags == 0:
        return _penalty(faults, target, syndrome, 1)
    total, order = 0, target.order[syndrome >> X_BIT & 1]
    if order > 1:
        total = _completions(faults, target, flags, syndrome, 2)
    if order > 2 and total <= most:
        # Of the two others, just one flips the lowest of its flags.
        lowest = flags & -flags
        for row in range(1, faults.rows):
            if faults.flags[row] & lowest and faults.flags[row] != flags:
                total += _completions(faults, target, flags ^ faults.flags[row], syndrome ^ faults.syndrome[row], 3)
                if total > most:
                    break
    return total


@kernel
def _completions(faults: Faults, target: Target, flags: int, syndrome: int, size: int) -> int:
    total, row = 0, faults.bucket[_bucket(flags, 0)]
    while row:
        if faults.flags[row] == flags:
            total += _penalty(faults, target, syndrome ^ faults.syndrome[row], size)
        row = faults.next_row[row]
    return total


@kernel
def _can_violate(target: Target, flags: int, syndrome: int) -> bool:
    return bool(target.order[syndrome >> X_BIT & 1] > 1) if flags else _weight(target, syndrome) > 1


@kernel
def _row_of(faults: Faults, flags: int, syndrome: int) -> int:
    row = faults.bucket[_bucket(flags, syndrome)]
    while row and faults.flags[row] ^ flags | faults.syndrome[row] ^ syndrome:
        row = faults.next_row[row]
    return int(row)


@kernel
def _hold(faults: Faults, flags: int, syndrome: int) -> bool:
    """Count one more fault with this effect, and say whether it is the first."""
    row = _row_of(faults, flags, syndrome)
    if row:
        faults.copies[row] += 1
        return False
    if faults.free_row:
        row = faults.free_row
        faults.free_row = faults.next_row[row]
    else:
        row = faults.rows
        faults.rows += 1
    bucket = _bucket(flags, syndrome)
    faults.flags[row], faults.syndrome[row], faults.copies[row] = flags, syndrome, 1
    faults.next_row[row], faults.bucket[bucket] = faults.bucket[bucket], row
    return True


@kernel
def _release(faults: Faults, flags: int, syndrome: int) -> bool:
    """Count one fault less with this effect, and say whether it was the last."""
    row, bucket = _row_of(faults, flags, syndrome), _bucket(flags, syndrome)
    faults.copies[row] -= 1
    if faults.copies[row]:
        return False
    before = faults.bucket[bucket]
    if before == row:
        faults.bucket[bucket] = faults.next_row[row]
    else:
        while faults.next_row[before] != row:
            before = faults.next_row[before]
        faults.next_row[before] = faults.next_row[row]
    faults.flags[row], faults.next_row[row], faults.free_row = 0, faults.free_row, row
    return True


@kernel
def update(faults: Faults, effects: Effects, target: Target, allowance: int) -> bool:
    """Enter the changed effects, unless that raises the penalty by more than the allowance."""
    before, changes = faults.penalty, effects.changes
    # Most new effects are old ones in another place. Holding those first spares counting their violations twice.
    for index in range(changes):
        flags, syndrome = effects.new_flags[index], effects.new_syndrome[index]
        faults.stage[index] = _HARMLESS
        if _can_violate(target, flags, syndrome):
            row = _row_of(faults, flags, syndrome)
            faults.copies[row] += 1
            faults.stage[index] = _HELD if row else _PENDING
    for index in range(changes):
        flags, syndrome = effects.old_flags[effects.changed[index]], effects.old_syndrome[effects.changed[index]]
        if _can_violate(target, flags, syndrome) and _release(faults, flags, syndrome) and faults.penalty:
            faults.penalty -= penalty_with(faults, target, flags, syndrome, ANY_PENALTY)
    for index in range(changes):
        if faults.stage[index] == _PENDING and faults.penalty - before <= allowance:
            faults.stage[index], flags, syndrome = _HELD, effects.new_flags[index], effects.new_syndrome[index]
            if _hold(faults, flags, syndrome):
                faults.penalty += penalty_with(faults, target, flags, syndrome, before + allowance - faults.penalty)

    accepted: bool = faults.penalty - before <= allowance
    for index in range(changes):
        entry, flags, syndrome = effects.changed[index], effects.new_flags[index], effects.new_syndrome[index]
        if accepted:
            effects.old_flags[entry], effects.old_syndrome[entry] = flags, syndrome
            continue
        if _can_violate(target, effects.old_flags[entry], effects.old_syndrome[entry]):
            _hold(faults, effects.old_flags[entry], effects.old_syndrome[entry])
        if faults.stage[index] == _HELD:
            _release(faults, flags, syndrome)
        faults.penalty = before
    return accepted


@kernel
def clear(faults: Faults) -> None:
    for bucket in range(BUCKETS):
        faults.bucket[bucket] = faults.tally[bucket] = 0
    faults.rows, faults.free_row, faults.penalty = 1, 0, 0


@kernel
def surcharge(faults: Faults, rise: int, decay: int) -> None:
    """Make the violations found since `clear` dearer, and all others a little cheaper."""
    penalty = 0
    for kind in range(BUCKETS):
        history = (faults.history[kind] * decay >> 10) + (rise if faults.tally[kind] else 0)
        faults.history[kind] = history
        penalty += faults.tally[kind] * (faults.base + history)
    faults.penalty = penalty
