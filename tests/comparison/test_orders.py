"""Plain and fault-tolerant preparations side by side."""

from dataclasses import replace

import pytest

from qcompile import Device, compile_encoder
from qcompile._support.control import Control
from qcompile.comparison import compare, compile_cells, tasks
from qcompile.comparison.formats import render
from qcompile.comparison.payoff import remarks
from qcompile.comparison.plan import plan_cells
from qcompile.comparison.table import table_lines
from qcompile.decoding.logical_error import LogicalError
from tests.comparison.sweeps import timeless

CHIP = Device(name="toy", num_qubits=10, two_qubit_error=0.002)
REQUEST = {"state": "0", "effort": "fast"}


@pytest.fixture(scope="module")
def rows():
    cells = plan_cells(["steane", "repetition-3"], CHIP, None, "auto", "zero", REQUEST, [0, "1", "max"])
    return compile_cells(cells, None, Control(jobs=1), shots=300_000, simulate=True)


def test_flags_cost_gates_and_shots_and_cut_the_logical_error(rows):
    plain, flagged = (row.record() for row in rows[:2])
    assert (plain["fault_tolerant"], plain["flags"], plain["kept"]) == (0, 0, 1)
    assert (flagged["fault_tolerant"], flagged["mapper"], flagged["best"]) == (1, "fault-tolerant", True)
    assert flagged["flags"] > 0
    assert flagged["two_qubit_gates"] > plain["two_qubit_gates"]
    assert 0.97 < flagged["kept"] < 1
    assert flagged["logical_error"] + 3 * flagged["logical_error_bar"] < plain["logical_error"] / 3
    assert rows[1].outcome.encoder == compile_encoder("steane", CHIP, fault_tolerant=1, jobs=1, **REQUEST)


def test_an_order_that_one_code_cannot_have_is_an_impossible_cell(rows):
    assert [(row.order, row.outcome.status) for row in rows[2:]] == [(0, "ok"), (1, "impossible")]
    assert "above floor(d/2)" in rows[3].outcome.reason


def test_every_format_for_people_shows_the_figures_side_by_side(rows):
    lines = [line.plain for line in table_lines(rows, 80)]
    assert " ".join(lines[1].split()) == "order gates flags faults error kept error accepted error secs"
    assert max(map(len, lines[:6])) <= 80
    for text in ("\n".join(lines), render(rows, "markdown"), render(rows, "html")):
        assert rows[1].figures(["kept"])["kept"] in text
        assert "steane on toy: order 1 keeps" in text
    assert "flag 0" in render(rows, "html")


@pytest.mark.parametrize(
    ("failures", "words"),
    [(10, "9.0 times lower"), (400, "4.4 times higher"), (95, "cannot tell"), (0, "none of them fails")],
)
def test_the_verdict_claims_only_what_the_shots_show(failures, words, rows):
    runs = LogicalError(1000, 1000, 100, ""), LogicalError(1000, 900, failures, "")
    pair = [replace(row, simulation=run) for row, run in zip(rows, runs, strict=False)]
    assert words in next(remarks(pair))
    assert pair[1].figures(["logical_error"])["logical_error"].startswith("<") == (not failures)


def test_methods_vary_the_plain_rows_and_a_folder_resumes(cli, tmp_path, monkeypatch):
    request = {"methods": "conjugation", "fault_tolerant": [0, 1], "results": tmp_path / "cells", "jobs": 1} | REQUEST
    first = compare("iceberg-4", [CHIP, "all-to-all"], shots=1000, **request)
    assert [(row["method"], row["kept"] is None) for row in first] == [
        (method, uncalibrated) for uncalibrated in (False, True) for method in ("conjugation", "auto")
    ]
    monkeypatch.setattr(tasks, "compile_encoder", None)
    assert timeless(compare("iceberg-4", [CHIP, "all-to-all"], shots=1000, **request)) == timeless(first)
    command = "compare iceberg-4 -d all-to-all --state 0 --effort fast --method conjugation -j 1 --results cells"
    assert "Reused 2 of 2" in cli(*command.split(), "--fault-tolerant", 0, "--fault-tolerant", "max").err
