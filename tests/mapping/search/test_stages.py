"""What the stages promise: more never costs, limits are kept, and workers are kept busy."""

import random
from collections import Counter
from concurrent.futures import Executor, Future
from dataclasses import replace

import pytest

from qcompile import Code, InputError, compile_encoder, load_code
from qcompile.algebra.pauli import product
from qcompile.mapping.search.budget import BUDGETS
from qcompile.mapping.shared.efforts import FINALISTS
from tests.judge import assert_encodes, random_code


@pytest.fixture(autouse=True)
def small_budgets(monkeypatch):
    """The promises hold for any amount of work, and are put to a harder test by little."""
    for effort, scale in (("fast", 0.005), ("normal", 0.01), ("high", 0.02)):
        monkeypatch.setitem(BUDGETS, effort, replace(BUDGETS[effort], scale=scale))
        monkeypatch.setitem(FINALISTS, effort, 1)


def metrics(code, device, **options):
    encoder = compile_encoder(code, device, jobs=1, **options)
    assert_encodes(encoder)
    return encoder.metrics


class Counting(Executor):
    """Runs each task at once. The tasks of a round share their stop flag."""

    def __init__(self):
        self.flags = []

    def submit(self, function, task, stop):
        self.flags.append(stop)
        future = Future()
        future.set_result(function(task, stop))
        return future

    @property
    def rounds(self):
        return list(Counter(map(id, self.flags)).values())


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("objective", "figure"), [("gates", "two_qubit_gates"), ("depth", "two_qubit_depth"), ("error", "expected_faults")]
)
def test_more_effort_is_never_worse(objective, figure, seed):
    code = random_code(seed, n=8, k=seed, r=0)
    efforts = ("fast", "normal", "high") if seed == 1 else ("fast", "normal")
    found = [getattr(metrics(code, "iqm-garnet", objective=objective, effort=e, seed=seed), figure) for e in efforts]
    assert found == sorted(found, reverse=True)


@pytest.mark.parametrize("seed", range(6))
def test_a_searched_gauge_fixing_never_loses_to_a_plain_one(seed):
    code = random_code(seed, n=9, k=1, r=2)
    x, z, auto = (metrics(code, "line:9", gauge_fix=fix, seed=seed).two_qubit_gates for fix in ("x", "z", "auto"))
    assert auto <= min(x, z)


@pytest.mark.parametrize(
    ("seed", "device"), [*enumerate(["ibm-fez", "google-willow", "ibm-sherbrooke", "ionq-forte", "iqm-garnet"])]
)
def test_each_objective_about_noise_beats_the_one_before(seed, device):
    code = random_code(seed, n=7, k=1 + seed % 2, r=seed % 2)
    gates, error, logical = (metrics(code, device, objective=o, effort="fast") for o in ("gates", "error", "logical"))
    assert error.expected_faults <= gates.expected_faults
    assert logical.undetected_error <= error.undetected_error
    assert logical.expected_faults <= 1.5 * error.expected_faults


def test_the_search_stops_at_the_lower_bound():
    executor = Counting()
    assert compile_encoder("repetition-12", "line:12", effort="high", executor=executor).circuit.two_qubit_gates == 11
    assert len(executor.flags) < 10


def test_any_time_limit_gives_about_the_gates_of_fast_effort():
    hurried = compile_encoder("golay", "ibm-fez", jobs=1, time_limit=1e-6)
    assert hurried.history.stopped_by == "time-limit"
    assert hurried.circuit.two_qubit_gates <= 1.5 * metrics("golay", "ibm-fez", effort="fast").two_qubit_gates


def test_high_effort_has_work_for_128_workers_and_the_same_circuit_for_any_number(monkeypatch):
    monkeypatch.setitem(BUDGETS, "high", replace(BUDGETS["high"], scale=1))
    normal, high = Counting(), Counting()
    compile_encoder("gottesman-8", "grid:3x3", executor=normal)
    shared = compile_encoder("gottesman-8", "grid:3x3", effort="high", executor=high)
    assert high.rounds[len(normal.rounds) :][:3] == [128] * 3
    assert shared.circuit == compile_encoder("gottesman-8", "grid:3x3", effort="high", jobs=3).circuit


@pytest.mark.parametrize(
    ("code", "device"), [("steane", "google-willow"), ("shor", "ibm-fez"), ("surface-3", "grid:3x3")]
)
def test_a_css_code_comes_out_in_h_and_cx_when_that_costs_no_gate(monkeypatch, code, device):
    monkeypatch.setitem(BUDGETS, "normal", replace(BUDGETS["normal"], scale=1))
    assert {gate.name for gate in compile_encoder(code, device, jobs=1).circuit} <= {"H", "CX", "X", "Y", "Z"}


@pytest.mark.parametrize("objective", ["gates", "depth", "error"])
@pytest.mark.parametrize(
    ("code", "device"), [("steane", "ibm-fez"), ("golay", "ibm-sherbrooke"), ("gauge-color-15", "iqm-garnet")]
)
def test_h_and_cx_can_be_insisted_on(code, device, objective):
    encoder = compile_encoder(code, device, css_gates=True, objective=objective, effort="fast", jobs=1)
    assert_encodes(encoder)
    assert {gate.name for gate in encoder.circuit} <= {"H", "CX", "X", "Y", "Z"}


@pytest.mark.parametrize(("code", "state"), [("five-qubit", None), ("steane", "i")])
def test_h_and_cx_are_refused_for_other_codes(code, state):
    with pytest.raises(InputError, match="CSS"):
        compile_encoder(code, "line:7", css_gates=True, state=state)


def test_dense_generators_of_a_sparse_code_cost_no_more():
    tidy, rng = load_code("surface-5"), random.Random(0)
    rows = list(tidy.stabilizers)
    for _ in range(400):
        a, b = rng.sample(range(len(rows)), 2)
        rows[a] = product([rows[a], rows[b]], tidy.n)
    dense = Code(rows, logical_x=tidy.logical_x, logical_z=tidy.logical_z)
    assert metrics(dense, "grid:6x6").two_qubit_gates <= 1.15 * metrics(tidy, "grid:6x6").two_qubit_gates
