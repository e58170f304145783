"""Reasons why operators do not define a code, each with its evidence."""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Integral

from qcompile._support.limits import MAX_QUBITS, check_limit
from qcompile.algebra.gf2 import Span, dependencies, set_bits
from qcompile.algebra.pauli import Pauli, product
from qcompile.algebra.symplectic import anticommutation_masks, first_clash
from qcompile.errors import InvalidCodeError, quoted

_WIDEST_SHOWN = 100


def check_lengths(groups: dict[str, Sequence[Pauli]]) -> int:
    """Return the number of qubits that all rows share."""
    rows = [((kind, index), row) for kind, group in groups.items() for index, row in enumerate(group)]
    if not rows:
        raise InvalidCodeError("the code has no operators. Give at least one stabilizer or gauge generator.")
    first_key, first = rows[0]
    check_limit(first.num_qubits, MAX_QUBITS, "qubits", "the code")
    for key, row in rows:
        if row.num_qubits != first.num_qubits:
            first_name, name = (f"{kind} {index}" for kind, index in (first_key, key))
            raise InvalidCodeError(
                f"{name} has {row.num_qubits} qubits, but {first_name} has {first.num_qubits}.\n"
                f"    {first_name}: {_shown(first)}\n    {name}: {_shown(row)}\n"
                "Write one letter for each qubit in every row, with I where it does nothing.",
                [first_key, key],
            )
    return first.num_qubits


def check_stabilizers(stabilizers: Sequence[Pauli], gauge: Sequence[Pauli]) -> tuple[int, ...]:
    """Return the indices of the stabilizers that are products of earlier ones."""
    if clash := first_clash(stabilizers, stabilizers):
        i, j = clash
        raise InvalidCodeError(
            f"stabilizers {i} and {j} anticommute, so no state satisfies both.\n"
            f"{_clash(str(i), stabilizers[i], str(j), stabilizers[j])}\n"
            "Check both rows for a typo. If they are gauge operators, say so: --gauge-group on the command line, "
            '"gauge" in code JSON, gauge= in Python.',
            [("stabilizer", i), ("stabilizer", j)],
        )
    _check_commute("stabilizer", stabilizers, "gauge operator", gauge, "A stabilizer commutes with the gauge group.")
    redundant = []
    for recipe in dependencies(row.vector for row in stabilizers):
        members = list(set_bits(recipe))
        if product((stabilizers[i] for i in members), stabilizers[0].num_qubits).negative:
            rows = "\n".join(f"    {i}: {_shown(stabilizers[i])}" for i in members[:12])
            raise InvalidCodeError(
                f"the product of stabilizers {', '.join(map(str, members))} is -I, so no state satisfies them all.\n"
                f"{rows}\nDrop row {members[-1]}, or change its sign to {_shown(-stabilizers[members[-1]])}.",
                [("stabilizer", i) for i in members],
            )
        redundant.append(members[-1])
    return tuple(redundant)


def check_logicals(
    xs: Sequence[Pauli], zs: Sequence[Pauli], stabilizers: Sequence[Pauli], gauge: Sequence[Pauli], k: int
) -> None:
    """Accept k bare logical operators of one kind, or of both kinds in pairs."""
    for kind, rows in (("logical X", xs), ("logical Z", zs)):
        _check_commute(kind, rows, "stabilizer", stabilizers, "A logical operator commutes with every stabilizer.")
        _check_commute(kind, rows, "gauge operator", gauge, "Give bare logicals: they commute with the gauge group.")
        if rows and len(rows) != k:
            raise InvalidCodeError(
                f"the code has {k} logical qubit(s), but {len(rows)} {kind} operator(s) were given. "
                "Give one for each logical qubit or none, and check that no generator is missing.",
                [(kind, 0)],
            )
        _check_commute(kind, rows, kind, rows, "Logical operators of one kind commute with each other.")
        span = Span(row.vector for row in stabilizers)
        for index, row in enumerate(rows):
            if not span.add(row.vector):
                raise InvalidCodeError(
                    f"{kind} {index} ({_shown(row)}) is a product of stabilizers and earlier {kind} operators, "
                    "so it acts on no new logical qubit. Replace it, or leave the logicals out.",
                    [(kind, index)],
                )
    for i, mask in enumerate(anticommutation_masks(xs, zs) if zs else []):
        if mask != 1 << i:
            j = next(set_bits(mask ^ 1 << i))
            raise InvalidCodeError(
                f"the logical operators are mispaired: X {i} and Z {j} {'commute' if i == j else 'anticommute'}.\n"
                f"    X {i}: {_shown(xs[i])}\n    Z {j}: {_shown(zs[j])}\n"
                "Each logical X must anticommute with the Z at the same position, and with no other. Check the order.",
                [("logical X", i), ("logical Z", j)],
            )


def _check_commute(kind: str, rows: Sequence[Pauli], other_kind: str, others: Sequence[Pauli], rule: str) -> None:
    if clash := first_clash(rows, others):
        i, j = clash
        evidence = _clash(f"{kind} {i}", rows[i], f"{other_kind} {j}", others[j])
        raise InvalidCodeError(
            f"{kind} {i} anticommutes with {other_kind} {j}.\n{evidence}\n{rule}", [(kind, i), (other_kind, j)]
        )


def _clash(name: str, row: Pauli, other_name: str, other: Pauli) -> str:
    qubits = list(set_bits(row.x & other.z ^ row.z & other.x))
    width = max(len(name), len(other_name))
    marks = "".join("^" if q in qubits else " " for q in range(row.num_qubits)) if _is_short(row) else ""
    return (
        f"    {name:>{width}}: {_shown(row)}\n    {other_name:>{width}}: {_shown(other)}\n"
        f"    {'':>{width}}   {marks}  They clash on qubit(s) {', '.join(map(str, qubits[:20]))}"
        f"{', ...' * (len(qubits) > 20)}; commuting needs an even number of clashes."
    )


def _is_short(row: Pauli) -> bool:
    return row.num_qubits <= _WIDEST_SHOWN


def _shown(row: Pauli) -> str:
    sign = "-" if row.negative else "+"
    if _is_short(row):
        return sign + str(row).removeprefix("-")
    return sign + ("*".join(row.factors()[:20]) or "I") + "*..." * (row.weight > 20)


def check_blocks(blocks: object, n: int, rows: Sequence[Pauli]) -> None:
    """The blocks must be equal, and each of these rows must lie within one."""
    if isinstance(blocks, bool) or not isinstance(blocks, Integral) or int(blocks) < 1 or n % int(blocks):
        raise InvalidCodeError(f"{n} qubits cannot be split into {quoted(blocks)} equal blocks.")
    size = n // int(blocks)
    for row in rows if size < n else ():
        if len({qubit // size for qubit in row.support}) > 1:
            raise InvalidCodeError(f"the code does not fall into {blocks} blocks: {quoted(str(row))} acts on several.")
