"""Preparations with flags: users' own, and ours through every format."""

import json
import random
from dataclasses import replace
from functools import cache

import pytest
import pytket
import stim

from qcompile import (
    Circuit,
    Code,
    Encoder,
    Experiment,
    InputError,
    InputWarning,
    VerificationError,
    load_device,
    optimize_circuit,
    verify_circuit,
)
from qcompile.ir.fault_tolerance import FaultTolerance
from tests.pipeline.user_circuit.test_exports import OWN_FORMATS
from tests.sdks import skip_without_sdk

pytestmark = pytest.mark.filterwarnings("ignore::qcompile.InputWarning")

FOUR = Code(["XXXX", "ZZZZ"], logical_x=["XXII", "XIXI"], logical_z=["ZIZI", "ZZII"])
GHZ = "H 0\nCX 0 1 0 2 0 3\n"
FLAGGED = GHZ + "CX 0 4 1 4\n"
ORDER_1 = {"state": "0", "fault_tolerant": 1}
FAST = {"effort": "fast", "jobs": 1}


def assert_has_order_1(circuit, outputs):
    """By Stim's own error model: no unflagged fault leaves two flips, the only heavy error of a cat state."""
    wires = sorted({t.value for op in circuit for t in op.targets_copy() if t.is_qubit_target})
    noisy = stim.Circuit(f"X_ERROR(0.01) {' '.join(map(str, wires))}")
    for op in circuit:
        for group in [op.targets_copy()] if op.name == "DETECTOR" else op.target_groups():
            noisy.append(op.name, group, [0.01] * (op.name == "M"))
            if stim.gate_data(op.name).is_unitary:
                noisy.append(f"DEPOLARIZE{len(group)}", group, 0.01)
    first = noisy.num_detectors
    for wire in outputs[1:]:
        noisy += stim.Circuit(f"MPP Z{outputs[0]}*Z{wire}\nDETECTOR rec[-1]")
    for error in noisy.detector_error_model():
        fired = [target.val for target in error.targets_copy()]
        assert error.type != "error" or min(fired) < first or len(fired) != 2, error


@pytest.mark.parametrize(
    "circuit",
    [
        FLAGGED + "M 4\nDETECTOR rec[-1]",
        FLAGGED + "X 4\nM !4\nDETECTOR rec[-1]",
        "R 1 2 3\nRX 0 4\nCX 0 1 0 2 0 3\nDEPOLARIZE1(0.1) 0\nCZ 4 0 4 1\nMRX 4\nDETECTOR rec[-1]",
        GHZ + "H 4\nCX 4 5 0 4 1 5\nM 4 5\nDETECTOR rec[-1] rec[-2]",
        FLAGGED + "M 4 0 1 2 3\nDETECTOR rec[-5]\nDETECTOR rec[-1] rec[-2]",
        # The flag is used twice; is read twice without a reset; and becomes a code qubit.
        GHZ + "CX 0 4 1 4\nMR 4\nDETECTOR rec[-1]\nCX 2 4 3 4\nM 4\nDETECTOR rec[-1]",
        GHZ + "CX 0 4 1 4\nM 4\nDETECTOR rec[-1]\nCX 2 4 3 4\nM 4\nDETECTOR rec[-1]",
        "H 0\nCX 0 1 0 3 1 3\nM 3\nDETECTOR rec[-1]\nR 3\nCX 0 2 0 3 0 4 1 4\nM 4\nDETECTOR rec[-1]",
        FLAGGED + "M 4\nDETECTOR rec[-1]\nCX rec[-1] 4",
        FLAGGED + "M 4\nDETECTOR rec[-1]\nMPP X0*X1*X2*X3\nDETECTOR rec[-1]",
        "OPENQASM 3; qubit[5] q; bit[2] c; h q[0]; cx q[0], q[1:3];"
        "for int i in [0:1] { reset q[4]; cx q[i], q[4]; cx q[i + 1], q[4]; c[i] = measure q[4]; }",
        "H 0 1\nCX 0 4 1 4\nMR 4\nCX rec[-1] 1 0 2 0 3 0 4 1 4\nM 4\nDETECTOR rec[-1]",
        "OPENQASM 2.0; qreg q[4]; qreg f[1]; creg c[1]; h q[0]; cx q[0], q[1]; cx q[0], q[2]; cx q[0], q[3];"
        "x f; cx q[0], f; cx q[1], f; measure f -> c;",
    ],
    ids=range(13),
)
def test_a_preparation_with_its_measurements_has_its_order(circuit):
    found = verify_circuit(circuit, FOUR, **ORDER_1)
    assert (found.outputs, found.fault_tolerance.order) == ((0, 1, 2, 3), 1)
    assert_has_order_1(found.to_stim(), found.outputs)


