"""A flagged circuit without signs, as the search passes it around."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from qcompile.algebra.pauli import Pauli
from qcompile.ir.scheduling import depth

X, Z, Y = 1, 2, 3
_MOST_GATES_WITH_SHARED_CHECKS = 20_000

Move = tuple[int, int, int, int]
"""The controlled Pauli C(P, Q) as a wire, its letter P, another wire and its letter Q."""


def letter_at(row: Pauli, qubit: int) -> int:
    return (row.x >> qubit & 1) + 2 * (row.z >> qubit & 1)


@dataclass(frozen=True)
class Draft:
    """The first wires end as the code qubits, in order. All others are measured, and are flags if they have gates.

    Attributes:
        starts: For each wire, the letter in whose eigenstate it is prepared.
        ends: The letter in which it is measured; 0 for a code qubit.
        sites: The device qubit that it is.
        shared_checks: Sets of flags of which only the parity is certain. Any other flag is a check of its own.
    """

    gates: tuple[Move, ...]
    starts: tuple[int, ...]
    ends: tuple[int, ...]
    sites: tuple[int, ...] = ()
    shared_checks: tuple[tuple[int, ...], ...] = ()

    @property
    def used(self) -> list[int]:
        """The code qubits, then the wires with a gate."""
        touched = {wire for first, _, second, _ in self.gates for wire in (first, second)}
        return [wire for wire, end in enumerate(self.ends) if not end or wire in touched]

    @property
    def checks(self) -> list[tuple[int, ...]]:
        shared = {wire for check in self.shared_checks for wire in check}
        return [*self.shared_checks, *((wire,) for wire, end in enumerate(self.ends) if end and wire not in shared)]

    @property
    def is_slow_to_check(self) -> bool:
        """A long circuit whose checks are parities of many flags has millions of sets of faults that pass them."""
        return bool(self.shared_checks) and len(self.gates) > _MOST_GATES_WITH_SHARED_CHECKS

    def trimmed(self) -> Draft:
        """Without the wires that do nothing."""
        new = {wire: index for index, wire in enumerate(self.used)}
        return Draft(
            tuple((new[first], p, new[second], q) for first, p, second, q in self.gates),
            tuple(self.starts[wire] for wire in new),
            tuple(self.ends[wire] for wire in new),
            tuple(self.sites[wire] for wire in new) if self.sites else (),
            tuple(filter(None, (tuple(new[wire] for wire in check if wire in new) for check in self.shared_checks))),
        )

    @cached_property
    def depth(self) -> int:
        return depth([((first, second), 1) for first, _, second, _ in self.gates])

    def placed(self, sites: Iterable[int]) -> Draft:
        """On the first of these sites."""
        return replace(self, sites=tuple(islice(sites, len(self.ends))))
