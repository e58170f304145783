"""Inputs in any state, judged by the state vectors of Cirq and Qiskit."""

import cmath
import math

import cirq
import numpy as np
import pytest
from qcompile.backends.cirq_circuit import device_qubits

from qcompile import (
    Experiment,
    InputError,
    VerificationError,
    compile_encoder,
    load_result,
    noisy_circuit,
    verify_circuit,
)
from tests.sdks import skip_without_sdk

ANGLES = {"T": (math.pi / 2, math.pi / 4), "bloch:0.9:-2.1": (0.9, -2.1), "bloch:-3*pi/5:4": (-0.6 * math.pi, 4)}
CHIPS = "all-to-all ibm-fez google-willow iqm-garnet ionq-forte quantinuum-h2 rigetti-cepheus-1".split()  # noqa: SIM905


def encoder_on(device):
    return compile_encoder(["ZZI", "-IZZ"], device, method="standard-form")


def ideal_vector(state):
    theta, phi = ANGLES[state]
    zero, one = math.cos(theta / 2), cmath.exp(1j * phi) * math.sin(theta / 2)
    return [2 * (zero * one).real, 2 * (zero * one).imag, zero**2 - abs(one) ** 2]


def logicals_of(code):
    x, z = code.logical_x[0], code.logical_z[0]
    return x, x * z, z


@pytest.mark.parametrize("device", CHIPS)
def test_every_family_of_pulses_encodes_the_state(device):
    encoder = encoder_on(device)
    qubits = device_qubits(encoder.device, encoder.qubits)
    for state in ANGLES:
        vector = Experiment(encoder, state).to_cirq().final_state_vector(qubit_order=qubits.values(), dtype=complex)
        found = []
        for row in logicals_of(encoder.code):
            operator = cirq.PauliString({qubits[encoder.outputs[q]]: row.letter(q) for q in row.support})
            value = operator.expectation_from_state_vector(vector, {q: i for i, q in enumerate(qubits.values())})
            found.append(value.real * (-1) ** row.negative)
        np.testing.assert_allclose(found, ideal_vector(state), atol=1e-7)


@pytest.mark.parametrize("format", ["qasm2", "qasm3", "qiskit"])
def test_the_measurements_read_the_bloch_vector(format):
    pytest.importorskip("qiskit_qasm3_import")
    from qiskit import qasm2, qasm3
    from qiskit.quantum_info import Statevector

    encoder, state = encoder_on("line:3"), "bloch:0.9:-2.1"
    for basis, ideal in zip("xyz", ideal_vector(state), strict=True):
        experiment = Experiment(encoder, state, basis)
        loads = {"qasm2": qasm2.loads, "qasm3": qasm3.loads}.get(format)
        circuit = loads(experiment.export(format)) if loads else experiment.to_qiskit()
        chances = Statevector(circuit.remove_final_measurements(inplace=False)).probabilities(experiment.measured)
        (logical,) = experiment.readout.logicals
        signs = [(-1) ** ((outcome & logical.bits).bit_count() + logical.inverted) for outcome in range(8)]
        assert chances @ signs == pytest.approx(ideal)


@pytest.mark.filterwarnings("ignore::qcompile.InputWarning")
@pytest.mark.parametrize(
    ("device", "format"),
    [
        *zip(CHIPS, ["qasm2", "ibm", "google", "iqm", "ionq", "quantinuum", "braket"], strict=True),
        ("google-willow", "qasm3"),
        ("ionq-forte", "tket"),
    ],
)
def test_an_export_verifies_with_its_rotation(device, format, tmp_path):
    skip_without_sdk(format)
    encoder = encoder_on(device)
    for state, measure in zip(ANGLES, "xyz", strict=True):
        content = Experiment(encoder, state, measure).export(format)
        (tmp_path / "job").write_bytes(content if isinstance(content, bytes) else content.encode())
        assert len(verify_circuit(tmp_path / "job").inputs) == 1


def test_an_export_with_another_rotation_fails():
    text = Experiment(encoder_on("line:3"), "T", "x").export("qasm2")
    with pytest.raises(VerificationError, match="into the state T"):
        verify_circuit(text.replace("rz(pi/4)", "rz(-pi/4)"))


def test_a_format_without_such_a_gate_refuses(cli):
    experiment = Experiment(encoder_on("ibm-fez"), "T", "x")
    experiment.save("run.json")
    assert load_result("run.json") == experiment
    assert experiment.to_dict()["version"] == 2
    for options in (["--format", "stim"], ["--format", "stim", "--noisy"]):
        assert "that have: cirq, ibm, qasm2" in cli("export", "run.json", *options, status=2).err
    with pytest.raises(InputError, match="not Clifford"):
        noisy_circuit(experiment)


def test_angles_that_a_clifford_gate_reaches_need_no_rotation():
    experiment = Experiment(encoder_on("line:3"), "bloch:pi/2:-pi/2", "y")
    assert experiment.prepare == ("-i",)
    assert experiment.to_stim()


@pytest.mark.parametrize(
    ("prepare", "measure", "message"),
    [
        ("bloch:1", "z", "bloch:THETA:PHI in radians"),
        ("bloch:nan:0", "z", "bloch:THETA:PHI in radians"),
        ("bloch:pi/0:0", "z", "bloch:THETA:PHI in radians"),
        ("bloch:90:45", "z", "not degrees"),
        ("t", "z", "Choose among"),
        ("bell", "z", "with --state"),
        ("T,T", "z", "2 state"),
        ("T", "undo", "tomography"),
    ],
)
def test_bad_states_are_named(prepare, measure, message):
    with pytest.raises(InputError, match=message):
        Experiment(encoder_on("line:3"), prepare, measure)
