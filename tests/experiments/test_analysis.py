"""Counts written out as each provider spells them, and the statistics drawn from them."""

import io
import json
import random
from functools import cache

import pytest

from qcompile import Experiment, InputError, analyze, compile_encoder
from qcompile.io.counts.text import parse_counts


@cache
def pinned(chip):
    """Gives 100 in code order."""
    encoder = compile_encoder(["-ZII", "IZI", "IIZ"], chip, method="standard-form", outputs=[5, 2, 7], jobs=1)
    return Experiment(encoder, measure="z")


@cache
def repetition():
    code = {"stabilizers": ["ZZI", "IZZ"], "logical_x": ["XXX"], "logical_z": ["ZII"]}
    return Experiment(compile_encoder(code, "ibm-fez", method="standard-form", jobs=1), "1", "z")


@pytest.mark.parametrize(
    ("chip", "text", "arguments"),
    [
        ("ibm-fez", '{"001": 4}', {}),
        ("ibm-fez", "{'001': 4}", {}),
        ("ibm-fez", '{"0x1": 4}', {}),
        ("ibm-fez", '{"counts": {"001": 4}}', {}),
        ("ibm-fez", "outcome,count\r\n001,3\r\n001,1\r\n", {}),
        ("ibm-fez", "100\n100\n\n100\n100", {"provider": "stim"}),
        ("google-willow", "Counter({4: 4})", {}),
        ("google-willow", '{"100": 4}', {}),
        ("iqm-garnet", '[{"c": [[1, 0, 0], [1, 0, 0], [1, 0, 0], [1, 0, 0]]}]', {}),
        ("iqm-garnet", '{"measurement_keys": ["c"], "counts": {"100": 4}}', {}),
        ("iqm-garnet", '{"001": 4}', {"provider": "qiskit"}),
        (
            "iqm-garnet",
            '{"measurementProbabilities": {"010": 1.0}, "measuredQubits": [3, 6, 8], "taskMetadata": {"shots": 4}}',
            {},
        ),
        ("rigetti-ankaa-3", "Counter({'100': 4})", {}),
        ("ionq-forte", '{"32": 1.0}', {"shots": 4}),
        ("ionq-forte", '{"32": 1}', {"shots": 4}),
        ("ionq-forte", '{"32": 0.5, "33": 0.5}', {"shots": 4}),
        ("ionq-forte", '{"100": 4}', {"provider": "braket"}),
        ("quantinuum-h2", '{"c": ["001", "001", "001", "001"]}', {}),
        ("quantinuum-h2", "Counter({(np.uint8(1), np.uint8(0), np.uint8(0)): np.int64(4)})", {}),
        ("all-to-all", "[[1, 0, 0], [1, 0, 0], [1, 0, 0], [true, false, false]]", {}),
    ],
)
def test_100_in_code_order_as_each_provider_writes_it(chip, text, arguments):
    analysis = analyze(pinned(chip), parse_counts(text, "counts"), **arguments)
    assert (analysis.shots, analysis.accepted.value) == (4, 1)


@pytest.mark.parametrize(
    ("chip", "counts", "arguments", "message"),
    [
        ("all-to-all", {"100": 4}, {}, "Add --from"),
        ("ionq-forte", {"100": 4}, {}, "--from braket or --from ionq"),
        ("ionq-forte", {"32": 1.0}, {}, "--shots"),
        ("ionq-forte", {"32": 1.0}, {"shots": 0}, "positive"),
        ("ionq-forte", {"256": 4}, {}, "for 8 qubits"),
        ("ibm-fez", {"0001": 4}, {}, "not 3 bit"),
        ("ibm-fez", {"0x8": 4}, {}, "not 3 bit"),
        ("ibm-fez", {"001": -1}, {}, "not a count"),
        ("ibm-fez", {"001": float("nan")}, {}, "not a count"),
        ("ibm-fez", {"001": 2.5}, {}, "neither"),
        ("ibm-fez", {"001": 4}, {"shots": 5}, "add up to 4"),
        ("ibm-fez", {"001": 4}, {"provider": "imb"}, "Choose among"),
        ("ibm-fez", {}, {}, "no shots"),
        ("ibm-fez", "001", {}, "a mapping"),
        ("ibm-fez", [{"001": 4}, {"001": 4}], {}, "2 circuits"),
        ("ibm-fez", {"results": [{}]}, {}, "shape"),
        ("iqm-garnet", {"measurements": [[1, 0, 0]], "measuredQubits": [1, 2, 3]}, {}, r"measures \[6, 3, 8\]"),
        ("iqm-garnet", {"measurement_keys": ["c"], "counts": {"100": 4}}, {"provider": "ibm"}, "shape of iqm"),
    ],
)
def test_doubtful_counts_are_refused(chip, counts, arguments, message):
    with pytest.raises(InputError, match=message):
        analyze(pinned(chip), counts, **arguments)


