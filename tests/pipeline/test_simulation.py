"""Sampling under the model, and its export for sinter."""

import json
import random
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import stim

from qcompile import Experiment, InputError, analyze, compile_encoder, load_device
from qcompile.decoding.logical_error import simulate_logical_error
from qcompile.noise.figures import noise_figures
from qcompile.pipeline.simulation import noisy_circuit, simulate, simulated_experiment
from tests.judge import random_code
from tests.noise.chips import even_chip, flagged_steane, on_chip, random_chip

SINTER = "from importlib.metadata import entry_points; entry_points(group='console_scripts')['sinter'].load()()"


def quick(code, chip, **options):
    return compile_encoder(code, chip, method="standard-form", mapper="swap", jobs=1, **options)


@pytest.mark.parametrize("seed", range(10))
def test_the_accepted_shots_are_those_in_which_stim_fires_no_detector(seed):
    rng, code = random.Random(seed), random_code(seed, k=2)
    settings = {"prepare": rng.choices(["0", "1", "-", "i"], k=2), "measure": rng.choice(["z", "x", "undo", "undo"])}
    encoder = on_chip(code, random_chip(seed), gauge=rng.choice(["zero", "any"]))
    analysis, circuit = simulate(encoder, 20_000, **settings), noisy_circuit(encoder, **settings)
    circuit.detector_error_model()
    detectors, flips = circuit.compile_detector_sampler(seed=1).sample(20_000, separate_observables=True)
    assert analysis.accepted.value == pytest.approx(np.mean(~detectors.any(axis=1)), abs=0.02)
    fixed = [found.expectation.value * found.ideal for found in analysis.logicals if found.ideal]
    assert fixed == pytest.approx(1 - 2 * flips.mean(axis=0), abs=0.03)


def test_it_gives_what_analyze_gives_for_the_same_shots():
    experiment = Experiment(flagged_steane(random_chip(0)), measure="z")
    shots = noisy_circuit(experiment).compile_sampler(seed=5).sample(1000)
    simulated, analyzed = simulate(experiment, 1000, seed=5), analyze(experiment, shots)
    for field in ("kept", "accepted", "logical_error"):
        assert vars(getattr(simulated, field)) == pytest.approx(vars(getattr(analyzed, field)))
    assert simulated.corrected_outcomes == pytest.approx(analyzed.corrected_outcomes)


def test_it_agrees_with_the_ideal_round_and_reports_progress():
    encoder, reports = flagged_steane(even_chip(0.01)), []
    analysis, ideal = simulate(encoder, 300_000, progress=reports.append), simulate_logical_error(encoder, 300_000)
    assert (analysis.kept.value, analysis.logical_error.value) == pytest.approx((ideal.kept, ideal.error), rel=0.1)
    assert len(reports) > 3
    assert reports[-1].fraction == 1


def test_where_every_fault_shows_the_clean_shots_are_as_predicted():
    code = {"stabilizers": ["ZZI", "IZZ"], "logical_x": ["XXX"], "logical_z": ["ZII"]}
    encoder = on_chip(code, random_chip(3), state="1")
    analysis = simulate(encoder, 200_000)
    clean = analysis.accepted.value * analysis.accepted_outcomes["1"]
    assert 1 - clean == pytest.approx(1 - noise_figures(encoder).clean_shots, rel=0.06)


def test_a_code_beyond_the_tables_and_beyond_one_word():
    analysis = simulate(on_chip("surface-9", even_chip(1e-3, qubits=81)), 300, prepare="i")
    assert "Tesseract" in analysis.decoder
    assert analysis.logicals[0].corrected_expectation.value > analysis.logicals[0].expectation.value


@pytest.mark.parametrize(
    ("code", "prepare", "measure"),
    [("steane", None, "z"), ("steane", "-", "x"), ("steane", "i", "undo"), ("five-qubit", None, "undo")],
)
def test_a_bare_encoder_gets_the_measurement_that_reveals_most(code, prepare, measure):
    assert simulated_experiment(on_chip(code, even_chip(0.01)), None, prepare, None).measure == measure


def test_another_calibration_finds_the_qubits_by_name():
    chip = replace(even_chip(1e-9, qubits=3), labels=("a", "b", "c"))
    encoder = on_chip(["ZZ"], chip)
    today = replace(chip, labels=("c", "a", "b"), readout_errors=(0.5, 0.0, 0.0))
    assert simulate(encoder, 100, device=today).accepted.value == 1
    assert simulate(encoder, 100, device=replace(today, labels=())).accepted.value < 0.8
    with pytest.raises(InputError, match="no qubit b"):
        simulate(encoder, device=replace(chip, labels=("a", "c", "d")))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"shots": 0}, "one or more"),
        ({"shots": 1.5}, "whole number"),
        ({"seed": "a"}, "whole number"),
        ({"device": "all-to-all"}, "no calibration"),
        ({"device": "ibm-fez"}, "does not run on ibm-fez"),
    ],
)
def test_bad_settings_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        simulate(on_chip("steane", even_chip(0.01)), **arguments)


def test_the_commands(cli):
    quick("steane", "iqm-emerald").save("steane.json")
    report = cli("simulate", "steane.json", "--shots", 2000, "--prepare", "+").out
    for expected in (
        "--prepare + --measure x",
        "leaves out crosstalk",
        "Not calibrated: durations",
        "Decoder: look-up",
    ):
        assert expected in report
    runs = [cli("simulate", "steane.json", "--shots", 2000, "--seed", seed, "-f", "json").out for seed in (1, 1, 2)]
    assert runs[0] == runs[1] != runs[2]
    assert json.loads(runs[0])["corrected_outcomes"]["0"] > json.loads(runs[0])["outcomes"]["0"]
    assert "corrected" not in cli("simulate", "steane.json", "--shots", 10, "--no-correction").out

    assert "--format stim" in cli("export", "steane.json", "--noisy", "-f", "qasm2", status=2).err
    assert "only an encoder" in cli("export", "steane.json", "--noisy", "--decode", "-f", "stim", status=2).err
    assert "no observable" in cli("export", "steane.json", "--noisy", "-f", "stim", "--measure", "x").err
    quick("steane", load_device("line:7")).save("bare.json")
    assert "no calibration" in cli("simulate", "bare.json", status=2).err


def test_sinter_collects_the_exports_as_they_are(cli):
    sinter = pytest.importorskip("sinter")
    quick("surface-3", "google-willow").save("surface.json")
    flagged_steane(even_chip(0.01)).save("flagged.json")
    cli("export", "surface.json", "--noisy", "-o", "surface.stim", "--prepare", "-", "--measure", "x")
    cli("export", "flagged.json", "--noisy", "-o", "flagged.stim")
    circuit = stim.Circuit.from_file("flagged.stim")
    assert (circuit.num_detectors, circuit.num_observables) == (4, 1)

    command = [sys.executable, "-c", SINTER, "collect", "--circuits", "surface.stim", "flagged.stim"]
    command += ["--decoders", "pymatching", "--max_shots", "2000", "--processes", "1", "--quiet"]
    command += ["--postselect_detectors_with_non_zero_4th_coord", "--save_resume_filepath", "stats.csv"]
    subprocess.run(command, check=True, capture_output=True)
    stats = {found.json_metadata["path"]: found for found in sinter.read_stats_from_csv_files("stats.csv")}
    assert [found.shots for found in stats.values()] == [2000, 2000]
    # Sinter takes no seed. Matching fails 100 ± 10 of these shots, and a wrong observable would fail half.
    assert 20 < stats["surface.stim"].errors < 200
    assert stats["surface.stim"].discards == 0 < stats["flagged.stim"].discards
