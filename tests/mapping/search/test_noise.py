"""The kernels' prices beside the noise model, which shares no code with them."""

import random
from dataclasses import replace

import pytest

from qcompile import Device, Encoder, compile_encoder, load_code, load_device
from qcompile._support.control import Control
from qcompile.ir.circuit import Circuit
from qcompile.ir.objective import OBJECTIVES
from qcompile.mapping.search.engine import Attempt, lent_engine
from qcompile.mapping.search.extraction import draft_encoder, exact_encoder
from qcompile.mapping.search.formulation import formulate
from qcompile.mapping.search.pricing import priced
from qcompile.mapping.search.variation import fresh_start, plain_heuristic
from qcompile.mapping.shared.regions import NoisyChip
from qcompile.mapping.shared.workers import new_stop_flag
from qcompile.noise.model import noise_model
from qcompile.noise.weights import fault_weights
from qcompile.options import Options
from qcompile.passes import run_passes
from tests.judge import assert_encodes, random_code


def solved(code, device, seed, passes):
    """A solution found with noise in view, and its encoder."""
    options, template = Options(passes=passes, gauge_fix="z"), Encoder(code, Circuit(), (), ())
    problem, rng = formulate(code, device, options, Control(jobs=1)), random.Random(seed)

    def solve(problem):
        start = fresh_start(problem, plain_heuristic(problem, row_by_row=False), rng)
        with lent_engine(problem.bits) as engine:
            engine.obey(new_stop_flag())
            found = engine.run(problem, start, Attempt(anneal_steps=100, heat=2, width=3), seed)
        return found, run_passes(
            exact_encoder(draft_encoder(template, problem, found, device), problem, options), options
        )

    problem = replace(problem, regions=tuple(map(NoisyChip(device).rated, problem.regions)))
    return solve(priced(problem, OBJECTIVES["logical" if seed % 2 else "error"], solve(problem)[1]))


def assert_priced_as_by_the_model(found, encoder):
    assert_encodes(encoder)
    figures = [weights.price(noise_model(encoder.device)) for weights in fault_weights(encoder)]
    assert [found.faults, found.undetected] == pytest.approx(figures, rel=1e-5, abs=1e-12)


@pytest.mark.parametrize("seed", range(24))
def test_gates_waiting_and_readout_are_priced_exactly(seed):
    """Without pulses, since the signs that the search ignores add a few."""
    device = replace(load_device(["ibm-fez", "google-willow"][seed // 2 % 2]), qubit_errors=())
    assert_priced_as_by_the_model(*solved(random_code(seed, n=8, k=seed % 3, r=seed // 12), device, seed, "none"))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", ["steane", "shor"])
def test_pulses_are_priced_exactly_where_no_sign_needs_one(name, seed):
    assert_priced_as_by_the_model(*solved(load_code(name), load_device("google-willow"), seed, "fuse"))


def test_a_qubit_with_a_bad_readout_is_only_borrowed():
    edges = ((0, 1), (1, 2))
    chip = Device(num_qubits=3, edges=edges, edge_errors=(0.001, 0.001), readout_errors=(0.01, 0.2, 0.01))
    encoder = compile_encoder(["ZZ"], chip, objective="error", jobs=1)
    assert (sorted(encoder.outputs), encoder.borrowed) == ([0, 2], (1,))


def test_against_undetected_faults_the_data_enters_late_over_a_good_coupler():
    error, logical = (
        compile_encoder("steane", "google-willow", objective=o, effort="fast") for o in ("error", "logical")
    )
    model = noise_model(logical.device)
    best = min(model.gate(a, b) for a, b in logical.device.edges)
    assert logical.metrics.undetected_error < min(best, error.metrics.undetected_error)
