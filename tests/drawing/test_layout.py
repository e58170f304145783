import itertools
from dataclasses import replace

import networkx as nx
import pytest

from qcompile import load_device
from qcompile.drawing.layout import chip_layout, graph_layout


def least_gap(layout):
    return min(abs(a - b) for a, b in itertools.combinations(layout.values(), 2))


@pytest.mark.parametrize("name", ["iqm-garnet", "iqm-emerald", "google-sycamore", "grid:3x20", "grid:18x18", "line:40"])
def test_a_square_lattice_is_recovered_from_its_couplers(name):
    device = replace(load_device(name), coordinates=())
    layout = chip_layout(device)
    assert {layout[a] - layout[b] for a, b in device.edges} <= {1, -1, 1j, -1j}
    assert len(set(layout.values())) == device.num_qubits


def test_heavy_hex_gets_couplers_of_even_length():
    device = replace(load_device("heavy-hex:5"), coordinates=())
    layout = chip_layout(device)
    lengths = [abs(layout[a] - layout[b]) for a, b in device.edges]
    assert max(lengths) < 1.5 * min(lengths)
    assert least_gap(layout) > 0.7


@pytest.mark.parametrize(
    "graph",
    [
        nx.star_graph(40),
        nx.complete_graph(8),
        nx.complete_bipartite_graph(2, 3),
        nx.balanced_tree(3, 3),
        nx.empty_graph(7),
        *(nx.gnm_random_graph(25, 10 * seed, seed=seed) for seed in range(1, 6)),
    ],
)
def test_no_two_qubits_overlap(graph):
    layout = graph_layout(graph, graph.edges)
    assert set(layout) == set(graph)
    assert least_gap(layout) > 0.7


def test_given_coordinates_are_kept_in_any_unit_unless_they_coincide():
    line = load_device("line:3")
    assert chip_layout(replace(line, coordinates=((0, 0), (0, 250), (250, 250)))) == {0: 0, 1: 1j, 2: 1 + 1j}
    assert least_gap(chip_layout(replace(line, coordinates=((0, 0),) * 3))) == 1
