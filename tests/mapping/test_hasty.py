"""The constructions that stand in when there is no time to search."""

from random import Random

import pytest

from benchmarks.any_basis import disguise
from qcompile import Code, compile_encoder, load_code, load_device
from qcompile.codes.fixing import gauge_fixing
from qcompile.ir.pullback import Pullback
from qcompile.mapping import hasty
from qcompile.options import Options
from qcompile.passes import obey_couplers
from qcompile.synthesis import synthesize
from tests.judge import assert_encodes, random_code


@pytest.mark.parametrize("by_fans", [True, False])
@pytest.mark.parametrize("seed", range(40))
def test_any_signed_code_is_encoded_with_any_options(monkeypatch, seed, by_fans):
    route = hasty.route_by_fans
    monkeypatch.setattr(hasty, "route_by_fans", lambda placed, room, _: route(placed, room, 10**6) if by_fans else None)
    rng, code = Random(seed), random_code(seed)
    options = Options(
        gauge=rng.choice(["zero", "any"]),
        gauge_fix=rng.choice(["x", "z"]),
        outputs=rng.sample(range(12), code.n) if rng.random() < 0.6 else None,
        inputs=rng.sample(range(12), code.k) if rng.random() < 0.5 else None,
    )
    template, device = synthesize(code, options), load_device(rng.choice(["line:12", "grid:3x4", "heavy-hex:3"]))
    found = hasty.encode_hastily(template, device, options, 10**6)
    assert_encodes(obey_couplers(found), template.code)
    assert options.inputs in (None, found.inputs)
    assert options.outputs in (None, found.outputs)
    assert len(found.gauge_inputs) == code.r * (options.gauge == "any")
    for fixed, _ in gauge_fixing(code, options.gauge_fix) if options.gauge == "zero" else ():
        before = Pullback(found).of_code_operator(fixed)
        assert not (before.x or before.negative)


def test_a_stopped_search_of_a_large_css_code_keeps_to_css_gates(monkeypatch):
    monkeypatch.setattr("qcompile.mapping.search.stages.StagedSearch.run", lambda *_, **__: None)
    encoder = compile_encoder("surface-8", "grid:8x8", css_gates=True, time_limit=1e-9, jobs=1)
    assert_encodes(encoder)
    assert encoder.history.stopped_by == "time-limit"


@pytest.mark.parametrize("rewrite", [lambda code: code, disguise])
def test_many_logical_qubits_take_a_few_gates_each(rewrite):
    code = rewrite(load_code("iceberg-500"))
    encoder = compile_encoder(code, "grid:23x23", effort="fast", passes="none", jobs=1)
    assert encoder.circuit.two_qubit_gates <= 6.5 * code.n
    assert encoder.code == code


@pytest.mark.parametrize("rows", [["X" * 600], ["-" + "XYZ" * 200, "ZXY" * 200]])
def test_many_derived_logicals_are_light(rows):
    code = Code(rows)
    assert max(row.weight for row in code.logical_x + code.logical_z) <= len(rows) + 1
    assert code.with_logicals(code.logical_x, code.logical_z).k == 600 - len(rows)


def test_many_derived_logicals_of_a_gauge_code_are_bare():
    code = Code(["X" * 400, "Z" * 400], gauge=["XYY" + "X" * 397, "IZZ" + "I" * 397, "XX" + "I" * 398])
    assert code.with_logicals(code.logical_x, code.logical_z).k == 398 - code.r < 398
