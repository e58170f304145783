"""The fit, against counts with a known error, and the batch around it."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
import stim

from qcompile import Batch, Code, InputError, VerificationError, analyze, load_result, simulate
from qcompile.experiments.batch import with_settings
from qcompile.experiments.decay import Sample, fit
from tests.cycles import memory_of, surface_cycle, textbook_cycle, timed_chip

SAMPLE = Path(__file__).parents[1] / "results" / "version-2-decay" / "decay.json"


@pytest.fixture(scope="module")
def memory():
    code = Code(["ZZI", "IZZ"])
    return memory_of(code, textbook_cycle(code), device=timed_chip(5), encoder=True)


@pytest.mark.parametrize(("error", "amplitude", "shots"), [(0.01, 0.9, 2000), (0.1, 0.8, 2000), (3e-4, 0.999, 10_000)])
def test_the_fit_has_no_bias_and_an_honest_error_bar(error, amplitude, shots):
    rng, pulls = np.random.default_rng(1), []
    for _ in range(60):
        wrong = {r: rng.binomial(shots, (1 - amplitude * math.exp(-2 * error * r)) / 2) for r in (2, 4, 8, 16, 32)}
        found = fit([Sample(rounds, 1 - 2 * count / shots, shots) for rounds, count in wrong.items()]).error_per_round
        pulls.append((found.value - error) / found.error)
    assert abs(np.mean(pulls)) < 0.4
    assert 0.7 < np.std(pulls) < 1.2


def test_the_edges_of_the_fit():
    perfect = fit([Sample(rounds, 1, 1000) for rounds in (2, 4)])
    assert (perfect.error_per_round.value, perfect.amplitude, perfect.misfit) == (0, 1, None)
    assert 0 < perfect.error_per_round.error < 1e-3
    assert fit([Sample(2, 0.5, 1000), Sample(4, 0.01, 1000), Sample(8, -0.02, 1000)]) is None
    assert fit([Sample(5, -math.exp(-0.1), 1000, ideal=-1)]).error_per_round.value == pytest.approx(0.01)
    assert fit([Sample(2, 0.9, 10**4), Sample(4, 0.9, 10**4), Sample(8, 0.5, 10**4)]).misfit > 50


def test_a_whole_job_gives_the_error_that_was_put_in(memory):
    """Every data qubit is flipped at once, which no detector sees."""
    batch, job = Batch.decay(memory, [8, 2, 4], "1"), []
    assert list(batch.results) == ["r2", "r4", "r8"]
    for one in batch.results.values():
        shots = one.to_stim().compile_sampler(seed=1).sample(10_000)
        wrong = round(len(shots) * (1 - 0.9 * math.exp(-2 * 0.02 * one.rounds)) / 2)
        last = {qubit: bit for bit, qubit in enumerate(one.program().measured)}
        shots[:wrong, [last[qubit] for qubit in one.outputs]] ^= True
        job.append(shots)
    found = analyze(batch, job)
    assert found.error_per_round.value == pytest.approx(0.02, rel=0.01)
    assert found.curves[0].amplitude == pytest.approx(0.9, rel=0.01)
    assert found.analyses["r2"].error_per_round.value > 0.04
    assert not found.includes_ends
    assert found.lifetime.value == pytest.approx(found.round_seconds / 0.04, rel=0.01)
    assert all(words in found._repr_html_() for words in ("error per round", "curves", "points", "r8"))


def test_the_simulation_agrees_with_the_prediction_between_perfect_ends():
    checks, outputs, circuit = surface_cycle(3)
    memory = memory_of(Code(checks), circuit, outputs, timed_chip(26))
    found = simulate(memory, 3000, rounds=[4, 12], prepare="both", jobs=1)
    assert [curve.state for curve in found.curves] == ["0", "+"]
    assert found.error_per_round.value == pytest.approx(
        memory.predict(rounds=16, failures=300).error_per_round, rel=0.3
    )


def test_a_rotated_state_decays_from_its_own_expectation(memory):
    found = simulate(memory, 20_000, rounds=[2, 6], prepare="bloch:0.5:0", jobs=1)
    assert found.points[0].expectation.value == pytest.approx(1, abs=0.05)


def test_settings_given_again_keep_the_rest(memory):
    batch = with_settings(memory, rounds=[2, 4], prepare="both", baseline=True)
    assert list(with_settings(batch, rounds=6).results) == ["zero-r6", "plus-r6", "bare-zero-r6", "bare-plus-r6"]
    assert list(with_settings(batch, prepare="-", baseline=False).results) == ["r2", "r4"]
    assert with_settings(batch, prepare="+", rounds=[4], baseline=False) == memory.with_experiment(prepare="+")
    assert with_settings(batch, baseline=True) == batch


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"rounds": []}, "needs a number"),
        ({"rounds": [2, 2]}, "2 twice"),
        ({"rounds": [2, 0]}, "1 or more"),
        ({"rounds": "2,4"}, "whole number"),
        ({"rounds": range(1, 10**9)}, "at most 50"),
        ({"rounds": [2, 4], "measure": "tomography"}, "one number of rounds"),
        ({"prepare": "both", "measure": "z"}, "leave out --measure z"),
        ({"rounds": [2, 4], "prepare": "T", "measure": "z"}, "no decay to see"),
        ({"baseline": "yes"}, "True, False or None"),
    ],
)
def test_what_cannot_be_combined_is_refused(memory, settings, words):
    with pytest.raises(InputError, match=words):
        with_settings(memory, **settings)


def test_a_saved_batch_opens_whole_and_its_wait_is_checked(tmp_path):
    batch, record = load_result(SAMPLE), json.loads(SAMPLE.read_text())
    assert batch == Batch.with_baseline(Batch.decay(batch.first, [2, 4], "both"))
    assert json.loads(batch.to_json()) == record
    for wait, error in (({"seconds": 1.0, "rounds": 2}, VerificationError), ({"seconds": "long"}, InputError)):
        record["batch"]["results"]["bare-plus-r2"]["wait"] = wait
        (tmp_path / "edited.json").write_text(json.dumps(record))
        with pytest.raises(error, match="bare-plus-r2"):
            load_result(tmp_path / "edited.json")


def test_the_commands_need_no_new_search(cli, memory):
    memory.save("memory.json")
    cli("export", "memory.json", "--rounds", "2,4", "--prepare", "both", "--format", "stim", "-o", "job")
    Path("counts").mkdir()
    for file in Path("job").iterdir():
        stim.Circuit.from_file(file).compile_sampler().sample_write(50, filepath=f"counts/{file.stem}.01", format="01")
    done = cli(
        "analyze", "memory.json", "counts", "--rounds", "4,2", "--prepare", "both", "--from", "stim", "-f", "json"
    )
    assert json.loads(done.out)["error_per_round"]["value"] == 0
    report = cli("simulate", "memory.json", "--rounds", "2,4,6", "--baseline", "--shots", 2000).out
    assert all(words in report for words in ("apart from the ends", "0 bare", "a simulation is not a chip"))
    assert "such as 2,4,8" in cli("export", "memory.json", "--rounds", "2-8", status=2).err
    assert "no timing" in cli("export", "memory.json", "--baseline", "-f", "qasm2", "-o", "other", status=2).err
    assert not Path("other").exists()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("-d quantinuum-h2 --baseline", "does not say how long"),
        ("-d ibm-fez --baseline -f stim -o job", "no timing"),
        ("--prepare both --fault-tolerant 1", "makes one state"),
        ("--rounds 2,4 --measure tomography", "one number of rounds"),
        ("--rounds 2,4 -o one.stim", "folder"),
    ],
)
def test_the_command_refuses_ahead_of_the_search(cli, monkeypatch, options, words):
    monkeypatch.delattr("qcompile.cli.commands.memory.compile_memory")
    assert words in cli("memory", "steane", *options.split(), status=2).err
