"""Light, local generators for a group of Pauli operators, and light members of its cosets. Signs are ignored."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import combinations, pairwise
from random import Random

from qcompile.algebra.gf2 import Span, set_bits
from qcompile.algebra.light_words import coset_members, lightest_basis
from qcompile.algebra.pauli import Pauli
from qcompile.algebra.symplectic import independent

# So many rows that are this light on average, and that no neighbour shortens, are taken as they are: elimination
# would cost the square of their number, and they are not the outcome of one.
_MANY_ROWS, _LIGHT_WEIGHT = 300, 12
# With more rows than this on a qubit there is no geometry to find, and every row is the neighbour of every other.
_DENSE_ROWS_PER_QUBIT = 24
# Rows of a local code have fewer neighbours than this. Of more, a sample is tried.
_MOST_NEIGHBOURS = 24
# Untangling ends by itself within a few sweeps; this only bounds it.
_SWEEPS = 8
# An operator is reduced by so many echelon forms, and the lightest few results are then shortened row by row.
_COSET_FORMS, _DESCENTS = 16, 2
# Steps at equal weight that are spent, for each qubit of an operator, on finding a way down. A string needs them to
# straighten its corners.
_LEVEL_STEPS = 24
# A row that meets more qubits of a chain than this says little about their order.
_MOST_TELLING = 4

_End = tuple[int, int]
"""A qubit of a row of weight 2, with the vector of its letter."""


def css_parts(rows: Sequence[Pauli]) -> tuple[list[Pauli], list[Pauli]] | None:
    """X-type and Z-type generators of the same group, if it has such."""
    if any(row.x and row.z for row in rows):
        span = Span(row.vector for row in rows)
        if any(row.x not in span for row in rows):
            return None
    xs = [Pauli(row.num_qubits, x=row.x) for row in rows if row.x]
    return xs, [Pauli(row.num_qubits, z=row.z) for row in rows if row.z]


def sparse_basis(rows: Sequence[Pauli], beside: Sequence[Pauli] = ()) -> list[Pauli]:
    """Independent generators of the rows' group: light first of all, and then each meeting few others.

    A CSS group gets X-type and Z-type generators. Rows that cannot be bettered come back as they are, lightest first.
    Where rows of weight 2 can be chained in any order, they follow the order of the rows `beside` them.

    >>> print(*sparse_basis([Pauli.parse(row) for row in ("ZZII", "YYYY", "ZIZI", "ZIIZ")]))
    ZZII IZZI IIZZ XXXX
    """
    given = independent(sorted(rows, key=_weight))
    if not given:
        return []
    parts = css_parts(given)
    found = given
    if not _is_large_and_light(given):
        found = [row for part in parts or [given] for row in _lightest(tuple(part))]
    elif parts:
        found = independent(sorted(parts[0] + parts[1], key=_weight))
    if not _is_dense(found):
        found = _chained(_untangled(_chained(found, beside)), beside)
    found = sorted(found, key=_weight)
    is_mixed = parts is not None and any(row.x and row.z for row in given)
    return found if is_mixed or _untidiness(found) < _untidiness(given) else given


def light_members(operators: Sequence[Pauli], basis: Sequence[Pauli]) -> list[Pauli]:
    """Each operator times whatever member of the group makes it lightest. A dense basis leaves them as they are."""
    if not operators or not basis or _is_dense(basis):
        return list(operators)
    if _is_large_and_light(basis) and not any(map(_is_heavy, operators)):
        return list(operators)
    n, on_qubit, rng = basis[0].num_qubits, _rows_on_qubits(basis), Random(0)
    forms = _COSET_FORMS if len(basis) <= _MANY_ROWS else _DESCENTS
    reduced = coset_members([row.vector for row in operators], [row.vector for row in basis], 2 * n, forms)
    found = []
    for operator, *vectors in zip(operators, *reduced, strict=True):
        starts = sorted((Pauli.from_vector(n, vector) for vector in vectors), key=_impurity)[:_DESCENTS]
        if _impurity(starts[0]) < _impurity(operator) or len(basis) > _MANY_ROWS:
            ends = [_descended(start, basis, on_qubit, rng) for start in starts]
            found.append(min(operator, *ends, key=_impurity))
        else:
            found.append(operator)
    return found


@lru_cache(maxsize=8)
def _lightest(rows: tuple[Pauli, ...]) -> list[Pauli]:
    """As binary words: one half alone if the other is empty, else X, Z and their sum, which doubles every weight."""
    if not rows:
        return []
    n, everything = rows[0].num_qubits, (1 << rows[0].num_qubits) - 1
    if not any(row.z for row in rows):
        return [Pauli(n, x=word) for word in lightest_basis([row.x for row in rows], n)]
    if not any(row.x for row in rows):
        return [Pauli(n, z=word) for word in lightest_basis([row.z for row in rows], n)]
    words = lightest_basis([row.vector | (row.x ^ row.z) << 2 * n for row in rows], 3 * n)
    return [Pauli(n, word & everything, word >> n & everything) for word in words]


def _untangled(basis: Sequence[Pauli]) -> list[Pauli]:
    """Multiply rows by their neighbours wherever that makes them lighter, or as light and meeting fewer others."""
    rows, on_qubit, rng = list(basis), _rows_on_qubits(basis), Random(0)
    is_css = not any(row.x and row.z for row in rows)

    def met(row: Pauli) -> set[int]:
        return set().union(*(on_qubit[qubit] for qubit in row.support))

    for _ in range(_SWEEPS):
        gains = 0
        for index, row in enumerate(rows):
            near = met(row) - {index}
            best, least = row, (row.weight, len(near))
            for other in rng.sample(sorted(near), min(len(near), _MOST_NEIGHBOURS)):
                x, z = row.x ^ rows[other].x, row.z ^ rows[other].z
                if (x | z).bit_count() <= least[0] and not (is_css and x and z):
                    rival = Pauli(row.num_qubits, x, z)
                    if (key := (rival.weight, len(met(rival) - {index}))) < least:
                        best, least = rival, key
            if best is not row:
                for qubit in row.support:
                    on_qubit[qubit].discard(index)
                for qubit in best.support:
                    on_qubit[qubit].add(index)
                rows[index], gains = best, gains + 1
        if not gains:
            break
    return rows


def _chained(basis: Sequence[Pauli], beside: Sequence[Pauli]) -> list[Pauli]:
    """Rows of weight 2 that form a tree generate every pair of its qubits. Make each tree a path."""
    n, rest = basis[0].num_qubits, [row for row in basis if row.weight != 2]
    tree_of: dict[_End, list[_End]] = {}
    for row in (row for row in basis if row.weight == 2):
        ends = [(qubit, row.vector & (1 | 1 << n) << qubit) for qubit in row.support]
        small, large = sorted((tree_of.setdefault(end, [end]) for end in ends), key=len)
        large += small
        tree_of.update(dict.fromkeys(small, large))
    on_qubit = _rows_on_qubits([*beside, *rest])
    paths = (_path_through(tree, on_qubit) for tree in {id(tree): tree for tree in tree_of.values()}.values())
    return [Pauli.from_vector(n, a ^ b) for path in paths for (_, a), (_, b) in pairwise(path)] + rest


def _path_through(ends: Sequence[_End], on_qubit: dict[int, set[int]]) -> list[_End]:
    """Join first the qubits that share most other rows. Ties follow those rows, so that parallel paths agree."""
    ends = sorted(ends, key=lambda end: (sorted(on_qubit[end[0]]), end))
    members = defaultdict(list)
    for at, (qubit, _) in enumerate(ends):
        for row in on_qubit[qubit]:
            members[row].append(at)
    shared = Counter(pair for met in members.values() if len(met) <= _MOST_TELLING for pair in combinations(met, 2))
    path_of = {at: [at] for at in range(len(ends))}  # By each of its two ends.
    for a, b in sorted(shared, key=lambda pair: (-shared[pair], pair[1] - pair[0], pair)):
        if a in path_of and b in path_of and path_of[a] is not path_of[b]:
            first, second = path_of.pop(a), path_of.pop(b)
            path = first[:: 1 if first[-1] == a else -1] + second[:: 1 if second[0] == b else -1]
            path_of[path[0]] = path_of[path[-1]] = path
    return [ends[at] for start in sorted(path_of) if path_of[start][0] == start for at in path_of[start]]


def _descended(operator: Pauli, basis: Sequence[Pauli], on_qubit: dict[int, set[int]], rng: Random) -> Pauli:
    """A random walk through the coset that never goes up in weight."""
    x, z, weight, support = operator.x, operator.z, operator.weight, operator.support
    steps, is_pure = _LEVEL_STEPS * weight, not (x and z)
    while steps > 0 and support:
        steps -= 1
        if near := on_qubit[rng.choice(support)]:
            row = basis[rng.choice(tuple(near))]
            new_x, new_z = x ^ row.x, z ^ row.z
            if (new_weight := (new_x | new_z).bit_count()) <= weight and not (is_pure and new_x and new_z):
                x, z, steps = new_x, new_z, steps + _LEVEL_STEPS * (new_weight < weight)
                weight, support = new_weight, tuple(set_bits(x | z))
    return Pauli(operator.num_qubits, x, z)


def _rows_on_qubits(rows: Iterable[Pauli]) -> dict[int, set[int]]:
    on_qubit: dict[int, set[int]] = defaultdict(set)
    for index, row in enumerate(rows):
        for qubit in row.support:
            on_qubit[qubit].add(index)
    return on_qubit


def _untidiness(rows: Sequence[Pauli]) -> tuple[int, int]:
    """The total weight, then how unevenly it falls on the qubits."""
    loads = Counter(qubit for row in rows for qubit in row.support).values()
    return sum(loads), sum(load * load for load in loads)


def _impurity(row: Pauli) -> tuple[int, bool]:
    return row.weight, bool(row.x and row.z)


def _is_dense(rows: Sequence[Pauli]) -> bool:
    return sum(map(_weight, rows)) > _DENSE_ROWS_PER_QUBIT * rows[0].num_qubits


def _is_large_and_light(rows: Sequence[Pauli]) -> bool:
    return len(rows) > _MANY_ROWS and sum(map(_weight, rows)) <= _LIGHT_WEIGHT * len(rows)


def _is_heavy(operator: Pauli) -> bool:
    """Whether it is far longer than a string across a lattice of its qubits."""
    return operator.weight**2 > 9 * operator.num_qubits


def _weight(row: Pauli) -> int:
    return row.weight
