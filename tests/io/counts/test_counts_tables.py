"""Counts as spreadsheets and people save them."""

import contextlib
import json
import warnings
from collections import Counter
from typing import NamedTuple

import pytest

from qcompile import InputError, InputWarning, load_device
from qcompile.io.counts.outcomes import read_shots
from qcompile.io.counts.text import parse_counts
from qcompile.ir.circuit import Circuit
from qcompile.ir.program import Program
from tests.io.codes.writers import WAYS_OF_SAVING, write
from tests.mutations import mutations

COUNTS = {"111": 1936, "110": 41, "011": 22, "000": 1}


def program(chip="ibm-fez", measured=(5, 2, 7)):
    return Program(Circuit(), load_device(chip), tuple(sorted(measured)), measured)


class Counts(NamedTuple):
    fractions: dict
    shots: int
    read_as: str


def read_counts(result, program, provider, shots):
    """The share of each outcome, as an integer whose bit i is the experiment's."""
    rows, weights, shots, read_as = read_shots(result, program, provider, shots)
    counts = Counter()
    for index, row in enumerate(rows):
        counts[int.from_bytes(row.tobytes(), "little")] += 1 if weights is None else weights[index]
    return Counts({outcome: count / shots for outcome, count in counts.items()}, shots, read_as)


def read(text, provider=None, shots=None, chip="ibm-fez"):
    return read_counts(parse_counts(text, "counts"), program(chip), provider, shots)


def table(row, above="", below=""):
    rows = (row.format(o=o, n=n, i=i, p=n / 2000, t=", ".join(o[::-1])) for i, (o, n) in enumerate(COUNTS.items()))
    return "\n".join(filter(None, [above, *rows, below])) + "\n"


CLEAN = table("{o},{n}", "outcome,count")
FORMS = [
    *(table(f"{{o}}{mark}{{n}}") for mark in (",", ";", "\t", " ", ": ", " | ", ", ")),
    table('"{o}","{n}"', '"outcome","count"'),
    table('"{o},{n}"', '"outcome,count"'),
    table('="{o}",{n}'),
    table("'{o},{n}"),
    table("{o},{n},", "outcome,count,"),
    table(",{o},{n},,\n,,,,", ",,,,\n,Outcome,Count,,"),
    table("{o},{n}", "Run 7 on ibm_fez,\n2026-04-17,\n,\noutcome,count"),
    table("{o} {n}", "Results of run 7"),
    table("{o},{n}", "shots,2000\noutcome,count"),
    table("{o} {n}", "Job 12345\nShots: 2000"),
    table("{o},{n}", "2026-04-17 12:00\noutcome,count\nTotal,2000"),
    table("{o};{n}", "sep=;\nErgebnis;Anzahl"),
    table("{n},{o}", "count,outcome"),
    table("{n},{o}"),
    table("{t},{n}", "c0,c1,c2,count", "Total,,,2000"),
    f"Counts: {COUNTS}",
    json.dumps({"job": "7", "measurement_counts": COUNTS}),
    json.dumps({"outcome": list(COUNTS), "count": list(COUNTS.values())}),
    json.dumps({"outcome": dict(enumerate(COUNTS)), "count": dict(enumerate(COUNTS.values()))}),
    table("{n} {o}"),
    table("{n},{o}", "Anzahl,Ergebnis", "2000,"),
    table("{o},{n},{p}", "Measurement outcome,Frequency,Probability"),
    table("{o},{p},{n}"),
    table("{o},{p:.2%},{n}", "state,share,shots"),
    table("{o},{n},2000", "outcome,counts,shots"),
    table("{o},{n},run 7", "outcome,count,note"),
    table("{o},{n},fine"),
    table("job,{o},{n}", "name,bitstring,count"),
    table("{i},{o},{n}", ",outcome,count"),
    table("{i},{o},{n}", ",0,1"),
    table("{i},{o},{n}"),
    table("{o},{n}", "0,1"),
    table("{o},{n}", ",0"),
    table("{o},{n}.0"),
    table("{o};{n},00"),
    table("{o},{n:.3E}"),
    table('{o},"{n:,}"'),
    table("{o};{n:,}").replace(",", "."),
    table("{o};{n:,}").replace(",", " "),
    table("{o},{n}", "outcome,count", "Total,2000"),
    table("{o},{n}", "outcome,count", ",2000"),
    table("{o},{n},{p}", "outcome,count,p", "Insgesamt,2000,1"),
    table("{o},{n}", below="Total,=SUM(B1:B4)"),
    table("| {o} | {n} |", "| outcome | count |\n|---|---|"),
    table("|{o}>,{n}"),
    table("0b{o} {n}"),
    table('"({t})",{n}'),
    "111,110,011,000\n1936,41,22,1",
    "outcome,111,110,011,000\ncount,1936,41,22,1",
    ",111,110,011,000\n0,1936,41,22,1",
    "outcome,count\n111,1000\n110,41\noutcome,count\n011,22\n000,1\n111,936",
    "counts = {'111': 1936, '110': 41, '011': 22, '000': 1}",
    '{"111": 1936, "110": 41, "011": 22, "000": 1,} // run 7',
    '[["111", 1936], ["110", 41], ["011", 22], ["000", 1]]',
    '[{"outcome": "111", "count": 1936}, {"outcome": "110", "count": 41}, {"outcome": "011", "count": 22},'
    '{"outcome": "000", "count": 1}]',
]


