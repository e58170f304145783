"""The baseline: which qubit it takes, how that qubit decays, and what is concluded."""

import math
from dataclasses import replace

import pytest

from qcompile import Batch, Code, Experiment, InputError, analyze, compile_encoder, draw, load_result, simulate
from qcompile.experiments.batch import with_settings
from tests.cycles import memory_of, textbook_cycle, timed_chip

REPETITION = Code(["ZZI", "IZZ"])


def repetition(chip):
    return memory_of(REPETITION, textbook_cycle(REPETITION), device=chip, encoder=True)


def test_a_bare_qubit_decays_with_its_lifetimes_even_beyond_them():
    chip = timed_chip(5, t1=(1e-5, 1e-5, 1e-5, 4e-5, 1e-5), t2=(1e-5, 1e-5, 1e-5, 2e-5, 1e-5))
    batch = Batch.with_baseline(Batch.decay(repetition(chip), [2, 30], "both"))
    found = simulate(batch, 20_000, correct=False, postselect=1)
    zero, plus = (curve for curve in found.curves if curve.bare)
    assert zero.qubits == plus.qubits == (3,)
    assert batch["bare-plus-r30"].seconds > 2e-5
    for curve, lifetime in ((zero, 4e-5), (plus, 2e-5)):
        assert curve.error_per_round.value == pytest.approx(found.round_seconds / lifetime / 2, rel=0.06)


def test_a_bad_readout_counts_only_where_no_fit_takes_it_out():
    chip = timed_chip(5, t1=(1e-4, 2e-4, 3e-4, 1e-4, 1e-4), readout_errors=(0.01, 0.01, 0.2, 0.01, 0.01))
    memory = repetition(chip)
    assert Batch.with_baseline(memory)["bare-r4"].program().qubits == (1,)
    assert Batch.with_baseline(Batch.decay(memory, [2, 4]))["bare-r4"].program().qubits == (2,)


def test_one_basis_is_no_break_even():
    memory = repetition(timed_chip(5))
    in_zero, in_both = (simulate(memory, 5000, rounds=[2, 10], prepare=p, baseline=True) for p in ("0", "both"))
    assert (in_zero.baseline[0].lower, in_zero.break_even) == ("encoded", None)
    assert "must keep 0 and +" in in_zero.verdict
    assert [row.lower for row in in_both.baseline] == ["bare", "encoded", "bare"]
    assert in_both.break_even is False
    assert "bare" in draw(in_both, predicted=in_both)


def test_counts_without_a_logical_error_beside_a_fading_qubit_break_even():
    batch = Batch.with_baseline(Batch.decay(repetition(timed_chip(5)), [2, 4], "both"))
    job = {name: one.to_stim().compile_sampler(seed=1).sample(1000) for name, one in batch.encoded.items()}
    for name, one in batch.encoded.items():
        job[f"bare-{name}"] = {"0": 1000 - 20 * one.rounds, "1": 20 * one.rounds}
    found = analyze(batch, job, provider="stim")
    assert found.bare_error_per_round.value == pytest.approx(math.log(0.92 / 0.84) / 4)
    assert found.break_even
    assert found.verdict.startswith("Break-even is reached")
    assert "only if these counts are a chip's" in found.verdict
    once = with_settings(batch, rounds=4)
    found = analyze(once, {name: job[name] for name in once.results}, provider="stim")
    assert (found.baseline[0].lower, found.includes_ends, found.break_even) == ("encoded", True, None)


@pytest.mark.parametrize("state", ["1,-", "i,-i", "T,1", "+,0"])
def test_each_logical_qubit_gets_a_bare_one_in_its_state(state, tmp_path):
    code = Code(["XXXX", "-ZZZZ"])
    memory = memory_of(code, textbook_cycle(code), device=timed_chip(6, t1=(0.1,) * 6, t2=(0.1,) * 6), encoder=True)
    Batch.with_baseline(memory.with_experiment(prepare=state)).save(tmp_path / "batch.json")
    found = simulate(load_result(tmp_path / "batch.json"), 3000, correct=False)
    assert len(found.curves[1].qubits) == 2
    assert found.points[1].expectation.value == pytest.approx(0.98, abs=0.04)


@pytest.mark.parametrize("measure", ["z", "undo"])
def test_an_encoder_is_compared_with_its_best_qubit(cli, measure):
    chip = timed_chip(4, readout_errors=(0.1, 0.05, 0.1, 0.001))
    compile_encoder(REPETITION, chip, method="standard-form", outputs=(0, 1, 2)).save("encoder.json")
    cli("export", "encoder.json", "--prepare", "1", "--measure", measure, "--baseline", "-o", "batch.json")
    batch = load_result("batch.json")
    assert batch[f"bare-{measure}"].measured == (1,)
    found = simulate(batch, 20_000)
    assert found.baseline[0].bare.value == pytest.approx(0.05, abs=0.006)
    assert found.baseline[0].encoded == found.analyses[measure].logical_error
    assert found.break_even == (measure == "z")


def test_tomography_has_a_bare_qubit_or_pair():
    chip = timed_chip(6)
    encoder = compile_encoder(REPETITION, chip, method="standard-form")
    for result in (encoder, repetition(chip)):
        found = simulate(result, 5000, prepare="T", measure="tomography", baseline=True)
        assert list(found.analyses) == ["x", "y", "z", "bare-x", "bare-y", "bare-z"]
        assert found.baseline[0].encoded.value == pytest.approx(1 - found.corrected_fidelity.value)
    assert "bare" in draw(found)
    kept = simulate(repetition(chip), 5000, measure="tomography", baseline=True)
    assert (kept.baseline[0].lower, kept.break_even) == ("encoded", None)
    assert simulate(encoder, 20_000, prepare="T", baseline=True).baseline[0].bare.value == pytest.approx(
        0.01, abs=0.003
    )
    pair = compile_encoder(REPETITION, chip, blocks=2, state="-XX,ZZ", method="standard-form")
    batch = Batch.with_baseline(Batch.tomography(pair))
    found = analyze(batch, [circuit.compile_sampler().sample(100) for circuit in batch.to_stim()])
    assert batch["bare-zz"].encoder.circuit.two_qubit_gates == 1
    assert found.baseline[0].bare.value == pytest.approx(0)


def test_what_has_no_baseline_is_refused():
    chip = timed_chip(9)
    encoder = compile_encoder(REPETITION, chip, method="standard-form")
    three = compile_encoder(REPETITION, chip, blocks=3, state="ghz", method="standard-form")
    for result, words in (
        (encoder, "add --measure"),
        (Experiment(encoder, ".", "z"), "a state for each"),
        (Experiment(encoder, "T", "x"), "Use --measure tomography"),
        (Experiment(three, None, "z"), "entangles 3"),
        (repetition(replace(chip, t1=(), t2=())), "neither T1 nor T2"),
    ):
        with pytest.raises(InputError, match=words):
            Batch.with_baseline(result)
