import pytest
import stim

from qcompile import InputError
from qcompile.hardware.device import ALL_TO_ALL
from qcompile.ir.body import Measure, Repeat
from qcompile.ir.stim_form import check_parities, to_stim
from qcompile.ir.stim_reading import read_parts
from tests.stim_circuits import UNITARY, random_rounds


def read_back(circuit, **options):
    return to_stim(read_parts(stim.Circuit(str(circuit)), **options).program(ALL_TO_ALL))


MEASURING = [f"{name}{basis} {targets}" for name in ("M", "MR") for basis in "XYZ" for targets in ("0 !1", "!0 1 0")]
GATES = [f"{name} {'!X0*Y1 Z1' if name.startswith('SPP') else '1 0'}" for name in UNITARY]


@pytest.mark.parametrize("line", [*GATES, *MEASURING, "R 0 1", "RX 0 1", "RY 1 0 1", "MPP X0 !Y1 Z0"])
def test_each_instruction_keeps_its_flows_with_their_signs(line):
    circuit = stim.Circuit(f"I 0 1\n{line}")
    flows = list(filter(circuit.has_flow, circuit.flow_generators()))  # Stim lists a false one for MR 0 1 0.
    assert len(flows) >= 2
    assert (read_back(circuit) + stim.Circuit("I 0 1")).has_all_flows(flows)


@pytest.mark.parametrize("seed", range(20))
def test_records_detectors_and_layers_are_kept(seed):
    circuit = random_rounds(seed)
    program = read_parts(circuit, ends=True).program(ALL_TO_ALL)
    check_parities(program)
    written = to_stim(program)
    assert written.reference_sample().tolist() == circuit.reference_sample().tolist()
    assert written.get_detector_coordinates() == circuit.get_detector_coordinates()
    assert written.num_ticks == circuit.num_ticks
    noise = stim.Circuit("X_ERROR(0.1) 0 1 2 3")
    assert str((noise + written).detector_error_model().flattened()).count("error") == str(
        (noise + circuit).detector_error_model().flattened()
    ).count("error")
    assert isinstance(program.body[-1], Measure)


def test_noise_and_sweep_bits_are_dropped_with_a_notice():
    parts = read_parts(stim.Circuit("QUBIT_COORDS(1, 2) 0\nCX sweep[0] 0 0 1\nX_ERROR(0.1) 0\nM(0.1) 0"))
    assert to_stim(parts.program(ALL_TO_ALL)) == stim.Circuit("CX 0 1\nM 0")
    assert ["sweep" in notice for notice in parts.notices] == [True, False]
    assert parts.coordinates == {0: [1, 2]}
    assert read_parts(stim.Circuit("M(0.1) 0")).notices and not read_parts(stim.Circuit("M 0")).notices


def test_a_repeat_stays_one_and_a_record_named_twice_cancels():
    parts = read_parts(stim.Circuit("M 0\nREPEAT 3 {\nM 0\nOBSERVABLE_INCLUDE(0) rec[-1] rec[-2]\n}"))
    assert parts.body[1] == Repeat(3, (Measure((0,)),))
    assert parts.observables[0].records == (0, 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("M 0\nCX rec[-1] 1", "feed-forward"),
        ("MPP X0*X1", "jointly"),
        ("MZZ 0 1", "jointly"),
        ("MPAD 0", "no qubit gives"),
        ("HERALDED_ERASE(0.1) 0", "no qubit gives"),
        ("S[T] 0", "non-Clifford"),
        ("M 0\nDETECTOR rec[-2]", "detector 0 names a record that does not exist"),
        ("OBSERVABLE_INCLUDE(0) X0", "names a Pauli"),
        ("M 0\nOBSERVABLE_INCLUDE(999999999) rec[-1]", "observables"),
        ("REPEAT 1000000000000 {\nREPEAT 1000000000000 {\nM 0\n}\n}", "the limit is 5,000,000"),
        ("REPEAT 1000000000000 {\nDETECTOR\n}", "the limit is 5,000,000"),
        ("M 0\nREPEAT 4000000 {\n" + "DETECTOR rec[-1]\n" * 9 + "}", "detectors and their targets"),
    ],
)
def test_what_a_chip_cannot_run_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_parts(stim.Circuit(text))