def assert_same(counts, expected=COUNTS):
    shots = sum(expected.values())
    assert counts.fractions == pytest.approx({int(outcome, 2): n / shots for outcome, n in expected.items()})
    assert counts.shots == shots


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("text", FORMS)
def test_a_form_gives_what_the_clean_file_gives(text):
    assert_same(read(text))


def test_every_way_of_saving_and_a_path_in_python(tmp_path):
    for save in WAYS_OF_SAVING.values():
        assert_same(read_counts(write(tmp_path / "counts.csv", save(CLEAN)), program(), None, None))


@pytest.mark.parametrize(
    "text", [table("{o},{p}"), table("{o},{p:.2%}"), "state,Probability (%)\n111,96.8\n110,2.05\n011,1.1\n000,0.05"]
)
def test_probabilities_need_the_shots(text):
    assert_same(read(text, shots=2000))
    with pytest.raises(InputError, match="--shots"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "110\n011\n110",
        "shot,outcome\n0,110\n1,011\n2,110",
        "0,110\n1,011\n2,110",
        "0,1,1\n1,1,0\n0,1,1",
        "c0;c1;c2\nFalse;True;True\nTrue;True;False\nFalse;True;True",
        "0.0e+00 1.0e+00 1.0e+00\n1.0e+00 1.0e+00 0.0e+00\n0.0e+00 1.0e+00 1.0e+00",
        "1 10 2\n0 11 1".replace("1 10", '"1 10"').replace("0 11", '"0 11"'),
    ],
)
def test_single_shots(text):
    assert_same(read(text), {"110": 2, "011": 1})


def test_leading_zeros_that_a_spreadsheet_dropped_are_put_back():
    with pytest.warns(InputWarning, match="leading zeros"):
        assert_same(read("111,1936\n110,41\n11,22\n0,1"))


def test_two_columns_that_both_fit_get_a_notice():
    with pytest.warns(InputWarning, match="may each hold the outcomes"):
        assert_same(read("111,100\n110,101"), {"111": 100, "110": 101})


def test_ionqs_decimal_numbers_stay_in_the_first_column():
    assert read("32,100\n4,101", chip="ionq-forte").fractions == pytest.approx({1: 100 / 201, 2: 101 / 201})
    with pytest.raises(InputError, match="--from braket or --from ionq"):
        read("111,5\n10,7", chip="ionq-forte")


@pytest.mark.parametrize(
    ("text", "evidence"),
    [
        (CLEAN + "Total,2100", "line 6: .* add up to 2000"),
        (CLEAN + "other,7", "line 6"),
        (CLEAN.replace("110,41", "1l0,41"), "line 3"),
        (CLEAN.replace("111,1936", "1l1,1936"), "line 2"),
        (table("{o},{n}").replace("111,1936", "ll1,1936"), "line 1"),
        (table("{o},{n}").replace("111,1936", "111,many"), "line 1"),
        (CLEAN.replace("110,41", "110,"), "line 3"),
        (CLEAN.replace("41", "-41"), "line 3"),
        (CLEAN.replace("41", "#REF!"), "line 3"),
        (CLEAN.replace("41", "41.5"), "neither whole counts"),
        (CLEAN.replace("110", "1.1E+02"), "line 3"),
        (table("{o},{n},7"), "column 2 or in column 3"),
        ("c2,c1,c0\n0,1,1", "numbered from 0"),
        ("10,5\n11,7", "not 3 bit"),
        ("011,5\n10,7", "not 3 bit"),
        ("outcome,count", "no shots"),
        ("", "no shots"),
    ],
)
def test_a_doubtful_table_is_refused(text, evidence):
    with pytest.raises(InputError, match=evidence):
        read(text)


def test_outcomes_that_may_be_decimal_are_refused_with_both_readings():
    with pytest.raises(InputError, match="decimal number, or 5 bits"):
        read_counts(parse_counts("0,5\n10,7\n11,9", "counts"), program(measured=(0, 1, 2, 3, 4)), None, None)


@pytest.mark.parametrize("chip", ["ibm-fez", "ionq-forte"])
def test_a_mangled_table_gives_counts_or_our_own_error(chip):
    for seed, sample in enumerate(FORMS):
        for text in mutations(sample, 25, seed):
            with contextlib.suppress(InputError), warnings.catch_warnings(action="ignore", category=InputWarning):
                assert sum(read(text, chip=chip).fractions.values()) == pytest.approx(1)
