"""What a vendor marks as dead, or leaves out of a list that it fills for the others, is never used."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from pytket import OpType
from pytket.architecture import Architecture, FullyConnected
from pytket.backends.backendinfo import BackendInfo
from pytket.unit_id import Node

from qcompile import Device, InputError, InputWarning, load_device
from qcompile.noise.model import NoiseModel
from tests.backends.braket_documents import capabilities
from tests.io.devices.test_ibm_files import entries

PAIRS = [(0, 1), (1, 2), (2, 3), (0, 3)]
BOTH_WAYS = [*PAIRS, *(pair[::-1] for pair in PAIRS)]
RING = {"n_qubits": 4, "basis_gates": ["cz", "rz", "sx", "x"], "coupling_map": list(map(list, BOTH_WAYS))}
# As IBM's site writes a dead coupler: 0-1 has a length and no error.
TABLE = """\
"Qubit","T1 (us)","T2 (us)","Readout assignment error","\u221ax (sx) error","CZ error","Gate length (ns)","Operational"
"0","200","150","0.01","0.0002","3:0.003","1:68;3:68","Yes"
"1","210","140","0.01","0.0002","2:0.004","0:68;2:68","Yes"
"2","190","160","0.02","0.0003","1:0.004;3:0.002","1:68;3:68","Yes"
"3","220","130","0.01","0.0002","2:0.002;0:0.003","2:68;0:68","Yes"
"""
WHOLE_TABLE = TABLE.replace('"3:0.003"', '"1:0.005;3:0.003"').replace('"2:0.004"', '"0:0.005;2:0.004"')


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(text, name="today.csv"):
    Path(name).write_text(text, encoding="utf-8")
    return name


def dead_in_ring(device):
    """The dead qubits, and the dead couplers between working ones."""
    qubits = {qubit for qubit in range(4) if not device.works(qubit)}
    return qubits | {(a, b) for a, b in PAIRS if not ({a, b} & qubits or device.allows(a, b) or device.allows(b, a))}


def test_no_gate_lands_on_a_coupler_with_a_length_and_no_error(cli):
    device = f"{saved(json.dumps(RING), 'ring.json')}+{saved(TABLE)}"
    cli("compile", "ZZ", "-d", device, "--outputs", "0,1", "--method", "standard-form", "-f", "stim", "-o", "e.stim")
    stim = pytest.importorskip("stim")
    gates = [gate for gate in stim.Circuit.from_file("e.stim") if stim.gate_data(gate.name).is_two_qubit_gate]
    used = {frozenset(target.value for target in pair) for gate in gates for pair in gate.target_groups()}
    assert used and frozenset((0, 1)) not in used


@pytest.mark.parametrize(
    ("text", "dead"),
    [
        (TABLE, (0, 1)),
        (WHOLE_TABLE.replace(":0.005", ":"), (0, 1)),
        (WHOLE_TABLE.replace(":0.005", ":NaN"), (0, 1)),
        (WHOLE_TABLE.replace("0:0.005", "0:1"), (0, 1)),
        (WHOLE_TABLE.replace('"0.0003"', '""'), 2),
        (WHOLE_TABLE.replace('"0.02"', '""'), 2),
        (WHOLE_TABLE.replace('"0.02"', '"1"'), 2),
    ],
)
def test_ibms_table_alone_and_merged(text, dead):
    saved(text)
    for source in ("today.csv", (RING, "today.csv"), ("today.csv", RING), "ring:4+today.csv"):
        assert dead_in_ring(load_device(source)) == {dead}, source


def test_a_qubit_that_lacks_only_a_time_works():
    assert dead_in_ring(load_device(saved(WHOLE_TABLE.replace('"190","160"', '"",""')))) == set()


def test_a_table_in_which_every_coupler_is_dead_is_refused():
    with pytest.raises(InputError, match="all of them are dead"):
        load_device((RING, saved("Qubit,T1 (us),CZ error\n0,90,\n1,90,\n2,90,\n3,90,\n")))


def errors_of_a_ring(changes):
    """Each gate's error in each place. Of the changes, `...` leaves the place out, and None only its figure."""
    errors = {"cz": dict.fromkeys(BOTH_WAYS, 0.004)}
    errors |= {gate: {(qubit,): 0.001 for qubit in range(4)} for gate in ("sx", "x", "rz", "measure")}
    for (gate, place), error in changes.items():
        errors[gate][place] = error
    return {gate: {place: e for place, e in places.items() if e is not ...} for gate, places in errors.items()}


