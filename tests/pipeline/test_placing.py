import json
from dataclasses import replace
from pathlib import Path

import pytest
import stim

from qcompile import (
    Device,
    DoesNotFitError,
    InputError,
    InputWarning,
    VerificationError,
    load_device,
    load_result,
    place_circuit,
)
from qcompile.hardware import graph
from qcompile.io.results import result_from_dict
from qcompile.noise.model import noise_model
from qcompile.noise.round_weights import program_weights
from qcompile.noise.rounds import noisy_circuit

SAMPLE = Path(__file__).parents[1] / "results" / "version-2-placed" / "placed.json"


def surface(distance=3, **noise):
    return stim.Circuit.generated("surface_code:rotated_memory_x", distance=distance, rounds=3, **noise)


def repetition(distance=3, rounds=3):
    return stim.Circuit.generated("repetition_code:memory", distance=distance, rounds=rounds)


def gates_by_layer(circuit, place=None):
    layers = [set()]
    for op in circuit.flattened():
        if op.name == "TICK":
            layers.append(set())
        elif op.name == "CX":
            layers[-1] |= {tuple(place[t.value] if place else t.value for t in pair) for pair in op.target_groups()}
    return layers


def test_the_circuit_keeps_its_layers_and_loses_its_noise():
    with pytest.warns(InputWarning, match="noise was dropped"):
        placed = place_circuit(surface(after_clifford_depolarization=0.01), "google-willow")
    written = placed.to_stim()
    assert gates_by_layer(written) == gates_by_layer(surface(), placed.placement)
    assert written == written.without_noise() and "REPEAT" in str(written)
    assert written.get_detector_coordinates() == surface().get_detector_coordinates()
    assert (placed.distance.lower, placed.distance.upper) == (3, 3)


def test_no_place_of_its_shape_is_quieter():
    placed = place_circuit(surface(), "google-willow")
    weights, model = program_weights(placed.program()), noise_model(placed.device)
    places = list(graph.embeddings(graph.from_edges(weights.pairs), placed.device.neighbours))
    assert len(places) > 100
    assert weights.price(model) == pytest.approx(min(weights.price(model, place) for place in places))


def test_avoided_qubits_stay_unused():
    used = sorted(place_circuit(repetition(), "ibm-boston").placement.values())
    assert set(used).isdisjoint(place_circuit(repetition(), "ibm-boston", avoid=used).placement.values())


def test_the_weights_give_the_faults_of_stims_error_model():
    program = place_circuit(repetition(rounds=40), "ibm-boston").program()
    errors = noisy_circuit(program).detector_error_model(approximate_disjoint_errors=True).flattened()
    expected = sum(error.args_copy()[0] for error in errors if error.type == "error")
    assert program_weights(program).price(noise_model(program.device)) == pytest.approx(expected, rel=0.03)


def test_a_place_is_not_chosen_by_noise_that_the_circuit_does_not_feel():
    chip = replace(
        load_device("line:10"),
        two_qubit_error=0.001,
        durations={"one_qubit": 3e-8, "two_qubit": 7e-8, "readout": 2e-6},
        t1=[2e-4] * 5 + [1e-4] * 5,
        t2=[1e-5] * 5 + [2e-4] * 5,
    )
    assert set(place_circuit(repetition(), chip).placement.values()) == set(range(5))
    bell = "H 0\nCX 0 1\nTICK\nM 2\nTICK\nCX 0 1\nH 0\nTICK\nM 0 1\nDETECTOR rec[-1]\nDETECTOR rec[-2]"
    assert place_circuit(bell, chip).placement[0] >= 5


@pytest.mark.parametrize("device", ["all-to-all", "quantinuum-h2", "grid:12x12", "ibm-sherbrooke"])
def test_any_kind_of_chip_takes_it_and_its_file_opens(device):
    placed = place_circuit(repetition(5) if "ibm" in device else surface(5), device)
    assert placed.distance.lower == 5
    assert result_from_dict(json.loads(placed.to_json())) == placed


TRIANGLE, SQUARE = "CZ 0 1\nTICK\nCZ 1 2\nTICK\nCZ 2 0\nM 0", "CZ 0 1 2 3\nTICK\nCZ 1 2 3 0\nM 0"
BROKEN = Device(num_qubits=4, edges=[(0, 1), (1, 2), (2, 3), (3, 0)], edge_errors=[0.01, 1, 0.01, 0.01])


