"""`compile_memory` around a search that is told what to return, and around the real one on small codes."""

import math

import pytest
import stim

from qcompile import (
    Code,
    Device,
    DoesNotFitError,
    InputError,
    InputWarning,
    VerificationError,
    analyze,
    compile_memory,
    simulate,
)
from qcompile.mapping import memory as search
from tests.cycles import assert_keeps, distance_by_stim, textbook_cycle
from tests.judge import random_code

FAST = {"effort": "fast", "jobs": 1}
QUIET = Device(name="quiet", num_qubits=30, two_qubit_error=1e-9)
SHORT = pytest.mark.filterwarnings("ignore:the cycle keeps distance")


@pytest.fixture
def textbook(monkeypatch):
    """The search returns the textbook cycle, which keeps distance 2 of Steane's code. Gives the calls that it got."""
    calls = []

    def search_cycle(code, device, options, control, *, distance=None):
        calls.append(control)
        circuit = textbook_cycle(code, [*code.stabilizer_basis, *code.gauge_x], code.gauge_z)
        return search.FoundCycle(circuit, tuple(range(code.n)))

    monkeypatch.setattr(search, "search_cycle", search_cycle)
    return calls


def test_a_shorter_distance_warns_or_fails(textbook):
    with pytest.warns(InputWarning, match="keeps distance 2, below the code's 3"):
        assert compile_memory("steane").distance.lower == 2
    assert compile_memory("steane", distance=2).distance.exact
    with pytest.raises(InputError, match=r"distance 3 was not reached .* or ask for --distance 2"):
        compile_memory("steane", distance=3)


@pytest.mark.parametrize(
    ("code", "device", "options", "message"),
    [
        ("steane", "all-to-all", {"distance": 4}, "logical operator of weight 3. Ask for 3 at most"),
        ("steane", "all-to-all", {"distance": 0}, "distance must be a whole number"),
        (["XX", "ZZ"], "all-to-all", {}, "no logical qubit"),
        ("steane", "line:6", {}, "does not fit"),
        ("steane", "ibm-miami", {"reset": True}, "cannot reset"),
        ("steane", "ionq-forte", {}, "cannot measure"),
        ("steane", "all-to-all", {"prepare": "T", "fault_tolerant": 1}, "enters on one bare qubit"),
        ("steane", "all-to-all", {"prepare": "T", "measure": "undo"}, "undo takes the states"),
        ("steane", "all-to-all", {"measure": "x"}, "reveals nothing of the state 0"),
        ("steane", "all-to-all", {"fault_tolerant": 2}, "above floor"),
        ("steane", "all-to-all", {"rounds": 10**9}, "Use fewer rounds"),
        ("steane", "all-to-all", {"outputs": [0, 1]}, "7 are needed"),
    ],
)
def test_refusals_come_before_the_search(textbook, code, device, options, message):
    with pytest.raises(InputError, match=message):
        compile_memory(code, device, **options)
    assert not textbook


def test_what_the_search_returns_is_not_trusted(textbook, monkeypatch):
    with pytest.raises(VerificationError, match="pinned"):
        compile_memory(["ZZ"], outputs=[1, 0])
    monkeypatch.setattr(search, "search_cycle", lambda *_, **__: search.FoundCycle(stim.Circuit("M 0"), (0, 1)))
    with pytest.raises(VerificationError, match="disturbs the code"):
        compile_memory(["ZZ"])


@SHORT
def test_any_state_can_follow_with_no_new_search(textbook):
    memory = compile_memory(["XXXX", "YYYY"], rounds=3)
    assert memory.starts_transversally and memory.with_experiment(prepare="+-").measure == "x"
    with pytest.warns(InputWarning, match="was not searched for"):
        assert_keeps(memory.with_experiment(prepare="1,i"))
    assert len(textbook) == 1


@SHORT
@pytest.mark.parametrize("name", ["steane", "five-qubit", "bacon-shor-2"])
def test_an_injected_state_keeps_its_bloch_vector(textbook, name):
    memory = compile_memory(name, QUIET, prepare="bloch:1:-2", rounds=3, reset=name != "steane", **FAST)
    for word, ideal in zip("XYZ", (math.sin(1) * math.cos(2), -math.sin(1) * math.sin(2), math.cos(1)), strict=True):
        (found,) = simulate(memory, 4000, measure=word, correct=False).logicals
        assert found.name == f"{word}0" and found.expectation.value == pytest.approx(ideal, abs=0.05)


@SHORT
def test_a_t_state_in_the_payload_itself(textbook):
    """No stand-in here: Cirq runs the exported rotation."""
    import cirq

    memory = compile_memory(Code(["-ZZ"]), prepare="T", rounds=3, **FAST)
    for measure, ideal in (("x", 0.5**0.5), ("y", 0.5**0.5), ("z", 0)):
        experiment = memory.with_experiment(measure=measure)
        analysis = analyze(experiment, cirq.Simulator(seed=1).run(experiment.to_cirq(), repetitions=100))
        assert analysis.accepted.value == 1
        assert analysis.logicals[0].expectation.value == pytest.approx(ideal, abs=0.25)


@SHORT
def test_postselection_discards_on_the_first_rounds_alone(textbook):
    memory = compile_memory("steane", Device(num_qubits=13, two_qubit_error=0.003), rounds=6, postselect=2)
    circuit = memory.to_stim()
    marked = [at for at in circuit.get_detector_coordinates().values() if len(at) == 4]
    assert {at[2] for at in marked} == {1, 2}
    analysis = simulate(memory, 2000, correct=False)
    assert analysis.accepted.value < analysis.kept.value < 0.95


@SHORT
@pytest.mark.parametrize(("name", "state"), [("steane", "-"), ("five-qubit", "1")])
def test_a_flagged_start(textbook, name, state):
    memory = compile_memory(name, prepare=state, fault_tolerant=1, rounds=4, reset=name == "steane", **FAST)
    assert memory.preparation.fault_tolerance.order == 1
    assert memory.program().detector_rounds.count(0) == len(memory.preparation.checks) > 0
    assert_keeps(memory, complete=False)
    with pytest.raises(InputError, match="starts from a flagged preparation"):
        memory.with_experiment(prepare="0")


def test_ctrl_c_in_the_search_also_ends_that_of_the_encoder(textbook, monkeypatch):
    real = search.search_cycle

    def interrupted(code, device, options, control, **more):
        control.interrupt()
        return real(code, device, options, control, **more)

    monkeypatch.setattr(search, "search_cycle", interrupted)
    memory = compile_memory("five-qubit", distance=1, effort="high")
    assert memory.history.stopped_by == "interrupt"
    assert_keeps(memory)


@SHORT
@pytest.mark.filterwarnings("ignore:.* are not always reset")
@pytest.mark.parametrize("seed", range(3))
def test_the_search_on_random_signed_codes(seed):
    code = random_code(seed, n=3 + seed // 2, k=1, r=seed % 2)
    memory = compile_memory(code, "grid:3x3", prepare="-", rounds=5, reset=bool(seed % 2), **FAST)
    assert memory.code == code and set(memory.encoder.qubits) <= {*memory.outputs, *memory.spares}
    assert_keeps(memory, complete=not code.r)


def test_the_search_keeps_pins_and_the_distance():
    memory = compile_memory("iceberg-4", "grid:3x3", outputs=[1, 3, 5, 7], rounds=4, **FAST)
    assert memory.outputs == (1, 3, 5, 7)
    assert memory.distance.lower == 2 == distance_by_stim(assert_keeps(memory))
    with pytest.raises(DoesNotFitError, match="no room"):
        compile_memory("steane", "line:8")
