"""Signed Hermitian Pauli operators."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import stim

from qcompile.algebra.gf2 import from_matrix, set_bits, to_matrix

_X_BITS = str.maketrans("I_XYZ", "00110")
_Z_BITS = str.maketrans("I_XYZ", "00011")
_LETTERS = np.frombuffer(b"IXZY", dtype=np.uint8)
# Up to this weight, moving the letters one by one beats unpacking the whole register.
_FEW_LETTERS = 32


@dataclass(frozen=True, slots=True, repr=False)
class Pauli:
    """A product of I, X, Y and Z with a sign. Bit j of `x` and `z` is qubit j; both set is the Hermitian Y.

    >>> print(Pauli.parse("XX") * Pauli.parse("ZZ"))
    -YY
    """

    num_qubits: int
    x: int = 0
    z: int = 0
    negative: bool = False

    @classmethod
    def parse(cls, text: str) -> Pauli:
        """Read an optional sign, then one of `I_XYZ` per qubit, qubit 0 first. Raises ValueError otherwise."""
        body = text[1:] if text.startswith(("+", "-")) else text
        if not body or body.strip("I_XYZ"):
            raise ValueError(f"{text[:80]!r} is not a Pauli string: expected a sign, then I, X, Y or Z for each qubit")
        body = body[::-1]
        return cls(len(body), int(body.translate(_X_BITS), 2), int(body.translate(_Z_BITS), 2), text[0] == "-")

    @classmethod
    def from_vector(cls, num_qubits: int, vector: int) -> Pauli:
        """The positive operator with this `vector`."""
        return cls(num_qubits, vector & (1 << num_qubits) - 1, vector >> num_qubits)

    @classmethod
    def from_stim(cls, pauli: stim.PauliString) -> Pauli:
        if pauli.sign.imag:
            raise ValueError(f"{pauli} has an imaginary sign")
        x, z = (int.from_bytes(part.tobytes(), "little") for part in pauli.to_numpy(bit_packed=True))
        return cls(len(pauli), x, z, pauli.sign == -1)

    def to_stim(self) -> stim.PauliString:
        xs, zs = (
            np.frombuffer(half.to_bytes((self.num_qubits + 7) // 8, "little"), np.uint8) for half in (self.x, self.z)
        )
        sign = -1 if self.negative else 1
        return stim.PauliString.from_numpy(xs=xs, zs=zs, sign=sign, num_qubits=self.num_qubits)

    @property
    def vector(self) -> int:
        """The X bits, then the Z bits, without the sign."""
        return self.x | self.z << self.num_qubits

    @property
    def support(self) -> tuple[int, ...]:
        return tuple(set_bits(self.x | self.z))

    @property
    def weight(self) -> int:
        return (self.x | self.z).bit_count()

    def letter(self, qubit: int) -> str:
        return "IXZY"[(self.x >> qubit & 1) + 2 * (self.z >> qubit & 1)]

    def factors(self) -> list[str]:
        """Each letter but I with its qubit, such as `X3`, for writing a wide operator briefly."""
        return [f"{self.letter(qubit)}{qubit}" for qubit in self.support]

    def commutes(self, other: Pauli) -> bool:
        return not (self.x & other.z ^ self.z & other.x).bit_count() & 1

    def placed(self, qubits: Sequence[int], num_qubits: int) -> Pauli:
        """The same operator in a register of `num_qubits`, its qubit j moved to `qubits[j]`."""
        if self.weight <= _FEW_LETTERS:
            x, z = (sum(1 << int(qubits[qubit]) for qubit in set_bits(half)) for half in (self.x, self.z))
            return Pauli(num_qubits, x, z, self.negative)
        bits = np.zeros((2, num_qubits), dtype=np.uint8)
        bits[:, qubits] = to_matrix([self.x, self.z], self.num_qubits)
        x, z = from_matrix(bits)
        return Pauli(num_qubits, x, z, self.negative)

    def __mul__(self, other: Pauli) -> Pauli:
        """The product, times i if the factors anticommute, so that it is Hermitian: X * Z is Y."""
        x, z = self.x ^ other.x, self.z ^ other.z
        quarter_turns = (
            (self.x & self.z).bit_count()
            + (other.x & other.z).bit_count()
            - (x & z).bit_count()
            + 2 * (self.z & other.x).bit_count()
        )
        return Pauli(self.num_qubits, x, z, self.negative ^ other.negative ^ bool(quarter_turns + 1 & 2))

    def __neg__(self) -> Pauli:
        return Pauli(self.num_qubits, self.x, self.z, not self.negative)

    def __str__(self) -> str:
        x, z = to_matrix([self.x, self.z], self.num_qubits)
        return "-" * self.negative + bytes(_LETTERS[x + 2 * z]).decode()

    def __repr__(self) -> str:
        return f"Pauli.parse({str(self)!r})"


def product(factors: Iterable[Pauli], num_qubits: int) -> Pauli:
    """Multiply from left to right."""
    result = Pauli(num_qubits)
    for factor in factors:
        result *= factor
    return result
