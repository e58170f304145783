"""IQM's payload, judged by both of its client's validators, by its gate definitions and by its fake Garnet."""

import json
import uuid
from dataclasses import replace
from functools import cache

import cirq
import pytest
from iqm.iqm_client.models import validate_circuit
from iqm.iqm_client.validation import validate_circuit_instructions
from iqm.pulse import Circuit, CircuitOperation
from iqm.pulse.builder import build_quantum_ops
from iqm.qiskit_iqm.fake_backends.fake_garnet import IQMFakeGarnet
from iqm.qiskit_iqm.qiskit_to_iqm import deserialize_instructions
from iqm.station_control.interface import models
from qiskit import QuantumRegister
from qiskit.transpiler import Layout

from qcompile import Batch, analyze, compile_encoder, load_device, place_circuit, verify_circuit
from qcompile.experiments import Experiment
from tests.backends.contract import RunnableFormat, encoder_for, index_of
from tests.backends.rounds import assert_records, beside_bare, samples
from tests.stim_circuits import random_rounds

OPERATIONS = build_quantum_ops({})


@cache
def architecture(chip):
    device = load_device(chip)
    singles = tuple((label,) for label in device.labels)
    loci = {
        "prx": singles,
        "measure": singles,
        "cz": tuple((device.label(a), device.label(b)) for a, b in device.edges),
    }
    gates = {
        name: models.GateInfo(
            implementations={"default": models.GateImplementationInfo(loci=places)},
            default_implementation="default",
            override_default_implementation={},
        )
        for name, places in loci.items()
    }
    return models.DynamicQuantumArchitecture(
        calibration_set_id=uuid.UUID(int=0), qubits=list(device.labels), computational_resonators=[], gates=gates
    )


def load(text, chip):
    fields = json.loads(text)
    instructions = (CircuitOperation(**entry | {"locus": tuple(entry["locus"])}) for entry in fields["instructions"])
    circuit = Circuit(**fields | {"instructions": tuple(instructions)})
    validate_circuit(circuit)
    validate_circuit_instructions(architecture(chip), [circuit])
    assert {instruction.name for instruction in circuit.instructions} <= {"prx", "cz", "barrier", "measure"}
    return circuit


def matrix(instruction):
    definition = OPERATIONS[instruction.name]
    return definition.unitary(*(instruction.args[name] for name in definition.params))


class TestIqm(RunnableFormat):
    format = "iqm"
    chips = ("iqm-garnet", "iqm-emerald")

    def read(self, path, device):
        index = index_of(device)
        gates = [
            (matrix(i), [index[name] for name in i.locus]) for i in load(path.read_text(), device.name).instructions
        ]
        return gates, [qubit for _, qubits in gates for qubit in qubits]

    def run(self, path, device, shots=20):
        """IQM's own simulator is noisy, so Cirq runs its matrices here. The shapes are the client's."""
        *gates, measurement = (i for i in load(path.read_text(), device.name).instructions if i.name != "barrier")
        circuit = cirq.Circuit(cirq.MatrixGate(matrix(i)).on(*map(cirq.NamedQubit, i.locus)) for i in gates)
        key = measurement.args["key"]
        circuit.append(cirq.measure(*map(cirq.NamedQubit, measurement.locus), key=key))
        result = cirq.Simulator(seed=1).run(circuit, repetitions=shots)
        histogram = result.histogram(key=key, fold_func=lambda bits: "".join(map(str, bits)))
        counts = models.CircuitMeasurementCounts(measurement_keys=[key], counts=histogram)
        return [
            (shape, {})
            for shape in ([{key: result.measurements[key].tolist()}], [counts], counts.model_dump(), histogram)
        ]

    def test_the_object_is_the_circuit_of_the_file(self, chip):
        experiment = Experiment(encoder_for("signed non-CSS", chip), "i", "undo")
        assert experiment.to_iqm() == load(experiment.export("iqm"), chip)

    def test_the_tomography_of_any_state_is_one_job(self, tmp_path):
        batch = Batch.tomography(compile_encoder(["ZZI", "-IZZ"], "iqm-garnet", method="standard-form"), "bloch:2:1")
        validate_circuit_instructions(architecture("iqm-garnet"), batch.to_iqm())
        job = []
        for fields in json.loads(batch.export("iqm")):
            (tmp_path / "one.json").write_text(json.dumps(fields))
            job += self.run(tmp_path / "one.json", load_device("iqm-garnet"), shots=2000)[0][0]
        assert analyze(batch, job).fidelity.value == pytest.approx(1, abs=0.05)

    def test_the_object_is_read_back(self, chip):
        encoder = encoder_for("signed non-CSS", chip)
        assert verify_circuit(encoder.to_iqm(), device=chip).outputs == encoder.outputs

    def test_the_fake_garnet_accepts_the_payload_and_runs_it(self):
        backend = IQMFakeGarnet()
        encoder = compile_encoder(["-ZII", "IZI", "-ZIZ"], backend, method="standard-form", outputs=(5, 2, 7))
        experiment = Experiment(encoder, measure="z")
        validate_circuit_instructions(backend.architecture, [experiment.to_iqm()])
        indices = {name: backend.qubit_name_to_index(name) for name in backend.physical_qubits}
        payload = deserialize_instructions(
            [replace(i, args={"key": f"c_3_0_{bit}"}, locus=(name,)) if i.name == "measure" else i
             for i in experiment.to_iqm().instructions
             for bit, name in enumerate(i.locus if i.name == "measure" else [None])],
            indices,
            Layout.generate_trivial_layout(QuantumRegister(backend.num_qubits, "q")),
        )  # fmt: skip
        for circuit in (payload, experiment.to_qiskit()):
            assert analyze(experiment, backend.run(circuit, shots=300).result()).accepted.value > 0.7

    def test_the_validator_refuses_a_missing_coupler(self):
        with pytest.raises(Exception, match="not allowed as locus"):
            load(encoder_for("signed non-CSS", "line:5").export("iqm"), "iqm-garnet")


