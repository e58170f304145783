import json
import math
import re
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import cirq
import pytest
import stim

from qcompile import compile_encoder
from qcompile.cli.commands import compile as compile_command
from qcompile.io.results import load_result
from tests.judge import assert_encodes

QUICK = ("--method", "standard-form")


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(compile_command, "compile_encoder", lambda *_, **__: pytest.fail("the search was started"))


def fact(summary, label):
    return re.search(rf"^{label}  +(.*)", summary, re.MULTILINE)[1]


def test_the_main_command_writes_a_cirq_circuit_for_the_chip(cli):
    run = cli("compile", "bacon-shor-3", "--device", "ibm-fez", "--format", "cirq", "-o", "c.json", "--effort", "fast")
    pairs = [op.gate for op in cirq.read_json("c.json").all_operations() if len(op.qubits) == 2]
    assert pairs == [cirq.CZ] * int(fact(run.err, "two-qubit gates").split(",")[0])
    assert run.out == ""
    assert len(fact(run.err, "outputs").split(",")) == 9


def test_every_option_reaches_the_compiler(cli):
    options = {
        "method": "conjugation",
        "mapper": "swap",
        "passes": "none",
        "gauge": "any",
        "gauge_fix": "x",
        "logicals": "free",
        "state": ".",
        "objective": "depth",
        "effort": "fast",
        "time_limit": 500.0,
        "seed": 7,
    }
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    pins = ["--outputs", "3,1,0,2", "--inputs", "1", "--jobs", "1"]
    run = cli("compile", "four-qubit-subsystem", "--device", "line:4", *flags, *pins, "--format", "json")
    expected = compile_encoder("four-qubit-subsystem", "line:4", **options, outputs=[3, 1, 0, 2], inputs=[1])
    assert (run.out, run.err) == (expected.to_json(), "")


def test_the_options_for_reading_a_code_reach_the_reader(cli):
    Path("hx.txt").write_text("1 1 0 0\n0 0 1 1\n")
    Path("hz.txt").write_text("1 0 1 0\n0 1 0 1\n")
    assert (
        "[[4,1]] with 1 gauge qubit" in cli("compile", "--hx", "hx.txt", "--hz", "hz.txt", "--gauge-group", *QUICK).out
    )
    assert "--gauge-group" in cli("compile", "--hx", "hx.txt", "--hz", "hz.txt", status=2).err
    assert "nonsense" in cli("compile", "hx.txt", "--from", "nonsense", status=2).err


def test_the_summary_tells_what_the_result_file_holds(cli):
    arguments = ("compile", "five-qubit", "--device", "iqm-garnet", *QUICK)
    summary = cli(*arguments, "--verbose").out
    cli(*arguments, "-o", "result.json")
    encoder = load_result("result.json")
    assert summary.startswith("Verified encoder for five-qubit [[5,1]] on iqm-garnet")
    assert fact(summary, "inputs") == f"{encoder.inputs[0]} (QB{encoder.inputs[0] + 1})"
    assert fact(summary, "outputs") == ", ".join(f"{q} (QB{q + 1})" for q in encoder.outputs)
    assert fact(summary, "estimated error").startswith(f"{encoder.metrics.estimated_error:.3g},")
    assert encoder.device.calibrated in summary
    stages = re.findall(r"^(?:synthesis|pass|mapper) (\S+) +(\d+)", summary, re.MULTILINE)
    assert stages == [(stage.name, str(stage.two_qubit_gates)) for stage in encoder.history.stages]
    assert set(map(int, re.findall(r"^ *(\d+): -", summary, re.MULTILINE))) == set(encoder.qubits)


def test_the_summary_names_chosen_logicals_borrowed_qubits_and_native_counts(cli):
    assert fact(cli("compile", "ZZI,IZZ", *QUICK).out, "chosen logicals") == "X0 = XXX"
    assert "chosen" not in cli("compile", "steane", *QUICK).out
    assert fact(cli("compile", "repetition-2", "-d", "line:3", "--outputs", "0,2", *QUICK).out, "borrowed").startswith(
        "1;"
    )
    # A decoder is promised no zeros, so its one CNOT must take two iSWAPs.
    assert "2 as native iswap gates" in cli("compile", "repetition-2", "-d", "rigetti-ankaa-3", "--decode", *QUICK).out


def test_the_summary_of_a_large_code_stays_short(cli):
    summary = cli("compile", "iceberg-300", *QUICK, "--passes", "none").out
    assert "and 100 more" in summary and "--format stim prints the circuit" in summary
    assert len(summary) < 20_000


@pytest.mark.parametrize(
    ("name", "start"),
    [("e.json", "{"), ("encoder", "{"), ("e.STIM", "CX"), ("e.qasm", "OPENQASM 2"), ("e.qasm3", "OPENQASM 3")],
)
def test_the_name_of_the_file_selects_the_format(cli, name, start):
    cli("compile", "repetition-2", *QUICK, "-o", name)
    assert re.search(f"^{re.escape(start)}", Path(name).read_text(), re.MULTILINE)


