"""A right cycle for any layout: each root controls its check, along a tree where it is not coupled to every qubit.

The gates for one check do nothing else to the code, so checks can follow each other in any order.
"""

from __future__ import annotations

import heapq
from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from random import Random

import numpy as np
from numpy.typing import NDArray

from qcompile.mapping.memory import tuning
from qcompile.mapping.memory.chip import Chip
from qcompile.mapping.memory.draft import Draft, Gate, Pin
from qcompile.mapping.memory.kernels.records import X, Z
from qcompile.mapping.memory.layout import Sites
from qcompile.mapping.memory.target import Plan, Target, letter_of
from qcompile.mapping.memory.timetable import interleaved
from qcompile.mapping.shared.workers import StopFlag


def construct(
    target: Target,
    plan: Plan,
    hooks: NDArray[np.int64],
    chip: Chip,
    sites: Sites,
    two_arms: bool,
    work: int,
    rng: Random,
    stop: StopFlag,
) -> Draft:
    """With `two_arms`, the X checks of a CSS code get one arm and the Z checks the other."""
    n, checks = target.code.n, plan.checks
    outputs, roots = sites[:n], sites[n:]
    bases = {root: X if target.css and check.x else Z for root, check in zip(roots, checks, strict=True)}
    wanted = [{outputs[qubit]: letter_of(check, qubit) for qubit in check.support} for check in checks]
    everything = range(len(checks))
    groups = [[at for at in everything if bases[roots[at]] == basis] for basis in (X, Z)] if two_arms else [everything]

    arms = []
    for group in filter(None, groups):
        direct = [at for at in group if chip.device.is_all_to_all or set(wanted[at]) <= set(chip.couplers[roots[at]])]
        # A root is a spare like any other until its own check begins, so the checks that need bridges go first.
        builder = _Builder(chip, target.css, set(outputs), bases, rng)
        far = [at for at in rng.sample(group, len(group)) if at not in direct]
        gates = [gate for at in far for gate in builder.check(roots[at], wanted[at])]
        for index, qubit in interleaved([checks[at] for at in direct], hooks[direct], work, rng, stop):
            root, site = roots[direct[index]], outputs[qubit]
            gates.append(((root, _other(bases[root])), (site, wanted[direct[index]][site])))
        arms.append(tuple(_compacted(gates, set(outputs)) if far else gates))
    x_spares = frozenset(site for site, basis in bases.items() if basis == X)
    return Draft(outputs, (arms[0], arms[1] if len(arms) > 1 else ()), x_spares)


def _other(letter: int) -> int:
    """A letter that anticommutes with this one."""
    return X if letter == Z else Z


class _Builder:
    """Writes the checks of one arm.

    Attributes:
        bases: Of the spares that are in use. More are added as trees reach them.
        spent: The roots that hold their checks already.
    """

    def __init__(self, chip: Chip, css: bool, outputs: set[int], bases: dict[int, int], rng: Random) -> None:
        self.bases, self.spent = bases, set[int]()
        self._worst = rng.choice(tuning.WORST_COUPLERS)
        self._chip, self._css, self._outputs, self._rng = chip, css, outputs, rng

    def check(self, root: int, wanted: Mapping[int, int]) -> list[Gate]:
        self._wanted, self._basis = wanted, self.bases[root]
        self._children = self._tree(root)
        gates = self._controlled((root, _other(self._basis)))
        self.spent.add(root)
        return gates

    def _can_copy(self, site: int) -> bool:
        """Whether a spare is in a known state that a gate of this check would flip."""
        is_fresh = site not in self._outputs and site not in self.spent
        return is_fresh and not (self._css and self.bases.get(site) == self._basis)

    def _controlled(self, control: Pin) -> list[Gate]:
        """The check's letters below this wire, controlled by it.

        Copies are undone and measured, so they are flags too. All are made before any is used: then a fault on the
        control either raises a flag, or spreads to all of its qubits or to none.
        """
        copies, gates = list[Gate](), list[Gate]()
        for child in self._children[control[0]]:
            if self._can_copy(child):
                basis = self.bases.setdefault(child, _other(self._basis))
                copies.append((control, (child, _other(basis))))
                gates += self._controlled((child, basis))
            else:
                folding, pin = self._folded(child)
                gates += [*folding, (control, pin), *folding[::-1]]
        return [*copies, *gates, *copies]

    def _folded(self, site: int) -> tuple[list[Gate], Pin]:
        """Gates that gather the check's letters at and below a wire into one letter on it."""
        if site not in self._outputs:
            self.bases.setdefault(site, self._basis)
        # A spare's own stabilizer may join the check for free.
        own = self.bases.get(site) if not self._css or self.bases.get(site) == self._basis else None
        gates, letter = [], self._wanted.get(site, own)
        for child in self._children[site]:
            folding, pin = self._folded(child)
            gates += folding
            if letter is None:
                letter = pin[1]
                gates.append(((child, _other(pin[1])), (site, letter)))
            gates.append(((site, _other(letter)), pin))
        assert letter is not None
        return gates, (site, letter)

    def _tree(self, root: int) -> dict[int, list[int]]:
        """The children of each wire. The nearest qubit joins again and again, by a path that avoids the code."""
        chip, children, missing = self._chip, defaultdict[int, list[int]](list), set(self._wanted)
        depths = {root: 0.0}
        while missing:
            queue = [(depth + self._toll(site) * (site in self._outputs), site, site) for site, depth in depths.items()]
            heapq.heapify(queue)
            parents: dict[int, int] = {}
            while True:
                cost, site, parent = heapq.heappop(queue)
                if site not in parents:
                    parents[site] = parent
                    if site in missing:
                        break
                    for other in set(chip.couplers[site]) - depths.keys():
                        noise = min((chip.gate(site, other) / chip.usual_gate) ** tuning.NOISE_POWER, self._worst)
                        toll = 0 if other in missing else self._toll(other)
                        heapq.heappush(queue, (cost + toll + noise + self._rng.random(), other, site))
            missing.remove(site)
            while site not in depths:
                children[parents[site]].append(site)
                depths[site], site = 0.0, parents[site]
        return children

    def _toll(self, site: int) -> float:
        if site in self._outputs:
            return tuning.OWN_QUBIT_TOLL if site in self._wanted else tuning.OTHER_QUBIT_TOLL
        return tuning.COPY_TOLL if self._can_copy(site) else tuning.FOLD_TOLL


def _compacted(gates: Sequence[Gate], outputs: set[int]) -> list[Gate]:
    """The gates in fewer layers. On the code's qubits, those with the same letter may overtake each other."""
    runs = defaultdict[int, deque[tuple[int, set[int]]]](deque)
    for at, gate in enumerate(gates):
        for site, letter in gate:
            if not (site in outputs and runs[site] and runs[site][-1][0] == letter):
                runs[site].append((letter, set()))
            runs[site][-1][1].add(at)
    ordered: list[Gate] = []
    while len(ordered) < len(gates):
        firsts = sorted({at for queue in runs.values() if queue for at in queue[0][1]})
        busy: set[int] = set()
        for at in firsts:
            if all(site not in busy and at in runs[site][0][1] for site, _ in gates[at]):
                ordered.append(gates[at])
                for site, _ in gates[at]:
                    busy.add(site)
                    runs[site][0][1].remove(at)
                    if not runs[site][0][1]:
                        runs[site].popleft()
    return ordered
