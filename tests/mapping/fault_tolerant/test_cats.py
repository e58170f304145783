"""Cat states, whose order no logical operator limits, and the fan-outs that they are made of."""

from itertools import combinations

import pytest

from qcompile import InputError, compile_encoder, load_code
from qcompile.mapping.fault_tolerant.fan_out import _cuts, plan
from tests.order_judge import assert_prepares

FAST = {"effort": "fast", "jobs": 1}


@pytest.mark.parametrize("device", ["all-to-all", "grid:4x4"])
def test_a_cat_given_by_its_stabilizers_has_order_2(device):
    rows = ["XXXXXX", "ZZIIII", "IZZIII", "IIZZII", "IIIZZI", "IIIIZZ"]
    assert list(map(str, load_code("cat-6").stabilizers)) == rows
    encoder = compile_encoder(rows, device, fault_tolerant=2, **FAST)
    assert encoder.fault_tolerance.order == 2
    assert_prepares(encoder, 2)


def test_an_order_past_half_the_size_costs_nothing_more():
    encoder = compile_encoder("cat-6", fault_tolerant=5, **FAST)
    assert (encoder.fault_tolerance.order, encoder.circuit.two_qubit_gates) == (5, 9)


@pytest.mark.parametrize(("size", "order", "gates"), [(10, 4, 23), (12, 4, 25), (13, 5, 31)])
def test_orders_above_those_of_the_annealer(size, order, gates):
    encoder = compile_encoder(f"cat-{size}", fault_tolerant=order, **FAST)
    assert encoder.fault_tolerance.order == order
    assert encoder.circuit.two_qubit_gates <= gates


def test_a_signed_cat_in_the_other_basis():
    rows = ["-" + "Z" * 10, *("-" * (q == 3) + ("I" * q + "XX").ljust(10, "I") for q in range(9))]
    assert_prepares(compile_encoder(rows, fault_tolerant=4, **FAST), 4)


@pytest.mark.parametrize(("size", "order"), [(100, 9), (16, 7), (22, 10)])
def test_an_order_that_cannot_be_checked_is_refused(size, order):
    with pytest.raises(InputError, match="too large to check"):
        compile_encoder(f"cat-{size}", fault_tolerant=order, **FAST)


@pytest.mark.parametrize(("degree", "order"), [(9, 3), (14, 3), (9, 4), (11, 4)])
def test_no_faults_on_a_fan_out_spread_further_than_their_number(degree, order):
    """An X after each event, or on a flag at each of its events: the flags that it flips, and the gates it reaches."""
    events = plan(degree, order)
    assert sum(event.fans_out for event in events) == degree

    def effect(start, holders):
        holders, reached = set(holders), 0
        for index, (flag, fans_out) in enumerate(events[start:], start):
            if fans_out:
                reached |= (flag in holders) << index
            elif None in holders:
                holders ^= {flag}
        return frozenset(holders - {None}), reached | (None in holders) << len(events)

    faults = {effect(start, [None]) for start in range(len(events) + 1)}
    faults |= {effect(index + 1, [event.flag]) for index, event in enumerate(events)}
    reachable = {(frozenset(), 0)}
    for count in range(1, order + 1):
        reachable = {(flags ^ more, error ^ other) for flags, error in reachable for more, other in faults}
        weights = [error.bit_count() for flags, error in reachable if not flags]
        assert all(min(weight, degree + 1 - weight) <= count for weight in weights)


@pytest.mark.parametrize("order", [3, 4, 5])
def test_every_small_cut_is_found_once(order):
    chords = [(0, 3), (1, 2), (4, 7), (5, 8), (6, 9)]

    def is_cut(edges):
        stretches = [edge - len(chords) for edge in edges if edge >= len(chords)]
        return all(sum(a <= s < b for s in stretches) % 2 == (i in edges) for i, (a, b) in enumerate(chords))

    subsets = (edges for size in range(1, order + 1) for edges in combinations(range(14), size))
    assert sorted(_cuts(chords, order)) == sorted(filter(is_cut, subsets))
