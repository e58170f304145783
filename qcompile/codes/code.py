"""One type for stabilizer and subsystem codes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from numbers import Integral, Number
from typing import Any

from qcompile._support.limits import MAX_ROWS, check_limit
from qcompile.algebra.gf2 import set_bits
from qcompile.algebra.pauli import Pauli, product
from qcompile.algebra.standard_form import reduce_to_standard_form
from qcompile.algebra.symplectic import anticommutation_masks, centralizer, hyperbolic_pairs, independent, partners
from qcompile.codes.checks import check_blocks, check_lengths, check_logicals, check_stabilizers
from qcompile.codes.distance import code_distance
from qcompile.codes.parameters import DISTANCE_STEPS, Distance, gauge_qubits_in_words
from qcompile.errors import InputError, InvalidCodeError, quoted
from qcompile.plugins import implementation

Rows = Iterable[Any]
"""Pauli strings, `Pauli`s, or the Paulis of Stim, Cirq, pytket or Qiskit."""

_KINDS = {"stabilizers": "stabilizer", "gauge": "gauge operator", "logical_x": "logical X", "logical_z": "logical Z"}
_MANY_LOGICALS = 300
"""Pairing more of them makes them heavy, in cubic time. The standard form has light ones."""


@dataclass(frozen=True, init=False, repr=False)
class Code:
    """An immutable stabilizer or subsystem code, with signs. Qubit 0 is the leftmost letter.

    Any generators will do: redundant stabilizers, unpaired gauge operators, or a gauge group alone. A stabilizer
    that is derived from gauge generators takes the sign of their product. Logical operators must be bare; those
    that are given are kept exactly, and the rest are derived. A row is a Pauli string, a `Pauli`, or a Pauli of Stim,
    Cirq, pytket or Qiskit; `load_code` reads matrices and files.

    >>> Code(gauge=["XXII", "IIXX", "ZIZI", "IZIZ"])
    <Code [[4,1]] with 1 gauge qubit>

    Attributes:
        stabilizers: The rows as given, then any that only the gauge group implies.
        gauge: The gauge generators as given.
        stabilizer_basis: The n - k - r independent members of `stabilizers`.
        redundant_rows: Indices of the stabilizers that are products of earlier ones.
        gauge_x, gauge_z: r hyperbolic pairs that generate the gauge group with the stabilizers.
        logical_x, logical_z: k pairs of bare logical operators.
        logicals_given: False if the logical basis was derived, so that the compiler may choose another.
        blocks: The qubits fall into so many equal parts, each of which is decoded by itself.
    """

    name: str
    n: int
    stabilizers: tuple[Pauli, ...]
    gauge: tuple[Pauli, ...]
    logical_x: tuple[Pauli, ...]
    logical_z: tuple[Pauli, ...]
    logicals_given: bool = field(compare=False)
    stabilizer_basis: tuple[Pauli, ...] = field(compare=False)
    redundant_rows: tuple[int, ...] = field(compare=False)
    gauge_x: tuple[Pauli, ...] = field(compare=False)
    gauge_z: tuple[Pauli, ...] = field(compare=False)
    blocks: int

    def __init__(
        self,
        stabilizers: Rows = (),
        *,
        gauge: Rows = (),
        logical_x: Rows = (),
        logical_z: Rows = (),
        name: str = "",
        blocks: int = 1,
    ) -> None:
        if not isinstance(name, str):
            raise InvalidCodeError(f"the name of a code must be a string, not {quoted(name)}.")
        groups = _parse_groups(dict(zip(_KINDS, (stabilizers, gauge, logical_x, logical_z), strict=True)))
        n = check_lengths(groups)
        checks, generators, xs, zs = groups.values()
        redundant = check_stabilizers(checks, generators)

        pairs, centre = hyperbolic_pairs(generators)
        # A generator that is central as it stands keeps its own sign, so it goes before the products.
        central = [
            g for g, mask in zip(generators, anticommutation_masks(generators, generators), strict=True) if not mask
        ]
        checks = (*checks, *independent(central + centre, modulo=checks))
        basis = tuple(independent(checks))
        gauge_x, gauge_z = _split_pairs(pairs)

        check_logicals(xs, zs, checks, generators, k=n - len(basis) - len(pairs))
        logicals_given = bool(xs or zs)
        if not logicals_given and not 0 < n - len(basis) - len(pairs) <= _MANY_LOGICALS:
            xs, zs = _light_logicals(basis, gauge_x, gauge_z, n)
        elif not (xs and zs):
            xs, zs = _complete_logicals(xs, zs, basis, generators, n)
        check_blocks(blocks, n, [*checks, *generators] if xs else [])
        vars(self).update(
            blocks=int(blocks),
            name=name,
            n=n,
            stabilizers=checks,
            gauge=tuple(generators),
            logical_x=tuple(xs),
            logical_z=tuple(zs),
            logicals_given=logicals_given,
            stabilizer_basis=basis,
            redundant_rows=redundant,
            gauge_x=gauge_x,
            gauge_z=gauge_z,
        )

    @property
    def k(self) -> int:
        """The number of logical qubits."""
        return len(self.logical_x)

    @property
    def r(self) -> int:
        """The number of gauge qubits."""
        return len(self.gauge_x)

    @property
    def label(self) -> str:
        """The text `[[7,1]]`, or `[[4,1]] with 1 gauge qubit`, or `[[14,2]] in 2 blocks`."""
        return f"[[{self.n},{self.k}]]{gauge_qubits_in_words(self.r)}" + f" in {self.blocks} blocks" * (self.blocks > 1)

    @property
    def parameters(self) -> str:
        """The text [[n,k,r]], for programs that parse it. Show people `label`: they would take r for the distance."""
        return f"[[{self.n},{self.k},{self.r}]]"

    def distance(self, steps: int = DISTANCE_STEPS) -> Distance:
        """Bound the least weight of a dressed logical operator; for k = 0, of a stabilizer or gauge operator.

        The bounds meet if a search of this many steps settles it. A million steps take about a second.

        >>> int(Code(["XXXX", "ZZZZ"]).distance())
        2
        """
        if not isinstance(steps, Integral) or int(steps) < 1:
            raise InputError(f"steps must be a whole number above 0, not {quoted(steps)}.")
        return code_distance(self, int(steps))

    def with_logicals(self, logical_x: Rows, logical_z: Rows) -> Code:
        """The same code in another logical basis."""
        return Code(
            self.stabilizers,
            gauge=self.gauge,
            logical_x=logical_x,
            logical_z=logical_z,
            name=self.name,
            blocks=self.blocks,
        )

    def to_dict(self) -> dict[str, Any]:
        """The code as code JSON. Derived logicals are left out, so that the choice stays open."""
        rows = {"stabilizers": self.stabilizers, "gauge": self.gauge}
        if self.logicals_given:
            rows |= {"logical_x": self.logical_x, "logical_z": self.logical_z}
        head = {"name": self.name, "blocks": self.blocks} if self.blocks > 1 else {"name": self.name}
        return head | {key: list(map(str, group)) for key, group in rows.items() if group or key == "stabilizers"}

    def __repr__(self) -> str:
        return f"<Code {self.name}{' ' * bool(self.name)}{self.label}>"


def _parse_groups(given: Mapping[str, Rows]) -> dict[str, Sequence[Pauli]]:
    """The operators of each kind. Anything but lists of strings and Paulis goes to the readers."""
    groups = {key: _listed(_KINDS[key], rows) for key, rows in given.items()}
    if not all(
        isinstance(rows, list) and all(isinstance(row, Pauli | str) for row in rows) for rows in groups.values()
    ):
        groups = implementation("code-operators")(groups)
    return {_KINDS[key]: [_parsed(_KINDS[key], *row) for row in enumerate(rows)] for key, rows in groups.items()}


def _listed(kind: str, rows: Rows) -> Rows:
    if isinstance(rows, str | bytes | Pauli):
        raise InvalidCodeError(f"each {kind} must be an item of a list, such as ['XXXX', 'ZZZZ']; got {quoted(rows)}.")
    if not isinstance(rows, list | tuple | Iterator):
        return rows
    listed = list(islice(rows, MAX_ROWS + 1))
    check_limit(len(listed), MAX_ROWS, "rows", "the code")
    for index, row in enumerate(listed):
        if row is None or isinstance(row, Number):
            raise InvalidCodeError(f"{kind} {index} must be a Pauli string such as 'XZZXI'; got {quoted(row)}.")
    return listed


def _parsed(kind: str, index: int, row: Pauli | str) -> Pauli:
    try:
        return Pauli.parse(row) if isinstance(row, str) else row
    except ValueError as error:
        raise InvalidCodeError(f"{kind} {index}: {error}.") from None


def _split_pairs(pairs: Sequence[tuple[Pauli, Pauli]]) -> tuple[tuple[Pauli, ...], tuple[Pauli, ...]]:
    """Call the first of each pair x and the second z, unless their letters say the opposite."""
    ordered = [(b, a) if not a.x or not b.z else (a, b) for a, b in pairs]
    return tuple(x for x, _ in ordered), tuple(z for _, z in ordered)


def _light_logicals(
    stabilizers: Sequence[Pauli], gauge_x: Sequence[Pauli], gauge_z: Sequence[Pauli], n: int
) -> tuple[Sequence[Pauli], Sequence[Pauli]]:
    """Those of the standard form with the gauge fixed, times the fixed operators that make them bare."""
    if len(stabilizers) + len(gauge_z) == n:
        return (), ()
    form = reduce_to_standard_form([*stabilizers, *gauge_z], n)
    rows = form.encoded_x + form.encoded_z
    clashes = anticommutation_masks(rows, gauge_x)
    bare = (product([row, *(gauge_z[at] for at in set_bits(mask))], n) for row, mask in zip(rows, clashes, strict=True))
    found = [Pauli(n, row.x, row.z) for row in bare]
    return found[: len(form.encoded_x)], found[len(form.encoded_x) :]


def _complete_logicals(
    xs: Sequence[Pauli], zs: Sequence[Pauli], stabilizers: Sequence[Pauli], gauge: Sequence[Pauli], n: int
) -> tuple[Sequence[Pauli], Sequence[Pauli]]:
    pool = independent(centralizer([*stabilizers, *gauge], n), modulo=stabilizers)
    if xs:
        return xs, partners(xs, pool)
    if zs:
        return partners(zs, pool), zs
    xs, zs = _split_pairs(hyperbolic_pairs(pool)[0])
    return [Pauli(n, p.x, p.z) for p in xs], [Pauli(n, p.x, p.z) for p in zs]
