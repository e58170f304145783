"""Figures that once led to the wrong decision, and options that were once dropped."""

import json
import re
from dataclasses import replace

import pytest
import typer

from qcompile import Experiment, analyze, compare, compile_encoder, simulate
from qcompile._support.numbers import percent_text, share_text
from qcompile.cli.app import build_app, command_names
from qcompile.cli.strict import NEEDS
from qcompile.experiments.analysis import Estimate
from tests.judge import random_code
from tests.noise.chips import even_chip, on_chip, random_chip

FLAG_OR_NOT = ("--fault-tolerant", 0, "--fault-tolerant", 1, "--effort", "fast", "-j", 1)
COMMANDS = typer.main.get_command(build_app(command_names())).commands


def is_no_worse(analysis):
    return analysis.logical_error.value <= analysis.raw_logical_error.value + analysis.raw_logical_error.error


def test_logicals_that_are_left_to_chance_do_not_mislead_the_decoder():
    encoder = compile_encoder("iceberg-6", "google-willow", effort="fast", jobs=1)
    analysis = simulate(encoder, prepare="0,+,+,+", measure="z")
    assert is_no_worse(analysis)
    assert all(found.corrected_expectation == found.expectation for found in analysis.logicals if found.ideal is None)


@pytest.mark.parametrize("decoder", ["auto", "tesseract", "bposd"])
@pytest.mark.parametrize("seed", range(4))
def test_decoding_is_never_worse_than_none(seed, decoder):
    encoder = on_chip(random_code(seed, k=2) if seed else "iceberg-6", random_chip(seed))
    prepare = ["0", "+", "-", "1"][: encoder.code.k]
    assert is_no_worse(simulate(encoder, 20_000, prepare=prepare, measure="undo" if seed else "z", decoder=decoder))


def test_without_a_calibration_a_tie_changes_nothing():
    experiment = Experiment(compile_encoder("iceberg-6", method="standard-form"), "0", "z")
    counts = {"0" * 6: 94} | {"0" * bit + "1" + "0" * (5 - bit): 1 for bit in range(6)}
    analysis = analyze(experiment, counts, provider="stim")
    assert analysis.corrected_outcomes == analysis.outcomes


def test_a_code_that_only_detects_is_judged_by_its_accepted_shots(cli):
    run = cli("compare", "iceberg-4", "-d", "ibm-boston", "--state", 0, *FLAG_OR_NOT, "--results", "c", "-o", "a.json")
    with open("a.json") as file:
        plain, flagged = json.load(file)
    gain = plain["accepted_logical_error"] / flagged["accepted_logical_error"]
    assert gain > 10 > plain["logical_error"] / flagged["logical_error"]
    assert f"an accepted error {gain:.0f} times lower" in run.err
    assert flagged["accepted"] < flagged["kept"] < 1
    assert flagged["measurable"]
    assert "†" not in run.err


def test_the_error_of_the_accepted_shots_has_a_line_and_a_field(cli):
    compile_encoder("iceberg-4", "ibm-boston", state="0", fault_tolerant=1, effort="fast", jobs=1).save("e.json")
    found = json.loads(cli("simulate", "e.json", "--shots", 10**6, "-f", "json").out)
    error = found["accepted_logical_error"]
    assert 1e-3 > error["value"] == pytest.approx(1 - found["accepted_outcomes"]["00"]) != 0
    report = cli("simulate", "e.json", "--shots", 10**6).out
    assert f"Logical error of the accepted shots: {Estimate(**error)}" in report
    assert not re.search(r"\+- 0\.0+\s", report)
    assert "uneven readout" in report


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.99994, 0.000011, "0.999940 +- 0.000011"),
        (1, 5e-7, "1.00000000 +- 0.00000050"),
        (-0.5, 0.0996, "-0.50 +- 0.10"),
        (-0.0001, 0.2, "0.00 +- 0.20"),
        (2e-5, 4.5e-6, "2.00e-05 +- 4.5e-06"),
        (1, 0, "1 +- 0"),
    ],
)
def test_an_estimate_shows_two_digits_of_its_error_bar(value, error, text):
    assert str(Estimate(value, error)) == text


