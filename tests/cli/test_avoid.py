"""`--avoid` in every command that places: none of them touches what it would have chosen first."""

import json
from pathlib import Path

import pytest
import stim

from qcompile import compare, compile_encoder, load_result, optimize_circuit

FAST = ("--effort", "fast", "--jobs", "1")
ROUND = "R 0 1 2\nTICK\nCX 0 1\nTICK\nCX 2 1\nTICK\nM 0 1 2\nDETECTOR rec[-2]\nOBSERVABLE_INCLUDE(0) rec[-1]\n"


def used_by(path):
    """The qubits and couplers of a result, as Stim reads its export."""
    circuit = stim.Circuit(load_result(path).export("stim")).flattened()
    gates = [gate for gate in circuit if stim.gate_data(gate.name).is_unitary]
    groups = [frozenset(target.value for target in group) for gate in gates for group in gate.target_groups()]
    return {frozenset([qubit]) for group in groups for qubit in group} | set(groups)


@pytest.mark.parametrize(
    "command",
    [
        ("compile", "XXXX,ZZZZ", "-d", "ibm-fez", *FAST),
        ("compile", "XXXX,ZZZZ", "-d", "quantinuum-h2", *FAST),
        ("compile", "XXXX,ZZZZ", "-d", "ionq-forte", "--method", "standard-form"),
        ("compile", "XXXX,ZZZZ", "-d", "grid:3x3", "--state", "0", "--fault-tolerant", "1", *FAST),
        ("optimize", "own.stim", "--inputs", "0", "-d", "line:8", "--mapper", "swap"),
        ("optimize", "own.stim", "--inputs", "0", "-d", "quantinuum-h2", *FAST),
        ("place", "round.stim", "-d", "google-willow"),
        ("place", "round.stim", "-d", "quantinuum-h2"),
        ("memory", "ZZI,IZZ", "-d", "iqm-garnet", *FAST),
    ],
    ids=" ".join,
)
def test_what_is_avoided_is_not_used(command, cli):
    Path("own.stim").write_text("CX 0 1 1 2")
    Path("round.stim").write_text(ROUND)
    cli(*command, "-o", "first.json")
    for size in (1, 2):
        part = min((part for part in used_by("first.json") if len(part) == size), key=sorted)
        cli(*command, "--avoid", "-".join(map(str, part)), "-o", "second.json")
        assert part not in used_by("second.json")


def test_compare_avoids_the_parts_on_each_device(cli):
    devices = ("-d", "line:5", "-d", "ring:5")
    cli("compare", "XXXX,ZZZZ", *devices, "--method", "conjugation", "--avoid", "2", "--jobs", "1", "-o", "rows.json")
    rows = compare("XXXX,ZZZZ", ["line:5", "ring:5"], methods="conjugation", avoid=[2], jobs=1)
    assert [row["status"] for row in rows] == ["impossible", "ok"]
    assert "impossible" in json.dumps(json.loads(Path("rows.json").read_text()))


def test_in_python_and_with_a_repeated_option(cli):
    cli("compile", "ZZ", "-d", "line:5", "--avoid", "0", "--avoid", "1-2,4", "--method", "conjugation", "-o", "r.json")
    encoders = [
        load_result("r.json"),
        compile_encoder("ZZ", "line:5", avoid=[0, (1, 2), 4], method="conjugation"),
        optimize_circuit("CX 0 1", inputs=[0], device="line:5", avoid="0,1-2,4", mapper="swap"),
    ]
    assert [sorted(encoder.outputs) for encoder in encoders] == [[2, 3]] * 3


def test_a_pin_on_an_avoided_qubit_is_refused(cli):
    refusal = cli("compile", "ZZ", "-d", "line:5", "--avoid", "1", "--outputs", "0,1", status=2)
    assert "not a working qubit" in refusal.err
