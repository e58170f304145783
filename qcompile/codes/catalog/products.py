"""Low-density codes from products of cyclic codes."""

from __future__ import annotations

import re
from itertools import product

from qcompile.codes.catalog.css import css_code
from qcompile.codes.code import Code
from qcompile.errors import InvalidCodeError, quoted

_GROSS = "x3+y+y2", "y3+x+x2"

PUBLISHED_BICYCLES = {
    72: (6, 6, *_GROSS),
    90: (15, 3, "x9+y+y2", "1+x2+x7"),
    108: (9, 6, *_GROSS),
    144: (6, 12, *_GROSS),  # The published 12 by 6, with x and y, and the two halves, exchanged.
    288: (12, 12, "x3+y2+y7", "y3+x+x2"),
    360: (30, 6, "x9+y+y2", "y3+x25+x26"),
    756: (21, 18, "x3+y10+y17", "y5+x3+x19"),
}
"""By their length, the codes of Bravyi, Cross, Gambetta, Maslov, Rall and Yoder (arXiv:2308.07915)."""


def bivariate_bicycle(x_order: int, y_order: int, a: str, b: str) -> Code:
    """Hx = [A|B] and Hz = [B^T|A^T], for polynomials A and B in two commuting cyclic shifts x and y."""
    half = x_order * y_order

    def checks(left: str, right: str, direction: int) -> list[list[int]]:
        terms = [(offset, *term) for offset, polynomial in ((0, left), (half, right)) for term in _terms(polynomial)]
        return [
            [
                offset + (i + direction * dx) % x_order * y_order + (j + direction * dy) % y_order
                for offset, dx, dy in terms
            ]
            for i, j in product(range(x_order), range(y_order))
        ]

    return css_code(2 * half, (checks(a, b, 1), checks(b, a, -1)))


def shyps_49() -> Code:
    """The subsystem hypergraph product of the [7,3,4] simplex code with itself, on a 7 by 7 grid."""
    parity_checks = [[(shift + power) % 7 for power in (0, 1, 3)] for shift in range(7)]
    words = [[(shift + power) % 7 for power in (0, 2, 3, 4)] for shift in range(7)]
    # The word that holds only the i-th of the first three bits, so that logical X and Z come in pairs.
    basis = [next(word for word in words if {bit for bit in word if bit < 3} == {i}) for i in range(3)]
    single = [[bit] for bit in range(7)]

    def tensor(rows: list[list[int]], columns: list[list[int]]) -> list[list[int]]:
        return [[7 * r + c for r in row for c in column] for row in rows for column in columns]

    return css_code(
        49,
        (tensor(parity_checks, basis), tensor(basis, parity_checks)),
        gauge=(tensor(parity_checks, single), tensor(single, parity_checks)),
        logicals=(tensor(single[:3], basis), tensor(basis, single[:3])),
    )


def _terms(polynomial: str) -> list[tuple[int, int]]:
    """The powers of x and y in each term of a polynomial such as 1+x2+xy3."""
    terms = []
    for term in re.sub(r"[*^ ]", "", polynomial).split("+"):
        if not term or not (match := re.fullmatch(r"1|(x\d{0,9})?(y\d{0,9})?", term)):
            raise InvalidCodeError(f"{quoted(term)} is not a term in x and y. Write a polynomial such as 1+x2+xy3.")
        x, y = (int(factor[1:] or 1) if factor else 0 for factor in match.groups())
        terms.append((x, y))
    return terms
