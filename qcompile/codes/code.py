"""One type for stabilizer and subsystem codes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from qcompile.algebra.pauli import Pauli
from qcompile.algebra.symplectic import anticommutation_masks, centralizer, hyperbolic_pairs, independent, partners
from qcompile.codes.checks import check_lengths, check_logicals, check_stabilizers
from qcompile.errors import InvalidCodeError

Rows = Iterable[Pauli | str]


@dataclass(frozen=True, init=False, repr=False)
class Code:
    """An immutable stabilizer or subsystem code, with signs. Qubit 0 is the leftmost letter.

    Any generators will do: redundant stabilizers, unpaired gauge operators, or a gauge group alone. A stabilizer
    that is derived from gauge generators takes the sign of their product. Logical operators must be bare; those
    that are given are kept exactly, and the rest are derived.

    >>> Code(gauge=["XXII", "IIXX", "ZIZI", "IZIZ"])
    <Code [[4,1,1]]>

    Attributes:
        stabilizers: The rows as given, then any that only the gauge group implies.
        gauge: The gauge generators as given.
        stabilizer_basis: The n - k - r independent members of `stabilizers`.
        redundant_rows: Indices of the stabilizers that are products of earlier ones.
        gauge_x, gauge_z: r hyperbolic pairs that generate the gauge group with the stabilizers.
        logical_x, logical_z: k pairs of bare logical operators.
        logicals_given: False if the logical basis was derived, so that the compiler may choose another.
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

    def __init__(
        self, stabilizers: Rows = (), *, gauge: Rows = (), logical_x: Rows = (), logical_z: Rows = (), name: str = ""
    ) -> None:
        given = {"stabilizer": stabilizers, "gauge operator": gauge, "logical X": logical_x, "logical Z": logical_z}
        groups = {kind: _parse_rows(kind, rows) for kind, rows in given.items()}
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
        if not (xs and zs):
            xs, zs = _complete_logicals(xs, zs, basis, generators, n)
        vars(self).update(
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
    def parameters(self) -> str:
        """The text [[n,k,r]]."""
        return f"[[{self.n},{self.k},{self.r}]]"

    def with_logicals(self, logical_x: Rows, logical_z: Rows) -> Code:
        """The same code in another logical basis."""
        return Code(self.stabilizers, gauge=self.gauge, logical_x=logical_x, logical_z=logical_z, name=self.name)

    def to_dict(self) -> dict[str, Any]:
        """The code as code JSON. Derived logicals are left out, so that the choice stays open."""
        rows = {"stabilizers": self.stabilizers, "gauge": self.gauge}
        if self.logicals_given:
            rows |= {"logical_x": self.logical_x, "logical_z": self.logical_z}
        return {"name": self.name} | {
            key: list(map(str, group)) for key, group in rows.items() if group or key == "stabilizers"
        }

    def __repr__(self) -> str:
        return f"<Code {self.name}{' ' * bool(self.name)}{self.parameters}>"


def _parse_rows(kind: str, rows: Rows) -> Sequence[Pauli]:
    if isinstance(rows, str) or not isinstance(rows, Iterable):
        raise InvalidCodeError(f"each {kind} must be an item of a list, such as ['XXXX', 'ZZZZ']; got {rows!r:.80}.")
    parsed = []
    for index, row in enumerate(rows):
        if not isinstance(row, Pauli | str):
            raise InvalidCodeError(f"{kind} {index} must be a Pauli string such as 'XZZXI'; got {row!r:.80}.")
        try:
            parsed.append(Pauli.parse(row) if isinstance(row, str) else row)
        except ValueError as error:
            raise InvalidCodeError(f"{kind} {index}: {error}.") from None
    return parsed


def _split_pairs(pairs: Sequence[tuple[Pauli, Pauli]]) -> tuple[tuple[Pauli, ...], tuple[Pauli, ...]]:
    """Call the first of each pair x and the second z, unless their letters say the opposite."""
    ordered = [(b, a) if not a.x or not b.z else (a, b) for a, b in pairs]
    return tuple(x for x, _ in ordered), tuple(z for _, z in ordered)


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
