"""What an operator after an encoder was before it, by Stim."""

from __future__ import annotations

from typing import TYPE_CHECKING

import stim

from qcompile.algebra.pauli import Pauli

if TYPE_CHECKING:
    from qcompile.ir.encoder import Encoder


class Pullback:
    """Carries operators back through an encoder. Results are on its wires alone: bit i is `encoder.qubits[i]`."""

    def __init__(self, encoder: Encoder) -> None:
        self.width = len(encoder.qubits)
        self.position = {qubit: index for index, qubit in enumerate(encoder.qubits)}
        self._outputs = [self.position[q] for q in encoder.outputs]
        circuit = encoder.circuit.relabelled(self.position).to_stim()
        circuit.append("I", [self.width - 1])
        simulator = stim.TableauSimulator()  # It keeps the inverse as it goes; inverting afterwards takes cubic time.
        simulator.do(circuit)
        self._undo = simulator.current_inverse_tableau()

    def of_code_operator(self, operator: Pauli) -> Pauli:
        """Carry back an operator on the code's qubits."""
        return Pauli.from_stim(self._undo(operator.placed(self._outputs, self.width).to_stim()))

    def of_z(self, qubit: int) -> Pauli:
        """Carry back Z on one wire."""
        return Pauli.from_stim(self._undo.z_output(self.position[qubit]))

    def mask(self, qubits: tuple[int, ...]) -> int:
        """The bits of these wires."""
        return sum(1 << self.position[q] for q in qubits)
