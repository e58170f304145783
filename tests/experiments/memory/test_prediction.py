"""The predicted error per round and lifetime, against Stim and PyMatching used directly."""

import math

import numpy as np
import pymatching
import pytest

from qcompile import Code, Device, InputError, InputWarning, load_code, noisy_circuit, simulate
from qcompile.experiments.memory import prediction
from tests.cycles import memory_of, surface_cycle, textbook_cycle

CHIP = Device(
    num_qubits=26,
    two_qubit_error=0.008,
    readout_errors=(0.02,) * 26,
    t1=(1e-4,) * 26,
    t2=(5e-5, *(4e-5,) * 24, 8e-5),
    durations={"one_qubit": 2e-8, "two_qubit": 4e-8, "readout": 5e-7, "reset": 1e-7},
)


def surface_memory(**options):
    checks, outputs, circuit = surface_cycle(3)
    return memory_of(Code(checks), circuit, outputs, **options)


def test_the_error_per_round_is_the_slope_of_the_decay():
    memory = surface_memory(device=CHIP)

    def decay(rounds, state):
        circuit = noisy_circuit(memory, rounds=rounds, prepare=state)
        model = circuit.detector_error_model(decompose_errors=True, approximate_disjoint_errors=True)
        fired, flipped = circuit.compile_detector_sampler(seed=1).sample(10_000, separate_observables=True)
        matching = pymatching.Matching.from_detector_error_model(model, enable_correlations=True)
        return -math.log(1 - 2 * np.mean(matching.decode_batch(fired, enable_correlations=True) != flipped)) / 2

    slope = np.mean([decay(20, state) - decay(4, state) for state in "0+"]) / 16
    figures = memory.predict(rounds=24, failures=1500)
    assert figures.error_per_round == pytest.approx(slope, rel=0.15)
    assert 0.005 < figures.error_bar / figures.error_per_round < 0.04
    assert figures.round_seconds == pytest.approx(4 * 6e-8 + 5.2e-7)
    assert figures.lifetime == pytest.approx(figures.round_seconds / figures.error_per_round / 2)
    assert (figures.best_qubit, figures.best_qubit_lifetime) == (25, pytest.approx(2 / (1e4 + 1.25e4)))


def test_a_reset_lengthens_the_round():
    figures = surface_memory(device=CHIP, reset=True).predict(shots=10)
    assert figures.round_seconds == pytest.approx(4 * 6e-8 + 6.2e-7)


def test_without_a_calibration_the_noise_is_even_and_there_is_no_time():
    memory = surface_memory()
    figures = memory.predict(failures=30, seconds=60)
    assert figures.even_noise and 1e-4 < figures.error_per_round < 3e-3
    assert (figures.round_seconds, figures.lifetime, figures.best_qubit) == (None, None, None)
    with pytest.warns(InputWarning, match="no calibration, so every operation and wait fails with 0.001"):
        assert 0.4 < simulate(memory, 500).accepted.value < 0.9


def test_no_failure_gives_a_bound():
    figures = surface_memory(device=Device(num_qubits=26, two_qubit_error=1e-7)).predict(shots=1000)
    assert figures.is_bound and figures.error_per_round == pytest.approx(3 / 2000 / 8)


def test_a_decoder_that_finishes_nothing_in_time_gives_no_figure():
    with pytest.raises(InputError, match="Tesseract decoded only 0 shot"):
        surface_memory().predict(seconds=1e-9, decoder="tesseract")


@pytest.mark.parametrize("wrong", [{"shots": 0}, {"failures": "1"}, {"seconds": -1}, {"seed": 0.5}, {"decoder": "x"}])
def test_wrong_arguments(wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        surface_memory().predict(**wrong)


def test_a_dense_model_is_decoded_one_basis_at_a_time(monkeypatch):
    monkeypatch.setattr(prediction, "_MOST_FOR_TESSERACT", 100)
    code, chip = load_code("steane"), Device(num_qubits=13, two_qubit_error=0.004)
    memory = memory_of(code, textbook_cycle(code), device=chip)
    apart, together = (memory.predict(failures=60, seconds=60, decoder=name) for name in ("auto", "tesseract"))
    assert (apart.decoder, together.decoder) == ("Tesseract, each basis apart", "Tesseract")
    assert 0.7 < apart.error_per_round / together.error_per_round < 3
    assert "matching" in surface_memory().predict(shots=100, seconds=60).decoder
