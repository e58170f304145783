"""Devices as scripts, settings files and graph libraries write them. No coupler, gate or direction gets lost."""

import contextlib
import json
import warnings

import networkx as nx
import pytest

from qcompile import InputError, InputWarning, load_device
from tests.io.codes.writers import write
from tests.mutations import mutations

pytestmark = pytest.mark.filterwarnings("ignore:.*read as one-way")

ONE_WAY = [[1, 0], [1, 2]]
CONFIGURATION = {"n_qubits": 3, "basis_gates": ["ecr", "rz", "sx", "x"], "coupling_map": ONE_WAY}
WITH_ECR = [
    f"basis_gates = ['ecr', 'rz', 'sx', 'x']\ncoupling_map = {ONE_WAY}",
    "coupling_map = [\n(1, 0),\n(1, 2),\n]\nbasis_gates = ['ecr']",
    "n_qubits: 3\nbasis_gates: [ecr, rz, sx, x]\ncoupling_map:\n  - [1, 0]\n  - [1, 2]",
    "gate: ecr\n1 0\n1 2",
    "# ECR gates\na,b,error\n1,0,0.01\n1,2,0.02",
    f"ecr = {ONE_WAY}",
    json.dumps([CONFIGURATION]),
    json.dumps(CONFIGURATION | {"basis_gates": "ecr,rz,sx,x"}),
    json.dumps({"configuration": CONFIGURATION, "saved": "today"}),
    json.dumps({"operation_names": ["rz", "ecr"], "coupling_map": ONE_WAY}),
    json.dumps({"entangler": "ECR", "edges": ONE_WAY}),
    json.dumps({"two_qubit_gate": "ecr", "coupling_map": ONE_WAY}),
]
WITH_ERRORS = [
    "a,b,error_pct\n0,1,0.5\n1,2,0.25",
    "a,b,error (1e-3)\n0,1,5\n1,2,2.5",
    "a,b,error (x10^-2)\n0,1,0.5\n1,2,0.25",
    "a,b,error (\u2030)\n0,1,5\n1,2,2.5",
    "a,b,1-fidelity\n0,1,0.005\n1,2,0.0025",
    "a,b,F\n0,1,0.995\n1,2,0.9975",
    '{"edges": [[0, 1, 0.005], [1, 2, 0.0025]]}',
    '[{"qubits": [0, 1], "error": 0.005}, {"source": 1, "target": 2, "fidelity": 0.9975}]',
    json.dumps(nx.node_link_data(nx.Graph([(0, 1, {"error": 0.005}), (1, 2, {"error": 0.0025})]), edges="links")),
]


@pytest.fixture
def load(tmp_path):
    return lambda text: load_device(write(tmp_path / "chip", text))


def allowed(device):
    return [[a, b] for a in range(3) for b in range(3) if a != b and device.allows(a, b)]


@pytest.mark.parametrize(
    "text",
    [
        "Coupling map: [[0, 1], [1, 2]]",
        "cm = CouplingMap(couplinglist=[[0, 1], [1, 2]])",
        "graph.add_edges_from([(0, 1), (1, 2)])",
        "edges: (0, 1), (1, 2)",
        "connectivity: {(0, 1), (1, 2)}",
        "directed: false\n0 1\n1 2",
        "# CNOT couplers\n0 1\n1 2",
        '{"0": ["1"], "1": ["0", "2"], "2": ["1"]}',
    ],
)
def test_the_first_coupler_is_no_part_of_a_title(load, text):
    assert allowed(load(text)) == [[0, 1], [1, 0], [1, 2], [2, 1]]


@pytest.mark.parametrize("text", WITH_ECR)
def test_a_gate_is_honoured_wherever_it_is_named(load, text):
    device = load(text)
    assert (device.two_qubit_gate, allowed(device)) == ("ecr", ONE_WAY)


@pytest.mark.parametrize("title", ["# directed", "directed: true", "One-way couplers of my chip", "c,t"])
def test_a_title_may_give_the_direction(load, title):
    with pytest.warns(InputWarning, match="one-way"):
        assert allowed(load(f"{title}\n1,0\n1,2")) == ONE_WAY


def test_an_edge_with_a_control_is_one_way():
    assert allowed(load_device({"edges": [{"control": a, "target": b} for a, b in ONE_WAY]})) == ONE_WAY


@pytest.mark.parametrize("text", WITH_ERRORS)
def test_errors_in_any_unit_and_place(load, text):
    assert load(text).edge_errors == pytest.approx((0.005, 0.0025))


def test_the_views_of_a_graph():
    graph = nx.Graph([(0, 1, {"error": 0.005}), (1, 2)])
    for source in (graph.edges, graph.edges(data=True), {(0, 1): 0.005, (1, 2): None}):
        assert load_device(source) == load_device(graph)


@pytest.mark.parametrize(
    ("text", "evidence"),
    [
        ("Couplers: 0 1\n1 2", "not a coupler"),
        ("my connectivity (0, 1), (1, 2)", "not a coupler"),
        ("a,b,error x 100\n0,1,0.5", "may be multiplied"),
        ('{"edges": [{"a": 0, "b": 1, "gate": "ecr"}]}', "Write a pair"),
        ('{"edges": [[0, 1, 2]]}', "must hold pairs"),
    ],
)
def test_what_would_be_lost_is_refused(load, text, evidence):
    with pytest.raises(InputError, match=evidence):
        load(text)


@pytest.mark.parametrize("notes", [{"T1": [100, 90]}, {"cz_errors": [0.01]}])
def test_figures_that_are_not_used_get_a_notice(notes):
    with pytest.warns(InputWarning, match="ignored"):
        assert load_device({"edges": [[0, 1]], **notes}) == load_device({"edges": [[0, 1]]})


@pytest.mark.parametrize("text", WITH_ECR + WITH_ERRORS)
def test_a_damaged_file_is_read_or_refused(load, text):
    for damaged in mutations(text, count=40, seed=1):
        with warnings.catch_warnings(action="ignore"), contextlib.suppress(InputError):
            assert load(damaged).num_qubits


def test_capabilities_that_were_dumped_twice(tmp_path):
    links = {"fullyConnected": False, "connectivityGraph": {"1": ["2"], "2": ["3"]}}
    capabilities = {
        "braketSchemaHeader": {"name": "braket.device_schema.iqm.iqm_device_capabilities", "version": "1"},
        "paradigm": {"qubitCount": 3, "nativeGateSet": ["cz", "prx"], "connectivity": links},
    }
    (path := tmp_path / "dumped-twice.json").write_text(json.dumps(json.dumps(capabilities)))
    device = load_device(path)
    assert (device.num_qubits, sorted(device.edges)) == (3, [(0, 1), (1, 2)])