def ibm_properties(errors):
    readouts = [errors["measure"].get((qubit,)) for qubit in range(4)]
    return {
        "qubits": [entries(T1=100, **({"readout_error": error} if error else {})) for error in readouts],
        "gates": [
            {"gate": gate, "qubits": list(place), "parameters": entries(**({"gate_error": error} if error else {}))}
            for gate, places in errors.items()
            for place, error in places.items()
        ],
    }


def qiskit_target(errors):
    transpiler = pytest.importorskip("qiskit.transpiler")
    gates = pytest.importorskip("qiskit.circuit.library").get_standard_gate_name_mapping()
    target = transpiler.Target(num_qubits=4)
    for gate, places in errors.items():
        properties = {place: transpiler.InstructionProperties(error=error) for place, error in places.items()}
        target.add_instruction(gates[gate], properties)
    return target


def tket_info(errors, architecture=None):
    def known(gate):
        return [(tuple(map(Node, place)), error) for place, error in errors[gate].items() if error]

    return BackendInfo(
        *("Backend", "chip", "1", architecture or Architecture(PAIRS), {OpType.CZ, OpType.Rz, OpType.SX, OpType.X}),
        all_edge_gate_errors={link: {OpType.CZ: error} for link, error in known("cz")},
        all_node_gate_errors={node: {OpType.SX: error} for (node,), error in known("sx")},
        averaged_readout_errors={node: error for (node,), error in known("measure")},
    )


def cirq_device(errors):
    cirq = pytest.importorskip("cirq")
    qubits = [cirq.GridQubit(0, column) for column in range(4)]
    gateset = cirq.Gateset(cirq.CZ, cirq.PhasedXZGate)
    metadata = cirq.GridDeviceMetadata([(qubits[a], qubits[b]) for a, b in PAIRS], gateset)
    names = {
        "two_qubit_cz_gate_xeb_pauli_error_per_cycle": "cz",
        "single_qubit_rb_pauli_error_per_gate": "sx",
        "single_qubit_p00_error": "measure",
    }
    metrics = {
        name: {tuple(qubits[q] for q in place): [error] for place, error in errors[gate].items() if error}
        for name, gate in names.items()
    }
    return Device.from_cirq(type("Chip", (), {"metadata": metadata})(), metrics)


def braket_document(errors):
    def figure(gate, place, kind):
        error = errors[gate].get(place)
        return [{"fidelityType": {"name": kind}, "gateName": gate, "fidelity": 1 - error}] if error else []

    graph = {a: [b for first, b in PAIRS if first == a] for a in range(4)}
    qubits = {q: figure("sx", (q,), "RANDOMIZED_BENCHMARKING") + figure("measure", (q,), "READOUT") for q in range(4)}
    return {
        "paradigm": {
            "connectivity": {"fullyConnected": False, "connectivityGraph": graph},
            "nativeGateSet": ["cz", "prx"],
        },
        "standardized": {
            "oneQubitProperties": {q: {"oneQubitFidelity": found} for q, found in qubits.items()},
            "twoQubitProperties": {
                f"{a}-{b}": {"twoQubitGateFidelity": figure("cz", (a, b), "")} for a, b in errors["cz"]
            },
        },
    }


@pytest.mark.parametrize("write", [ibm_properties, qiskit_target, tket_info, cirq_device, braket_document])
@pytest.mark.parametrize("mark", [1, None, ...])
def test_every_reader_alone_and_merged(write, mark):
    cases = {
        (0, 1): {("cz", (0, 1)): mark, ("cz", (1, 0)): mark},
        2: {("sx", (2,)): mark},
        3: {("measure", (3,)): mark},
    }
    assert dead_in_ring(load_device(write(errors_of_a_ring({})))) == set()
    for dead, changes in cases.items():
        source = write(errors_of_a_ring(changes))
        assert dead_in_ring(load_device(source)) == dead_in_ring(load_device(("ring:4", load_device(source)))) == {dead}


@pytest.mark.parametrize("write", [ibm_properties, qiskit_target, tket_info, braket_document])
def test_a_symmetric_gate_that_is_dead_one_way_is_dead(write):
    errors = errors_of_a_ring({("cz", (1, 0)): 1, ("cz", (3, 2)): ...})
    assert dead_in_ring(load_device(write(errors))) == {(0, 1)}


@pytest.mark.parametrize("write", [ibm_properties, qiskit_target])
def test_a_qubit_is_dead_if_any_of_its_gates_is(write):
    assert dead_in_ring(load_device(write(errors_of_a_ring({("x", (1,)): 1})))) == {1}


