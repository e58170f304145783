"""Results as the providers' tools save them."""

import gzip
import io
import json
import sys
from pathlib import Path

import numpy as np
import pytest
import stim

from qcompile import Experiment, InputError, InputWarning, analyze, compile_encoder, load_device
from qcompile.cli.app import main
from qcompile.io.counts.outcomes import read_shots, split_job
from qcompile.io.counts.stim_samples import FORMATS
from tests.io.counts.test_counts_tables import program
from tests.io.counts.test_provider_results import assert_bit_0

SAMPLES = Path(__file__).parent / "samples"
TEN_SHOTS = np.array([[0, 0, 0]] * 3 + [[1, 0, 0]] + [[0, 0, 0]] * 2 + [[1, 1, 0]] + [[0, 0, 0]] * 3, dtype=bool)


@pytest.fixture(scope="module")
def run():
    return Experiment(compile_encoder(["ZZI", "IZZ"], load_device("ibm-fez"), method="standard-form"), "0", "z")


def saved(path, bits, format):
    stim.write_shot_data_file(data=bits, path=str(path), format=format, num_measurements=bits.shape[1])
    return path


def unpacked(shots, width):
    return np.unpackbits(shots.rows, axis=1, count=width, bitorder="little").astype(bool)


def test_ibms_saved_result_needs_no_sdk(run, monkeypatch):
    for name in ("qiskit", "qiskit_ibm_runtime"):
        monkeypatch.setitem(sys.modules, name, None)
    analysis = analyze(run, SAMPLES / "ibm-result.json")
    assert (analysis.shots, analysis.accepted.value) == (100, pytest.approx(0.9))


def test_a_damaged_array_in_ibms_result(run):
    with pytest.raises(InputError, match="damaged or cut off"):
        analyze(run, json.loads((SAMPLES / "ibm-result.json").read_text().replace("G/M=", "")))


def test_whatever_runtime_encoder_saves(tmp_path):
    pytest.importorskip("qiskit_ibm_runtime")
    from qiskit.primitives import BitArray, DataBin, PrimitiveResult, SamplerPubResult
    from qiskit.result import QuasiDistribution, Result
    from qiskit_ibm_runtime import RuntimeEncoder

    bits = BitArray.from_samples(["001"] * 4, num_bits=3)
    pub = SamplerPubResult(DataBin(meas=bits))
    circuit = {"shots": 4, "success": True, "data": {"counts": {"0x1": 4}}, "header": {"memory_slots": 3}}
    result = Result.from_dict({"backend_name": "", "success": True, "results": [circuit]})
    old = {"quasi_dists": [QuasiDistribution({1: 1.0}).binary_probabilities(3)], "metadata": [{"shots": 4}]}
    for thing in (bits, pub.data, pub, [pub], PrimitiveResult([pub]), {"result": pub}, {"meas": bits}, result, old):
        (path := tmp_path / "result.json").write_text(json.dumps(thing, cls=RuntimeEncoder))
        assert_bit_0(path)
    path.write_text(json.dumps(json.dumps(PrimitiveResult([pub, pub]), cls=RuntimeEncoder)))
    _, second = split_job(path)
    assert_bit_0(second)
    with pytest.raises(InputError, match="2 circuits"):
        assert_bit_0(path)


@pytest.mark.parametrize("model", ["TensorModel", "CompressedTensorModel"])
def test_the_executors_rest_answer(model):
    tensor = getattr(pytest.importorskip("ibm_quantum_schemas.common.tensor"), model)
    flips = np.array([[[True, True, False]], [[False, True, True]]])
    arrays = {"c": np.tile([True, False, False], (2, 2, 1)) ^ flips, "measurement_flips.c": flips}
    assert_bit_0({"data": [{"results": {name: tensor.from_numpy(a).model_dump() for name, a in arrays.items()}}]})


