"""Each decoder on Stim's error models, and the choice among them."""

import sys
import time

import numpy as np
import pytest
import stim

from qcompile import InputError
from qcompile.decoding.choice import choose_decoder, no_decoder
from qcompile.decoding.error_model import detector_chances, error_model, faults_of
from qcompile.decoding.interface import MissingDecoderError
from qcompile.decoding.matching import MatchingGraph
from qcompile.decoding.packaged import tesseract
from qcompile.decoding.parallel import with_workers
from qcompile.decoding.sampling import sample_failures
from qcompile.decoding.windows import Shape, in_windows
from tests.decoding.circuits import colour, repetition, surface

NAMES = ["matching", "tesseract", "bposd", "table"]


def single_faults(model):
    """The detectors and the observables of each fault alone, by Stim."""
    each = np.eye(model.num_errors, dtype=bool)
    return model.compile_sampler().sample(len(each), recorded_errors_to_replay=each)[:2]


@pytest.mark.parametrize(
    ("circuit", "name"),
    [
        (surface(), "correlated matching"),
        (stim.Circuit(str(surface()).replace("DEPOLARIZE1", "Y_ERROR")), "correlated matching"),
        (repetition(), "correlated matching"),
        (colour(), "Tesseract"),
        (colour(5, 2), "Tesseract"),
    ],
    ids=["surface", "Y errors", "repetition", "colour", "colour-5"],
)
def test_matching_is_chosen_where_it_keeps_the_distance(circuit, name):
    assert name in choose_decoder(error_model(circuit)).name


@pytest.mark.parametrize("name", NAMES)
def test_every_single_fault_is_corrected_also_across_windows(name):
    model = error_model(repetition(rounds=3 if name == "table" else 170, p=1e-3))
    fired, flipped = single_faults(model)
    assert flipped.any()
    assert (choose_decoder(model, name).decode(fired) == flipped).all()


@pytest.mark.parametrize("circuit", [colour(rounds=40, p=0.001), surface(rounds=64, p=0.003)], ids=["search", "match"])
def test_windows_are_as_good_as_the_whole(circuit):
    model = error_model(circuit)
    graph = MatchingGraph(model)
    fired, flipped, _ = model.compile_sampler(seed=1).sample(500)
    decoders = choose_decoder(model), graph.whole() if graph.decoder_if_suited() else tesseract(model)
    windowed, whole = ((decoder.decode(fired) != flipped).sum() for decoder in decoders)
    assert windowed <= 1.2 * whole < flipped.sum() / 2


@pytest.mark.parametrize(("length", "name"), [(9, "matching"), (3, "Tesseract")])
def test_a_rare_fault_of_two_edges_leaves_matching_only_if_that_corrects_it(length, name):
    chain = ["D0 L0", *(f"D{index} D{index + 1}" for index in range(length)), f"D{length}"]
    faults = [f"error(0.01) {edge}" for edge in chain] + ["error(0.002) D0 L0 ^ D1 D2"]
    faults += ["error(0.3) D2 D3", "error(0.3) D3"] * (length == 3)
    assert name in choose_decoder(stim.DetectorErrorModel("\n".join(faults))).name


def test_windows_that_repeat_share_a_decoder():
    model, built = error_model(repetition(rounds=600)), []
    in_windows(lambda window: built.append(window) or no_decoder(1, ""), faults_of(model), 1202, 1, Shape(2, 2, 4))
    assert 1 < len(built) < 6


def test_workers_give_the_same_answers():
    model, own = error_model(surface()), []
    decoder, fired = choose_decoder(model), model.compile_sampler(seed=1).sample(100)[0]
    watched = decoder._replace(decode=lambda rows: own.append(len(rows)) or decoder.decode(rows))
    with with_workers(watched, model, "auto", 1) as helped:
        for _ in range(1200):
            assert (helped.decode(fired) == decoder.decode(fired)).all()
            if own[-1] == 50:
                break
            time.sleep(0.05)
    assert own[-1] == 50


