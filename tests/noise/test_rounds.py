"""The noise of programs with rounds, on cases small enough to work out by hand."""

from dataclasses import replace

import pytest
import stim

from qcompile import Device, load_device
from qcompile.hardware.timing import Durations
from qcompile.ir.stim_reading import read_parts
from qcompile.noise.rounds import duration, noisy_circuit, understates_waiting
from tests.backends.rounds import on_chip, repetition
from tests.stim_circuits import random_rounds

CHIP = Device(
    num_qubits=3,
    two_qubit_error=0.01,
    error_kind="pauli",
    qubit_errors=(0.001,) * 3,
    readout_errors=(0.02, 0.03, 0.04),
    t1=(1e-3,) * 3,
    t2=(5e-4,) * 3,
    durations=Durations(one_qubit=1e-6, two_qubit=3e-6, readout=19e-6, reset=8e-6),
)
ROUND = "H 0\nTICK\nCZ 0 1\nTICK\nMR 1\nM 2"


def program_of(text, device=CHIP):
    return read_parts(stim.Circuit(text)).program(device)


def wait(time, qubits):
    return f"PAULI_CHANNEL_1({time / 4000}, {time / 4000}, {time / 1000 - time / 4000}) {qubits}"


def test_every_channel_of_a_round():
    expected = f"""
        TICK
        H 0
        DEPOLARIZE1(0.001) 0
        CZ 0 1
        DEPOLARIZE2(0.01) 0 1
        {wait(4, "2")}
        TICK
        M(0.03) 1
        R 1
        X_ERROR(0.03) 1
        M(0.04) 2
        {wait(28, "0")}
        {wait(28, "2")}
    """
    found, wanted = (str(c).split() for c in (noisy_circuit(program_of(ROUND)), stim.Circuit(expected)))
    assert found == wanted
    assert duration(program_of(ROUND).body, CHIP) == pytest.approx(32e-6)


def test_what_stands_in_for_missing_durations():
    body = program_of(ROUND).body
    assert duration(body, replace(CHIP, durations=replace(CHIP.durations, reset=None))) == pytest.approx(43e-6)
    no_readout = replace(CHIP, durations=Durations(one_qubit=1e-6, two_qubit=3e-6))
    assert duration(body, no_readout) is None
    assert understates_waiting(no_readout)
    assert not understates_waiting(CHIP)
    assert str(stim.Circuit(wait(7, "0 2"))) in str(noisy_circuit(program_of(ROUND, no_readout)))
    untimed = replace(CHIP, durations=Durations(), idle_error=0.005)
    assert "PAULI_CHANNEL_1(0, 0, 0.01) 0 2" in str(noisy_circuit(program_of(ROUND, untimed)))


def test_a_stretch_alone_can_have_noise_and_repeats_stay():
    program = program_of("REPEAT 100 {\nM 0\nDETECTOR rec[-1]\nTICK\nTICK\n}")
    circuit = noisy_circuit(program, range(10, 90))
    assert [block.repeat_count for block in circuit] == [10, 80, 10]
    assert ["M(0.02)" in str(block.body_copy()) for block in circuit] == [False, True, False]


@pytest.mark.parametrize("chip", ["ibm-sherbrooke", "google-sycamore", "quantinuum-h2"])
def test_without_its_noise_the_circuit_gives_the_same_records(chip):
    for seed in range(8):
        circuit = random_rounds(seed)
        noiseless = noisy_circuit(on_chip(circuit, chip).program()).without_noise()
        assert (noiseless.compile_sampler().sample(8) == circuit.reference_sample()).all()


@pytest.mark.parametrize("decouple", [None, False])
def test_the_model_counts_the_pulses_that_the_payload_has(decouple):
    pytest.importorskip("qiskit")
    result = on_chip(repetition(resets=False), "ibm-boston")
    noisy = noisy_circuit(result.program().with_decoupling(decouple))
    pulses = sum(len(op.targets_copy()) for op in noisy.flattened() if op.name == "DEPOLARIZE1")
    written = result.to_qiskit(decouple=decouple).count_ops()
    assert pulses == written["sx"] + written["x"] == (9 if decouple is False else 21)


def test_each_root_of_iswap_fails_and_takes_its_time():
    device = load_device("google-sycamore")
    program = on_chip("CZ 0 1", device.name).program()
    assert str(noisy_circuit(program)).count("DEPOLARIZE2") == 2
    assert duration(program.body, device) == pytest.approx(device.durations.one_qubit + 2 * device.durations.two_qubit)
