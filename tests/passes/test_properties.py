"""What every pass promises, on random Clifford circuits, with Stim as the judge."""

import random

import pytest
import stim

from qcompile.ir.circuit import CONTROLLED_PAULIS, Circuit, Gate
from qcompile.ir.local_clifford import ONE_QUBIT_GATES, conjugate
from qcompile.options import Options
from qcompile.passes import PASSES, obey_couplers, run_passes
from tests.judge import assert_encodes
from tests.passes.circuits import encoder_around, random_encoder, tableau

NAMES = {letters: name for name, letters in CONTROLLED_PAULIS.items()}


def choi_state(encoder, width=7):
    simulator = stim.TableauSimulator()
    simulator.set_num_qubits(width)
    for reference, qubit in enumerate(encoder.inputs, start=width):
        simulator.h(reference)
        simulator.cx(reference, qubit)
    simulator.do(encoder.circuit.to_stim())
    return simulator.canonical_stabilizers()


def pair_sequence(circuit):
    return [frozenset(gate.qubits) for gate in circuit for _ in range(gate.cnot_cost)]


def assert_plain(encoder):
    for gate in encoder.circuit:
        assert len(gate.qubits) == 1 or (gate.name in ("CX", "CY", "CZ") and encoder.device.allows(*gate.qubits))


@pytest.mark.parametrize("name", [*PASSES, "default"])
def test_a_pass_keeps_the_encoding_the_roles_and_the_order(name):
    saved = 0
    for seed in range(120):
        before = random_encoder(seed)
        gauge = "zero" if name == "drop-gauge" or seed % 2 else "any"
        after = run_passes(before, Options(passes=name, gauge=gauge))
        assert_encodes(after)
        assert (after.code, after.inputs, after.outputs) == (before.code, before.inputs, before.outputs)
        assert after.gauge_inputs == (before.gauge_inputs if gauge == "any" else ())
        if not before.gauge_inputs:
            assert choi_state(after) == choi_state(before), seed
        remaining = iter(pair_sequence(before.circuit))
        assert all(pair in remaining for pair in pair_sequence(after.circuit)), seed
        assert after.circuit.two_qubit_depth <= before.circuit.two_qubit_depth
        saved += len(after.circuit) < len(before.circuit)
    assert saved >= 10


@pytest.mark.parametrize("name", [*PASSES, "default"])
def test_a_pass_keeps_plain_gates_plain(name):
    for seed in range(0, 60, 2):
        assert_plain(run_passes(obey_couplers(random_encoder(seed)), Options(passes=name)))


@pytest.mark.parametrize("rewrite", [PASSES["cancel"], PASSES["fuse"], obey_couplers])
def test_the_unitary_is_kept(rewrite):
    for seed in range(60):
        before = random_encoder(seed)
        assert tableau(rewrite(before).circuit, 7) == tableau(before.circuit, 7), seed


@pytest.mark.parametrize("rewrite", [PASSES["orient"], obey_couplers])
def test_gates_come_out_plain_and_as_many(rewrite):
    for seed in range(60):
        before = random_encoder(seed)
        after = rewrite(before)
        assert_plain(after)
        assert pair_sequence(after.circuit) == pair_sequence(before.circuit)


def disguised(circuit, width, rng):
    """The same unitary, each gate in a random basis."""
    gates = []
    for name, qubits in circuit:
        if len(qubits) == 1:
            gates.append(Gate(name, qubits))
            continue
        turns, letters = [], ""
        for qubit, letter in zip(qubits, CONTROLLED_PAULIS[name], strict=True):
            turn = rng.choice([turn for turn in ONE_QUBIT_GATES if conjugate(turn, "+" + letter)[0] == "+"])
            turns.append(Gate(turn, (qubit,)))
            letters += conjugate(turn, "+" + letter)[1]
        gates += [*turns, Gate(NAMES[letters], qubits), *map(Gate.inverse, turns)]
    assert tableau(Circuit(gates), width) == tableau(circuit, width)
    return Circuit(gates)


@pytest.mark.parametrize("seed", range(40))
def test_a_cnot_network_in_disguise_comes_out_as_h_and_cx(seed):
    rng = random.Random(seed)
    hadamards = [Gate("H", (qubit,)) for qubit in range(2, 8) if rng.random() < 0.5]
    visit = Circuit(Gate("CX", tuple(rng.sample(range(8), 2))) for _ in range(6))
    network = Circuit(Gate("CX", tuple(rng.sample(range(6), 2))) for _ in range(12))
    circuit = Circuit(hadamards) + visit + visit.inverse() + network + Circuit(h for h in hadamards if h.qubits[0] > 5)
    after = PASSES["orient"](encoder_around(disguised(circuit, 8, rng), 6, 2, width=8))
    assert_encodes(after)
    assert {gate.name for gate in after.circuit} <= {"H", "CX"}
    assert after.circuit.one_qubit_gates <= circuit.one_qubit_gates


def test_shortened_runs_of_cx_stay_cx():
    for length in range(3, 7):
        circuit = Circuit(Gate("CX", (index % 2, 1 - index % 2)) for index in range(length))
        shorter = PASSES["cancel"](encoder_around(circuit, 3, 2)).circuit
        assert [gate.name for gate in shorter] == ["CX"] * (6 - length)
