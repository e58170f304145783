"""The analysis of programs with rounds, judged by Stim and PyMatching."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pymatching
import pytest
import stim

from qcompile import Device, InputError, analyze, compile_encoder, noisy_circuit, simulate
from qcompile.ir.program import Program
from qcompile.ir.result import Result
from qcompile.ir.stim_reading import read_parts

CHIP = Device(name="toy", num_qubits=26, two_qubit_error=0.006, readout_errors=(0.01,) * 26, idle_error=0.001)


@dataclass(frozen=True)
class Bare(Result):
    """Any result will do, if its program has rounds."""

    held: Program

    def verify(self):
        pass

    def program(self):
        return self.held

    def to_dict(self):
        return {}


def memory(task="surface_code:rotated_memory_z", count=3, chip=CHIP, start="", **fields):
    circuit = stim.Circuit.generated(task, distance=3, rounds=count)
    first_tick = next(index for index, instruction in enumerate(circuit) if instruction.name == "TICK")
    circuit.insert(first_tick, stim.Circuit(start))
    return Bare(read_parts(circuit).program(chip, **fields))


def shots_of(result, count, **settings):
    """The measured bits, and what Stim makes of them."""
    circuit = noisy_circuit(result, **settings)
    bits = circuit.compile_sampler(seed=1).sample(count)
    return bits, *circuit.compile_m2d_converter().convert(measurements=bits, separate_observables=True)


@pytest.mark.parametrize("count", [2, 10])
def test_the_figures_are_those_of_stim_and_pymatching(count):
    result = memory(count=count)
    bits, fired, flipped = shots_of(result, 5000)
    analysis, quiet = analyze(result, bits), ~fired.any(axis=1)
    assert analysis.accepted.value == pytest.approx(quiet.mean())
    assert analysis.raw_logical_error.value == pytest.approx(flipped.mean())
    assert analysis.accepted_logical_error.value == pytest.approx(flipped[quiet].mean())
    assert [found.rate.value for found in analysis.detectors] == pytest.approx(fired.mean(axis=0))
    assert [found.predicted for found in analysis.detectors] == pytest.approx(fired.mean(axis=0), abs=0.02)
    model = noisy_circuit(result).detector_error_model(decompose_errors=True, approximate_disjoint_errors=True)
    plain = (pymatching.Matching(model).decode_batch(fired) != flipped).mean()
    assert 0.5 * plain < analysis.logical_error.value < 1.1 * plain
    assert (analysis.decoder, analysis.error_per_round) == ("correlated matching (PyMatching)", None)
    assert simulate(result, 5000).logical_error.value == pytest.approx(analysis.logical_error.value, rel=0.5)


def test_ideal_values_of_one_count_as_no_error():
    result = memory("repetition_code:memory", chip=Device(), start="X 4")
    bits = noisy_circuit(result, device=replace(CHIP, readout_errors=())).reference_sample()
    analysis = analyze(result, np.array([bits] * 3))
    assert (analysis.accepted.value, analysis.logical_error.value, analysis.outcomes) == (1, 0, {"1": 1})
    assert {found.predicted for found in analysis.detectors} == {None}
    assert simulate(result, 500, device=CHIP).corrected_outcomes["1"] > 0.95


def test_without_a_calibration_every_wrong_bit_is_corrected():
    result = memory(chip=Device())
    ideal = noisy_circuit(result, device=CHIP).without_noise().compile_sampler(seed=0).sample(1)
    assert analyze(result, ideal ^ np.eye(ideal.size, dtype=bool)).logical_error.value == 0


def test_a_bad_qubit_shows_in_the_detectors_that_read_it():
    result, errors = memory(), [0.01] * 26
    errors[9] = 0.15
    analysis = analyze(result, shots_of(result, 3000, device=replace(CHIP, readout_errors=tuple(errors)))[0])
    suspects = [found for found in analysis.detectors if found.rate.value > 2 * found.predicted]
    assert len(suspects) > 1
    assert all(9 in found.qubits for found in suspects)


@pytest.mark.parametrize(("rounds", "detectors"), [(0, 0), (1, 4), (2, 12)])
def test_post_selection_discards_on_the_first_rounds_and_decodes_the_rest(rounds, detectors):
    result = memory()
    bits, fired, _ = shots_of(result, 3000)
    kept = ~fired[:, :detectors].any(axis=1)
    analysis, of_the_rest = analyze(result, bits, postselect=rounds), analyze(result, bits[kept])
    assert analysis.kept.value == pytest.approx(kept.mean())
    assert vars(analysis.logical_error) == pytest.approx(vars(of_the_rest.logical_error))


def test_the_error_per_round_gives_the_decay():
    analysis = simulate(memory(count=8, rounds=8), 4000)
    assert math.exp(-16 * analysis.error_per_round.value) == pytest.approx(1 - 2 * analysis.logical_error.value)
    lost = memory("repetition_code:memory", count=2, rounds=2)
    assert analyze(lost, np.array([[0] * 7, [0] * 4 + [1] * 3])).error_per_round is None


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"postselect": 9}, "from 0 to this experiment's"),
        ({"postselect": "1"}, "whole number"),
        ({"rounds": 5}, "--rounds does not apply"),
        ({"prepare": "0"}, "--prepare does not apply"),
        ({"decoder": "table", "correct": False}, "Drop one"),
        ({"decoder": "best"}, "Choose among"),
        ({"device": "ibm-fez"}, "not on a working coupler"),
    ],
)
def test_settings_that_do_not_apply_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        simulate(memory(), 10, **settings)


@pytest.mark.parametrize("setting", ["rounds", "postselect"])
def test_an_encoder_has_no_rounds(setting):
    with pytest.raises(InputError, match=f"--{setting} needs rounds"):
        simulate(compile_encoder(["ZZ"], CHIP, method="standard-form"), **{setting: 1})


def test_counts_of_the_wrong_width_are_refused():
    with pytest.raises(InputError, match="33"):
        analyze(memory(), shots_of(memory(count=2), 5)[0])
