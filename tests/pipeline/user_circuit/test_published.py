"""Circuits as their authors saved them: printed by Python, without detectors, with retries, or made by measuring."""

import json
import random

import cirq
import pytest
import pytket
import stim

from qcompile import (
    Code,
    InputError,
    InputWarning,
    VerificationError,
    compile_encoder,
    optimize_circuit,
    place_circuit,
    verify_circuit,
)

pytestmark = pytest.mark.filterwarnings("ignore::qcompile.InputWarning")

CAT = ["XXXX", "ZZII", "IZZI", "IIZZ"]
CHAIN = "H 0\nCX 0 1 1 2 2 3\n"
WATCHED = CHAIN + "CX 0 4 3 4\n"
QASM = "OPENQASM 2.0;\nqreg q[3];\ncx q[0], q[1];\ncx q[0], q[2];\n"
TKET = pytket.Circuit(3).CX(0, 1).CX(0, 2).to_dict()
LINE = cirq.LineQubit.range(5)


@pytest.mark.parametrize(
    "text",
    [
        str(TKET),
        f"circuit = {TKET}\n",
        json.dumps(json.dumps(TKET)),
        json.dumps([TKET]),
        str(json.loads(cirq.to_json(cirq.Circuit(cirq.CX(*LINE[:2]), cirq.CX(LINE[0], LINE[2]))))),
        repr(stim.Circuit("CX 0 1 0 2")),
        f"import stim\n\nencoder = {stim.Circuit('CX 0 1 0 2')!r}\n",
        f'qasm = """{QASM}"""',
        json.dumps(QASM),
        json.dumps({"name": "repetition", "qasm": QASM}),
    ],
    ids=range(10),
)
def test_a_circuit_as_python_printed_or_wrapped_it(text, tmp_path):
    (path := tmp_path / "circuit.txt").write_text(text)
    assert verify_circuit(path, ["ZZI", "IZZ"]).inputs == (0,)


def test_a_printed_export_keeps_its_header():
    encoder = compile_encoder("five-qubit", method="standard-form")
    assert verify_circuit(str(encoder.to_tket().to_dict())).code.stabilizers == encoder.code.stabilizers


def test_a_refusal_within_triple_quotes_names_the_files_line():
    with pytest.raises(InputError, match="line 4: T 0"):
        verify_circuit("import stim\nc = stim.Circuit('''\nH 0\nT 0\n''')", CAT)


@pytest.mark.parametrize(
    "ending", ["MR 4", "M 4", "X 4\nM 4", "H 4\nMX 4\nM 0 1 2 3", "X 4\nM 4\nCX rec[-1] 0\nX 0"], ids=range(5)
)
def test_without_detectors_the_checks_are_inferred(ending):
    with pytest.warns(InputWarning, match="states no checks"):
        found = verify_circuit(WATCHED + ending, CAT, outputs=range(4), fault_tolerant=1)
    assert (found.fault_tolerance.order, found.checks) == (1, ((4,),))
    found.verify()


def test_a_failure_names_each_flag_that_no_detector_covers():
    circuit = WATCHED + "CX 0 5 1 5 1 6 2 6 0 7 1 7\nM 4 5\nM 6 7\nDETECTOR rec[-1]"
    with pytest.raises(VerificationError, match=r"No DETECTOR covers .* 4 \(line 5\), wire 5 .*, wire 6 \(line 6\)\."):
        verify_circuit(circuit, CAT, fault_tolerant=1)


def test_a_failure_names_a_flag_that_is_never_measured():
    with pytest.raises(VerificationError, match=r"Wire 4 is never measured.*To make it a flag.*`M 4`"):
        verify_circuit(WATCHED, CAT, outputs=range(4), fault_tolerant=1)


def qiskits(correct, *, value=1):
    """A cat from two Bell pairs, whose parity is measured and then set right."""
    circuit = pytest.importorskip("qiskit").QuantumCircuit(5, 1)
    circuit.h([0, 2])
    circuit.cx([0, 2, 1, 2], [1, 3, 4, 4])
    circuit.measure(4, 0)
    circuit.x([2, 3]) if not value else None
    for wire in (2, 3):
        with circuit.if_test((circuit.cregs[0], value)):
            getattr(circuit, correct)(wire)
    return circuit