@pytest.mark.parametrize("gap", [10.0**-power * 3.2 for power in range(1, 12)])
def test_no_share_is_rounded_to_all_or_nothing(gap):
    for read in (lambda share: float(share_text(share)), lambda share: float(percent_text(share)[:-1]) / 100):
        assert (read(gap), 1 - read(1 - gap)) == pytest.approx((gap, gap), rel=0.02)


@pytest.mark.parametrize(
    ("code", "state", "measurable"),
    [("five-qubit", "0", False), ("steane", "+", True), ("steane", "i", False), ("iceberg-4", "0,+", False)],
)
def test_a_figure_that_no_experiment_shows_is_marked(cli, code, state, measurable):
    request = ("--state", state, "--fault-tolerant", 0, "--method", "conjugation", "--shots", 1000, "-j", 1)
    table = cli("compare", code, "-d", "quantinuum-h2", *request).out
    assert table.count("†") == (0 if measurable else 3)


@pytest.mark.parametrize("format", ["csv", "markdown", "html", None])
def test_each_state_gets_its_rows_and_a_lone_row_no_star(cli, format):
    request = ("--state", 0, "--state", "+", "--state", 0, "--method", "conjugation", "-j", 1)
    text = cli("compare", "steane", "-d", "ibm-boston", *request, *(["-f", format] if format else [])).out
    assert "state" in text
    assert not re.search(r"★|\*\*|\* \d|Bold", text)
    if format == "csv":
        assert [line.rpartition(",")[2] for line in text.splitlines()] == ["state", "'0", "'+"]


def test_a_star_stands_only_where_two_circuits_met(tmp_path):
    chips = [even_chip(0.01), replace(even_chip(0.02), name="other")]
    compare("steane", chips, methods=["conjugation", "standard-form"], jobs=1, report=tmp_path / "two.html")
    assert (tmp_path / "two.html").read_text("utf-8").count(">★</a>") == 2


@pytest.mark.parametrize("name", COMMANDS)
def test_no_command_drops_a_repeated_option_silently(cli, name):
    for option in COMMANDS[name].params:
        if option.param_type_name == "option" and not (option.multiple or option.is_flag):
            flag = option.opts[0]
            # Without its arguments, or with too many, the command ends before it does any work.
            surplus = ["too", "many"] if name in ("codes", "devices") else []
            said = cli(name, f"{flag}=1", option.opts[-1], "2", *surplus, status=2).err
            assert f"dropped {flag} '1'. {name} takes only the last, {flag} '2'." in said


def test_the_last_of_several_values_counts_as_in_the_release(cli):
    plain = ("compile", "steane", "--method", "conjugation")
    done = cli(*plain, "-f", "stim", "-f", "qasm2", "-f", "json", "-f", "stim")
    assert done.out == cli(*plain, "-f", "stim").out
    assert "dropped --format 'qasm2' and --format 'json'." in done.err
    cli(*plain, "-o", "encoder.json")
    done = cli("export", "encoder.json", "-f", "stim", "--decouple", "--no-decouple")
    assert "dropped --decouple. export takes only the last, --no-decouple." in done.err


def test_the_same_value_twice_is_no_loss_and_an_idle_option_is_named(cli):
    assert cli("info", "steane", "--kets", "--kets", "--gauge-fix", "x", "--gauge-fix", "x").err == ""
    assert "--gauge-fix has no effect without --kets" in cli("info", "steane", "--gauge-fix", "x").err
    for flag in ("--clifford", "--verbose"):
        assert f"{flag} has no effect" in cli("compile", "ZZ", "--method", "conjugation", "-f", "json", flag).err
    flagged = ("--state", 0, "--fault-tolerant", 1, "--effort", "fast", "-j", 1, "--method", "conjugation")
    assert "only plain rows" in cli("compare", "iceberg-4", "-d", "all-to-all", *flagged).err
    for name, flag in NEEDS:
        assert flag in {option.opts[0] for option in COMMANDS[name].params}
