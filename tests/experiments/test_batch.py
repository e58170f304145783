"""Several experiments as one job: saved, exported, run and analyzed."""

import json
from pathlib import Path

import pytest

from qcompile import Batch, Experiment, InputError, VerificationError, analyze, compile_encoder, load_result
from qcompile.io.results import result_from_dict

SAMPLES = Path(__file__).parents[1] / "results" / "version-2-states"


def batch_on(device):
    encoder = compile_encoder(["ZZI", "IZZ"], device, method="standard-form")
    return Batch({"zero": Experiment(encoder, "0", "z"), "one": Experiment(encoder, "1", "z")})


def assert_each_has_its_own(found):
    assert {name: analysis.outcomes for name, analysis in found.analyses.items()} == {"zero": {"0": 1}, "one": {"1": 1}}


@pytest.mark.filterwarnings("ignore::qcompile.InputWarning")
@pytest.mark.parametrize("name", ["t-state", "tomography", "bell-pair"])
def test_the_saved_samples_open_whole(name):
    saved = json.loads((SAMPLES / f"{name}.json").read_text())
    written = load_result(SAMPLES / f"{name}.json").to_dict()
    assert written["metrics"].keys() >= saved.pop("metrics").keys()
    assert {key: written[key] for key in saved} == saved


def test_a_batch_is_saved_with_its_encoder_once_and_checked_on_opening():
    batch = batch_on("line:3")
    record = json.loads(batch.to_json())
    assert (record["version"], list(record["batch"]["results"]["one"])) == (2, ["experiment"])
    assert result_from_dict(record) == batch
    record["batch"]["results"]["one"]["experiment"]["measured"].reverse()
    with pytest.raises(VerificationError, match="'one' in the batch"):
        result_from_dict(record)
    for damage in ([], {"purpose": "", "results": {"a": 1}}, {"purpose": "", "results": {"../a": {}}}):
        with pytest.raises(InputError):
            result_from_dict(record | {"batch": damage})


def test_qiskit_runs_it_as_one_job_and_the_names_outlast_the_order():
    pytest.importorskip("qiskit_ibm_runtime")
    from qiskit.primitives import StatevectorSampler
    from qiskit.providers.basic_provider import BasicSimulator
    from qiskit_ibm_runtime import RuntimeEncoder

    batch = batch_on("line:3")
    circuits = batch.to_qiskit()
    assert [circuit.name for circuit in circuits] == ["zero", "one"]
    result = StatevectorSampler().run(circuits[::-1], shots=10).result()
    saved = json.loads(json.dumps(result, cls=RuntimeEncoder))
    for job in (result, saved, BasicSimulator().run(circuits[::-1], shots=10).result()):
        assert_each_has_its_own(analyze(batch, job))
    with pytest.raises(InputError, match="this job ran"):
        analyze(Batch({"a": batch["zero"], "b": batch["one"]}), result)


def test_google_gets_one_program_with_a_key_for_each():
    import cirq

    cirq_google = pytest.importorskip("cirq_google")
    batch = batch_on("google-willow")
    program = cirq_google.api.v2.program_pb2.Program.FromString(batch.export("google"))
    circuits = {key: circuit for key, _, circuit in cirq_google.CIRCUIT_SERIALIZER.deserialize_multi_program(program)}
    assert list(circuits) == ["zero", "one"]
    assert_each_has_its_own(analyze(batch, cirq.Simulator().run_batch(list(circuits.values()), repetitions=5)))


def test_ionq_gets_one_job_and_answers_by_child_job():
    models = pytest.importorskip("ionq_core.models")
    batch = batch_on("ionq-forte")
    job = models.JSONMultiCircuitJob.from_dict(json.loads(batch.export("ionq")))
    assert [circuit.name for circuit in job.input_.circuits] == ["zero", "one"]
    assert job.input_.circuits[1].to_dict()["circuit"] == json.loads(batch["one"].export("ionq"))["input"]["circuit"]
    ids = (f"{digit * 8}-1111-2222-3333-{digit * 12}" for digit in "fa")
    assert_each_has_its_own(analyze(batch, dict(zip(ids, [{"0": 1.0}, {"7": 1.0}], strict=True)), shots=100))


def test_iqm_gets_a_list_of_named_circuits():
    assert [circuit["name"] for circuit in json.loads(batch_on("iqm-garnet").export("iqm"))] == ["zero", "one"]


def test_a_format_of_one_circuit_gives_a_folder_and_a_folder_gives_the_counts(cli, tmp_path):
    batch_on("ibm-fez").save("batch.json")
    assert "zero.qasm, one.qasm in job" in cli("export", "batch.json", "--format", "ibm", "-o", "job").err
    assert cli("verify", "job/one.qasm").out
    for output in ([], ["-o", "job.qasm"], ["-o", "batch.json"]):
        assert "-o FOLDER" in cli("export", "batch.json", "--format", "ibm", *output, status=2).err
    assert "folder of its own" in cli("export", "batch.json", "--format", "ibm", "-o", ".", status=2).err

    (tmp_path / "counts").mkdir()
    (tmp_path / "counts" / "one.json").write_text('{"111": 9, "110": 1}')
    assert "for zero, such as zero.json" in cli("analyze", "batch.json", "counts", status=2).err
    (tmp_path / "counts" / "zero.txt").write_text("000\n000\n")
    found = json.loads(cli("analyze", "batch.json", "counts", "--format", "json").out)["analyses"]
    assert [(name, one["shots"]) for name, one in found.items()] == [("zero", 2), ("one", 10)]
    assert "0.900 +- 0.097" in cli("analyze", "batch.json", "counts").out


def test_the_commands_take_a_tomography(cli):
    compile = "compile", "steane", "-d", "ibm-fez", "--method", "standard-form", "--prepare", "T"
    assert "reads logical Y" in cli(*compile, "--measure", "tomography", "-o", "t.json").err
    assert "A batch of 3" in cli("verify", "t.json").out
    cli("verify", "t.json", "--code", "steane", "--device", "ibm-fez")
    assert cli("draw", "t.json").out.startswith("<")
    found = json.loads(cli("simulate", "t.json", "--prepare", "1", "--shots", 500, "--format", "json").out)
    assert found["state"] == ["1"]
    assert found["accepted_bloch_vector"][2]["value"] < -0.9
    assert "--measure x" in cli("simulate", "t.json", "--measure", "x", "--shots", 100).out
    assert "needs rounds" in cli("simulate", "t.json", "--rounds", 3, status=2).err
    assert "not Clifford" in cli(*compile, "--format", "stim", status=2).err


@pytest.mark.parametrize(
    ("counts", "message"),
    [
        ({"000": 5}, "those of 1 circuit"),
        ([{"000": 5}] * 3, "those of 3 circuit"),
        ({"zero": {"000": 5}, "won": {"111": 5}}, "differ in"),
        ({"zero": {"000": 5}, "one": {"11": 5}}, "for the experiment one"),
    ],
)
def test_counts_that_do_not_match_are_refused(counts, message):
    with pytest.raises(InputError, match=message):
        analyze(batch_on("line:3"), counts, provider="stim")


def test_what_is_no_batch_is_refused():
    batch = batch_on("line:3")
    for results, message in (
        ({}, "from 1 to"),
        ({"a/b": batch["one"]}, "cannot name"),
        ({"a": batch}, "single results"),
        ({"a": batch["one"], "A": batch["one"]}, "only in case"),
        ({"a": batch["one"], "b": batch_on("ring:3")["one"]}, "one chip"),
    ):
        with pytest.raises(InputError, match=message):
            Batch(results)
