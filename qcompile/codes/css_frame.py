"""The one-qubit Cliffords that make a code CSS, however its generators are written."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from random import Random

import stim

from qcompile.algebra.gf2 import Span, set_bits
from qcompile.algebra.pauli import Pauli
from qcompile.algebra.sparse_group import css_parts
from qcompile.codes.code import Code

_GATES = {"XZ": "I", "ZX": "H", "YZ": "H_XY", "XY": "H_YZ", "ZY": "C_XYZ", "YX": "C_ZYX"}
"""By the letters that it turns into X and into Z."""

_MOST_QUBITS_TO_SOLVE = 1200  # The equations take cubic time: a second or two at this size.
_TRIES = 64  # Each random try succeeds with a chance of at least a quarter.


@lru_cache(maxsize=4)
def css_frame(code: Code) -> tuple[str, ...] | None:
    """For each qubit the name of a gate, such that `turned` gives a CSS code; None if there are no such gates.

    A CSS code gets identities. Above 1,200 qubits, each generator as given must become X-type or Z-type.

    >>> code = Code(["XZY", "ZYI", "IYX"])
    >>> print(*turned(code, css_frame(code)).stabilizers)
    XXX ZZI IZZ
    """
    group = [*code.gauge, *code.stabilizers]
    if css_parts(group) is not None:
        return ("I",) * code.n
    letters = _by_colouring([*group, *code.logical_x, *code.logical_z], code.n) or _by_colouring(group, code.n)
    if letters is None and code.n <= _MOST_QUBITS_TO_SOLVE:
        letters = _by_solving(code)
    return None if letters is None else tuple(_GATES[pair] for pair in letters)


def turned(code: Code, gates: Sequence[str], *, keeps_logicals: bool = True) -> Code:
    """The code after a one-qubit Clifford gate on each qubit, with signs."""
    groups = code.stabilizers, code.gauge, code.logical_x * keeps_logicals, code.logical_z * keeps_logicals
    stabilizers, gauge, xs, zs = (turned_rows(rows, gates) for rows in groups)
    found = Code(stabilizers, gauge=gauge, logical_x=xs, logical_z=zs, name=code.name, blocks=code.blocks)
    vars(found)["logicals_given"] &= code.logicals_given
    return found


def turned_rows(rows: Iterable[Pauli], gates: Sequence[str]) -> list[Pauli]:
    """What each operator becomes after a one-qubit Clifford gate on each qubit."""
    masks = [[0, 0, 0] for _ in "XYZ"]  # For each letter, the qubits on which its image has an X, a Z, and a minus.
    for name in set(gates):
        qubits, tableau = sum(1 << at for at, gate in enumerate(gates) if gate == name), stim.gate_data(name).tableau
        for of_letter, output in zip(masks, (tableau.x_output, tableau.y_output, tableau.z_output), strict=True):
            image = Pauli.from_stim(output(0))
            for part, has in enumerate((image.x, image.z, image.negative)):
                of_letter[part] |= qubits * has
    found = []
    for row in rows:
        with_x, with_y, with_z = row.x & ~row.z, row.x & row.z, row.z & ~row.x
        x, z, minus = (with_x & a | with_y & b | with_z & c for a, b, c in zip(*masks, strict=True))
        found.append(Pauli(row.num_qubits, x, z, row.negative ^ bool(minus.bit_count() & 1)))
    return found


def _by_colouring(rows: Sequence[Pauli], n: int) -> list[str] | None:
    """If every row is to become X-type or Z-type, two that meet are of one type just if their letters there agree."""
    seen = [dict.fromkeys("XYZ", 0) for _ in "XZ"]  # For each type and letter, the qubits on which it has been met.
    waiting, reached = [row for row in rows if row.weight], 0
    on_qubit = defaultdict(list)
    if _has_three_letters(waiting):
        return None
    for index, row in enumerate(waiting):
        for qubit in row.support:
            on_qubit[qubit].append(index)
    done: set[int] = set()
    for first in range(len(waiting)):
        stack = [first]
        while stack:
            if (index := stack.pop()) in done:
                continue
            done.add(index)
            row = waiting[index]
            support, own = row.x | row.z, {"X": row.x & ~row.z, "Y": row.x & row.z, "Z": row.z & ~row.x}
            for alike, unlike in (seen, seen[::-1]):
                if not any(own[letter] & unlike[letter] or support & ~own[letter] & alike[letter] for letter in own):
                    alike.update({letter: alike[letter] | own[letter] for letter in own})
                    break
            else:
                return None
            stack += (other for qubit in set_bits(support & ~reached) for other in on_qubit[qubit])
            reached |= support
    pairs = (["".join(letter for letter in "XYZ" if met[letter] >> qubit & 1) for met in seen] for qubit in range(n))
    return [next(pair for pair in _GATES if x in pair[0] and z in pair[1]) for x, z in pairs]


def _has_three_letters(rows: Sequence[Pauli]) -> bool:
    """On some qubit. This rules out most codes at once."""
    with_x = with_y = with_z = 0
    for row in rows:
        with_x, with_y, with_z = with_x | row.x & ~row.z, with_y | row.x & row.z, with_z | row.z & ~row.x
    return bool(with_x & with_y & with_z)


def _by_solving(code: Code) -> list[str] | None:
    """A group is CSS if taking the X part of its members, a projection on each qubit, keeps them in the group.

    On a qubit, let a map take (x, z) to (a x + b z, c x + a z + z). That its images commute with all that the group
    commutes with is linear in a, b and c. The map is a projection where b c = 0. On each part of the code that has
    nothing to do with the rest, that holds for all qubits or for none, so solutions can be pieced together.
    """
    n, rng, everything = code.n, Random(0), (1 << code.n) - 1
    group = [*code.stabilizer_basis, *code.gauge_x, *code.gauge_z]
    commuting = [*code.stabilizer_basis, *code.logical_x, *code.logical_z]
    equations, needless = Span(), 0
    while needless < _TRIES:
        (x, z), (u, v) = _random_member(group, rng), _random_member(commuting, rng)
        a_b_c = x & v ^ z & u | (z & v) << n | (x & u) << 2 * n
        needless = 0 if equations.add(a_b_c << 1 | (z & u).bit_count() & 1) else needless + 1
    if 1 in equations:
        return None
    letters, missing, rows = [""] * n, everything, sorted(equations.basis)
    for _ in range(_TRIES):
        solution = rng.getrandbits(3 * n) << 1 | 1
        for row in rows:
            solution ^= ((row & solution).bit_count() & 1) << row.bit_length() - 1
        a, b, c = (solution >> 1 + part * n & everything for part in range(3))
        for qubit in set_bits(missing & ~(b & c)):
            first, second, third = (bits >> qubit & 1 for bits in (a, b, c))
            kept, lost = first + 2 * third or second + 2 * (1 - first), 1 - first + 2 * third or second + 2 * first
            letters[qubit] = "IXZY"[kept] + "IXZY"[lost]
        if not (missing := missing & b & c):
            return letters
    return None


def _random_member(rows: Sequence[Pauli], rng: Random) -> tuple[int, int]:
    x = z = 0
    for row, is_taken in zip(rows, f"{rng.getrandbits(len(rows)):0{len(rows)}b}", strict=False):
        if is_taken == "1":
            x, z = x ^ row.x, z ^ row.z
    return x, z