@pytest.mark.parametrize("format", ["b8", "dets", "hits"])
def test_stims_samples_on_the_command_line(format, run, tmp_path, capsys):
    run.save(tmp_path / "run.json")
    shots = saved(tmp_path / f"shots.{format}", TEN_SHOTS, format)
    assert main(["analyze", str(tmp_path / "run.json"), str(shots), "--from", "stim", "--format", "json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["shots"], report["accepted"]["value"]) == (10, pytest.approx(0.8))


@pytest.mark.parametrize("width", [3, 16, 21])
@pytest.mark.parametrize("format", FORMATS)
def test_each_of_stims_formats_by_ending_option_gzip_and_pipe(format, width, tmp_path, monkeypatch):
    bits, job = np.random.default_rng(width).random((64, width)) < 0.3, program(measured=tuple(range(width)))
    content = saved(tmp_path / f"shots.{format}", bits, format).read_bytes()
    (tmp_path / f"shots.{format}.gz").write_bytes(gzip.compress(content))
    (tmp_path / "shots.txt").write_bytes(content)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    ways = [(f"shots.{format}", "stim"), (f"shots.{format}.gz", "stim"), ("shots.txt", f"stim:{format}")]
    ways += [("shots.txt", "stim")] * (format in ("hits", "dets"))
    for path, provider in [*((tmp_path / name, provider) for name, provider in ways), (Path("-"), f"stim:{format}")]:
        shots = read_shots(path, job, provider)
        weights = np.ones(64) if shots.weights is None else shots.weights
        assert shots.shots == 64
        assert (weights @ unpacked(shots, width)).tolist() == bits.sum(axis=0).tolist()


def test_binary_samples_that_begin_like_gzip(tmp_path):
    (path := tmp_path / "shots.b8").write_bytes(b"\x1f\x8b\0\0")
    assert read_shots(path, program(measured=tuple(range(8)))).rows.ravel().tolist() == [31, 139, 0, 0]


@pytest.mark.parametrize(("provider", "step"), [("stim", 1), ("ibm", -1), (None, -1)])
def test_a_long_list_of_lines_keeps_its_providers_order(provider, step, tmp_path):
    bits = np.random.default_rng(0).random((4000, 21)) < 0.5
    shots = read_shots(saved(tmp_path / "shots.txt", bits, "01"), program(measured=tuple(range(21))), provider)
    assert (unpacked(shots, 21) == bits[:, ::step]).all()


def test_arrays_saved_by_numpy_and_packed_by_stim(tmp_path):
    bits = np.tile([True, False, False], (4, 1))
    np.save(tmp_path / "shots.npy", bits)
    np.savez_compressed(tmp_path / "shots.npz", samples=bits)
    assert_bit_0(tmp_path / "shots.npy")
    assert_bit_0(tmp_path / "shots.npz")
    assert_bit_0(stim.Circuit("X 0\nM 0 1 2").compile_sampler().sample(4, bit_packed=True), provider="stim")


@pytest.mark.parametrize(
    ("name", "content", "provider", "message"),
    [
        ("s.b8", b"\0\x08", None, "a bit set beyond"),
        ("s.b8", b"", None, "no shots"),
        ("s.b8", b"\0", "ibm", "Leave out --from"),
        ("s.bin", b"\0\1", "stim", "--from stim:b8"),
        ("s.bin", b"\1\3", "stim", "--from stim:b8"),
        ("s.r8", b"\x09", None, "of 3 bit"),
        ("s.ptb64", b"\0" * 9, None, "of 3 bit"),
        ("s.hits", b"0,3\n", None, "of 3 bit"),
        ("s.txt", b"shot M3\n", None, "of 3 bit"),
        ("s.txt", b"shot D0 L0\nshot\n", None, "not with `stim detect`"),
        ("s.txt", b"0000\n", "stim:01", "of 3 bit"),
        ("s.txt", b"000\n", "stim:b9", "stim:FORMAT"),
    ],
)
def test_samples_that_do_not_fit_are_refused(name, content, provider, message, tmp_path):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_shots(tmp_path / name, program(), provider)


@pytest.mark.parametrize(
    "counts",
    [
        {"001": "4"},
        {"0x1": "4.0"},
        {"counts": {"001": "4"}, "shots": "4"},
        {"probabilities": {"001": "1.0"}, "shots": "4"},
        [["001", "1"], ["001", "3"]],
        [{"outcome": "001", "count": "1"}, {"outcome": "001", "count": "3"}],
        {"outcome": ["001"], "count": ["4"]},
        [["1", "0", "0"]] * 4,
        json.dumps({"001": 4}),
    ],
)
def test_json_with_quoted_numbers(counts, tmp_path):
    (path := tmp_path / "counts.json").write_text(json.dumps(counts))
    assert_bit_0(path)


def test_ionqs_leaked_shots_are_dropped_and_counted():
    def shots(count, bit, **more):
        return [{"registers": {"output_all": [bit, 0, 0]}, **more}] * count

    leaked = shots(7, 1, leakage_bits=[1, 0, 0]) + shots(3, 1, leakage_bits=[0, 0, 0])
    document = {"shots": leaked + shots(80, 0) + shots(10, 0, leakage_bits=[])}
    job = program("ionq-forte", (0, 1, 2))
    for result, total in ((document, 100), (document["shots"], None), (document, 90)):
        with pytest.warns(InputWarning, match=r"10 shot\(s\) with leakage_bits"):
            read = read_shots(result, job, shots=total)
        assert (read.shots, read.rows.any()) == (90, False)
        assert "10 more that leaked" in read.read_as
    with pytest.raises(InputError, match="none is left"):
        read_shots({"shots": leaked}, job)