@pytest.mark.parametrize(
    ("circuit", "message"),
    [
        (GHZ, r"(?s)does not have order 1.*fault: .* after line 2 \(CX 0 \d\).*error left"),
        (GHZ + "CX 0 4 3 4\nM 4\nDETECTOR rec[-1]", "does not have order 1"),
        (FLAGGED + "X 4\nM 4\nDETECTOR rec[-1]", "check 0 is odd"),
        (FLAGGED + "MX 4\nDETECTOR rec[-1]", "left to chance"),
        (GHZ + "M 0 1 2 3\nDETECTOR rec[-4] rec[-3]", "does not have order 1"),
    ],
)
def test_a_preparation_without_the_order_fails_with_its_faults(circuit, message):
    with pytest.raises(VerificationError, match=message):
        verify_circuit(circuit, FOUR, **ORDER_1)


@pytest.mark.parametrize(
    ("circuit", "options", "message"),
    [
        (GHZ, {"fault_tolerant": 1}, "--state"),
        (GHZ, {"state": "0", "fault_tolerant": 2}, "above floor"),
        (
            "OPENQASM 2.0; qreg q[4]; h q[0]; cx q[0], q[1]; ccx q[0], q[1], q[2]; ccx q[0], q[1], q[2];",
            ORDER_1,
            "ccx on .* cannot be listed",
        ),
        (GHZ + "MPP Z0*Z1\nX 0 0", ORDER_1, "line 3: .* joint measurement"),
        (stim.Circuit(GHZ).to_tableau(), ORDER_1, "tableau: .* cannot be listed"),
        ("qreg q[4]; gate twice a, b { cx a, b; cx a, b; } twice q[0], q[1];", ORDER_1, "twice on .* cannot be listed"),
        ("qreg q[5]; creg c[2]; measure q[4] -> c[1]; reset q[4]; measure q[4] -> c[1];", ORDER_1, "overwrites"),
        ("qubit[5] q; bit[2] c; c[1] = measure q[4]; reset q[4]; c[-1] = measure q[4];", ORDER_1, "overwrites"),
        ("qubit[5] q; bit c; for int i in [0:1] { c = measure q[4]; reset q[4]; }", ORDER_1, "overwrites"),
        (pytket.Circuit(5, 1).Measure(4, 0).Reset(4).Measure(4, 0), ORDER_1, "overwrites"),
    ],
)
def test_refusals(circuit, options, message):
    with pytest.raises(InputError, match=message):
        verify_circuit(circuit, FOUR, **options)


@pytest.mark.parametrize(
    "checking",
    [
        "\nCX 0 4 3 4\nMR 4\nDETECTOR rec[-1]" * 2,
        "\nCX 0 4 3 4" + "\nM 4\nDETECTOR rec[-1]" * 2,
        "\nCX 0 4 3 4" + "\nMR 4\nDETECTOR rec[-1]\nX 4 4\nMPP Z0*Z2",
    ],
    ids=range(3),
)
def test_a_circuit_that_reuses_a_flag_is_held_to_the_device(cli, tmp_path, checking):
    (tmp_path / "code.json").write_text(json.dumps(FOUR.to_dict()))
    (tmp_path / "c.stim").write_text("H 2\nCX 2 1 2 3 1 0" + checking)
    command = ("verify", "c.stim", "--code", "code.json", "--state", 0, "--fault-tolerant", "max", "--device")
    assert "unitary form" in cli(*command, "ring:5").err
    assert "line 3: line:5 has no working coupler for 0 4" in cli(*command, "line:5", status=1).err


def test_a_detector_on_code_qubits_is_never_left_out_in_silence():
    reused = FLAGGED + "MR 4\nDETECTOR rec[-1]\nCX 2 4 3 4\nM 4 0 1 2 3\nDETECTOR rec[-1] rec[-2]"
    with pytest.warns(InputWarning) as notices:
        verify_circuit(reused, FOUR, **ORDER_1)
    said = " ".join(str(notice.message) for notice in notices)
    assert "detectors on them, are left out" in said
    assert "taken to be wires 0,1,2,3" in said


