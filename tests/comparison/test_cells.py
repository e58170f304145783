import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace

import pytest

from qcompile import Code, InputError, Progress, compile_encoder
from qcompile.comparison import compare, tasks
from qcompile.ir.circuit import Gate
from qcompile.mapping.search import stages as search_stages
from qcompile.pipeline import stages
from tests.judge import random_code

QUICK = {"effort": "fast", "jobs": 1}


def test_each_cell_is_what_compile_gives():
    code, options = random_code(5, n=6, k=1, r=1), QUICK | {"seed": 3, "logicals": "free"}
    rows = compare(code, ["all-to-all", "iqm-garnet"], gauges=["zero", "any"], **options)
    assert len(rows) == 16
    assert json.loads(json.dumps(rows)) == rows
    for row in rows:
        if (row["method"], row["gauge"]) == ("standard-form-2", "any"):
            assert row["status"] == "impossible"
            continue
        encoder = compile_encoder(code, row["device"], method=row["method"], gauge=row["gauge"], **options)
        assert asdict(encoder.metrics).items() <= row.items()
        assert row["mapper"] == [stage.name for stage in encoder.history.stages if stage.kind == "mapper"][-1]
        assert row["routing_overhead"] == row["two_qubit_gates"] - row["gates_before_routing"]


def test_the_count_before_routing_is_that_on_all_to_all():
    code = random_code(2, n=7, k=1, r=0)
    rows = compare(code, "line:7", methods=["conjugation", "auto"], outputs=range(7), passes="none", **QUICK)
    for row in rows:
        unrouted = compile_encoder(code, method=row["method"], passes="none", **QUICK)
        assert row["gates_before_routing"] == unrouted.metrics.two_qubit_gates
    assert rows[0]["routing_overhead"] > 0


@pytest.mark.parametrize(("objective", "column"), [("gates", "two_qubit_gates"), ("depth", "two_qubit_depth")])
def test_one_best_row_for_each_code_device_and_gauge(objective, column):
    methods = ["standard-form", "conjugation"]
    rows = compare(
        "bacon-shor-3", ["line:9", "line:3"], methods=methods, gauges=["zero", "any"], objective=objective, **QUICK
    )
    for rivals in (rows[0:2], rows[2:4]):
        assert [row[column] for row in rivals if row["best"]] == [min(row[column] for row in rivals)]
    for row in rows[4:]:
        assert (row["status"], row["best"], row[column]) == ("impossible", False, None)
        assert "9 connected qubits are needed" in row["reason"]


@pytest.mark.parametrize(("objective", "column"), [("error", "expected_faults"), ("logical", "undetected_error")])
def test_the_objectives_of_noise_choose_by_their_own_column(objective, column):
    methods = ["standard-form", "conjugation"]
    rows = compare("five-qubit", ["iqm-garnet", "line:5"], methods=methods, objective=objective, **QUICK)
    assert [row[column] for row in rows if row["best"]] == [min(row[column] for row in rows[:2])]
    assert all("needs a calibration" in row["reason"] for row in rows[2:])


def test_new_columns_follow_the_released_ones():
    [row] = compare("steane", "line:7", methods="conjugation", **QUICK)
    assert list(row)[:6] + list(row)[12:16] == [
        *("code", "device", "method", "mapper", "gauge", "gates_before_routing"),
        *("seconds", "best", "status", "reason"),
    ]
    assert list(row.values())[16:] == [None, None, 0, 0, None, None, None, *[None] * 5, ""]


def test_a_function_is_run_as_a_pass_and_never_served_from_a_file(tmp_path):
    def padded(count):
        return lambda encoder: encoder.with_gates([*encoder.circuit, *[Gate("H", encoder.outputs[:1])] * count])

    request = {"codes": "steane", "devices": "all-to-all", "methods": "conjugation", "results": tmp_path} | QUICK
    [plain], [longer] = (compare(**request, passes=[padded(count)]) for count in (0, 2))
    assert longer["one_qubit_gates"] > plain["one_qubit_gates"]


