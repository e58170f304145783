"""A program's body, and its Stim circuit."""

from dataclasses import replace

import pytest
import stim

from qcompile import Device, InputError, VerificationError
from qcompile.ir.circuit import Circuit
from qcompile.ir.mid_circuit import needs_of
from qcompile.ir.program import Barrier, Measure, Program, RecordParity, Repeat
from qcompile.ir.stim_form import check_parities, to_stim, with_ideal_values
from qcompile.ir.stim_reading import read_parts

ANY = Device(num_qubits=64)


def test_the_released_fields_give_the_body_and_follow_a_change():
    first, second = Circuit.parse("H 0"), Circuit.parse("CX 0 1")
    program = Program(first + second, ANY, (0, 1), (1, 0), barrier=1, checks=((0,),))
    assert program.body == (first, Barrier(), second, Measure((1, 0)))
    assert program.detectors == (RecordParity((1,)),)
    changed = replace(program, circuit=second, barrier=None, measured=())
    assert (changed.body, changed.detectors, changed.has_rounds) == ((second,), (), False)


@pytest.mark.parametrize("task", ["surface_code:rotated_memory_x", "color_code:memory_xyz"])
def test_the_stim_circuit_keeps_its_repeat_and_its_parities(task):
    short, long = (stim.Circuit.generated(task, distance=3, rounds=rounds) for rounds in (9, 39))
    written = to_stim(read_parts(short).program(ANY))
    assert len(written) == len(to_stim(read_parts(long).program(ANY)))
    assert written.get_detector_coordinates() == short.get_detector_coordinates()
    ticks = range(1, short.num_ticks)  # An X measurement becomes gates, so the ends look different.
    assert written.detecting_regions(ticks=ticks) == short.detecting_regions(ticks=ticks)


def test_detectors_keep_their_numbers_whatever_the_order_of_their_records():
    detectors = (RecordParity((2,)), RecordParity((0,)), RecordParity(()))
    body = [Measure((0,)), Circuit.parse("X 0"), Repeat(2, (Measure((0,)),))]
    program = Program.from_body(body, ANY, detectors=detectors)
    with pytest.raises(VerificationError, match="detector 0 reads 1, not 0"):
        check_parities(program)
    assert [detector.value for detector in with_ideal_values(program).detectors] == [1, 0, 0]


def test_a_parity_that_is_left_to_chance_is_named():
    detectors = (RecordParity((0,)), RecordParity((1,)))
    with pytest.raises(VerificationError, match=r"(D|detector )1.* left to chance"):
        check_parities(Program.from_body([Circuit.parse("H 1"), Measure((0, 1))], ANY, detectors=detectors))


def test_a_parity_of_a_missing_record_is_refused():
    with pytest.raises(InputError, match="outside the program's 1"):
        Program.from_body([Measure((0,))], ANY, observables=(RecordParity((1,)),))


def test_a_repeat_past_the_limit_is_refused_unwritten():
    with pytest.raises(InputError, match="the limit is 5,000,000"):
        Program.from_body([Repeat(10**9, (Repeat(10**9, (Measure((0,)),)),))], ANY)


@pytest.mark.parametrize(
    ("text", "measure", "reset"),
    [
        ("R 0 1;CX 0 1;MRX 0 1", False, False),
        ("M 0;H 1;M 1", False, False),
        ("M 0 0", True, False),
        ("M 0;CX 0 1;M 1", True, False),
        ("H 0;R 0;M 0", False, True),
        ("MR 0;M 0", True, True),
        ("H 0;R 0;M 0;M 0", True, True),
    ],
)
def test_what_a_program_needs_of_a_chip(text, measure, reset):
    assert needs_of(read_parts(stim.Circuit(text.replace(";", "\n"))).program(ANY)) == (measure, reset)
