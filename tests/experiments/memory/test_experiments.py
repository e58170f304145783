"""Memory experiments around cycles that no search made, judged by Stim."""

import random
from dataclasses import replace

import pytest
import stim

from qcompile import Code, Device, InputError, InputWarning, Pauli, load_code
from qcompile.ir.body import Measure, layers_of
from tests.cycles import assert_keeps, distance_by_stim, memory_of, mirrored, surface_cycle, textbook_cycle
from tests.judge import random_code

BACON_SHOR = load_code("bacon-shor-3")
X_GAUGE, Z_GAUGE = ([row for row in BACON_SHOR.gauge if getattr(row, letter)] for letter in "xz")


def surface_memory(distance=3, **options):
    checks, outputs, circuit = surface_cycle(distance)
    return memory_of(Code(checks), circuit, outputs, **options)


def with_random_signs(code, seed):
    """The code after a random Pauli."""
    rng = random.Random(seed)
    pauli = Pauli(code.n, rng.getrandbits(code.n), rng.getrandbits(code.n))
    groups = (code.stabilizers, code.gauge, code.logical_x, code.logical_z)
    checks, gauge, xs, zs = ([row if row.commutes(pauli) else -row for row in group] for group in groups)
    return Code(checks, gauge=gauge, logical_x=xs, logical_z=zs)


@pytest.mark.parametrize("seed", range(24))
def test_random_signed_codes_keep_their_state(seed):
    rng = random.Random(seed)
    code = random_code(seed, k=rng.randint(1, 2), r=seed % 2, max_qubits=5)
    circuit = textbook_cycle(code, [*code.stabilizer_basis, *code.gauge_x], code.gauge_z, flags=seed % 3, seed=seed)
    memory = memory_of(code, circuit, reset=seed % 4 > 1, encoder=True)
    states = rng.choices(["0", "1", "+", "-", "i", "-i"], k=code.k)
    assert_keeps(memory.with_experiment(rounds=rng.randint(1, 7), prepare=states))


