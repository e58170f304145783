"""Codes and chips compared as memories."""

import csv
import io
from dataclasses import replace

import pytest

from qcompile import Code, Device, InputError, compare, load_result
from qcompile._support.control import Control
from qcompile.comparison import compile_memories, memories
from qcompile.comparison.memory_formats import memory_remarks, memory_table, render_memories
from qcompile.hardware.timing import Durations

CHIP = Device(
    name="toy",
    num_qubits=9,
    two_qubit_error=0.002,
    readout_errors=(0.005,) * 9,
    t1=(1e-4,) * 9,
    t2=(1e-4,) * 9,
    durations=Durations(one_qubit=2e-8, two_qubit=5e-8, readout=5e-7),
)
FAMILY = [Code(["ZZ"], name="<b>mine-1"), Code(["XXXX", "ZZII", "IIZZ"], name="<b>mine-2")]


@pytest.fixture(scope="module")
def rows():
    codes = [*FAMILY, "repetition-2", "golay"]
    return compile_memories(codes, CHIP, None, {"effort": "fast"}, {}, None, Control(jobs=1), 5000)


def test_the_figures_are_those_of_each_memory(rows):
    for row in rows[:3]:
        record, alone = row.record(), row.memory.predict(failures=300, seed=7)
        assert record["error_per_round"] == pytest.approx(alone.error_per_round, rel=0.3)
        assert record["lifetime"] == pytest.approx(alone.round_seconds / record["error_per_round"] / 2)
        assert record["best_qubit_lifetime"] == pytest.approx(1e-4)
    assert [row.record()["distance"] for row in rows] == [1, 2, 1, None]
    assert (rows[3].status, sum(row.won for row in rows)) == ("impossible", 1)


def test_only_a_larger_distance_of_one_family_has_a_factor(rows):
    small, large, other, _ = (row.record() for row in rows)
    assert large["factor"] == pytest.approx(small["error_per_round"] / large["error_per_round"])
    assert (large["factor_from"], small["factor"], other["factor"]) == ("<b>mine-1", None, None)


@pytest.mark.parametrize(
    ("factor", "is_bound", "words"),
    [
        (3, False, "falls 3 times, or 9 times"),
        (0.5, False, "rises 2 times"),
        (1.01, False, "cannot tell"),
        (9, True, "least 9"),
    ],
)
def test_the_verdict_claims_only_what_the_shots_show(rows, factor, is_bound, words):
    error = rows[0].figures.error_per_round / factor
    figures = replace(rows[1].figures, error_per_round=error, error_bar=error / 20, is_bound=is_bound)
    assert words in " ".join(memory_remarks([replace(rows[1], figures=figures)]))


def test_every_format_has_the_figures_and_keeps_names_as_text(rows):
    headings, cells = memory_table(rows)
    error = cells[1][headings.index("error per round")].rstrip(" *")
    for format in ("markdown", "html"):
        assert error in (text := render_memories(rows, format))
        assert "<b>" not in text
    assert render_memories(rows, "pdf").startswith(b"%PDF")
    read = list(csv.DictReader(io.StringIO(render_memories(rows, "csv"))))
    assert float(read[1]["factor"]) == rows[1].factor[0]


def test_the_command_resumes_from_a_folder(cli, tmp_path, monkeypatch):
    command = ["compare", "ZZ", "-d", "line:3", "--memory", "--effort", "fast", "--shots", 500, "--results", "cells"]
    first = cli(*command)
    assert "line:3 has no calibration" in first.out
    assert "lifetime" not in first.out.splitlines()[0]
    assert load_result(next(tmp_path.glob("cells/*.json"))).distance.lower == 1
    monkeypatch.setattr(memories, "compile_memory", None)
    again = cli(*command)
    assert (again.out, again.err) == (first.out, "Reused 1 of 1 cells from cells.\n")
    assert "1 cell(s) failed" in cli(*command, "--seed", 1, status=1).err


@pytest.mark.parametrize(
    "option", ["--method=auto", "--state=0", "--fault-tolerant=1", "--objective=depth", "--gauge=any", "--inputs=0"]
)
def test_an_option_for_encoders_is_refused(cli, option):
    assert f"{option.partition('=')[0]} does not go with" in cli("compare", "ZZ", "--memory", option, status=2).err


def test_python_refuses_alike():
    with pytest.raises(InputError, match="--mapper does not go with"):
        compare("ZZ", memory=True, mappers="swap")
    with pytest.raises(InputError, match="--reset is for"):
        compare("ZZ", reset=True)
