"""Shorten runs of gates on one pair of qubits: any such run needs at most three CNOT-equivalents."""

from __future__ import annotations

from functools import cache, lru_cache
from itertools import product

import stim

from qcompile._support.control import checkpoint
from qcompile.hardware.device import Device
from qcompile.ir.circuit import CONTROLLED_PAULIS, Circuit, Gate
from qcompile.ir.local_clifford import gate_with_images
from qcompile.passes.css import REAL_GATES
from qcompile.passes.gates import plain


def shorten_blocks(circuit: Circuit, device: Device, *, stays_real: bool) -> Circuit:
    """Replace each uninterrupted run of three or more two-qubit gates on a pair by the shortest equal one.

    The circuit must have no SWAP. The new gates take the places of the run's first ones.
    """
    slots = [[gate] for gate in circuit]
    for pair, positions in _blocks(circuit):
        checkpoint()
        if len(positions) < 3:
            continue
        block = Circuit(circuit.gates[position] for position in positions).relabelled({pair[0]: 0, pair[1]: 1})
        shorter = _shortest(block, stays_real) if block.two_qubit_gates >= 3 else block
        if shorter.two_qubit_gates < block.two_qubit_gates:
            for position in positions:
                slots[position] = []
            places = (position for position in positions if len(circuit.gates[position].qubits) == 2)
            slot = slots[positions[0]]
            for part in (part for gate in shorter.relabelled(pair) for part in plain(gate, device)):
                if len(part.qubits) == 2:
                    slot = slots[next(places)]
                slot.append(part)
    return Circuit(gate for slot in slots for gate in slot)


def _blocks(circuit: Circuit) -> list[tuple[tuple[int, ...], list[int]]]:
    """The qubits and the gates' positions of each run. One-qubit gates belong to the run before them."""
    blocks: list[tuple[tuple[int, ...], list[int]]] = []
    open_block: dict[int, list[int]] = {}
    for position, (_, qubits) in enumerate(circuit):
        block = open_block.get(qubits[0])
        if len(qubits) == 2 and (block is None or block is not open_block.get(qubits[1])):
            block = open_block[qubits[0]] = open_block[qubits[1]] = []
            blocks.append((qubits, block))
        if block is not None:
            block.append(position)
    return blocks


@lru_cache(maxsize=4096)
def _shortest(block: Circuit, stays_real: bool) -> Circuit:
    """Of the equally short circuits, the one that strays least from CX and H."""
    whole = _tableau(block)
    rivals = [_completed(core, whole) for core in _cores()[_coset(whole)]]
    best = min(rivals, key=lambda rival: (sum(gate.name not in REAL_GATES for gate in rival), len(rival)))
    return block if stays_real and any(gate.name not in REAL_GATES for gate in best) else best


def _completed(core: Circuit, whole: stim.Tableau) -> Circuit:
    """The core, then the one-qubit gates that make it the whole."""
    rest, ends = _tableau(core).inverse().then(whole), []
    for qubit in (0, 1):
        x, z = (str(image)[0] + str(image)[1 + qubit] for image in (rest.x_output(qubit), rest.z_output(qubit)))
        ends.append(Gate(gate_with_images(x, z), (qubit,)))
    return core + Circuit(gate for gate in ends if gate.name != "I")


@cache
def _cores() -> dict[frozenset[str], list[Circuit]]:
    """The shortest circuits for each of the 20 two-qubit Cliffords that differ by more than final one-qubit gates."""
    runs = [names for length in range(3) for names in product(CONTROLLED_PAULIS, repeat=length)]
    cores: dict[frozenset[str], list[Circuit]] = {}
    for names in [*runs, ("SWAP",)]:
        core = Circuit(Gate(name, (0, 1)) for name in names)
        found = cores.setdefault(_coset(_tableau(core)), [])
        if not found or len(found[0]) == len(core):
            found.append(core)
    return cores


def _coset(tableau: stim.Tableau) -> frozenset[str]:
    """The operators, signs aside, that end on qubit 0 alone."""
    undo = tableau.inverse()
    return frozenset(str(image(0))[1:] for image in (undo.x_output, undo.y_output, undo.z_output))


def _tableau(circuit: Circuit) -> stim.Tableau:
    return stim.Tableau.from_circuit(stim.Circuit(f"I 0 1\n{circuit}"))