def test_mangled_counts_give_an_analysis_or_our_own_error():
    rng, outcomes = random.Random(0), set()
    texts = [
        '{"results": [{"data": {"c": {"samples": ["0x1", "0x3"]}}}]}',
        '{"measurements": [[1, 0, 0]], "measuredQubits": [5, 2, 7], "taskMetadata": {"shots": 1}}',
        '{"records": {"c": {"packed_digits": "90", "shape": [2, 1, 3]}}}',
        '[{"c": [[1, 0, 0], [1, 1, 0]]}]',
        "Counter({(1, 0, 0): 4, '001': 2})",
    ]
    for _ in range(600):
        text = rng.choice(texts)
        start = rng.randrange(len(text))
        text = text[:start] + rng.choice(["", "7", "-", "[]", "{}", "null", '"x"', "1e999"]) + text[start + 1 :]
        try:
            outcomes.add(type(analyze(pinned("ibm-fez"), parse_counts(text, "counts"))))
        except InputError:
            outcomes.add(InputError)
    assert len(outcomes) == 2


def test_the_statistics():
    analysis = analyze(repetition(), {"111": 7000, "000": 1000, "110": 1500, "011": 500})
    assert [found.expectation.value for found in analysis.stabilizers] == pytest.approx([0.7, 0.9])
    assert analysis.stabilizers[0].expectation.error == pytest.approx((0.51 / 10000) ** 0.5, rel=1e-3)
    assert (analysis.accepted.value, analysis.accepted.error) == pytest.approx((0.8, 0.004), rel=1e-3)
    assert analysis.outcomes == pytest.approx({"1": 0.75, "0": 0.25})
    assert analysis.accepted_outcomes == pytest.approx({"1": 0.875, "0": 0.125})
    (logical,) = analysis.logicals
    assert (logical.ideal, logical.accepted_expectation.value) == (-1, pytest.approx(-0.75))
    assert logical.accepted_expectation.error == pytest.approx(((1 - 0.75**2) / 8000) ** 0.5, rel=1e-3)


def test_unanimous_shots_keep_an_error_bar_and_rejected_ones_leave_nothing():
    analysis = analyze(repetition(), {"011": 10})
    assert analysis.accepted.value == 0 < analysis.accepted.error
    assert (analysis.accepted_outcomes, analysis.logicals[0].accepted_expectation) == ({}, None)


def test_the_command(cli, tmp_path, monkeypatch):
    repetition().save("run.json")
    repetition().encoder.save("encoder.json")
    (tmp_path / "counts.json").write_text('{"111": 90, "110": 10}', encoding="utf-16")
    report = cli("analyze", "run.json", "counts.json").out
    assert "ibm: bit 0 rightmost" in report
    assert "Accepted fraction: 0.900 +- 0.030" in report
    assert "--measure" in cli("analyze", "encoder.json", "counts.json", status=2).err
    assert cli("analyze", "encoder.json", "counts.json", "--prepare", "1", "--measure", "z").out == report
    (tmp_path / "notes.txt").write_text("111 90\nsee above")
    assert "line 2" in cli("analyze", "run.json", "notes.txt", status=2).err

    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"111 90\n011 10\n")))
    analysis = json.loads(cli("analyze", "run.json", "-", "--from", "stim", "--format", "json").out)
    assert analysis["outcomes"] == {"1": 0.9, "0": 0.1}
