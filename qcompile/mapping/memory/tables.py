"""What each letter on each qubit does to a code, in the machine words that the annealer's kernels read."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache, reduce
from operator import xor
from random import Random
from typing import Any

import numpy as np

from qcompile.algebra.gf2 import Span, set_bits
from qcompile.algebra.pauli import Pauli
from qcompile.algebra.symplectic import anticommutation_masks
from qcompile.mapping.memory.kernels.records import COVER_BITS, MAX_WIRES, WORD_BITS, X, Y, Z
from qcompile.mapping.memory.target import Target

_MOST_LOGICAL_BITS = 24
"""More logical operators than this are told apart by a hash."""


@lru_cache(maxsize=4)
def check_tables(target: Target) -> dict[str, Any] | None:
    """The fields of the record `Checks`. None if a sector has more generators than a word has bits."""
    code, n, css = target.code, target.code.n, target.css
    if css:
        generators = [[*code.gauge_x, *(row for row in code.stabilizer_basis if row.x)]]
        generators += [[*code.gauge_z, *(row for row in code.stabilizer_basis if row.z)]]
        logicals = [code.logical_z, code.logical_x]
    else:
        generators = [[*code.gauge_x, *code.gauge_z, *code.stabilizer_basis]] * 2
        logicals = [code.logical_x + code.logical_z] * 2
    if max(map(len, generators)) > WORD_BITS or n > MAX_WIRES:
        return None

    first_spare, logical_bits, gauge_bits = n + n % 2, min(len(logicals[0]), _MOST_LOGICAL_BITS), code.r * (2 - css)
    harm, factors, digests = (np.zeros((3 * MAX_WIRES, 4), np.int64) for _ in range(3))
    for sector, letter in enumerate((X, Z)):
        singles = [Pauli(n, x=(letter == X) << qubit, z=(letter == Z) << qubit) for qubit in range(n)]
        flipped = anticommutation_masks(singles, logicals[sector])
        flipped = _hashed(flipped, logical_bits, seed=0) if logical_bits < len(logicals[sector]) else flipped
        seen = _hashed(anticommutation_masks(singles, code.stabilizer_basis), WORD_BITS - logical_bits, seed=1)
        harm[:n, letter] = [high << logical_bits | low for high, low in zip(seen, flipped, strict=True)]
        # Any way to extend the generators to a basis will do, since only products of generators are ever read.
        span = Span([*(row.vector for row in generators[sector]), *(1 << bit for bit in range(2 * n))])
        own = (1 << len(generators[sector])) - 1
        factors[:n, letter] = [(span.express(single.vector) or 0) & own for single in singles]
    rng = Random(2)
    for role in range(first_spare, len(harm)):
        harm[role, Z - role % 2] = rng.randrange(1, 1 << WORD_BITS - logical_bits) << logical_bits

    # A digest has a hash of the harm, and below it one bit for each stabilizer, as long as there are bits.
    for letter in (X, Z):
        shift = (len(generators[0]) - gauge_bits) * (css and letter == Z)
        digests[:, letter] = np.array(_hashed(harm[:, letter].tolist(), WORD_BITS - COVER_BITS, seed=3)) << COVER_BITS
        words = factors[:n, letter].tolist()
        digests[:n, letter] |= [(word >> gauge_bits << shift) % (1 << COVER_BITS) for word in words]
    for table in (harm, factors, digests):
        table[:, Y] = table[:, X] ^ table[:, Z]
    numbers = {"css": css, "first_spare": first_spare, "logical_bits": logical_bits, "gauge_bits": gauge_bits}
    return numbers | {"generators": list(map(len, generators)), "harm": harm, "factors": factors, "digests": digests}


def _hashed(masks: Sequence[int], bits: int, seed: int) -> list[int]:
    """A random linear map, which depends on the seed alone: the hash of a sum is the sum of the hashes."""
    rng = Random(seed)
    keys = [rng.randrange(1, 1 << bits) for _ in range(max(masks).bit_length())]
    return [reduce(xor, (keys[at] for at in set_bits(mask)), 0) for mask in masks]