def tkets(correct):
    circuit = pytket.Circuit(5, 2).H(0).H(2).CX(0, 1).CX(2, 3).CX(1, 4).CX(2, 4).Measure(4, 1)
    for wire in (2, 3):
        getattr(circuit, correct.upper())(wire, condition_bits=[0, 1], condition_value=2)
    return circuit


def cirqs(correct):
    pairs = [cirq.CX(LINE[a], LINE[b]) for a, b in ((0, 1), (2, 3), (1, 4), (2, 4))]
    fixes = [getattr(cirq, correct.upper())(qubit).with_classical_controls("m") for qubit in LINE[2:4]]
    return cirq.Circuit(cirq.H(LINE[0]), cirq.H(LINE[2]), pairs, cirq.measure(LINE[4], key="m"), fixes)


PAIRS = "h q[0]; h q[2]; cx q[0], q[1]; cx q[2], q[3]; cx q[1], q[4]; cx q[2], q[4];"
CONDITIONED = [
    qiskits,
    lambda gate: qiskits(gate, value=0),
    lambda gate: pytest.importorskip("qiskit.qasm2").dumps(qiskits(gate)),
    lambda gate: pytest.importorskip("qiskit.qasm3").dumps(qiskits(gate, value=0)),
    tkets,
    lambda gate: str(tkets(gate).to_dict()),
    cirqs,
    lambda gate: (
        f"qreg q[5]; creg c[2]; c = 0; {PAIRS} measure q[4] -> c[1]; if(c[1]==1) {gate} q[2]; if(c[1]!=0) {gate} q[3];"
    ),
    lambda gate: f"qubit[5] q; {PAIRS} bit b = measure q[4]; if (!b) {{ }} else {{ {gate} q[2:3]; }}",
]


@pytest.mark.parametrize("make", CONDITIONED, ids=range(len(CONDITIONED)))
def test_a_measurement_may_switch_a_pauli_gate_in_every_format(make):
    verify_circuit(make("x"), CAT).verify()
    with pytest.raises(VerificationError, match=r"left to chance|wrong sign"):
        verify_circuit(make("z"), CAT)
    with pytest.raises(InputError, match="keep the first attempt"):
        verify_circuit(make("h"), CAT)


def while_loop():
    circuit = pytest.importorskip("qiskit").QuantumCircuit(1, 1)
    with circuit.while_loop((0, 1)):
        circuit.measure(0, 0)
    return circuit


@pytest.mark.parametrize(
    "circuit",
    [
        "qreg d[4]; qreg f[1]; creg bad[1]; measure f[0] -> bad[0]; if(bad==1) reset d;",
        "qreg q[4]; creg c[2]; measure q[0] -> c[0]; measure q[1] -> c[1]; if(c==3) x q[2];",
        "qreg q[4]; creg c[1]; measure q[0] -> c[0]; c[0] = c[0] ^ 1; if(c==1) x q[2];",
        'qubit[4] q; bit[2] c = "10"; c[0] = measure q[0]; if (c == 1) x q[2];',
        "qubit[4] q; bit bad = 1; while (bad) { reset q; bad = measure q[0]; }",
        while_loop,
        cirq.Circuit(cirq.measure(*LINE[:2], key="m"), cirq.X(LINE[2]).with_classical_controls("m")),
    ],
    ids=range(7),
)
def test_any_other_branch_is_refused_with_the_way_to_check_a_retry(circuit):
    circuit = while_loop() if circuit is while_loop else circuit
    with pytest.raises(InputError, match="keep the first attempt"):
        verify_circuit(circuit, CAT, fault_tolerant=1)


