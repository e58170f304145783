"""Each decoder against enumeration, and the logical error of a preparation."""

import itertools
import random

import numpy as np
import pytest

from qcompile.algebra.gf2 import to_matrix
from qcompile.decoding import tables
from qcompile.decoding.logical_error import simulate_logical_error
from qcompile.noise.effects import Faults, as_masks
from qcompile.noise.ideal_round import leading_logical_error
from qcompile.noise.syndromes import Syndromes
from tests.noise.chips import even_chip, flagged_steane, on_chip, plain_steane


def random_problem(seed, logicals, stabilizers, faults=11, rate=0.1, checks=0):
    rng = random.Random(seed)
    effects = sorted(rng.sample(range(1, 1 << logicals + stabilizers + checks), faults))
    rates = np.array([rng.uniform(0.1, 1) * rate for _ in effects])
    return Syndromes(Faults(as_masks(effects, 32), rates), logicals, stabilizers)


def every_set(problem):
    """The effect and the chance of each set of faults."""
    faults = list(zip(problem.faults.effects.tolist(), problem.faults.probabilities, strict=True))
    sets = [(0, 1.0)]
    for effect, p in faults:
        sets = [(sum_ ^ effect * occurs, q * (p if occurs else 1 - p)) for sum_, q in sets for occurs in (0, 1)]
    return sets


def enumerated(problem, combine):
    chances = np.zeros(1 << problem.logicals + problem.stabilizers)
    for effect, chance in every_set(problem):
        chances[effect] = combine(chances[effect], chance)
    return chances.reshape(-1, 1 << problem.logicals)


def answers(decoder, problem):
    flips = decoder.decode(to_matrix(range(1 << problem.stabilizers), problem.stabilizers).view(bool))
    return flips @ (1 << np.arange(problem.logicals))


@pytest.mark.parametrize("seed", range(5))
def test_the_likeliest_state_and_the_likeliest_error(seed):
    problem = random_problem(seed, logicals=2, stabilizers=4)
    assert (answers(tables.likeliest_state_table(problem), problem) == enumerated(problem, np.add).argmax(axis=1)).all()
    visible = problem.faults.effects >> 2 != 0
    problem = problem._replace(faults=Faults(problem.faults.effects[visible], problem.faults.rates[visible]))
    chances = enumerated(problem, max)
    chosen = chances[np.arange(16), answers(tables.likeliest_error_table(problem), problem)]
    assert np.mean(chosen == chances.max(axis=1)) == 1


@pytest.mark.parametrize("stabilizers", [3, 7, 13])
def test_the_table_by_transform_is_the_same_and_hands_on_what_it_cannot_resolve(stabilizers):
    problem = random_problem(stabilizers, 1, stabilizers, faults=min(60, 1 << stabilizers), rate=1e-4)
    exact, asked = tables.likeliest_state_table(problem), []
    decoder = tables.likeliest_bits_table(problem, lambda: asked.append(1) or exact)
    assert (answers(decoder, problem) == answers(exact, problem)).all()
    assert len(asked) == (stabilizers == 13)


@pytest.mark.parametrize("most", [1, 2, 3, 4, 5])
def test_the_kept_sets_of_faults(most):
    problem = random_problem(most, 1, 2, faults=7, checks=2)
    expected = np.zeros(8)
    for count in range(1, most + 1):
        for chosen in map(list, itertools.product(range(7), repeat=count)):
            if 0 < (effect := np.bitwise_xor.reduce(problem.faults.effects[chosen])) < 8:
                expected[effect] += problem.faults.rates[chosen].prod() / np.arange(1, count + 1).prod()
    effects, odds = problem.kept(most)
    assert np.bincount(effects, odds, minlength=8) == pytest.approx(expected, rel=0.1)


def test_flags_make_the_logical_error_quadratic():
    for prepare, ratio in ((plain_steane, 10), (flagged_steane, 100)):
        worse, better = (leading_logical_error(prepare(even_chip(error))) for error in (1e-4, 1e-5))
        assert worse / better == pytest.approx(ratio, rel=0.02)


@pytest.mark.parametrize(
    "encoder",
    [
        flagged_steane(even_chip(4e-3)),
        plain_steane(even_chip(2e-3)),
        on_chip("five-qubit", even_chip(2e-3), state="i"),
        on_chip(["XXXX", "ZZZZ"], even_chip(2e-3), state="0+"),
    ],
    ids=["flagged", "plain", "not CSS", "two parts"],
)
def test_sampling_finds_the_leading_logical_error(encoder):
    found = simulate_logical_error(encoder, 400_000)
    assert found.error == pytest.approx(leading_logical_error(encoder), rel=0.25)
    assert (found.kept < 1) == bool(encoder.flags)


def test_a_state_without_logical_qubits_never_fails():
    encoder = on_chip(["XX", "ZZ"], even_chip(0.01))
    assert leading_logical_error(encoder) == simulate_logical_error(encoder, 100).failures == 0
