"""Saved memories: they open whole, and nothing in them is trusted. Add samples, but never change these."""

import json
from pathlib import Path

import pytest

from qcompile import InputError, InputWarning, QcompileError, VerificationError, load_code, load_device, load_result
from qcompile.distance import Distance
from qcompile.experiments.memory import distance as proofs
from qcompile.io.results import result_from_dict
from tests.cycles import assert_keeps

SAMPLES = Path(__file__).parents[1] / "results" / "version-2-memory"


def saved(name="flagged", **changes):
    record = json.loads((SAMPLES / f"{name}.json").read_text())
    return record | {key: record[key] | new if isinstance(new, dict) else new for key, new in changes.items()}


@pytest.mark.parametrize("name", ["flagged", "injected"])
def test_a_saved_memory_opens_whole_and_measures_what_it_did(name):
    """Counts of a job are read by the order of its records, so that order may never change."""

    def measurements(qasm):
        return [line for line in qasm.splitlines() if line.startswith("measure")]

    memory = load_result(SAMPLES / f"{name}.json")
    assert json.loads(memory.to_json()) == saved(name)
    assert measurements(memory.export("qasm2")) == measurements((SAMPLES / f"{name}.qasm").read_text()) != []
    assert load_code(SAMPLES / f"{name}.json").stabilizers == memory.code.stabilizers
    assert load_device(SAMPLES / f"{name}.json") == memory.device


def test_the_flagged_sample_keeps_its_state():
    assert_keeps(load_result(SAMPLES / "flagged.json"), complete=False)


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"memory": {"distance": 3}}, VerificationError, "says 3, but the distance of the cycle is 2"),
        ({"memory": {"distance": 1}}, VerificationError, "says 1"),
        ({"memory": {"distance": True}}, InputError, "a whole number"),
        ({"memory": {"rounds_per_cycle": 1}}, VerificationError, "the cycle has 2"),
        ({"memory": {"cycle": saved()["memory"]["cycle"] + "\nX 0"}}, VerificationError, "left changed"),
        ({"memory": {"cycle": "REPEAT 999999999 {\nH 0\n}"}}, InputError, "no loops"),
        ({"memory": {"cycle": "CX 0"}}, InputError, "not valid Stim text"),
        ({"memory": {"rounds": 3}}, InputError, "'rounds' is not a field of \"memory\""),
        ({"outputs": [10, 0, 1, 6]}, VerificationError, "disturbs|does not reveal|not encoded"),
        ({"outputs": [0, 0, 10, 6]}, VerificationError, "4 distinct qubits"),
        ({"logical_z": ["-IZIZ"]}, VerificationError, "must agree"),
        ({"code": {"stabilizers": ["-XXXX", "ZZZZ"]}}, VerificationError, "resets change|wrong sign"),
        ({"experiment": {"prepare": ["0"]}}, InputError, "flagged preparation of \\+"),
        ({"experiment": {"rounds": 10**15}}, InputError, "fewer rounds"),
        ({"experiment": {"bases": "XXXX"}}, InputError, "do not suit"),
        ({"preparation": {"circuit": "H 1 10\nCX 10 6 1 0\nZ 6"}}, VerificationError, "wrong sign"),
        ({"encoder": {"inputs": [5]}}, VerificationError, "not encoded"),
        ({"encoder": saved()["preparation"]}, VerificationError, "every logical qubit as an input"),
        ({"preparation": {"fault_tolerance": {"order": 0, "checks": []}}}, VerificationError, "no order"),
        ({"device": {"mid_circuit": ["measure"]}}, InputError, "cannot reset"),
        ({"metrics": 1}, InputError, "not a field of this result"),
    ],
)
def test_a_changed_file_is_refused(changes, error, message):
    with pytest.raises(error, match=message):
        result_from_dict(saved(**changes))


def test_bounds_are_saved_as_bounds_and_a_stronger_claim_is_noted(monkeypatch):
    monkeypatch.setattr(proofs, "cycle_distance", lambda cycle: Distance(1, 2))
    with pytest.warns(InputWarning, match=r"proves only that it is between 1 and 2 \(bounds\)"):
        record = result_from_dict(saved()).to_dict()
    assert (record["memory"]["distance"], record["memory"]["distance_at_most"]) == (1, 2)
    monkeypatch.undo()
    assert result_from_dict(record).distance == Distance(2, 2)


@pytest.mark.filterwarnings("ignore::qcompile.InputWarning")
@pytest.mark.parametrize("junk", [None, 1.5, "x", [], [[]], {"a": 1}, -1])
def test_any_field_may_be_junk(junk):
    record = saved("injected")
    for key in ("memory", "experiment", "encoder"):
        for changes in ({key: {field: junk}} for field in record[key]):
            try:
                result_from_dict(saved("injected", **changes)).export("qasm3")
            except QcompileError as error:
                assert str(error)
        with pytest.raises(QcompileError):
            result_from_dict(record | {key: junk})
