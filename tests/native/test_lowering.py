"""Lowering of any Clifford circuit to any gate set, judged by matrices written down here."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest
import stim
from scipy.linalg import expm

from qcompile import Device, InputError, VerificationError
from qcompile.ir.circuit import CONTROLLED_PAULIS, Circuit, Gate
from qcompile.ir.local_clifford import ONE_QUBIT_GATES
from qcompile.ir.program import Program
from qcompile.native import Operation, gate_sets, lower, native_two_qubit_gates, operations
from qcompile.native.checking import check_lowering
from qcompile.native.plain import PLAIN_GATES
from tests.backends.contract import PAULIS, apply

X, Y, Z = (PAULIS[letter] for letter in "XYZ")
EXCHANGE = np.kron(X, X) + np.kron(Y, Y)


def turn(half_turns, axis):
    return np.cos(np.pi * half_turns / 2) * np.eye(2) - 1j * np.sin(np.pi * half_turns / 2) * axis


def pulse(angle, phase):
    return turn(angle, np.cos(np.pi * phase) * X + np.sin(np.pi * phase) * Y)


def stim_matrix(name):
    return stim.Tableau.from_named_gate(name).to_unitary_matrix(endian="big")


FIXED = {name: stim_matrix(stim_name) for stim_name, name in PLAIN_GATES.items()} | {
    "sx": turn(0.5, X),
    "ecr": (np.kron(X, np.eye(2)) - np.kron(Y, X)) / 2**0.5,
    "zz": expm(-0.25j * np.pi * np.kron(Z, Z)),
    "iswap": expm(0.25j * np.pi * EXCHANGE),
    "sqrt_iswap": expm(0.125j * np.pi * EXCHANGE),
}
ROTATIONS = {
    "rz": lambda angle: turn(angle, Z),
    "rx": lambda angle: turn(angle, X),
    "prx": pulse,
    "u1q": pulse,
    "gpi": lambda phase: pulse(1, phase),
    "gpi2": lambda phase: pulse(0.5, phase),
    "phased_xz": lambda x, z, a: turn(z, Z) @ pulse(x, a),
}


def program_of(gates, two_qubit, family, *, width=2, directed=False, **fields):
    device = Device(
        num_qubits=width,
        edges=tuple(itertools.combinations(range(width), 2)),
        directed=directed,
        two_qubit_gate=two_qubit,
        one_qubit_gates=gate_sets.ONE_QUBIT_GATES[family],
    )
    circuit = Circuit.parse(gates) if isinstance(gates, str) else Circuit(gates)
    return Program(circuit, device, tuple(range(width)), **fields)


def random_gates(rng, width, count, directed):
    for _ in range(count):
        if rng.random() < 0.5:
            yield Gate(rng.choice(ONE_QUBIT_GATES), (rng.randrange(width),))
        else:
            pair = rng.sample(range(width), 2)
            yield Gate(rng.choice([*CONTROLLED_PAULIS, "SWAP"]), tuple(sorted(pair) if directed else pair))


def isometry(gates, program):
    """The columns of the circuit's matrix in which the zero wires are zero."""
    width = len(program.qubits)
    state = np.eye(2**width).reshape((2,) * 2 * width)
    state = state[(..., *(slice(1 if qubit in program.zero_wires else 2) for qubit in program.qubits))]
    for matrix, qubits in gates:
        state = apply(state, matrix, list(qubits))
    return state.ravel() / np.linalg.norm(state)


def assert_same_action(written, program):
    gates = [(FIXED[n] if n in FIXED else ROTATIONS[n](*angles), q) for n, q, angles in written if n != "barrier"]
    expected = isometry([(stim_matrix(name), qubits) for name, qubits in program.circuit], program)
    assert abs(np.vdot(expected, isometry(gates, program))) == pytest.approx(1, abs=1e-5)
    assert all(program.device.allows(*qubits) for _, qubits in gates if len(qubits) == 2)


def pulses(written):
    """Every one-qubit operation but the Z rotations."""
    return sum(len(q) == 1 and name != "rz" and not (name == "phased_xz" and a[0] == 0) for name, q, a in written)


def entanglers(written):
    return sum(len(op.qubits) == 2 and op.name != "barrier" for op in written)


@pytest.mark.parametrize("family", gate_sets.ONE_QUBIT_GATES)
@pytest.mark.parametrize("two_qubit", gate_sets.TWO_QUBIT_GATES)
def test_any_circuit_keeps_its_action_in_any_gate_set(two_qubit, family):
    for seed in range(4):
        rng, directed = random.Random(f"{two_qubit} {family} {seed}"), seed % 2 == 0
        zero_wires = tuple(rng.sample(range(3), seed))
        gates = random_gates(rng, 3, 12, directed)
        program = program_of(gates, two_qubit, family, width=3, directed=directed, zero_wires=zero_wires)
        written = lower(program, fill_idle=True)
        assert_same_action(written, program)
        assert {op.name for op in written} <= {two_qubit, *gate_sets.ONE_QUBIT_GATES[family]}
        assert entanglers(written) == native_two_qubit_gates(program)


@pytest.mark.parametrize("seed", range(20))
def test_plain_gates_keep_the_unitary_and_the_count(seed):
    program = program_of(random_gates(random.Random(seed), 3, 16, True), "cz", "sx", width=3, directed=seed % 2)
    written = operations(program, native=False)
    assert_same_action(written, program)
    assert entanglers(written) == sum(len(gate.qubits) == 2 for gate in program.circuit)