def test_checks_that_were_not_tested_are_not_passed_off_as_the_users():
    with pytest.warns(InputWarning, match="keeps wire.s. 4 as flags.*--fault-tolerant"):
        assert verify_circuit(FLAGGED + "M 4\nDETECTOR rec[-1]", FOUR, state="0").fault_tolerance.order == 0


@cache
def on_a_ring(chip):
    """A cat state whose ends a flag compares, in the chip's gates. Its last two CNOTs on one pair can be merged."""
    like = load_device(chip)
    ring = replace(load_device("grid:2x3"), two_qubit_gate=like.two_qubit_gate, one_qubit_gates=like.one_qubit_gates)
    circuit = Circuit.parse("H 1; CX 1 0 1 2 0 3 2 5 3 4 5 4; CX 5 2 2 5 5 2; CX 2 5")
    tolerance = FaultTolerance(1, ((4,), (5,)))
    return Encoder(FOUR, circuit, (), (0, 1, 2, 3), device=ring, state=("0", "0"), fault_tolerance=tolerance)


@pytest.mark.parametrize("chip", OWN_FORMATS)
def test_every_format_measures_the_flags_and_keeps_the_order(chip):
    skip_without_sdk(OWN_FORMATS[chip])
    made = on_a_ring(chip)
    for format in (OWN_FORMATS[chip], "stim", "qasm2", "qasm3", "cirq", "tket"):
        for result in (made, Experiment(made, measure=random.Random(format).choice("zx"))):
            found = verify_circuit(result.export(format), device=made.device)
            assert (found.fault_tolerance, found.outputs) == (made.fault_tolerance, made.outputs), format


def test_stim_ends_with_the_flags_and_their_detectors():
    made = on_a_ring("ibm-fez")
    assert made.export("stim").endswith("M 4 5\nDETECTOR rec[-2]\nDETECTOR rec[-1]\n")
    assert Experiment(made, measure="z").export("stim").endswith("M 0 1 2 3 4 5\nDETECTOR rec[-2]\nDETECTOR rec[-1]\n")


def test_an_export_that_has_lost_a_check_fails():
    made = on_a_ring("ibm-fez")
    with pytest.raises(VerificationError, match="does not have order 1"):
        verify_circuit(made.export("stim").replace("DETECTOR rec[-2]\n", ""))
    with pytest.raises(VerificationError, match="wire 4 is in a check, but the circuit does not measure it"):
        verify_circuit(made.export("qasm2").replace("measure q[4] -> c[0];", ""))


@pytest.mark.parametrize("device", ["all-to-all", "grid:3x3"])
def test_optimize_keeps_the_order(device):
    wasteful = FLAGGED + "CX 2 5 3 5\nM 4 5\nDETECTOR rec[-1]\nDETECTOR rec[-2]"
    for options in ({"code": FOUR, **ORDER_1}, {"inputs": [], "fault_tolerant": 1}):
        result = optimize_circuit(wasteful, device=device, **options, **FAST)
        assert result.fault_tolerance.order == 1
        assert result.circuit.two_qubit_gates <= (5 if device == "all-to-all" else 7)
        assert_has_order_1(result.to_stim(), result.outputs)


def test_a_measurement_added_to_a_borrowed_wire_is_a_check():
    text = verify_circuit(FLAGGED, FOUR, state="0", outputs=range(4)).export("stim")
    with pytest.warns(InputWarning, match="Wire 4: used and measured, and now dropped"):
        optimize_circuit(text + "M 4\nDETECTOR rec[-1]", mapper="swap", **FAST)


def test_optimize_keeps_the_order_of_an_export_unless_told_not_to():
    made = on_a_ring("ibm-fez")
    assert optimize_circuit(made.export("qasm3"), device=made.device, **FAST).fault_tolerance.order == 1
    with pytest.warns(InputWarning, match="Wires 4, 5: .* is lost"):
        assert not optimize_circuit(made.export("stim"), fault_tolerant=0, mapper="swap", **FAST).flags
    with pytest.raises(VerificationError, match="does not have order 1"):
        optimize_circuit(GHZ, code=FOUR, **ORDER_1)
