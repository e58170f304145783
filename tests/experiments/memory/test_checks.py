"""A wrong cycle is refused, with what is wrong in it."""

import pytest
import stim

from qcompile import Code, Device, InputError, VerificationError
from tests.cycles import memory_of, mirrored, textbook_cycle

CODE = Code(["XXXX", "-ZZZZ"])
RIGHT = str(textbook_cycle(CODE))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (RIGHT + "\nZ 2", "qubit 2 is left changed"),
        (RIGHT + "\nCX 0 1", "does not undo its own gates"),
        (RIGHT.replace("CZ 5 3", "I 3"), "disturbs the code"),
        (RIGHT.replace("MX 4 5", "MX 4 5 0"), "measuring qubit 0 in layer 10"),
        (RIGHT.replace("MX 4 5", "MX 4"), r"does not reveal stabilizer 1 \(-ZZZZ\)"),
        (RIGHT + "\nM 4", "3 layers of measurement"),
        ("H 0\nTICK\nH 0", "0 layers of measurement"),
        (RIGHT + "\nCX 0 2\nTICK\nCX 0 2", "not mirrored"),
    ],
)
def test_wrong_cycles(text, message):
    with pytest.raises(VerificationError, match=message):
        memory_of(CODE, stim.Circuit(text)).verify()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("CX 0 1 1 2", "qubit 1 has two gates"),
        ("CX 0 1\nM 1", "qubit 1 has two gates"),
        ("R 4", "does not directly follow"),
        ("SWAP 0 1", "three gates"),
        ("X_ERROR(0.1) 0", "no noise"),
        ("DETECTOR rec[-1]", "no annotations"),
        ("CX rec[-1] 0", "feed-forward"),
        ("MPP X0*X1", "jointly"),
    ],
)
def test_what_a_cycle_cannot_hold(line, message):
    with pytest.raises(InputError, match=message):
        memory_of(CODE, stim.Circuit(f"{RIGHT}\n{line}"))


def test_gauge_operators_of_both_kinds_in_one_product_reveal_nothing():
    code = Code(gauge=["XXII", "IIXX", "ZIZI", "IZIZ"])
    half = mirrored(["CX 0 1 2 3", "MX 0 2"], ["CX 0 2", "M 2"])
    with pytest.raises(VerificationError, match="does not reveal stabilizer"):
        memory_of(code, half).verify()


@pytest.mark.parametrize(
    ("device", "message"),
    [
        (Device(num_qubits=3, edges=((0, 2), (0, 1))), "not on a working coupler"),
        (Device(num_qubits=3, edges=((0, 2), (1, 2)), edge_errors=(0.01, 1)), "not on a working coupler"),
        (Device(num_qubits=2), "qubit 2 is not a working qubit"),
    ],
)
def test_the_chip_must_run_it(device, message):
    with pytest.raises(VerificationError, match=message):
        memory_of(Code(["ZZ"]), mirrored(["CX 0 2", "CX 1 2", "M 2"], ["M 2"]), device=device).verify()


def test_a_reset_must_not_undo_a_sign():
    def memory(measure):
        return memory_of(CODE, mirrored(["CX 0 1 2 3", "CX 1 3", measure], ["CX 1 0 3 2", "CX 3 1", "MX 3"]))

    memory("X 3\nMR 3\nX 3").verify()
    with pytest.raises(VerificationError, match="resets change"):
        memory("MR 3").verify()
