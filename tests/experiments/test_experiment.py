"""Experiments, run in Stim."""

import random

import pytest
import stim

from qcompile import Code, Experiment, InputError, VerificationError, analyze, compile_encoder
from qcompile.io.results import load_result
from tests.judge import random_code

STATES = {"0": "0", "1": "1", "+": "0", "-": "1", "i": "0", "-i": "1"}


def encoder_of(code, device="all-to-all", **options):
    return compile_encoder(code, device, method="standard-form", jobs=1, **options)


def run(experiment, circuit=None, shots=50):
    return analyze(experiment, (circuit or experiment.to_stim()).compile_sampler(seed=1).sample(shots))


@pytest.mark.filterwarnings("ignore:--measure . misses")
@pytest.mark.parametrize("seed", range(30))
def test_every_measurement_of_a_random_code_agrees_with_its_preparation(seed):
    rng, code = random.Random(seed), random_code(seed, max_qubits=6)
    states = [rng.choice(list(STATES)) for _ in range(code.k)]
    fixed = [state if rng.random() < 0.3 else "." for state in states]
    encoder = encoder_of(code, "ring:7", gauge=rng.choice(["zero", "any"]), state=fixed or None)
    prepare = [state for state, symbol in zip(states, fixed, strict=True) if symbol == "."]

    undone = run(Experiment(encoder, prepare, "undo"))
    assert len(undone.stabilizers) == len(code.stabilizers)
    assert undone.outcomes == ({"".join(STATES[state] for state in states): 1} if states else {})
    for analysis in (undone, *(run(Experiment(encoder, prepare, basis)) for basis in "zxy"[: 2 + bool(code.k)])):
        assert analysis.accepted.value == 1
        assert all(found.ideal in (None, found.expectation.value) for found in analysis.logicals)


@pytest.mark.parametrize("seed", range(5))
def test_undoing_shows_exactly_the_stabilizers_that_an_error_breaks(seed):
    code = random_code(seed, n=5, k=1, r=1)
    encoder = encoder_of(code, "line:6")
    experiment, error = Experiment(encoder, "+", "undo"), stim.PauliString.random(5)
    flips = "".join(f"{'IXYZ'[letter]} {qubit}\n" for letter, qubit in zip(error, encoder.outputs, strict=True))
    analysis = run(experiment, stim.Circuit(experiment.export("stim").replace("TICK\n", flips)))
    for found in (*analysis.stabilizers, *analysis.logicals):
        assert found.expectation.value == (1 if error.commutes(stim.PauliString(found.operator)) else -1)


def test_products_of_the_given_rows_are_found_when_no_row_is_diagonal():
    code = Code(["XXXX", "-YYYY"], logical_x=["XXII", "XIXI"], logical_z=["YXYX", "ZZII"])
    analysis = run(Experiment(encoder_of(code), "1,0", "z"))
    assert [(found.name, found.operator) for found in analysis.stabilizers] == [("S0*S1", "-ZZZZ")]
    assert [found.name for found in analysis.logicals] == ["Z0", "Z1"]
    assert analysis.outcomes == {"10": 1}


def test_a_logical_in_another_basis_than_its_state_has_no_ideal_value():
    (logical,) = run(Experiment(encoder_of(["ZZI", "IZZ"]), "+", "z"), shots=400).logicals
    assert logical.ideal is None
    assert abs(logical.expectation.value) < 4 * logical.expectation.error


def test_the_bits_of_undoing_start_with_the_inputs():
    encoder = encoder_of(["XXXX", "ZZZZ"], inputs=[3, 1])
    experiment = Experiment(encoder, "-,i", "undo")
    assert experiment.measured == (3, 1, 0, 2)
    assert experiment.to_stim().reference_sample().tolist() == [True, False, False, False]


@pytest.mark.parametrize(("prepare", "measure"), [("1", "z"), ("-i", None), (None, "undo"), (".", "x")])
def test_a_saved_experiment_reads_back(tmp_path, prepare, measure):
    experiment = Experiment(encoder_of(["ZZI", "IZZ"], "iqm-garnet"), prepare, measure)
    experiment.save(tmp_path / "run.json")
    assert load_result(tmp_path / "run.json").export("iqm") == experiment.export("iqm")


def test_a_file_with_another_bit_order_is_refused():
    record = Experiment(encoder_of(["ZZI", "IZZ"]), "1", "z").to_dict()
    record["experiment"]["measured"].reverse()
    with pytest.raises(VerificationError, match="measured qubits"):
        Experiment.from_dict(record)


@pytest.mark.parametrize(
    ("code", "arguments", "message"),
    [
        (["ZZ"], {"prepare": "2"}, "not a state"),
        (["ZZ"], {"prepare": "01"}, "2 state"),
        (["ZZ"], {"prepare": 1}, "takes text"),
        (["ZZ"], {"measure": "w"}, "z, x, y, undo"),
        (["ZZ", "XX"], {"prepare": "1"}, "no inputs"),
    ],
)
def test_bad_settings_are_named(code, arguments, message):
    with pytest.raises(InputError, match=message):
        Experiment(encoder_of(code), **arguments)
