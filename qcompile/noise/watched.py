"""The operators whose values an encoder promises, and the faults that change them."""

from __future__ import annotations

import random
from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from qcompile.algebra.gf2 import to_matrix
from qcompile.algebra.pauli import Pauli
from qcompile.codes.fixing import OPEN, logical_qubits, state_stabilizer
from qcompile.ir.encoder import Encoder
from qcompile.noise.effects import CircuitSites, Masks, trace
from qcompile.noise.schedule import schedule

_LOGICAL_BITS, _SYNDROME_BITS = 22, 41
"""The two parts of a digest, which fill a signed 64-bit integer."""

_BLOCK = 256


def promised_logicals(encoder: Encoder) -> list[Pauli]:
    """X and Z of each logical qubit that is an input, and the operator that fixes each of the others."""
    qubits = logical_qubits(encoder.code, encoder.state)
    return [row for symbol, x, z in qubits for row in ((x, z) if symbol == OPEN else (state_stabilizer(symbol, x, z),))]


def with_checks(
    on_outputs: Mapping[int, tuple[int, int]], checks: Sequence[Sequence[int]], masks: Sequence[int]
) -> dict[int, tuple[int, int]]:
    """Add the effects of X and Z on each flag, given a mask for each check."""
    at_end = dict(on_outputs)
    for check, mask in zip(checks, masks, strict=True):
        for flag in check:
            at_end[flag] = at_end.get(flag, (0, 0))[0] ^ mask, 0
    return at_end


def is_undetected(digests: Masks) -> Masks:
    """Whether each of `digested_sites`' faults changes the logical state, and no stabilizer or check."""
    undetected: Masks = (digests != 0) & (digests >> _LOGICAL_BITS == 0)
    return undetected


def digested_sites(encoder: Encoder) -> CircuitSites:
    """An encoder's faults, with a digest in place of each effect: one word, however large the code is.

    The first operators have a bit each and later ones a random mask. So a digest is exact for a small code, and
    misleads for about one fault in four million of a large one.
    """
    logicals, stabilizers = promised_logicals(encoder), encoder.code.stabilizer_basis
    detectors = [mask << _LOGICAL_BITS for mask in _digests(len(stabilizers) + len(encoder.checks), _SYNDROME_BITS)]
    digests = [*_digests(len(logicals), _LOGICAL_BITS), *detectors[: len(stabilizers)]]
    rows, n = [*logicals, *stabilizers], encoder.code.n
    of_x, of_z = (_columns(parts, digests, n) for parts in ([row.z for row in rows], [row.x for row in rows]))
    on_outputs = dict(zip(encoder.outputs, zip(of_x, of_z, strict=True), strict=True))
    at_end = with_checks(on_outputs, encoder.checks, detectors[len(stabilizers) :])
    return trace(schedule(encoder.program()), at_end, _LOGICAL_BITS + _SYNDROME_BITS)


@cache
def _digests(count: int, bits: int) -> tuple[int, ...]:
    rng = random.Random(0)
    return tuple(1 << index if index < bits else rng.getrandbits(bits) for index in range(count))


def _columns(rows: Sequence[int], digests: Sequence[int], width: int) -> list[int]:
    """For each column, the sum of the digests of the rows that have a one in it."""
    columns = np.zeros(width, dtype=np.int64)
    for first in range(0, len(rows), _BLOCK):
        row, column = np.nonzero(to_matrix(rows[first : first + _BLOCK], width))
        np.bitwise_xor.at(columns, column, np.array(digests[first : first + _BLOCK], dtype=np.int64)[row])
    return list(columns.tolist())
