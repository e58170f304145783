"""The catalog's parameters are computed, and the distance search is checked against brute force."""

import re
from itertools import product

import pytest
import stim

from qcompile import InputError, load_code
from qcompile.algebra.gf2 import Span
from qcompile.algebra.pauli import Pauli
from qcompile.codes.catalog import catalog_entries
from qcompile.codes.distance import code_distance
from tests.judge import random_code

SINGLE_CODES = [entry for entry in catalog_entries() if entry.example == entry.name]
MEMBERS = {
    **{f"repetition-{n}": (n, 1, 0, 1) for n in (2, 3, 8)},
    **{f"cat-{n}": (n, 0, 0, 2) for n in (2, 3, 8)},
    **{f"iceberg-{n}": (n, n - 2, 0, 2) for n in (4, 6, 30)},
    **{f"hamming-{2**m - 1}": (2**m - 1, 2**m - 1 - 2 * m, 0, 3) for m in (3, 4, 5, 6)},
    **{f"surface-{d}": (d * d, 1, 0, d) for d in (2, 3, 4, 5, 7, 31)},
    **{f"toric-{d}": (2 * d * d, 2, 0, d) for d in (2, 3, 4, 5)},
    **{f"color-{d}": ((3 * d * d + 1) // 4, 1, 0, d) for d in (3, 5, 7, 9)},
    **{f"color-488-{d}": ((d * d - 1) // 2 + d, 1, 0, d) for d in (3, 5, 7, 9)},
    **{f"bacon-shor-{d}": (d * d, 1, (d - 1) ** 2, d) for d in (2, 3, 4, 5)},
    **{f"bacon-shor-{a}x{b}": (a * b, 1, (a - 1) * (b - 1), min(a, b)) for a, b in ((2, 3), (5, 3), (4, 7))},
    **{f"heavy-hex-{d}": (d * d, 1, (d - 1) ** 2 // 2, d) for d in (3, 5, 7)},
    **{f"subsystem-surface-{d}": (3 * d * d - 2 * d, 1, (d - 1) ** 2, d) for d in (2, 3, 4, 5)},
    "color-666-5": (19, 1, 0, 5),
    "bivariate-bicycle-72": (72, 12, 0, 6),
    "bivariate-bicycle-3x3:1+x+xy:1+y+xy": (18, 4, 0, 4),
    "bivariate-bicycle-4x4:1+x:1+y": (32, 2, 0, 4),
}


def parameters(name):
    code = load_code(name)
    distance = code_distance(code)
    assert distance.is_exact
    return code.n, code.k, code.r, distance.upper


@pytest.mark.parametrize("entry", SINGLE_CODES, ids=lambda entry: entry.name)
def test_a_named_code_has_the_parameters_that_are_listed(entry):
    n, k, *r, d = map(int, re.findall(r"\d+", entry.parameters))
    assert parameters(entry.name) == (n, k, sum(r), d)


@pytest.mark.parametrize("name", MEMBERS)
def test_a_member_has_its_familys_parameters(name):
    assert parameters(name) == MEMBERS[name]


@pytest.mark.parametrize(
    ("n", "k", "d"), [(90, 8, 10), (108, 8, 10), (144, 12, 12), (288, 12, 18), (360, 12, 24), (756, 16, 34)]
)
def test_the_larger_bicycle_codes_agree_with_their_published_parameters(n, k, d):
    code = load_code(f"bivariate-bicycle-{n}")
    distance = code_distance(code, steps=10_000)
    assert (code.n, code.k) == (n, k)
    assert distance.lower <= d <= distance.upper
    assert {row.weight for row in code.stabilizers} == {6}


def test_every_example_loads_under_its_own_name():
    assert all(load_code(entry.example).name == entry.example for entry in catalog_entries())


def test_color_17_counts_qubits_and_distance_17_has_another_name():
    assert (load_code("color-17").n, load_code("Colour_666-17").n) == (17, 217)


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("stean", "Did you mean steane"),
        ("surfce-5", "Did you mean surface-5"),
        ("baconshor-3", "Did you mean bacon-shor-3"),
        ("toric", "Did you mean toric-3"),
        ("color-4", "odd distance"),
        ("hamming-16", "7, 15, 31"),
        ("surface-0", "2 or more"),
        ("bivariate-bicycle-100", "72, 90"),
        ("bivariate-bicycle-3x3:1+z:y", "'z' is not a term"),
    ],
)
def test_a_wrong_name_gets_advice(name, advice):
    with pytest.raises(InputError, match=advice):
        load_code(name)


def harmful(code, operator):
    group = Span(row.vector for row in (*code.stabilizers, *code.gauge))
    undetected = all(operator.to_stim().commutes(row.to_stim()) for row in code.stabilizers)
    return operator.weight > 0 and undetected and (operator.vector not in group or not code.k)


@pytest.mark.parametrize("seed", range(30))
def test_the_distance_is_that_of_brute_force(seed):
    code = random_code(seed, n=5 + seed % 3, k=seed % 4 // 2 + seed % 2, r=seed % 5 // 4)
    distance = code_distance(code)
    lighter = stim.PauliString.iter_all(code.n, max_weight=distance.upper - 1)
    assert distance.is_exact
    assert harmful(code, distance.witness)
    assert not any(harmful(code, Pauli.from_stim(operator)) for operator in lighter)


@pytest.mark.parametrize(("name", "steps"), list(product(["golay", "cyclic-13", "shyps-49"], [0, 30, 1000])))
def test_with_little_work_the_bounds_still_hold(name, steps):
    code = load_code(name)
    distance = code_distance(code, steps)
    assert distance.lower <= code_distance(code).upper <= distance.upper
    assert harmful(code, distance.witness)
