"""Errors put into an experiment by Stim, and taken out again by `analyze`."""

import itertools
import random
import sys
from dataclasses import replace

import numpy as np
import pytest
import stim

from qcompile import Code, Experiment, InputError, InputWarning, analyze, compile_encoder, load_code
from tests.judge import random_tableau
from tests.noise.chips import even_chip, flagged_steane


def encoder_of(code):
    return compile_encoder(code, method="standard-form", mapper="swap", passes=[], jobs=1)


def with_bit_flips(experiment, errors):
    shots = experiment.to_stim().compile_sampler(seed=0).sample(len(errors))
    for shot, error in zip(shots, errors, strict=True):
        shot[list(error)] ^= True
    return shots


def some_errors(n, weight, count=150):
    rng = random.Random(0)
    return [rng.sample(range(n), rng.choice([weight, rng.randint(0, weight)])) for _ in range(count)]


def in_other_generators(code):
    """The same CSS code, with rows that are dense products of the given ones."""
    rng, rows = random.Random(0), list(code.stabilizer_basis)
    for a, b in (rng.sample(range(len(rows)), 2) for _ in range(5 * len(rows))):
        rows[a] *= rows[b]
    return Code(rows, logical_x=code.logical_x, logical_z=code.logical_z)


@pytest.mark.parametrize(
    ("code", "weight", "decoder"),
    [
        ("steane", 1, "look-up table"),
        ("golay", 3, "look-up table"),
        ("bacon-shor-5", 2, "look-up table"),
        ("hamming-15", 1, "look-up table"),
        ("surface-7", 3, "PyMatching"),
        ("bivariate-bicycle-72", 2, "Tesseract"),
        (in_other_generators(load_code("surface-7")), 3, "Tesseract"),
    ],
    ids=str,
)
@pytest.mark.parametrize(("prepare", "measure"), [("1", "z"), ("-", "x")])
def test_every_error_below_half_the_distance_is_corrected(code, weight, decoder, prepare, measure):
    experiment = Experiment(encoder_of(code), prepare, measure)
    n, k = experiment.encoder.code.n, experiment.encoder.code.k
    analysis = analyze(experiment, with_bit_flips(experiment, some_errors(n, weight)))
    assert analysis.corrected_outcomes == {"1" * k: 1} != analysis.outcomes
    assert {found.corrected_expectation.value for found in analysis.logicals} == {-1}
    assert analysis.logical_error.value == 0
    assert decoder in analysis.decoder


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", ["five-qubit", "steane"])
def test_undoing_corrects_any_pauli_on_one_qubit(name, seed):
    rng, code = random.Random(seed), load_code(name)
    turn = (
        sum((random_tableau(1, rng) for _ in range(code.n - 1)), random_tableau(1, rng))
        if seed
        else stim.Tableau(code.n)
    )
    rows = ([str(turn(row.to_stim())) for row in group] for group in (code.stabilizers, code.logical_x, code.logical_z))
    encoder = encoder_of(Code(next(rows), logical_x=next(rows), logical_z=next(rows)))
    experiment = Experiment(encoder, ["-i", "1", "-", "-i"][seed], "undo")
    text = experiment.export("stim")
    errors = (f"\n{letter} {qubit}\n" for letter, qubit in itertools.product("XYZ", encoder.outputs))
    shots = np.array([stim.Circuit(text.replace("\nTICK\n", error)).reference_sample() for error in errors])
    analysis = analyze(experiment, shots)
    assert (analysis.accepted.value, analysis.corrected_outcomes) == (0, {"1": 1})


def test_a_calibration_outweighs_the_count_of_errors():
    experiment = Experiment(encoder_of(["ZZI", "IZZ"]), "0", "z")
    chip = replace(even_chip(1e-5, qubits=3), readout_errors=(0.3, 0.3, 1e-5))
    rated = Experiment(replace(experiment.encoder, device=chip), "0", "z")
    shots = with_bit_flips(experiment, [[experiment.measured.index(qubit) for qubit in (0, 1)]])
    assert analyze(experiment, shots).corrected_outcomes == {"1": 1}
    assert analyze(rated, shots).corrected_outcomes == {"0": 1}


def test_without_the_extra_the_rest_of_the_analysis_stands(monkeypatch):
    monkeypatch.setitem(sys.modules, "pymatching", None)
    experiment = Experiment(encoder_of("surface-7"), "0", "z")
    with pytest.warns(InputWarning, match=r"qcompile-qec\[decode\]"):
        analysis = analyze(experiment, with_bit_flips(experiment, [[], [3]]))
    assert (analysis.accepted.value, analysis.corrected_outcomes, analysis.logical_error) == (0.5, None, None)
    assert analysis.logicals[0].corrected_expectation is None


def test_flagged_shots_are_discarded_first():
    experiment = Experiment(flagged_steane(even_chip(1e-3)), measure="z")
    assert experiment.measured == tuple(range(8))
    counts = {"00000000": 60, "10000000": 10, "11000000": 10, "11111111": 15, "10000001": 5}
    analysis = analyze(experiment, counts, provider="stim")
    assert (analysis.shots, analysis.kept.value, analysis.accepted.value) == pytest.approx((100, 0.8, 0.6))
    assert analysis.outcomes == analysis.corrected_outcomes == pytest.approx({"0": 7 / 8, "1": 1 / 8})
    assert analysis.logical_error.error == pytest.approx((7 / 64 / 80) ** 0.5, rel=0.02)
    with pytest.raises(InputError, match="raised a flag"):
        analyze(experiment, {"00000001": 3}, provider="stim")
    with pytest.raises(InputError, match="does not go with flags"):
        Experiment(experiment.encoder, measure="undo")