def test_a_fully_connected_chip_has_only_the_pairs_that_are_calibrated():
    document = braket_document(errors_of_a_ring({}))
    document["paradigm"]["connectivity"] = {"fullyConnected": True, "connectivityGraph": {}}
    trap = {"qubits": 4, "connectivity": PAIRS, "fidelity": {"2q": {"mean": 0.99}}}
    info = tket_info(errors_of_a_ring({}), FullyConnected(4, "node"))
    for source in (document, info, trap, ({"qubits": 4, "edges": "all"}, trap)):
        device = load_device(source)
        assert (device.allows(0, 1), device.allows(0, 2)) == (True, False)
    calibration = pytest.importorskip("cirq_ionq").Calibration(trap | {"qubits": 5, "timing": {}})
    assert load_device(calibration).components == ((0, 1, 2, 3),)


def test_rigettis_placeholder_for_a_readout_marks_the_qubit():
    document = capabilities("rigetti-cepheus-1")
    document["standardized"]["oneQubitProperties"]["0"]["oneQubitFidelity"][2] |= {"fidelity": 0.5, "standardError": 1}
    assert (load_device("rigetti-cepheus-1").works(0), load_device(document).works(0)) == (True, False)


@pytest.mark.parametrize("ring", [RING, {"edges": PAIRS}])
def test_lists_of_dead_parts_are_honoured(ring):
    assert dead_in_ring(load_device(ring | {"faulty_qubits": [2], "deadEdges": [[1, 0]]})) == {2, (0, 1)}
    assert not load_device({"qubits": [1, 2, 3], "edges": [[1, 2], [2, 3]], "dead_qubits": [1]}).works(0)
    with pytest.raises(InputError, match="list of dead parts"):
        load_device(ring | {"dead_qubits": [4]})


OLD = Device(edges=PAIRS, edge_errors=[1, 0.1, 0.1, 0.1], qubit_errors=[0.1, 0.1, 1, 0.1], calibrated="2026-01-01")
NEW = Device(edges=PAIRS, edge_errors=[0.2] * 4, qubit_errors=[0.2] * 4, calibrated="2026-02-01")


def test_only_a_newer_figure_revives_a_part():
    assert dead_in_ring(load_device((OLD, NEW))) == set()
    silent = replace(NEW, edge_errors=[None, 0.2, 0.2, 0.2], qubit_errors=())
    for calibration in (silent, saved("Qubit,T1 (us)\n0,90\n1,90\n2,90\n3,90\n")):
        assert dead_in_ring(load_device((OLD, calibration))) == {2, (0, 1)}
    with pytest.warns(InputWarning, match="replaces a newer one"):
        assert dead_in_ring(load_device((OLD, replace(NEW, calibrated="2025-01-01")))) == {2, (0, 1)}


def test_a_bundled_snapshot_revives_nothing_of_an_undated_file():
    today = replace(load_device("ibm-fez").without([0, "1-2"]), calibrated="")
    merged = load_device((today, "ibm-fez"))
    assert (merged.works(0), merged.allows(1, 2), merged.allows(2, 3)) == (False, False, True)


@pytest.mark.parametrize("uncalibrated", [(), ("QB9",)])
def test_the_architecture_of_the_day_takes_parts_from_a_snapshot_and_leaves_its_figures(uncalibrated):
    def gate(loci):
        return {"implementations": {"default": {"loci": list(loci)}}}

    garnet = load_device("iqm-garnet")
    pulses = gate([name] for name in garnet.labels if name not in uncalibrated)
    links = gate([garnet.label(a), garnet.label(b)] for a, b in garnet.edges[1:])
    today = {
        "qubits": garnet.labels,
        "calibration_set_id": "",
        "gates": {"prx": pulses, "measure": pulses, "cz": links},
    }
    merged = load_device(("iqm-garnet", today))
    assert (merged.allows(*garnet.edges[0]), merged.works(8)) == (False, not uncalibrated)
    assert (merged.name, merged.edge_errors, merged.t1) == (garnet.name, garnet.edge_errors[1:], garnet.t1)


def test_the_mark_of_a_dead_part_never_stands_in_for_an_unknown_figure():
    chip = Device(edges=PAIRS, two_qubit_error=0.01, readout_errors=[None, 0.02, 1, 1]).without([3])
    model = NoiseModel(chip)
    assert (model.qubit(0).pulse, model.qubit(0).readout, "qubit_errors" in model.missing) == (0, 0.02, True)