@pytest.mark.parametrize(
    ("circuit", "code", "state"),
    [
        ("MPP X0*X1*X2*X3\nCZ rec[-1] 0", CAT, None),
        ("MPP !X0*X1*X2*X3\nCZ rec[-1] 0\nZ 1", CAT, None),
        ("RX 0 1\nMZZ 0 1\nCX rec[-1] 1", ["XX", "ZZ"], None),
        ("MY 0\nCX rec[-1] 0", ["Y"], None),
        ("RX 4\nCX 4 0 4 1 4 2 4 3\nMRX 4\nCZ rec[-1] 3", CAT, None),
        ("H 0\nCX 0 1\nR 0 1\n" + CHAIN, CAT, None),
        # The outcome stays entangled with the gauge qubit.
        ("MPP X0*X2 X1*X3\nCZ rec[-1] 1 rec[-2] 1", "four-qubit-subsystem", "0"),
    ],
    ids=range(7),
)
def test_a_state_that_is_made_by_measuring_in_every_shot(circuit, code, state):
    found = verify_circuit(circuit, code, state=state)
    for seed in range(4):
        simulator = stim.TableauSimulator(seed=seed)
        simulator.do(stim.Circuit(found.export("stim")))
        for row in found.open_code.stabilizers:
            assert simulator.peek_observable_expectation(row.placed(found.outputs, 20).to_stim()) == 1


def random_step(rng, records):
    first, second = rng.sample(range(3), 2)
    steps = [f"{rng.choice(['H', 'S', 'X'])} {first}", f"CX {first} {second}", f"R{rng.choice('XYZ')} {first}"]
    steps += [f"{rng.choice(['M', 'MR'])}{rng.choice('XYZ')} {rng.choice(['', '!'])}{first}"]
    steps += [f"MPP {rng.choice('XYZ')}{first}*{rng.choice(['', '!'])}{rng.choice('XYZ')}{second}"]
    return rng.choice(
        steps + [f"C{rng.choice('XYZ')} rec[-{rng.randint(1, records or 1)}] {first}"] * 2 * bool(records)
    )


@pytest.mark.parametrize("seed", range(30))
def test_a_random_measuring_circuit_passes_for_just_the_states_that_stim_always_finds(seed):
    rng, circuit = random.Random(seed), stim.Circuit("H 0\nCX 0 1 0 2\nM 2\nH 2")
    for _ in range(rng.randint(2, 9)):
        circuit += stim.Circuit(random_step(rng, circuit.num_measurements))
    circuit.append("S", [0])
    shots = [stim.TableauSimulator(seed=shot) for shot in range(25)]
    for simulator in shots:
        simulator.do(circuit)
    for row in ("X", "Y", "Z", "-X", "-Y", "-Z"):
        if all(simulator.peek_observable_expectation(stim.PauliString(row)) == 1 for simulator in shots):
            verify_circuit(circuit, [row], outputs=[0]).verify()
        else:
            with pytest.raises(VerificationError):
                verify_circuit(circuit, [row], outputs=[0])


def test_a_state_that_only_some_shots_make_fails():
    with pytest.raises(VerificationError, match=r"\(XXXX\) is left to chance"):
        verify_circuit("MPP X0*X1*X2*X3\nCX rec[-1] 0 rec[-1] 0", CAT)
    with pytest.raises(InputError, match="An encoder is unitary"):
        verify_circuit("MPP X0*X1*X2*X3\nCZ rec[-1] 0", Code(["XXXX", "ZZZZ"]))


def test_optimize_makes_a_measured_state_by_gates():
    made = optimize_circuit("MPP X0*X1*X2*X3\nCZ rec[-1] 0", code=CAT, effort="fast", jobs=1)
    assert made.circuit.two_qubit_gates == 3


@pytest.mark.parametrize("format", ["ibm", "qasm2", "qasm3", "cirq", "tket"])
def test_a_payload_with_rounds_is_never_taken_for_an_encoder(format, cli, tmp_path):
    memory = stim.Circuit.generated("repetition_code:memory", distance=3, rounds=2)
    (tmp_path / "payload").write_text(place_circuit(memory, "ibm-boston").export(format))
    for options in ((), ("--code", "repetition-3", "--state", "0")):
        assert "holds a program with rounds" in cli("verify", "payload", *options, status=2).err
