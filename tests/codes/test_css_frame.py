"""A code that is CSS in disguise is seen through, and costs no more than the CSS code."""

from itertools import product
from random import Random

import pytest
import stim

from benchmarks.any_basis import disguise, random_products, untidy
from qcompile import Code, compile_encoder, load_code
from qcompile.algebra.sparse_group import css_parts
from qcompile.codes.css_frame import css_frame, turned, turned_rows
from qcompile.ir.local_clifford import ONE_QUBIT_GATES
from tests.judge import assert_encodes, random_code


def has_css_rows(rows):
    return css_parts(rows) is not None


@pytest.mark.parametrize("seed", range(10))
def test_turning_agrees_with_stim(seed):
    code = random_code(seed)
    gates = Random(seed).choices(ONE_QUBIT_GATES, k=code.n)
    circuit = stim.Circuit("\n".join(f"{gate} {qubit}" for qubit, gate in enumerate(gates)))
    rows = [*code.stabilizers, *code.gauge, *code.logical_x]
    assert [row.to_stim() for row in turned_rows(rows, gates)] == [row.to_stim().after(circuit) for row in rows]


@pytest.mark.parametrize("is_mixed", [False, True])
@pytest.mark.parametrize("name", ["steane", "bacon-shor-4", "repetition-5", "toric-3", "gauge-color-15", "iceberg-8"])
def test_a_disguised_css_code_is_found_out(name, is_mixed):
    code = disguise(untidy(load_code(name), random_products) if is_mixed else load_code(name))
    plain = turned(code, css_frame(code))
    assert has_css_rows([*plain.stabilizers, *plain.gauge])


@pytest.mark.parametrize("seed", range(30))
def test_a_frame_is_found_just_if_there_is_one(seed):
    code = random_code(seed, n=4, k=seed % 3, r=seed % 2)
    rows, frame = [*code.stabilizers, *code.gauge], css_frame(code)
    frames = product(["I", "H_XY", "H_YZ", "H", "C_XYZ", "C_ZYX"], repeat=3)
    exists = any(has_css_rows(turned_rows(rows, (first, *rest))) for rest in frames for first in ("I", "H_XY", "H_YZ"))
    assert (frame is not None) == exists
    assert frame is None or has_css_rows(turned_rows(rows, frame))


def test_the_five_qubit_code_has_none():
    assert css_frame(load_code("five-qubit")) is None


@pytest.mark.parametrize(
    ("has_logicals", "options"), [(True, {}), (False, {}), (True, {"gauge": "any"}), (True, {"state": "-"})]
)
def test_a_disguised_bacon_shor_code_costs_no_more(has_logicals, options):
    tidy = load_code("bacon-shor-6")
    code = disguise(tidy) if has_logicals else Code(gauge=disguise(tidy).gauge)
    ours, theirs = (compile_encoder(form, "grid:6x6", effort="fast", jobs=1, **options) for form in (code, tidy))
    assert_encodes(ours)
    assert (ours.code.gauge, ours.code.stabilizers) == (code.gauge, code.stabilizers)
    assert not has_logicals or ours.code == code
    assert ours.circuit.two_qubit_gates <= 1.1 * theirs.circuit.two_qubit_gates