@pytest.mark.parametrize(
    ("circuit", "device", "reason"),
    [
        (surface(), "line:9", "it has 17 qubits, and the chip has 9"),
        (surface(), "ibm-boston", "its qubit 9 has gates with 4 others"),
        (TRIANGLE, "grid:3x3", "loop of odd length"),
        (SQUARE, "ibm-fez", "no part of the chip has the shape"),
        (SQUARE, BROKEN, "dead or avoided part, such as the coupler [12]-[12]"),
        (SQUARE, Device(num_qubits=6, edges=[(0, 1), (1, 2), (3, 4), (4, 5)]), "its gates join 4 qubits"),
    ],
)
def test_it_says_why_there_is_no_place(circuit, device, reason):
    with pytest.raises(DoesNotFitError, match=f"{reason}.*Routing would change"):
        place_circuit(circuit, device)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("H 0\nM 0\nDETECTOR rec[-1]", r"\(D0\) is left to chance"),
        ("H 0\nM 0\nOBSERVABLE_INCLUDE(0) rec[-1]", r"\(L0\) is left to chance"),
        ("M 0\nCX rec[-1] 1\nM 1", "c.stim: 'CX rec.-1. 1' is feed-forward"),
        ("REPEAT 1000000000000 {\nM 0\n}", "the limit is 5,000,000"),
        ("REPEAT 2 {\n" * 100_000, "nested REPEAT"),
        ("M 0\nREPEAT 2 {\nT 0\n}", "line 3: 'T 0' is not valid Stim"),
        ("M 0\nH[open", "line 2"),
        ("H 0\nCX 0 1", "measures nothing"),
        ("", "measures nothing"),
        ("M 0\nSHIFT_COORDS(1e308)\nDETECTOR(1e308) rec[-1]", "coordinate that is too large"),
        (SAMPLE.read_text(), "is a result file"),
    ],
    ids=range(11),
)
def test_bad_input_gets_a_clear_error(cli, text, message):
    Path("c.stim").write_text(text)
    with pytest.raises(InputError, match=message):
        place_circuit("c.stim", "line:3")
    assert "Traceback" not in cli("place", "c.stim", "-o", "out.json", status=2).err
    assert not Path("out.json").exists()


def test_a_chip_that_cannot_reset_refuses_only_a_circuit_that_needs_it():
    with pytest.raises(InputError, match="cannot reset"):
        place_circuit(repetition(), "ibm-miami")
    assert place_circuit("RX 0 1\nTICK\nCX 0 1\nTICK\nMX 0 1\nDETECTOR rec[-1]", "rigetti-cepheus-1").distance is None


def test_the_file_of_version_2_opens_whole():
    placed, saved = load_result(SAMPLE), json.loads(SAMPLE.read_text())
    assert (placed.name, placed.distance.upper, set(placed.placement.values())) == ("repetition", 3, {1, 2, 3, 4, 5})
    assert gates_by_layer(placed.to_stim()) == gates_by_layer(repetition(rounds=4), placed.placement)
    assert placed.to_dict() == saved


@pytest.mark.parametrize(
    ("old", "new", "error", "message"),
    [
        ("CX 1 2", "CX 1 3", VerificationError, "not on a working coupler"),
        ("R 1 2 3 4 5", "R 1 2 3 4 5\\nH 1", VerificationError, "left to chance"),
        ("R 1 2 3 4 5", "R 1 2 3 4 5\\nX_ERROR(0.1) 1", InputError, "holds noise"),
        ('"qubits": [[0, 1]', '"qubits": [[0, 0]', VerificationError, "each qubit of the circuit once"),
        ('"qubits": [[0, 1]', '"qubits": [[0]', InputError, '"placed" must be'),
        ('"version": 2', '"version": 2, "extra": 1', InputError, "not a field"),
    ],
)
def test_a_damaged_file_is_refused(old, new, error, message):
    text = json.dumps(json.loads(SAMPLE.read_text()))
    assert old in text
    with pytest.raises(error, match=message):
        result_from_dict(json.loads(text.replace(old, new)))


def test_the_commands_report_the_distance_of_a_users_circuit(cli):
    good = stim.Circuit.generated("surface_code:rotated_memory_z", distance=3, rounds=3)
    good.to_file("good.stim")
    Path("blind.stim").write_text("\n".join(line for line in str(good).splitlines() if "DETECTOR(2, 2," not in line))
    assert "distance         3:" in cli("verify", "good.stim").out
    assert "distance         1:" in (said := cli("verify", "blind.stim").out) and said.count("layer ") == 1
    assert "lightest failure layer" in cli("place", "good.stim", "-d", "google-willow", "-o", "placed.json").err
    assert "distance         3:" in cli("verify", "placed.json").out
    cli("export", "placed.json", "-o", "placed.stim")
    assert "distance         3:" in cli("verify", "placed.stim", "-d", "google-willow").out
    assert "coupler" in cli("verify", "good.stim", "-d", "google-willow", status=1).err
    assert "coupler" in cli("verify", "placed.json", "-d", "ibm-boston", status=1).err
    assert "no encoder or code" in cli("verify", "placed.json", "--code", "steane", status=2).err
    assert "runs as it was written" in cli("export", "placed.json", "--measure", "x", status=2).err
    assert "would be lost" in cli("place", "good.stim", "-o", "good.stim", status=2).err