def test_the_fake_garnet_accepts_rounds_and_runs_them():
    backend = IQMFakeGarnet()
    indices = {name: backend.qubit_name_to_index(name) for name in backend.physical_qubits}
    layout = Layout.generate_trivial_layout(QuantumRegister(backend.num_qubits, "q"))
    for (result, records), decouple in zip(samples("iqm-garnet", [0]), (True, False), strict=True):
        circuit = result.to_iqm(decouple=decouple)
        validate_circuit(circuit)
        validate_circuit_instructions(architecture("iqm-garnet"), [circuit])
        assert any(i.name == "delay" for i in circuit.instructions) == decouple
        bits = iter(range(len(records)))  # IQM's adapter wants a key for each bit.
        apart = [
            replace(i, args={"key": f"c_{len(records)}_0_{next(bits)}"}, locus=(name,)) if i.name == "measure" else i
            for i in circuit.instructions
            for name in (i.locus if i.name == "measure" else [None])
        ]
        counts = backend.run(deserialize_instructions(apart, indices, layout), shots=60).result().get_counts()
        assert max(counts, key=counts.get) == "".join(map(str, reversed(records)))


@pytest.mark.parametrize("decouple", [False, True])
def test_a_bare_qubit_waits_once_the_readout_has_a_duration(decouple):
    garnet = load_device("iqm-garnet")
    batch = beside_bare(replace(garnet, durations=replace(garnet.durations, readout=1e-6)))
    _, bare = batch.to_iqm(decouple=decouple)
    validate_circuit(bare)
    validate_circuit_instructions(architecture("iqm-garnet"), [bare])
    delays = sum(i.args["duration"] for i in bare.instructions if i.name == "delay")
    assert delays + decouple * 12 * garnet.durations.one_qubit == pytest.approx(batch["bare-r6"].seconds, abs=33e-9)


def shots_by_key(payload):
    """IQM's own simulator is noisy, so Cirq runs its matrices here. The result has the client's shape."""
    circuit = cirq.Circuit()
    validate_circuit_instructions(architecture("iqm-garnet"), [payload])
    for i in payload.instructions:
        qubits = list(map(cirq.NamedQubit, i.locus))
        if i.name == "measure":
            circuit.append(cirq.measure(*qubits, key=i.args["key"]))
        elif i.name != "barrier":
            circuit.append(cirq.reset_each(*qubits) if i.name == "reset" else cirq.MatrixGate(matrix(i)).on(*qubits))
    found = cirq.Simulator(seed=1).run(circuit, repetitions=3).measurements
    return {key: shots.tolist() for key, shots in found.items()}


@pytest.mark.parametrize("seed", [10, 11])
def test_a_placed_circuit_comes_back_without_a_fault(seed):
    placed = place_circuit(random_rounds(seed), "iqm-garnet")
    analysis = analyze(placed, [shots_by_key(placed.to_iqm())])
    assert (analysis.accepted.value, analysis.logical_error.value) == (1, 0)


def test_rounds_come_back_by_key_and_as_counts():
    for result, records in samples("iqm-garnet", [0]):
        shots = shots_by_key(result.to_iqm())
        joined = "".join(str(bit) for key in sorted(shots) for bit in shots[key][0])
        counts = models.CircuitMeasurementCounts(measurement_keys=sorted(shots), counts={joined: 3})
        for shape in ([dict(reversed(shots.items()))], [counts], counts.model_dump()):
            assert_records(shape, result, records)
