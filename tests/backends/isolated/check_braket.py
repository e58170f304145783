"""Braket's payload, judged by its reader, its local emulator's validation and its local simulator."""

import json
import math
from functools import cache

import numpy as np
import pytest
from braket.circuits import Circuit, Gate
from braket.circuits.translations import BRAKET_GATES
from braket.device_schema.device_capabilities import DeviceCapabilities
from braket.devices import LocalSimulator
from braket.emulation.local_emulator import LocalEmulator
from braket.ir.openqasm import Program
from braket.schema_common import BraketSchemaBase

from qcompile import Batch, Experiment, analyze, compile_encoder, load_device, verify_circuit
from qcompile.io.circuits.qasm_gates import QASM3_GATES
from qcompile.io.devices.vendors import from_braket
from qcompile.native.qubit_names import physical_numbers
from tests.backends.braket_documents import capabilities
from tests.backends.contract import RunnableFormat, encoder_for, index_of


@cache
def emulator(chip):
    return LocalEmulator.from_json(json.dumps(capabilities(chip)))


class TestBraket(RunnableFormat):
    format = "braket"
    chips = ("iqm-garnet", "rigetti-ankaa-3", "ionq-forte", "iqm-emerald", "rigetti-cepheus-1")
    thorough = 3

    def load(self, path, device):
        circuit = Circuit.from_ir(path.read_text())
        emulator(device.name).validate(circuit)
        # The emulator passes any angle, but Rigetti's chips have only these pulses.
        angles = {abs(i.operator.angle) for i in circuit.instructions if isinstance(i.operator, Gate.Rx)}
        assert angles <= {math.pi / 2, math.pi}
        return circuit

    @pytest.mark.parametrize("name", chips[:3])
    def test_the_tomography_of_any_state_runs_from_its_files(self, name, tmp_path):
        batch, job = Batch.tomography(compile_encoder(["ZZI", "-IZZ"], name, method="standard-form"), "bloch:2:1"), []
        for file, text in batch.export("braket").items():
            (tmp_path / file).write_text(text)
            job.append(LocalSimulator().run(self.load(tmp_path / file, batch.device), shots=2000).result())
        assert analyze(batch, job).fidelity.value == pytest.approx(1, abs=0.06)

    def read(self, path, device):
        index = {int(label.removeprefix("QB")): qubit for label, qubit in index_of(device).items()}
        instructions = [i for i in self.load(path, device).instructions if isinstance(i.operator, Gate)]
        gates = [(i.operator.to_matrix(), [index[qubit] for qubit in i.target]) for i in instructions]
        return gates, [qubit for _, qubits in gates for qubit in qubits]

    def run(self, path, device):
        circuit = self.load(path, device)
        from_text = LocalSimulator().run(Program(source=path.read_text()), shots=20).result()
        from_object = LocalSimulator().run(circuit, shots=20).result()
        document = {"measurements": from_text.measurements.tolist(), "measuredQubits": from_text.measured_qubits}
        return [
            (from_text, {}),
            (from_object, {}),
            (document, {}),
            (from_text.measurement_counts, {"provider": "braket"}),
            (from_object.measurement_probabilities, {"provider": "braket", "shots": 20}),
        ]

    def test_the_object_is_accepted_and_runs(self):
        experiment = Experiment(encoder_for("-ZII IZI IIZ", "iqm-garnet", outputs=(5, 2, 7)), measure="z")
        emulator("iqm-garnet").validate(experiment.to_braket())
        result = LocalSimulator().run(experiment.to_braket(), shots=10).result()
        assert (result.measurement_counts, result.measured_qubits) == ({"100": 10}, [6, 3, 8])
        assert analyze(experiment, result).accepted.value == 1

    def test_undo_has_a_barrier_where_the_chip_takes_one(self, write, chip):
        experiment = Experiment(encoder_for("subsystem", chip), "+", "undo")
        circuit = self.load(write(experiment), experiment.encoder.device)
        assert [i.operator.name for i in circuit.instructions].count("Barrier") == (chip != "ionq-forte")

    @pytest.mark.filterwarnings("ignore::qcompile.InputWarning")
    def test_the_sdks_own_objects_are_read(self, chip):
        encoder = encoder_for("signed non-CSS", chip)
        for circuit in (encoder.to_braket(), Program(source=encoder.export("braket"))):
            outputs = list(physical_numbers(encoder.device, encoder.outputs).values())
            assert verify_circuit(circuit, encoder.code, outputs=outputs, device=chip).outputs == encoder.outputs

    def test_our_reader_has_brakets_matrices(self):
        shared = [name for name, gate in QASM3_GATES.items() if gate.matrix and gate.qubits and name in BRAKET_GATES]
        assert len(shared) > 30
        for name in shared:
            angles = [0.3, 0.7, 1.1][: QASM3_GATES[name].parameters]
            assert np.allclose(QASM3_GATES[name].matrix(*angles), BRAKET_GATES[name](*angles).to_matrix()), name

    def test_the_emulator_refuses_a_foreign_gate(self):
        with pytest.raises(Exception, match="not a native gate"):
            emulator("iqm-garnet").validate(encoder_for("subsystem", "rigetti-cepheus-1").to_braket())

    def test_the_properties_object_is_a_device(self, chip):
        properties = BraketSchemaBase.parse_raw_schema(json.dumps(capabilities(chip)))
        assert isinstance(properties, DeviceCapabilities)
        assert load_device(properties) == from_braket(capabilities(chip))
        assert from_braket(properties).edges == load_device(chip).edges
