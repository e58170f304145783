"""Small circuits whose shortest form is known."""

from dataclasses import replace

import pytest

from qcompile import Code, Device, InputError, compile_encoder
from qcompile.ir.circuit import Circuit
from qcompile.ir.encoder import Encoder
from qcompile.options import Options
from qcompile.passes import PASSES, obey_couplers, run_passes
from tests.judge import assert_encodes
from tests.passes.circuits import encoder_around

ONE_WAY = Device(num_qubits=3, edges=((1, 0), (1, 2)), directed=True)


def around(text, k, r=0):
    return encoder_around(Circuit.parse(text), 3, k, r)


@pytest.mark.parametrize(
    ("name", "inputs", "before", "after"),
    [
        ("drop-trivial", 1, "CX 1 0; CZ 0 2; S 1", ""),
        ("drop-trivial", 1, "H 1; CX 0 1; SQRT_X 1", "H 1"),
        ("drop-trivial", 1, "X 1; CY 1 0", "X 1; Y 0"),
        ("drop-trivial", 1, "CX 0 1; CZ 0 1", "CX 0 1; Z 1"),
        ("drop-trivial", 1, "CX 0 1; X 1; CZ 0 1", "CX 0 1; X 1"),
        ("drop-trivial", 1, "CX 0 1 0 1; CX 1 2", "CX 0 1 0 1"),
        ("drop-trivial", 1, "SWAP 0 1", "CX 0 1 1 0"),
        ("drop-trivial", 1, "SWAP 1 2", ""),
        ("drop-trivial", 1, "H 1; CX 1 2; SWAP 1 2", "H 1; CX 1 2"),
        ("cancel", 3, "CX 0 1 2 1 0 2 0 2 0 1", "CX 2 1"),
        ("cancel", 3, "CX 0 1; H 0 1; CX 1 0", "H 0 1"),
        ("cancel", 3, "CX 0 1; CZ 0 1", "CY 0 1; S 0"),
        ("cancel", 3, "CX 0 1 2 1; CZ 0 1", "S 0; CX 2 1; CY 0 1"),
        ("cancel", 3, "CX 0 1; SWAP 0 1", "CX 1 0 0 1"),
        ("cancel", 3, "CX 0 1 1 0 0 1 1 0 0 1 1 0", ""),
        ("cancel", 3, "CX 0 1 1 2 0 1", "CX 0 1 1 2 0 1"),
        ("fold", 2, "CX 0 2 0 1 2 1", "CX 0 2"),
        ("fold", 2, "X 2; CX 0 2 0 1 2 1", "X 2; CX 0 2; X 1"),
        ("fold", 3, "CX 0 2 0 1 2 1", "CX 0 2 0 1 2 1"),
        ("fuse", 3, "H 0; Z 0; H 0; S 1 1 1 1", "X 0"),
        ("fuse", 3, "X 1; CX 0 1; X 1", "CX 0 1"),
        ("fuse", 3, "X 0; CX 0 1; X 0", "X 0; CX 0 1; X 0"),
        ("orient", 3, "XCZ 0 1; YCZ 1 2", "CX 1 0; CY 2 1"),
        ("orient", 3, "H 1; CZ 0 1; H 1", "CX 0 1"),
        ("orient", 1, "H 1; YCX 1 0; SQRT_X 0", "H 1; CX 1 0"),
    ],
)
def test_what_each_pass_does(name, inputs, before, after):
    result = PASSES[name](around(before, inputs))
    assert_encodes(result)
    assert result.circuit == Circuit.parse(after)


def test_gauge_gates_go_only_if_the_gauge_qubits_start_in_zero():
    encoder = around("H 1; CX 1 2 1 0; H 2; CX 2 0", k=1, r=1)
    assert run_passes(encoder, Options(gauge="any", passes="drop-gauge")).circuit == encoder.circuit
    zeroed = run_passes(encoder, Options(passes="drop-gauge"))
    assert_encodes(zeroed)
    assert (zeroed.metrics.two_qubit_gates, zeroed.gauge_inputs) == (1, ())
    assert run_passes(encoder, Options(passes="none")) == replace(encoder, gauge_inputs=())


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("CX 1 0 1 2", "CX 1 0 1 2"),
        ("CZ 0 1", "CZ 1 0"),
        ("XCZ 0 1", "CX 1 0"),
        ("CX 0 1", "H 1 0; CX 1 0; H 1 0"),
        ("XCZ 1 0", "H 1 0; CX 1 0; H 1 0"),
        ("SWAP 0 1", "CX 1 0; H 1 0; CX 1 0; H 1 0; CX 1 0"),
    ],
)
def test_gates_are_turned_to_run_with_their_couplers(before, after):
    result = obey_couplers(replace(around(before, 3), device=ONE_WAY))
    assert_encodes(result)
    assert result.circuit == Circuit.parse(after)


def test_one_way_couplers_are_obeyed_without_passes():
    encoder = compile_encoder("five-qubit", "ibm-sherbrooke", method="standard-form", passes="none")
    assert_encodes(encoder)
    assert {gate.name for gate in encoder.circuit if len(gate.qubits) == 2} <= {"CX", "CY", "CZ"}


def test_each_pass_reports_what_it_saved():
    encoder = Encoder(Code(["ZZ"]), Circuit.parse("CZ 0 1; H 0 0; CX 0 1 0 1 0 1"), (0,), (0, 1))
    stages = run_passes(encoder, Options(passes="fuse, cancel")).history.stages
    assert [(s.kind, s.name, s.two_qubit_gates) for s in stages] == [("pass", "fuse", 4), ("pass", "cancel", 1)]
    last = run_passes(encoder, Options()).history.stages[-1]
    assert (last.two_qubit_gates, last.one_qubit_gates) == (1, 0)


@pytest.mark.parametrize("passes", ["cancle", "", "none,fuse", ["fuse", 3], None])
def test_an_unknown_pass_is_refused_with_the_real_ones(passes):
    with pytest.raises(InputError, match=", ".join(PASSES)):
        compile_encoder("steane", passes=passes)