@pytest.mark.parametrize("seed", range(24))
def test_signed_css_codes_start_and_end_with_single_qubits(seed):
    rng, name = random.Random(seed), ("steane", "shor", "bacon-shor-3", "four-qubit")[seed % 4]
    code = with_random_signs(Code(["XXXX", "ZZZZ"]) if name == "four-qubit" else load_code(name), seed)
    arms = rng.sample([X_GAUGE, Z_GAUGE], 2) if code.r else ()
    memory = memory_of(code, textbook_cycle(code, *arms, flags=seed % 3, seed=seed), reset=seed % 8 > 3)
    rounds, states = rng.randint(1, 6), rng.choices(rng.choice(["01", "+-"]), k=code.k)
    circuit = assert_keeps(memory.with_experiment(rounds=rounds, prepare=states), complete=rounds > 1)
    gates = sum(len(op.targets_copy()) // 2 for op in circuit.flattened() if stim.gate_data(op.name).is_two_qubit_gate)
    assert gates <= -(-rounds // 2) * memory.cycle.gates.two_qubit_gates


@pytest.mark.parametrize("reset", [False, True])
@pytest.mark.parametrize("rounds", [1, 2, 3, 4, 5])
def test_the_surface_code_has_its_rounds_and_stays_matchable(rounds, reset):
    for state in "0+":
        memory = surface_memory(reset=reset).with_experiment(rounds=rounds, prepare=state)
        circuit = assert_keeps(memory)
        measuring = [layer for layer in layers_of(memory.program().body) if Measure in map(type, layer)]
        assert len(measuring) == rounds
        assert circuit.num_detectors == 8 * rounds
        assert distance_by_stim(circuit, most=2) == 3
        assert ("R" in {op.name for op in circuit.flattened()}) == (reset and rounds > 1)


def test_a_detector_compares_one_outcome_with_the_one_a_cycle_before():
    program = surface_memory().with_experiment(rounds=8).program()
    middle = [
        each.records for each, round in zip(program.detectors, program.detector_rounds, strict=True) if round == 5
    ]
    assert sorted(middle) == [(record - 16, record) for record in range(32, 40)]


def test_a_flag_is_compared_with_the_round_before():
    code = Code(["ZZ"])
    memory = memory_of(code, mirrored(["CX 0 2", "CX 1 2", "M 2 3"], ["M 2 3"])).with_experiment(rounds=6)
    assert {(1, 3), (3, 5), (0, 4), (2, 6)} <= {detector.records for detector in memory.program().detectors}
    assert_keeps(memory)


def test_gauge_operators_in_turns_give_detectors_of_stabilizers():
    memory = memory_of(BACON_SHOR, textbook_cycle(BACON_SHOR, X_GAUGE, Z_GAUGE)).with_experiment(rounds=6)
    assert (memory.distance.lower, memory.distance.upper) == (3, 3)
    assert distance_by_stim(assert_keeps(memory)) == 3


@pytest.mark.parametrize("seed", range(6))
def test_the_distance_is_that_of_the_whole_experiment(seed):
    code = load_code("steane") if seed % 2 else Code(["XXXX", "ZZZZ"])
    memory = memory_of(code, textbook_cycle(code, flags=seed, seed=seed))
    by_stim = (distance_by_stim(memory.with_experiment(rounds=3, prepare=state).to_stim(), 6) for state in "0+")
    assert memory.distance.lower == memory.distance.upper == min(by_stim)


def test_checks_may_be_folded_onto_the_code_s_own_qubits():
    code = Code(["-XXXX", "ZZZZ"])
    z_arm, x_arm = ["CX 0 1 2 3", "CX 1 3", "M 3"], ["CX 1 0 3 2", "CX 3 1", "MX 3"]
    for reset in (False, True):
        for rounds in range(1, 6):
            memory = memory_of(code, mirrored(z_arm, x_arm), reset=reset)
            assert_keeps(memory.with_experiment(rounds=rounds, prepare="+-" if rounds % 2 else "10"))


def test_a_reset_that_would_change_the_state_is_left_out():
    code = Code(gauge=["XXII", "IIXX", "ZIZI", "IZIZ"])
    circuit = mirrored(["CX 0 1 3 2", "MX 0 3"], ["CX 0 2 1 3", "M 2 3"])
    with pytest.warns(InputWarning, match="not always reset"):
        memory = memory_of(code, circuit, reset=True)
    assert_keeps(memory.with_experiment(rounds=7))


def test_gates_run_the_way_of_their_couplers():
    chip = Device(num_qubits=3, edges=((2, 0), (1, 2)), directed=True)
    memory = memory_of(Code(["-ZZ"]), mirrored(["CX 0 2", "XCZ 2 1", "M 2"], ["M 2"]), device=chip)
    pairs = {gate.qubits for gate in memory.cycle.gates if len(gate.qubits) == 2}
    assert pairs == {(2, 0), (1, 2)}
    assert_keeps(memory)


def test_a_cycle_that_mixes_the_bases_of_a_css_code_is_unfolded_before_its_end():
    code = Code(["XXXX", "ZZZZ"])
    memory = memory_of(code, textbook_cycle(code, list(map(Pauli.parse, ["XXXX", "YYYY"]))))
    for rounds in (1, 2, 3):
        circuit = assert_keeps(memory.with_experiment(rounds=rounds))
        assert memory.distance.lower <= distance_by_stim(circuit)


def test_many_rounds_are_written_as_a_loop():
    text = surface_memory().with_experiment(rounds=200).export("stim")
    assert "REPEAT 98" in text and len(text) < 6000


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"rounds": 0}, "rounds must be a whole number, 1 or more"),
        ({"rounds": 2.5}, "rounds must be a whole number"),
        ({"rounds": 10**12}, "Use fewer rounds"),
        ({"postselect": 5}, "more than the 4 round"),
        ({"prepare": "."}, "a dot cannot"),
        ({"prepare": "0,1"}, "names 2 state"),
        ({"prepare": "i"}, "needs an encoder"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        surface_memory().with_experiment(**settings).program()


def test_a_chip_that_cannot_reset_is_refused():
    with pytest.raises(InputError, match="cannot reset"):
        replace(surface_memory(reset=True), device=Device(mid_circuit=("measure",))).verify()
