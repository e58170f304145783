"""Google's payload, judged by its serializer, its device specifications and Cirq's simulator."""

import cirq

from qcompile.experiments import Experiment
from tests.backends.contract import RunnableFormat, encoder_for, index_of
from tests.backends.google_sdk import PROCESSORS, deserialized, grid_device


class TestGoogle(RunnableFormat):
    format = "google"
    chips = tuple(PROCESSORS)
    thorough = 2

    def load(self, path, device):
        circuit = deserialized(path.read_bytes())
        grid_device(device.name).validate_circuit(circuit)
        return circuit

    def read(self, path, device):
        index = index_of(device)
        operations = self.load(path, device).all_operations()
        gates = [(cirq.unitary(op), [index[f"{q.row}_{q.col}"] for q in op.qubits]) for op in operations]
        return gates, [qubit for _, qubits in gates for qubit in qubits]

    def run(self, path, device):
        result = cirq.Simulator(seed=1).run(self.load(path, device), repetitions=20)
        return [(result, {}), (result.histogram(key="c"), {}), (result.measurements, {})]

    def test_the_cirq_object_passes_the_device_and_keeps_kinds_of_gates_apart(self, chip):
        experiment = Experiment(encoder_for("signed non-CSS", chip), "i", "undo")
        circuit = experiment.to_cirq()
        grid_device(chip).validate_circuit(circuit)
        assert all(len({len(op.qubits) for op in moment}) == 1 for moment in circuit)
        assert experiment.to_google().SerializeToString(deterministic=True) == experiment.export("google")

    def test_a_bare_grid_gets_grid_qubits_and_cz(self):
        circuit = deserialized(encoder_for("signed non-CSS", "grid:2x3").export("google"))
        assert circuit.all_qubits() <= set(cirq.GridQubit.rect(2, 3))
        pairs = [op for op in circuit.all_operations() if len(op.qubits) == 2]
        assert pairs
        assert all(op.gate == cirq.CZ and op.qubits[0].is_adjacent(op.qubits[1]) for op in pairs)
