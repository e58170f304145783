"""Codes from classical codes, cyclic shifts and concatenation."""

from __future__ import annotations

from itertools import combinations

from qcompile.algebra.gf2 import set_bits
from qcompile.algebra.pauli import Pauli
from qcompile.codes.catalog.css import css_code
from qcompile.codes.code import Code


def cyclic(word: str, n: int) -> Code:
    """The code of one logical qubit whose stabilizers are the shifts of a word, with transversal logicals."""
    row = word.ljust(n, "I")
    shifts = [row[n - shift :] + row[: n - shift] for shift in range(n - 1)]
    return Code(shifts, logical_x=["X" * n], logical_z=["Z" * n])


def repetition(n: int) -> Code:
    return css_code(n, ([], [(q, q + 1) for q in range(n - 1)]), logicals=([range(n)], [[0]]))


def cat(n: int) -> Code:
    return css_code(n, ([range(n)], [(q, q + 1) for q in range(n - 1)]))


def iceberg(n: int) -> Code:
    """Logical qubit i is X on qubits i and n - 2, and Z on qubits i and n - 1."""
    data = range(n - 2)
    return css_code(n, ([range(n)], [range(n)]), logicals=([(q, n - 2) for q in data], [(q, n - 1) for q in data]))


def shor() -> Code:
    pairs = [(q, q + 1) for q in range(9) if q % 3 < 2]
    return css_code(9, ([range(6), range(3, 9)], pairs), logicals=([range(3)], [range(0, 9, 3)]))


def four_qubit_subsystem() -> Code:
    """The [[4,2,2]] code with one of its logical qubits left as gauge."""
    return css_code(4, ([range(4)], [range(4)]), gauge=([(1, 3)], [(2, 3)]), logicals=([(2, 3)], [(1, 3)]))


def carbon() -> Code:
    """Three [[4,2,2]] blocks under a [[6,2,2]] code. Qubit q is in block q mod 3.

    A block has three logical operators of each letter, on its first qubit and one other. An outer X check takes the
    same one from every block, and an outer Z check steps through all three.
    """
    inner = [range(block, 12, 3) for block in range(3)]

    def outer(first: int, step: int) -> list[int]:
        return [q for block in range(3) for q in (block, block + 3 * (1 + (first + step * block) % 3))]

    return css_code(12, ([*inner, outer(0, 0), outer(1, 0)], [*inner, outer(0, 1), outer(1, 1)]))


def golay() -> Code:
    """Both kinds of check are the even words of the cyclic Golay code: the multiples of (1 + x) g(x)."""
    generator = sum(1 << power for power in (0, 1, 5, 6, 7, 9, 11))
    checks = [list(set_bits((generator ^ generator << 1) << shift)) for shift in range(11)]
    logical = list(set_bits(generator))
    return css_code(23, (checks, checks), logicals=([logical], [logical]))


def gottesman_8() -> Code:
    """Three checks spell out the position of an X error, and a linear map of the position of a Z error."""

    def parities(bits: int) -> int:
        return sum(((qubit & bits).bit_count() & 1) << qubit for qubit in range(8))

    locators = [Pauli(8, parities(x), parities(z)) for x, z in ((0b101, 0b100), (0b001, 0b010), (0b111, 0b001))]
    return Code(
        ["X" * 8, "Z" * 8, *locators],
        logical_x=["XXIIIZIZ", "XIXZIIZI", "XIIZXZII"],
        logical_z=[Pauli(8, z=parities(1 << bit)) for bit in range(3)],
    )


def hamming(n: int) -> Code:
    checks = _monomials(n, degree=1)
    return css_code(n, (checks, checks))


def steane() -> Code:
    checks = _monomials(7, degree=1)
    return css_code(7, (checks, checks), logicals=([range(3)], [range(3)]))


def reed_muller_15() -> Code:
    cells, faces = _monomials(15, degree=1), _monomials(15, degree=2)
    return css_code(15, (cells, cells + faces), logicals=([range(7)], [range(3)]))


def gauge_color_15() -> Code:
    cells, faces = _monomials(15, degree=1), _monomials(15, degree=2)
    return css_code(15, (cells, cells), gauge=(faces, faces), logicals=([range(7)], [range(7)]))


def _monomials(n: int, degree: int) -> list[list[int]]:
    """Rows of a punctured Reed-Muller code: for each choice of bits, the qubits q for which q + 1 has them all."""
    return [
        [q for q in range(n) if all(q + 1 >> bit & 1 for bit in bits)]
        for bits in combinations(range(n.bit_length()), degree)
    ]