def test_correlations_lower_the_error_of_matching():
    import pymatching

    model = error_model(surface(5, 5, 0.006))
    fired, flipped, _ = model.compile_sampler(seed=1).sample(8000)
    plain = pymatching.Matching(model).decode_batch(fired) != flipped
    assert (choose_decoder(model).decode(fired) != flipped).sum() < 0.9 * plain.sum()


@pytest.mark.parametrize("name", NAMES)
def test_the_likelier_of_two_faults_with_one_syndrome_decides(name):
    for rare, common, flips in (("D0", "D0 L0", True), ("D0 L0", "D0", False)):
        model = stim.DetectorErrorModel(f"error(0.01) {rare}\nerror(0.1) {common}")
        assert choose_decoder(model, name).decode(np.array([[True]])).tolist() == [[flips]]


@pytest.mark.parametrize("name", NAMES)
def test_a_syndrome_that_the_model_rules_out_still_gets_an_answer(name):
    model = stim.DetectorErrorModel("error(0.1) D0 D1 L0\nerror(0.6) D3\nerror(0.1) L1\ndetector D4")
    every = (np.arange(32)[:, None] >> np.arange(5) & 1).astype(bool)
    flips = choose_decoder(model, name).decode(every)
    assert flips.shape == (32, 2)
    assert flips[[0, 3]].tolist() == [[False, False], [True, False]]


def test_a_decoder_that_does_harm_is_left_out():
    """The likeliest fault behind D0 flips L0, but pairs of faults that flip nothing are likelier together."""
    pairs = "".join(f"error(0.1) D0 D{other}\nerror(0.1) D{other}\n" for other in range(1, 9))
    model = stim.DetectorErrorModel(f"error(0.02) D0 L0\n{pairs}")
    assert MatchingGraph(model).decoder().decode(np.eye(9, dtype=bool)[:1]).all()
    chosen = choose_decoder(model)
    assert "would raise the logical error" in chosen.name
    assert not chosen.decode(np.eye(9, dtype=bool)).any()


def test_each_missing_package_has_a_stand_in(monkeypatch):
    monkeypatch.setitem(sys.modules, "tesseract_decoder", None)
    assert "BP+OSD" in choose_decoder(error_model(colour())).name
    with pytest.raises(MissingDecoderError, match="tesseract_decoder"):
        choose_decoder(error_model(colour()), "tesseract")
    monkeypatch.setitem(sys.modules, "pymatching", None)
    assert choose_decoder(error_model(repetition())).name == "look-up table"
    with pytest.raises(MissingDecoderError, match=r"qcompile-qec\[decode\]"):
        choose_decoder(error_model(surface(rounds=5)))


@pytest.mark.parametrize(
    ("name", "message"), [("matching", "more than two detectors"), ("table", "too large"), ("mwpm", "Choose among")]
)
def test_a_decoder_that_does_not_suit_is_refused(name, message):
    with pytest.raises(InputError, match=message):
        choose_decoder(stim.DetectorErrorModel("error(0.1) D0 D1 D30 L0"), name)


def test_the_chance_of_each_detector_is_what_stim_samples():
    circuit = surface(p=0.02)
    sampled = circuit.compile_detector_sampler(seed=0).sample(50_000).mean(axis=0)
    assert detector_chances(error_model(circuit)) == pytest.approx(sampled, abs=0.01)


def test_sampling_keeps_to_its_budget_and_its_seed():
    runs = [sample_failures(repetition(), shots=5000, seed=seed) for seed in (1, 1, 2)]
    assert runs[0] == runs[1] != runs[2]
    assert (runs[0].shots, runs[0].by_observable) == (5000, (runs[0].failures,))
    early = sample_failures(repetition(), shots=10**9, failures=100)
    assert 100 <= early.failures < 1000
    assert sample_failures(repetition(), shots=10**9, should_stop=lambda: True).shots < 10_000
