"""Batches of shots as matrices: a row for each shot, packed eight bits to a byte with bit 0 lowest."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from qcompile.algebra.gf2 import transpose

Packed = NDArray[np.uint8]
Bits = NDArray[np.bool_]
Weights = NDArray[np.float64]

_BITS_IN_A_BATCH = 1 << 23
_FIRST_BATCH, _LEAST_BATCH = 1 << 10, 1 << 8


class ParityReader:
    """Sums chosen bits of each row, by a table for each of its bytes."""

    def __init__(self, masks: Sequence[int], width: int) -> None:
        size = 8 * (len(masks) // 64 + 1)
        of_bit = pack(transpose(masks, 8 * -(-width // 8)), 8 * size).view(np.uint64).reshape(-1, 8, size // 8)
        self._tables = np.zeros((len(of_bit), 1, size // 8), dtype=np.uint64)
        for bit in range(8):
            self._tables = np.concatenate([self._tables, self._tables ^ of_bit[:, bit, None]], axis=1)

    def __call__(self, rows: Packed) -> Packed:
        sums = np.zeros((len(rows), self._tables.shape[2]), dtype=np.uint64)
        for table, column in zip(self._tables, rows.T, strict=True):
            sums ^= table.take(column, axis=0)
        return sums.view(np.uint8)


def pack(masks: Sequence[int], width: int) -> Packed:
    size = -(-width // 8)
    joined = b"".join(mask.to_bytes(size, "little") for mask in masks)
    return np.frombuffer(joined, dtype=np.uint8).reshape(len(masks), size)


def unpack(rows: Packed, width: int) -> Bits:
    return np.unpackbits(rows, axis=1, count=width, bitorder="little").view(np.bool_)


def distinct_rows(rows: Packed, width: int, weights: Weights | None = None) -> tuple[Bits, Weights]:
    """Each row once, unpacked, with its total weight; by default, with its count."""
    size = max(8, rows.shape[1])
    rows = np.pad(rows, ((0, 0), (0, 8 - rows.shape[1]))) if rows.shape[1] < 8 else np.ascontiguousarray(rows)
    keys = rows.view(np.uint64 if size == 8 else f"V{size}").ravel()
    if weights is None:
        found, totals = np.unique(keys, return_counts=True)
    else:
        found, index = np.unique(keys, return_inverse=True)
        totals = np.bincount(index, weights)
    return unpack(found.view(np.uint8).reshape(-1, size), width), totals.astype(np.float64)


def batch_sizes(shots: int, width: int, *, slow: bool) -> Iterator[int]:
    """Batches that bound the memory. They start small, and stay so for a slow decoder, so that progress shows."""
    largest = max(_LEAST_BATCH // (8 if slow else 1), _BITS_IN_A_BATCH // max(width, 32) // (128 if slow else 1))
    size = min(_FIRST_BATCH, largest)
    while shots > 0:
        yield min(size, shots)
        shots, size = shots - size, min(4 * size, largest)
