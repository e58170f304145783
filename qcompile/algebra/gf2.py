"""Linear algebra over GF(2). A vector is a Python integer; bit j is column j."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

_BLOCK = 512


def set_bits(vector: int) -> Iterator[int]:
    """Yield the positions of the ones, lowest first."""
    while vector:
        lowest = vector & -vector
        yield lowest.bit_length() - 1
        vector ^= lowest


def to_matrix(rows: Sequence[int], width: int) -> NDArray[np.uint8]:
    """Unpack vectors into a matrix of zeros and ones, a row each."""
    size = (width + 7) // 8
    packed = np.frombuffer(b"".join(row.to_bytes(size, "little") for row in rows), dtype=np.uint8)
    return np.unpackbits(packed.reshape(len(rows), size), axis=1, count=width, bitorder="little")


def from_matrix(matrix: NDArray[np.uint8] | NDArray[np.bool_]) -> list[int]:
    """Pack each row of a matrix of zeros and ones into a vector."""
    return [int.from_bytes(row.tobytes(), "little") for row in np.packbits(matrix, axis=1, bitorder="little")]


def transpose(rows: Sequence[int], width: int) -> list[int]:
    """Return the columns: bit i of column j is bit j of row i."""
    # A block of rows at a time, since unpacking takes a byte for each bit.
    packed = np.zeros((width, (len(rows) + 7) // 8), dtype=np.uint8)
    for first in range(0, len(rows), _BLOCK):
        block = np.ascontiguousarray(to_matrix(rows[first : first + _BLOCK], width).T)
        packed[:, first // 8 : (first + _BLOCK) // 8] = np.packbits(block, axis=1, bitorder="little")
    return [int.from_bytes(column.tobytes(), "little") for column in packed]


class Span:
    """A growing subspace that remembers how each of its vectors is made from the rows offered to it."""

    def __init__(self, rows: Iterable[int] = ()) -> None:
        self._by_top_bit: dict[int, tuple[int, int]] = {}
        self._offered = 0
        for row in rows:
            self.add(row)

    def __len__(self) -> int:
        return len(self._by_top_bit)

    def __contains__(self, vector: int) -> bool:
        return self.express(vector) is not None

    @property
    def basis(self) -> list[int]:
        """Vectors with distinct top bits."""
        return [vector for vector, _ in self._by_top_bit.values()]

    def add(self, vector: int) -> bool:
        """Offer the next row, and say whether it was independent of the earlier ones."""
        rest, recipe = self._reduce(vector)
        if rest:
            self._by_top_bit[rest.bit_length()] = rest, recipe | 1 << self._offered
        self._offered += 1
        return bool(rest)

    def express(self, vector: int) -> int | None:
        """Return a mask of the offered rows that sum to the vector, or None if it lies outside."""
        rest, recipe = self._reduce(vector)
        return None if rest else recipe

    def _reduce(self, vector: int) -> tuple[int, int]:
        recipe = 0
        while found := self._by_top_bit.get(vector.bit_length()):
            vector ^= found[0]
            recipe ^= found[1]
        return vector, recipe


def dependencies(rows: Iterable[int]) -> list[int]:
    """Return a basis of the sets of rows that sum to zero, each as a mask over the rows."""
    span, found = Span(), []
    for index, row in enumerate(rows):
        if (recipe := span.express(row)) is not None:
            found.append(recipe | 1 << index)
        span.add(row)
    return found


def solve(rows: Sequence[int], parities: int, width: int) -> int | None:
    """Return a vector whose overlap with row i has the parity of bit i of `parities`, or None if there is none."""
    return Span(transpose(rows, width)).express(parities) if parities else 0
