"""Taking a code apart one row at a time, by gates along a tree of couplers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from heapq import heapify, heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from qcompile._support.control import checkpoint
from qcompile.algebra.pauli import Pauli
from qcompile.hardware import graph
from qcompile.ir.circuit import CONTROLLED_PAULIS, Gate
from qcompile.synthesis.local.table import LETTERS, Column, SparseTable, X, Y, Z, after_gate
from qcompile.synthesis.local.trees import Trees

# On a chip, a row one coupler further out goes first unless it takes this many gates more. A ragged front would
# strand qubits, which cost two gates for each site that they must cross: 2.9 gates a qubit instead of 1.7.
_GATES_PER_REMOTENESS = 3
# The sites of a row that are tried as its last. A hexagon has no more.
_MOST_ROOTS = 6
# A heavier row has too many neighbours to try at each step. It is still shortened when one of them changes.
_HEAVIEST_SHORTENED = 400
_GATE_NAMES = {tuple(map(LETTERS.index, letters)): name for name, letters in CONTROLLED_PAULIS.items()}
_TO_Z = {X: "H", Y: "H_YZ"}


class _Step(NamedTuple):
    """Gates that bring a row to one site, the columns that they leave, and the letter that is left there."""

    row: int
    root: int
    gates: list[Gate]
    columns: dict[int, Column | None]
    letter: int = Z


class Reduction:
    """The inverse of an encoder, but for signs. Each of its gates is its own inverse.

    Args:
        rows: X and Z of each logical qubit in turn, then the stabilizers, which may be redundant.
        sites: Where each code qubit is.
        remoteness: For each site, how early it should be emptied. The logical qubits gather where it is least.
    """

    def __init__(
        self,
        rows: Sequence[Pauli],
        k: int,
        sites: Sequence[int],
        couplers: graph.Graph | None,
        remoteness: Mapping[int, int],
    ) -> None:
        self.table, self.gates, self.cnots = SparseTable(rows, sites), list[Gate](), 0
        self._first_stabilizer, self._remoteness = 2 * k, remoteness
        self._couplers, self._trees = couplers, Trees(couplers)
        self._is_css = not any(row.x and row.z for row in rows)
        self._finished_rows = 0
        self._entries_seen = 0

    @property
    def work(self) -> int:
        """The entries of rows and the sites that have been looked at."""
        return self._entries_seen + self._trees.sites_visited

    def remove_stabilizers(self, rows_compared: int, may_go_on: Callable[[], bool]) -> bool:
        """Bring each stabilizer to a site of its own, which leaves the code. False if told to give up.

        Of the few rows that are next in turn, and of the ways to remove each, take the one that harms the rest least.
        """
        supports = self.table.supports
        keys = {row: self._key(row) for row in range(self._first_stabilizer, len(supports)) if supports[row]}
        waiting = list(keys.values())
        heapify(waiting)
        while keys:
            checkpoint()
            if not may_go_on():
                return False
            cheapest: dict[int, tuple[int, int, int]] = {}
            while waiting and len(cheapest) < rows_compared:
                if keys.get((key := heappop(waiting))[-1]) == key:
                    cheapest[key[-1]] = key
            step = min((step for row in cheapest for step in self._ways_to_remove(row)), key=self._harm)
            for row in sorted({*cheapest, *self._shortened(self._take(step))}):
                keys.pop(row, None)
                if row >= self._first_stabilizer and supports[row]:
                    keys[row] = self._key(row)
                    heappush(waiting, keys[row])
        return True

    def isolate_logicals(self, may_go_on: Callable[[], bool]) -> bool:
        """Bring each logical pair to a site of its own, in order. False if told to give up."""
        for x_row in range(0, self._first_stabilizer, 2):
            checkpoint()
            if not may_go_on():
                return False
            supports = self.table.supports
            root = min(supports[x_row] & supports[x_row + 1], key=lambda site: (self._remoteness[site], site))
            self._take(self._gathered(x_row, self._trees.span(supports[x_row]), root))
            kept = self.table.columns[root].letter(x_row)
            self._take(self._gathered(x_row + 1, self._trees.span(supports[x_row + 1]), root, kept))
            self._finished_rows = x_row + 2
        return True

    def deliver(self, goals: Sequence[int]) -> None:
        """Move each logical qubit, once isolated, to its goal. Whatever lies on the way ends where it was."""
        for logical, goal in enumerate(goals):
            (site,) = self.table.supports[2 * logical]
            path = [site, goal] if self._couplers is None else graph.shortest_path(self._couplers, site, goal) or []
            if site != goal:
                for a, b in [*pairwise(path), *pairwise(path[-2::-1])]:
                    self._exchange(a, b)

    def _exchange(self, a: int, b: int) -> None:
        columns: dict[int, Column | None] = {site: self.table.columns.get(site) for site in (a, b)}
        gates = _exchanged(columns, *((a, b) if columns[a] else (b, a))) if any(columns.values()) else []
        self._take(_Step(-1, b, gates, columns))

    def _key(self, row: int) -> tuple[int, int, int]:
        support = self.table.supports[row]
        self._entries_seen += len(support)
        far = max(map(self._remoteness.__getitem__, support))
        return self._trees.gates(support) - _GATES_PER_REMOTENESS * far * (self._couplers is not None), -far, row

    def _ways_to_remove(self, row: int) -> list[_Step]:
        support = self.table.supports[row]
        tree, steps = self._trees.span(support), []
        for root in sorted(support, key=lambda site: (-self._remoteness[site], site))[:_MOST_ROOTS]:
            step = self._gathered(row, tree, root)
            letter = (step.columns[root] or Column()).letter(row)
            # Any other row with a letter there has the same one, and sheds it when multiplied by this row.
            step.columns[root] = None
            steps.append(step._replace(letter=letter))
        return steps

    def _harm(self, step: _Step) -> tuple[int, int]:
        """The step's gates plus the change in those that all stabilizers would take."""
        gates, supports, change = self._trees.gates, self.table.supports, 0
        for row, support in self.table.supports_after(step.columns).items():
            self._entries_seen += len(support)
            if row >= self._first_stabilizer and row != step.row:
                change += gates(support) - gates(supports[row])
        return len(step.gates) + change, -self._remoteness[step.root]

    def _gathered(self, row: int, tree: graph.Graph, root: int, root_letter: int = 0) -> _Step:
        """Merge each site into its parent, leaves first. The gates at the root act with `root_letter`, if given."""
        columns: dict[int, Column | None] = {site: self.table.columns.get(site) for site in tree}
        gates = []
        for site, _, parent in reversed(list(graph.breadth_first(tree, [root]))[1:]):
            own, other = columns[site], columns[parent]
            if own is None or not (letter := own.letter(row)):
                continue
            if other is None or min(other.rows, default=self._finished_rows) < self._finished_rows:
                gates += _exchanged(columns, site, parent)
                continue
            if not other.letter(row):
                gates.append(Gate(_GATE_NAMES[X if letter == Z else Z, letter], (site, parent)))
                own, other = after_gate(own, X if letter == Z else Z, other, letter)
            target = root_letter if parent == root and root_letter else self._target(row, own, other)
            gates.append(Gate(_GATE_NAMES[letter, target], (site, parent)))
            columns[site], columns[parent] = after_gate(own, letter, other, target)
        return _Step(row, root, gates, columns)

    def _target(self, row: int, own: Column, other: Column) -> int:
        """Of the two letters on the parent that clear the row from a site, the one that spreads other rows least."""
        if self._is_css:
            return Y ^ other.letter(row)
        letters = [letter for letter in (X, Z, Y) if letter != other.letter(row)]
        return min(
            letters, key=lambda q: sum(len(column.rows) for column in after_gate(own, own.letter(row), other, q))
        )

    def _take(self, step: _Step) -> list[int]:
        self.gates += step.gates
        self.gates += [Gate(_TO_Z[step.letter], (step.root,))] if step.letter != Z else []
        self.cnots += len(step.gates)
        return self.table.update(step.columns)

    def _shortened(self, rows: list[int]) -> set[int]:
        """Multiply these stabilizers by their neighbours, or those by them, if that helps. Return all that changed."""
        table, gates, first, changed = self.table, self._trees.gates, self._first_stabilizer, set(rows)
        for row in (row for row in rows if row >= first and len(table.supports[row]) <= _HEAVIEST_SHORTENED):
            shared = Counter(other for site in table.supports[row] for other in table.columns[site].rows)
            self._entries_seen += shared.total()
            for other in sorted(shared):
                light, heavy = sorted((row, other), key=lambda either: gates(table.supports[either]))
                if other == row or other < first or 2 * shared[other] < len(table.supports[light]):
                    continue
                support = table.product_support(heavy, light)
                if len(support) <= len(table.supports[heavy]) and gates(support) < gates(table.supports[heavy]):
                    changes = table.product(heavy, light)
                    if not self._is_css or all(column.letter(heavy) != Y for column in changes.values()):
                        changed.update(table.update(changes))
        return changed


def _exchanged(columns: dict[int, Column | None], site: int, other: int) -> list[Gate]:
    """Trade two columns. Moving a qubit onto a site in |0> takes two gates."""
    pairs = [(site, other), (other, site), (site, other)][: 2 if columns[other] is None else 3]
    columns[site], columns[other] = columns[other], columns[site]
    return [Gate("CX", pair) for pair in pairs]
