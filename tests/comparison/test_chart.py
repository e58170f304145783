import re
from functools import cache

import pytest

from qcompile import Code, Device, InputError, compare
from qcompile._support.control import Control
from qcompile.comparison import compile_cells
from qcompile.comparison.chart import chart_entries
from qcompile.comparison.formats import render
from qcompile.comparison.plan import plan_cells
from tests.drawing.test_pictures import words

NAME = r"<b>$\frac$ & co"
CHIP = Device(
    name="toy", num_qubits=3, two_qubit_error=0.01, readout_errors=(0.03, 0.02, 0.04), qubit_errors=(0.001,) * 3
)


@cache
def rows(*states):
    cells = plan_cells(
        [Code(["ZZI", "IZZ"], name=NAME)], [CHIP], "standard-form", "auto", "zero", {}, None, states=states
    )
    return compile_cells(cells, None, Control(jobs=1), shots=4000, simulate=True)


def test_both_bases_give_one_line_with_the_worse_error_and_the_bare_qubit():
    zero, plus, i = (row.record() for row in rows("0", "+", "i"))
    both, other = chart_entries(rows("0", "+", "i"))
    assert plus["logical_error"] > 3 * zero["logical_error"]
    assert (both.name, *both.rate[:2]) == (
        "plain, worse of 0 and +",
        plus["logical_error"],
        plus["logical_error_bar"],
    )
    assert both.bare == pytest.approx(0.02 + 0.001)
    assert other.name.startswith("plain, state i") and other.rate.value == i["logical_error"]
    assert [entry.bare for entry in chart_entries(rows("0", "1"))] == pytest.approx([0.02, 0.021])


def test_the_figure_and_the_report_show_the_chart_with_names_as_text():
    picture, page = (render(rows("0", "+", "i"), format) for format in ("svg", "html"))
    assert {f"{NAME} on toy", "best bare qubit used"} <= set(words(picture))
    assert picture[picture.index("<svg") :] in page
    assert "<b>$" not in page


def test_a_figure_is_simulated_and_written_by_its_ending(cli, tmp_path):
    CHIP.save("toy.json")
    said = cli(
        "compare", "ZZI,IZZ", "-d", "toy.json", "--method", "standard-form", "--shots", 99, "-j", 1, "-o", "a.pdf"
    )
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    assert "no effect" not in said.err
    with pytest.raises(InputError, match="need a calibrated chip"):
        compare("steane", "line:7", report="b.png")


def test_a_notebook_shows_the_records_as_a_table():
    records = compare([Code(["ZZ"], name=NAME)], ["line:2", "line:1"], methods="standard-form", jobs=1)
    table = records._repr_html_()
    assert records == list(records) and table.count("<tr>") == 3
    assert "<td>&lt;b&gt;$\\frac$ &amp; co</td>" in table and "<td>impossible</td>" in table
    assert "logical error" not in re.findall("<th>(.*?)</th>", table)