def test_a_dash_is_standard_output(cli):
    assert json.loads(cli("compile", "steane", *QUICK, "-o", "-").out)["format"] == "qcompile-result"
    assert list(Path().iterdir()) == []


def test_clifford_gives_plain_gates(cli):
    arguments = ("compile", "repetition-2", "-d", "ibm-fez", *QUICK, "--format", "qasm2")
    assert "\ncz " in cli(*arguments).out
    assert "\ncx " in cli(*arguments, "--clifford").out


def test_a_state_a_decoder_and_an_experiment(cli):
    cli("compile", "steane", *QUICK, "--state", "-i", "-o", "state.json")
    assert load_result("state.json").state == ("-i",)
    assert_encodes(load_result("state.json"))
    assert re.search(r"qubit \d holds logical qubit 0", cli("compile", "steane", *QUICK, "--decode").out)
    experiment = ("compile", "repetition-3", *QUICK, "--outputs", "4,0,2", "--prepare", "1", "--measure", "z")
    assert fact(cli(*experiment).out, "bit order").endswith("4, 0, 2")
    assert stim.Circuit(cli(*experiment, "-f", "stim").out).compile_sampler().sample(1).tolist() == [[True] * 3]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "missing/result.json"], "missing"),
        (["-o", "."], "folder|directory"),
        (["--format", "cirk"], "Did you mean cirq"),
        (["--format", "iqm", "--device", "ibm-fez"], "does not suit ibm-fez"),
        (["--format", "ibm", "--device", "ibm-fez", "--clifford"], "native gates only"),
        (["--decode", "--measure", "z"], "--measure undo"),
        (["--prepare", "2"], "'2' is not a state"),
        (["--prepare", "0", "--state", "+"], "--prepare needs an input"),
        (["--outputs", "0,one"], "--outputs .* 'one'"),
        (["--effort", "huge"], "huge"),
        (["--seed", "x"], "--seed"),
        (["--device", "ibm-fes"], "ibm-fez"),
    ],
)
def test_bad_requests_are_refused_before_the_search(cli, no_search, arguments, message):
    run = cli("compile", "steane", *arguments, status=2)
    assert re.search(message, run.err)
    assert run.out == ""


def test_no_file_is_lost(cli):
    Path("code.txt").write_text("XXXX\nZZZZ\n")
    assert "would be lost" in cli("compile", "code.txt", "-o", "./code.txt", status=2).err
    assert "7" in cli("compile", "steane", "--device", "line:3", "-o", "code.txt", status=2).err
    assert Path("code.txt").read_text() == "XXXX\nZZZZ\n"


@pytest.mark.parametrize(("reason", "words"), [("time-limit", "at the time limit"), ("interrupt", "by Ctrl-C")])
def test_an_early_stop_is_told(cli, monkeypatch, reason, words):
    encoder = compile_encoder("steane", method="standard-form")
    stopped = replace(encoder, history=replace(encoder.history, stopped_by=reason))
    monkeypatch.setattr(compile_command, "compile_encoder", lambda *_, **__: stopped)
    run = cli("compile", "steane", "--format", "json")
    assert json.loads(run.out)["stopped_by"] == reason
    assert f"stopped {words}: this is the best verified circuit so far" in run.err


def test_the_summary_leads_with_the_prediction_and_hides_idle_stages(cli):
    arguments = ("compile", "steane", "--device", "ibm-fez", *QUICK)
    summary, metrics = cli(*arguments).out, json.loads(cli(*arguments, "-f", "json").out)["metrics"]
    assert [line[:16].strip() for line in summary.splitlines()[1:4]] == [
        "clean shots",
        "undetected error",
        "expected faults",
    ]
    assert fact(summary, "clean shots").startswith(f"{100 * math.exp(-metrics['expected_faults']):.1f}% predicted")
    assert re.fullmatch(r"[\d.]+: gates \S+, waiting \S+, readout \S+", fact(summary, "expected faults"))
    counts = re.findall(r"^(?:synthesis|pass|mapper) \S+ +(.*)", summary, re.MULTILINE)
    assert counts and all(before != after for before, after in pairwise(counts))


def test_the_summary_names_what_a_calibration_lacks(cli):
    Path("chip.json").write_text('{"qubits": 3, "edges": [[0, 1], [1, 2]], "edge_errors": [0.01, null]}')
    summary = cli("compile", "ZZI,IZZ", "--device", "chip.json", *QUICK).out
    assert "readout_errors" in fact(summary, "not calibrated") and "edge_errors" in fact(summary, "filled in")


def test_pins_may_be_the_vendors_names(cli):
    run = cli("compile", "ZZ", "--device", "iqm-garnet", "--outputs", "QB5,3", *QUICK, "-f", "json")
    assert json.loads(run.out)["outputs"] == [4, 3]
    pins = [cirq.GridQubit(4, 5), "4_6"]
    encoder = compile_encoder(["ZZ"], "google-willow", method="standard-form", outputs=pins, state=0)
    assert ([encoder.device.label(qubit) for qubit in encoder.outputs], encoder.state) == (["4_5", "4_6"], ("0",))