def test_plain_gates_are_left_as_they_are():
    written = operations(program_of("H 0; H 0; CX 0 1; S 1", "cz", "sx"), native=False)
    assert [op.name for op in written] == ["h", "h", "cx", "s"]


@pytest.mark.parametrize("family", gate_sets.ONE_QUBIT_GATES)
def test_each_one_qubit_gate_takes_the_fewest_pulses(family):
    for name in ONE_QUBIT_GATES:
        image = stim.Tableau.from_named_gate(name).z_output(0)
        moves_z = image != stim.PauliString("Z")
        program = program_of([Gate(name, (0,))], "cz", family, width=1)
        assert_same_action(lower(program), program)
        for seen_by in ({"zero_wires": (0,)}, {"measured": (0,)}):
            assert pulses(lower(replace(program, **seen_by))) == moves_z, name
        assert pulses(lower(program)) <= (2 if family in ("prx", "gpi") else moves_z), name


@pytest.mark.parametrize(
    ("gates", "two_qubit", "fewest"),
    [
        ("X 0; CZ 0 1; H 0", "cz", 1),  # The flip passes the CZ and joins the Hadamard's pulse.
        ("H 0; CZ 0 1; X 0", "cz", 1),
        ("X 0; CZ 0 1; X 0", "cz", 0),
        ("X 0; CZ 0 1", "cz", 1),
        ("CX 0 1; CX 0 1", "cz", 2),
        ("SQRT_X 1; CX 0 1; X 0", "ecr", 0),
        ("H 0; CX 0 1; SQRT_X 1", "ecr", 1),
        ("CZ 0 1; SWAP 0 1", "iswap", 0),
    ],
)
def test_pulses_in_small_cases(gates, two_qubit, fewest):
    assert pulses(lower(program_of(gates, two_qubit, "sx", directed=True))) == fewest


@pytest.mark.parametrize("seed", range(10))
def test_a_cz_chip_pulses_only_where_the_z_axis_must_tilt(seed):
    """A run between CZs that tilts Z needs a pulse. A wire without such a run needs one if it flips overall."""
    rng = random.Random(seed)
    runs = [[rng.choice(["X", "S", "Y", "I", "H_XY", rng.choice(ONE_QUBIT_GATES)]) for _ in range(4)] for _ in range(3)]
    gates = [g for layer in zip(*runs, strict=True) for g in (
        *(Gate(name, (q,)) for q, name in enumerate(layer)), Gate("CZ", (0, 1)), Gate("CZ", (1, 2)))]  # fmt: skip
    fewest = 0
    for run in runs:
        images = [str(stim.Tableau.from_named_gate(name).z_output(0)) for name in run]
        fewest += sum(image[1] != "Z" for image in images) or images.count("-Z") % 2
    assert pulses(lower(program_of(gates, "cz", "sx", width=3))) == fewest


@pytest.mark.parametrize(
    ("gates", "zero_wires", "iswaps", "roots"),
    [
        ("CX 0 1", (), 2, 2),
        ("CX 0 1", (1,), 1, 2),
        ("CX 0 1; CX 1 0", (), 1, 2),
        ("SWAP 0 1", (), 3, 3),
        ("SWAP 0 1", (0,), 1, 2),
        ("CX 0 1; SWAP 0 1", (), 1, 2),
        ("CX 0 1; H 1; CZ 0 1", (), 0, 0),
    ],
)
def test_native_counts_on_exchange_chips(gates, zero_wires, iswaps, roots):
    for two_qubit, count in (("iswap", iswaps), ("sqrt_iswap", roots)):
        program = program_of(gates, two_qubit, "rx", zero_wires=zero_wires)
        assert native_two_qubit_gates(program) == entanglers(lower(program)) == count


def test_nothing_cancels_across_a_barrier():
    written = lower(program_of("CX 0 1; CX 0 1", "iswap", "rx", barrier=1))
    assert [op.name for op in written if len(op.qubits) == 2] == ["iswap", "iswap", "barrier", "iswap", "iswap"]


@pytest.mark.parametrize("family", ["sx", "prx"])
def test_the_state_at_a_barrier_is_exact(family):
    first = program_of("X 0; H 1; CX 1 0; S 0", "cz", family, zero_wires=(0, 1))
    there_and_back = replace(first, circuit=first.circuit + first.circuit.inverse(), barrier=4, measured=(0, 1))
    assert_same_action(itertools.takewhile(lambda op: op.name != "barrier", lower(there_and_back)), first)


def test_the_check_refuses_a_wrong_sign_and_a_wrong_direction():
    program = program_of("H 0; CX 0 1", "cz", "sx", directed=True, zero_wires=(1,))
    written = lower(program)
    check_lowering(program, written)
    for fault in (Operation("rz", (0,), (1.0,)), Operation("x", (1,))):
        with pytest.raises(VerificationError, match="differ"):
            check_lowering(program, [fault, *written])
    with pytest.raises(VerificationError, match="coupler"):
        check_lowering(program, [op._replace(qubits=op.qubits[::-1]) for op in written])


def test_unknown_native_gates_are_named():
    program = program_of("CX 0 1", "syc", "phased_xz")
    assert native_two_qubit_gates(program) == 1
    with pytest.raises(InputError, match=r"syc.*--clifford"):
        lower(program)
