"""Lowering with rounds, and the check that follows it."""

from dataclasses import replace

import pytest
import stim

from qcompile import Device, VerificationError
from qcompile.ir.stim_reading import read_parts
from qcompile.native import Operation, instructions
from qcompile.native.checking import check_rounds
from qcompile.native.gate_sets import ONE_QUBIT_GATES, TWO_QUBIT_GATES
from qcompile.native.pulses import clifford_of
from qcompile.native.templates import STEPS

LINE = Device(num_qubits=3, edges=((0, 1), (1, 2)))
CIRCUIT = stim.Circuit("H 0\nCX 0 1\nTICK\nM 1\nTICK\nS 1\nYCX 1 2\nTICK\nMRY 2\nSWAP 0 1\nTICK\nMX 0\nCZ 1 0\nM 0 1 2")


@pytest.mark.parametrize("pulse", ONE_QUBIT_GATES)
@pytest.mark.parametrize("gate", [gate for gate in TWO_QUBIT_GATES if gate != "sqrt_iswap"])
def test_every_gate_set_keeps_the_law_of_random_outcomes(gate, pulse):
    device = replace(LINE, two_qubit_gate=gate, one_qubit_gates=ONE_QUBIT_GATES[pulse])
    lowered = stim.Circuit()
    for name, qubits, angles, bits, _ in instructions(read_parts(CIRCUIT).program(device)):
        if name in STEPS:
            for part, *sides in map(str.split, STEPS[name].split(";")):
                lowered.append(part, [qubits[int(side)] for side in sides])
        elif name != "barrier":
            assert not bits or bits.start == lowered.num_measurements
            lowered.append({"measure": "M", "reset": "R"}.get(name) or clifford_of(name, angles), qubits)
    ours, theirs = ({*map(tuple, c.compile_sampler(seed=1).sample(600).tolist())} for c in (lowered, CIRCUIT))
    assert ours == theirs
    assert len(ours) > 4


def test_the_check_notices_each_kind_of_change():
    program = read_parts(stim.Circuit("H 0\nCX 0 1\nM 1\nR 1\nH 1\nM 0")).program(LINE)
    names = [("h", 0), ("cx", 0, 1), ("measure", 1), ("reset", 1), ("h", 1), ("measure", 0)]
    right = [Operation(name, tuple(qubits)) for name, *qubits in names]
    check_rounds(program, right)
    for at in range(len(right) + 1):
        extra = ([Operation(name, (1,))] for name in ("x", "measure"))
        for wrong in (
            *(right[:at] + more + right[at:] for more in extra),
            right[: at - 1 if at else -1] + right[at or 9 :],
        ):
            with pytest.raises(VerificationError, match="differ from the verified circuit"):
                check_rounds(program, wrong)
    with pytest.raises(VerificationError, match="not on a working coupler"):
        check_rounds(program, [Operation("cx", (0, 2)), *right])
