"""From a user's Stim circuit to a chip's payload, through the vendor's offline simulator, and back to a logical error.

IQM's format takes the same way in `isolated/`. Braket's and IonQ's cannot carry rounds.
"""

import json

import cirq
import pytest
import stim
from pytket import Circuit as TketCircuit
from pytket.qasm import circuit_from_qasm_str

from qcompile import analyze, place_circuit
from tests.backends.google_sdk import cirq_google, deserialized, grid_device
from tests.backends.ibm_sdk import aer, qasm3_import, validated
from tests.backends.quantinuum_sdk import backend as quantinuum
from tests.stim_circuits import random_rounds

qasm2 = pytest.importorskip("qiskit.qasm2")


def test_stims_surface_code_goes_to_willow_and_back(cli, tmp_path):
    stim.Circuit.generated("surface_code:rotated_memory_z", distance=3, rounds=2).to_file("surface.stim")
    cli("place", "surface.stim", "--device", "google-willow", "-o", "placed.json")
    cli("export", "placed.json", "--format", "google", "-o", "payload.pb")
    circuit = deserialized((tmp_path / "payload.pb").read_bytes())
    processor = cirq_google.engine.SimulatedLocalProcessor(
        processor_id="willow_pink", sampler=cirq.StabilizerSampler(seed=1), device=grid_device("google-willow")
    )

    def analysis(sent):
        cirq.to_json(processor.get_sampler().run(sent, repetitions=3), "result.json")
        return json.loads(cli("analyze", "placed.json", "result.json", "--format", "json").out)

    clean = analysis(circuit)
    assert (clean["accepted"]["value"], clean["logical_error"]["value"]) == (1, 0)
    # Qubit 1 is a corner of the code and part of its observable. Flip it just before it is read.
    placed = json.loads((tmp_path / "placed.json").read_text())
    corner = cirq.GridQubit(*map(int, placed["device"]["labels"][dict(placed["placed"]["qubits"])[1]].split("_")))
    readout = circuit.prev_moment_operating_on([corner])
    faulty = analysis(circuit[:readout] + cirq.Moment(cirq.X(corner)) + circuit[readout:])
    assert [faulty[key]["value"] for key in ("accepted", "raw_logical_error", "logical_error")] == [0, 1, 0]


def test_stims_repetition_code_goes_to_boston_and_back():
    placed = place_circuit(stim.Circuit.generated("repetition_code:memory", distance=5, rounds=3), "ibm-boston")
    circuit = validated(qasm3_import.parse(placed.export("ibm")), "ibm-boston")
    noise = aer.noise.NoiseModel()
    noise.add_all_qubit_quantum_error(aer.noise.depolarizing_error(0.02, 2), "cz")
    noise.add_all_qubit_readout_error([[0.99, 0.01], [0.01, 0.99]])
    options = {"noise_model": noise, "method": "stabilizer", "max_parallel_threads": 1}
    sampler = aer.primitives.SamplerV2(seed=1, options={"backend_options": options})
    analysis = analyze(placed, sampler.run([circuit], shots=1000).result())
    assert 0.3 < analysis.accepted.value < 0.8
    assert analysis.logical_error.value < 0.01 < 0.02 < analysis.raw_logical_error.value


def in_aer(circuit):
    own_gates = ["ecr", "prx", "u1q", "phased_xz", "zz"]
    return aer.AerSimulator(max_parallel_threads=1).run(circuit.decompose(own_gates), shots=3).result()


def in_cirq(circuit):
    return cirq.Simulator(seed=1).run(circuit, repetitions=2)


def in_quantinuums_emulator(circuit):
    emulator = quantinuum("H2-1LE")
    assert emulator.valid_circuit(circuit)
    return emulator.run_circuit(circuit, n_shots=2, seed=1)


RUNS = {
    "stim": lambda text: stim.Circuit(text).compile_sampler().sample(3),
    "ibm": lambda text: in_aer(validated(qasm3_import.parse(text), "ibm-boston")),
    "google": lambda content: in_cirq(deserialized(content)),
    "quantinuum": lambda text: in_quantinuums_emulator(circuit_from_qasm_str(text)),
    "tket": lambda text: in_quantinuums_emulator(TketCircuit.from_dict(json.loads(text))),
    "cirq": lambda text: in_cirq(cirq.read_json(json_text=text)),
    "qasm2": lambda text: in_aer(qasm2.loads(text)),
    "qasm3": lambda text: in_aer(qasm3_import.parse(text)),
}
FORMATS = {
    "ibm-boston": ("stim", "ibm", "qasm2", "cirq"),
    "google-willow": ("google", "cirq", "qasm3"),
    "quantinuum-h2": ("quantinuum", "tket"),
    "line:5": ("stim", "qasm2", "qasm3"),
}


@pytest.mark.parametrize("seed", [10, 11])
@pytest.mark.parametrize("chip", FORMATS)
def test_random_circuits_come_back_without_a_fault_from_every_format(chip, seed):
    placed = place_circuit(random_rounds(seed), chip)
    results = {format: RUNS[format](placed.export(format)) for format in FORMATS[chip]}
    if chip == "ibm-boston":
        results["qiskit"] = in_aer(placed.to_qiskit())
    for format, result in results.items():
        analysis = analyze(placed, result, provider="stim" if format == "stim" else None)
        assert (analysis.accepted.value, analysis.logical_error.value) == (1, 0), format
