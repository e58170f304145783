"""IBM's payload, judged by Qiskit's reader, the runtime's ISA check and Aer."""

import pytest

from qcompile.experiments import Experiment
from tests.backends.contract import RunnableFormat, encoder_for
from tests.backends.ibm_sdk import aer, qasm3_import, target_of, validated


class TestIbm(RunnableFormat):
    format = "ibm"
    chips = ("ibm-sherbrooke", "ibm-fez", "ibm-torino", "ibm-miami")
    thorough = 2

    def load(self, path, device):
        """The gates as IBM defines them, whatever the file's own definition of ECR says."""
        loaded = qasm3_import.parse(path.read_text())
        circuit = loaded.copy_empty_like()
        for gate in loaded.data:
            circuit.append(
                target_of(device.name).operation_from_name("ecr") if gate.name == "ecr" else gate.operation,
                gate.qubits,
                gate.clbits,
            )
        validated(loaded, device.name)
        return circuit

    def read(self, path, device):
        circuit = self.load(path, device)
        gates = [
            (gate.operation.to_matrix(), [circuit.find_bit(q).index for q in reversed(gate.qubits)])
            for gate in circuit.data
        ]
        return gates, [qubit for _, qubits in gates for qubit in qubits]

    def run(self, path, device):
        result = aer.AerSimulator(method="statevector").run(self.load(path, device), shots=20, memory=True).result()
        rest = {"results": [{"data": {"c": {"samples": result.data()["memory"]}}}]}
        return [(result, {}), (dict(result.get_counts()), {}), (result.to_dict(), {}), (rest, {})]

    def test_the_object_is_an_isa_circuit_on_physical_qubits(self, chip):
        experiment = Experiment(encoder_for("signed non-CSS", chip), "+", "undo")
        circuit = validated(experiment.to_qiskit(), chip)
        assert circuit == experiment.to_object("ibm")
        assert f"c[0] = measure ${experiment.encoder.inputs[0]};" in experiment.export("ibm")

    def test_the_validator_refuses_plain_gates(self):
        with pytest.raises(Exception, match="not supported by the target"):
            validated(encoder_for("signed non-CSS", "ibm-fez").to_qiskit(native=False), "ibm-fez")