def test_repeats_are_dropped_and_namesakes_are_told_apart():
    codes = [Code(["XX"], name="mine"), Code(["XX"], name="mine"), Code(["ZZ"], name="mine"), ["XXX", "ZZI"]]
    rows = compare(codes, ["line:3"] * 2, methods="conjugation", mappers=["auto", "swap"], **QUICK)
    assert [row["code"] for row in rows] == ["mine", "mine (2)", "code 4"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"codes": ["steane", "stean"]}, "stean"),
        ({"codes": ["XXXX", "ZZZZ"]}, "XXXX,ZZZZ"),
        ({"codes": []}, "empty"),
        ({"devices": "ibm-fes"}, "ibm-fes"),
        ({"methods": ["auto", "best"]}, "standard-form"),
        ({"method": "auto"}, "Use methods"),
        ({"efort": "fast"}, "effort"),
        ({"passes": "no-such-pass"}, "no-such-pass"),
        ({"state": "2"}, "not a state"),
        ({"mappers": "tkett"}, "tket"),
        ({"fault_tolerant": [0, 1]}, "--state"),
        ({"fault_tolerant": [0, 2], "state": "0"}, "above floor"),
        ({"shots": 0}, "shots"),
        ({"jobs": 0}, "jobs"),
        ({"executor": "tcp://127.0.0.1:8786"}, "Executor"),
        ({"report": "table.xlsx"}, r"\.csv"),
        ({"results": __file__}, "folder"),
    ],
)
def test_bad_requests_are_refused_before_any_work(arguments, message):
    reports = []
    with pytest.raises(InputError, match=message):
        compare(**{"codes": "steane", "progress": reports.append} | arguments)
    assert not reports


def test_a_wrong_circuit_is_a_failed_row_and_exit_status_1(cli, monkeypatch, tmp_path):
    obey_couplers = stages.obey_couplers

    def break_steane(encoder):
        extra = [Gate("X", encoder.outputs[:1])] * (encoder.code.name == "steane")
        return obey_couplers(encoder.with_gates([*encoder.circuit, *extra]))

    monkeypatch.setattr(stages, "obey_couplers", break_steane)
    arguments = "compare steane shor -d all-to-all --method conjugation -j 1 -f json --results cells"
    run = cli(*arguments.split(), status=1)
    assert [row["status"] for row in json.loads(run.out)] == ["failed", "ok"]
    assert "VerificationError" in run.err
    assert [file.name[:4] for file in tmp_path.glob("cells/*.json")] == ["shor"]


def test_ctrl_c_in_a_search_ends_the_sweep_and_saves_nothing(monkeypatch, tmp_path):
    def interrupted(*arguments, **options):
        encoder = compile_encoder(*arguments, **options)
        return replace(encoder, history=replace(encoder.history, stopped_by="interrupt"))

    tasks.load_mapper("resynthesize")
    monkeypatch.setattr(tasks, "compile_encoder", interrupted)
    with pytest.raises(KeyboardInterrupt):
        compare("steane", "line:7", methods="auto", results=tmp_path, **QUICK)
    assert not list(tmp_path.iterdir())


def test_the_tiny_code_loads_the_kernels_though_it_needs_no_search(monkeypatch):
    def load_search(bits, control):
        raise LookupError("the kernels were asked for")

    monkeypatch.setattr(search_stages, "load_search", load_search)
    monkeypatch.setattr(tasks, "_loaded_mappers", set())
    with pytest.raises(LookupError, match="asked for"):
        tasks.load_mapper("resynthesize")


def test_a_cell_that_compiled_kernels_is_timed_again(monkeypatch):
    calls = []

    def compiling_once(*arguments, progress, **options):
        if not calls:
            progress(Progress("compiling kernels"))
        calls.append(arguments)
        return compile_encoder(*arguments, **options)

    tasks.load_mapper("swap")
    monkeypatch.setattr(tasks, "compile_encoder", compiling_once)
    compare(["steane", "shor"], "all-to-all", methods="standard-form", jobs=1)
    assert len(calls) == 3


def test_an_executor_gets_the_kernels_first_and_then_the_longest_search():
    submitted, fractions = [], []

    class Recorder(ThreadPoolExecutor):
        def submit(self, function, subject, *arguments):
            submitted.append((subject.options.method, subject.code.n) if arguments else "kernels")
            return super().submit(function, subject, *arguments)

    with Recorder(2) as executor:
        compare(
            ["five-qubit", "steane"],
            "all-to-all",
            methods=["auto", "conjugation"],
            effort="fast",
            executor=executor,
            progress=lambda report: fractions.append(report.fraction),
        )
    assert submitted == ["kernels", ("conjugation", 7), ("conjugation", 5), ("auto", 7), ("auto", 5)]
    assert [fraction for fraction in fractions if fraction is not None] == [0, 0.25, 0.5, 0.75, 1]
