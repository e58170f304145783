"""Start the gauge qubits in zero, and remove the gates that only served other states."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

from qcompile.ir.circuit import CONTROLLED_PAULIS, Gate
from qcompile.ir.encoder import Encoder
from qcompile.options import GaugeFix
from qcompile.passes.drop_trivial import drop_trivial_gates
from qcompile.passes.fold import fold_gates
from qcompile.passes.gates import PREPARE


def drop_gauge_gates(encoder: Encoder, gauge_fix: GaugeFix = "auto") -> Encoder:
    """Turn the gauge inputs into zero wires, and remove the gates that then do nothing.

    `z` leaves them in |0> and `x` turns them to |+>. Any state is right for a gauge input, so `auto` takes the best
    of these two and of the states that switch off each one's first gate.
    """
    if not encoder.gauge_inputs:
        return encoder
    hadamards = (Gate("H", (qubit,)) for qubit in encoder.gauge_inputs)
    circuits: dict[str, Iterable[Gate]] = {
        "z": encoder.circuit,
        "x": chain(hadamards, encoder.circuit),
        "auto": _switched_off(encoder),
    }
    zeroed = replace(encoder, gauge_inputs=())
    starts = (zeroed.with_gates(gates) for name, gates in circuits.items() if gauge_fix in (name, "auto"))
    rivals = (fold_gates(drop_trivial_gates(start)) for start in starts)
    return min(rivals, key=lambda rival: (rival.circuit.two_qubit_gates, rival.circuit.one_qubit_gates))


def _switched_off(encoder: Encoder) -> Iterator[Gate]:
    unchosen = set(encoder.gauge_inputs)
    for gate in encoder.circuit:
        side = next((side for side, qubit in enumerate(gate.qubits) if qubit in unchosen), None)
        if side is None or gate.name == "SWAP":
            unchosen.difference_update(gate.qubits)
            yield gate
        elif len(gate.qubits) == 2:
            unchosen.remove(gate.qubits[side])
            yield Gate(PREPARE["+" + CONTROLLED_PAULIS[gate.name][side]], (gate.qubits[side],))
