"""Replacing each two-qubit gate by native steps, chosen so that few pulses are left between them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from qcompile.ir.circuit import Gate
from qcompile.ir.local_clifford import compose, conjugate
from qcompile.ir.program import Program
from qcompile.native.templates import Gates, Variant, count_native, variants

SWAPPING_GATES = ("iswap", "sqrt_iswap")
"""Gates that make two CNOTs on one pair no dearer than one, so that neighbours are worth merging."""

_SWEEPS = 3


@dataclass(eq=False, slots=True)
class _Gap:
    """The one-qubit gates on a wire between two blocks, or between a block and an end of the circuit."""

    qubit: int
    earlier: _Block | None = None
    later: _Block | None = None
    gate: str = "I"

    def pulses(self, earlier: Variant | None = None, later: Variant | None = None) -> bool:
        """Whether it needs a pulse between these variants; by default, the chosen ones."""
        leaves = (earlier or self.earlier.chosen).exit[self.earlier.qubits.index(self.qubit)] if self.earlier else "Z"
        enters = (later or self.later.chosen).entry[self.later.qubits.index(self.qubit)] if self.later else "Z"
        return conjugate(self.gate, "+" + leaves)[1] != enters


@dataclass(eq=False, slots=True)
class _Block:
    """Consecutive gates on one pair, renumbered 0 and 1."""

    qubits: tuple[int, ...]
    before: list[_Gap]
    after: list[_Gap] = field(default_factory=list)
    gates: list[Gate] = field(default_factory=list)
    options: tuple[Variant, ...] = ()
    chosen: Variant = field(init=False)


def count_entangling_gates(program: Program, two_qubit_gate: str) -> int:
    """How many native two-qubit gates `entangle` would use."""
    return sum(count_native(block.chosen.gates) for block in _split(program, two_qubit_gate)[0])


def entangle(program: Program, two_qubit_gate: str) -> Iterator[Gate]:
    """The program in one-qubit Clifford gates and the steps of `templates.STEPS`."""
    blocks, last_gaps = _split(program, two_qubit_gate)
    _choose_variants(blocks)
    for block in blocks:
        yield from (Gate(gap.gate, (gap.qubit,)) for gap in block.before)
        yield from (Gate(name, tuple(block.qubits[q] for q in qubits)) for name, qubits in block.chosen.gates)
    yield from (Gate(gap.gate, (gap.qubit,)) for gap in last_gaps)


def _split(program: Program, two_qubit_gate: str) -> tuple[list[_Block], list[_Gap]]:
    blocks: list[_Block] = []
    gaps = {qubit: _Gap(qubit) for qubit in program.qubits}
    for name, qubits in program.circuit:
        if len(qubits) == 1:
            gaps[qubits[0]].gate = compose(gaps[qubits[0]].gate, name)
            continue
        block, other = (gaps[qubit].earlier for qubit in qubits)
        if two_qubit_gate in SWAPPING_GATES and block and block is other:
            block.gates += (Gate(gap.gate, (side,)) for side, gap in enumerate(block.after))
        else:
            block = _Block(qubits, [gaps[qubit] for qubit in qubits])
            blocks.append(block)
            for gap in block.before:
                gap.later = block
        block.gates.append(Gate(name, tuple(map(block.qubits.index, qubits))))
        block.after = [_Gap(qubit, earlier=block) for qubit in block.qubits]
        gaps.update(zip(block.qubits, block.after, strict=True))

    zero_wires = frozenset(program.zero_wires if two_qubit_gate in SWAPPING_GATES else ())
    for block in blocks:
        orders = tuple((a, b) for a, b in ((0, 1), (1, 0)) if program.device.allows(block.qubits[a], block.qubits[b]))
        block.options = variants(two_qubit_gate, tuple(_equivalents(block, zero_wires)), orders)
        block.chosen = block.options[0]
    return blocks, list(gaps.values())


def _equivalents(block: _Block, zero_wires: frozenset[int]) -> Iterator[Gates]:
    """The block, and the block after a gate that a still untouched |0> controls, which does nothing.

    A CNOT onto a fresh qubit thereby costs one iSWAP in place of two.
    """
    yield tuple(block.gates)
    for side, gap in enumerate(block.before):
        if gap.earlier is None and gap.qubit in zero_wires:
            rotation = Gate(gap.gate, (side,))
            for name in ("CX", "CY", "CZ"):
                yield (rotation.inverse(), Gate(name, (side, 1 - side)), rotation, *block.gates)


def _choose_variants(blocks: list[_Block]) -> None:
    """Improve one wire at a time. One sweep is exact where a variant has freedom on one wire only, as with ECR."""
    wires = defaultdict(list)
    for block in blocks:
        for qubit in block.qubits:
            wires[qubit].append(block)
    open_wires = [wire for wire in wires.values() if any(len(block.options) > 1 for block in wire)]
    for _ in range(_SWEEPS):
        if not sum(map(_improve_wire, open_wires)):
            return


def _improve_wire(wire: list[_Block]) -> int:
    """Choose the variants along one wire by dynamic programming, and return the pulses that this saves."""
    # A path is its cost, then its variants as a linked list from the latest backwards.
    paths: list[tuple[int, Variant | None, object]] = [(0, None, None)]
    for previous, block, following in zip([None, *wire[:-1]], wire, [*wire[1:], None], strict=True):
        shared = [gap for gap in block.before if previous and gap.earlier is previous]
        entering = [gap for gap in block.before if gap not in shared]
        leaving = [gap for gap in block.after if not following or gap.later is not following]
        extended: list[tuple[int, Variant | None, object]] = []
        for option in block.options:
            own = sum(gap.pulses(later=option) for gap in entering) + sum(gap.pulses(option) for gap in leaving)
            costs = [path[0] + sum(gap.pulses(path[1], option) for gap in shared) for path in paths]
            extended.append((own + min(costs), option, paths[costs.index(min(costs))]))
        paths = extended

    gaps = {gap for block in wire for gap in block.before + block.after}
    before, kept = sum(gap.pulses() for gap in gaps), [block.chosen for block in wire]
    best: Any = min(paths, key=lambda path: path[0])
    for block in reversed(wire):
        _, block.chosen, best = best
    # Two blocks of this wire may be neighbours on another wire, where the costs above took one of them as fixed.
    if (saved := before - sum(gap.pulses() for gap in gaps)) < 0:
        for block, variant in zip(wire, kept, strict=True):
            block.chosen = variant
    return max(saved, 0)
