import copy
import json
import random
from pathlib import Path

import pytest

from qcompile import InputError, InputWarning, QcompileError, VerificationError, compile_encoder, load_code, load_device
from qcompile.experiments import Experiment
from qcompile.io.results import encoder_of, load_result, result_from_dict
from tests.judge import assert_encodes, random_code
from tests.order_judge import assert_prepares

# Files as release 0.1 saved them. Every later release must open them: add samples, but never change these.
SAMPLES = Path(__file__).parents[1] / "results" / "version-1"
KINDS = ("encoder", "decoder", "experiment")


def sample(kind="encoder"):
    return json.loads((SAMPLES / f"{kind}.json").read_text())


@pytest.mark.parametrize("kind", KINDS)
def test_results_of_version_1_open_with_their_meaning(kind):
    result, saved = load_result(SAMPLES / f"{kind}.json"), sample(kind)
    assert type(result).__name__.lower() == kind
    assert_encodes(encoder_of(result))
    written = json.loads(result.to_json())
    assert written["metrics"] == pytest.approx(saved.pop("metrics"))
    assert {key: written[key] for key in saved} == saved


def test_code_and_device_files_of_version_1_open_with_their_meaning():
    code, device = load_code(SAMPLES / "code.json"), load_device(SAMPLES / "device.json")
    assert (code.parameters, str(code.stabilizers[0]), str(code.logical_x[0])) == ("[[4,1,1]]", "-XZZX", "-XIZI")
    assert [device.allows(*pair) for pair in ((2, 1), (1, 2), (5, 0))] == [True, False, False]
    assert (device.coupler_error(2, 3), device.label(3), device.calibrated) == (0.005, "13", "2026-01-01")
    encoder = load_result(SAMPLES / "encoder.json")
    assert (encoder.code, encoder.device) == (code, device)


@pytest.mark.filterwarnings("ignore::qcompile.InputWarning")
@pytest.mark.parametrize("kind", ["encoder", "experiment"])
def test_files_with_noise_and_flags_open_whole(kind):
    """As release 0.2 saved them. Only the figures of the noise model may change."""
    folder = SAMPLES.with_name("version-1-noise-and-flags")
    result, saved = load_result(folder / f"{kind}.json"), json.loads((folder / f"{kind}.json").read_text())
    assert_prepares(encoder_of(result), 1)
    assert encoder_of(result).device == load_device(folder / "device.json")
    written = json.loads(result.to_json())
    assert written["metrics"].keys() >= saved.pop("metrics").keys()
    assert {key: written[key] for key in saved} == saved


@pytest.mark.parametrize("seed", range(12))
def test_a_result_comes_back_as_it_was_saved(seed, tmp_path):
    code = random_code(seed, max_qubits=6, logicals=seed % 3 > 0)
    rng = random.Random(seed)
    state = [rng.choice(["0", "-i", ".", "."]) for _ in range(code.k)] or None
    device = rng.choice(["all-to-all", "ring:7", "ibm-sherbrooke", "ionq-forte"])
    encoder = compile_encoder(code, device, method="standard-form", state=state, gauge=rng.choice(["zero", "any"]))
    for result in (encoder, encoder.inverse(), Experiment(encoder, measure="undo")):
        result.save(tmp_path / "result.json")
        loaded = load_result(tmp_path / "result.json")
        assert loaded == result
        assert loaded.to_json() == result.to_json()


def test_a_result_on_far_qubits_of_the_ideal_device_opens():
    encoder = compile_encoder(["ZZ"], method="standard-form", outputs=[0, 9_999])
    far = encoder.relabelled({0: 0, 9_999: 123_456}, encoder.device)
    assert result_from_dict(far.to_dict()) == far


def test_the_fields_of_the_contract_are_enough():
    record = {
        "format": "qcompile-result",
        "version": 1,
        "circuit": "CX 0 1  # a comment [with anything: \u00e9]",
        "inputs": [0],
        "outputs": [0, 1],
        "logical_x": ["+XX"],
        "logical_z": ["_Z"],
        "code": {"stabilizers": ["ZZ"]},
        "device": {"qubits": 2, "edges": "all"},
    }
    assert str(result_from_dict(record).code.logical_z[0]) == "IZ"
    with pytest.raises(VerificationError, match=r"logical Z0 .* wrong sign"):
        result_from_dict(record | {"logical_z": ["-IZ"]})


@pytest.mark.parametrize(
    ("edit", "error", "message"),
    [
        ({"format": "other"}, InputError, "not a result file"),
        ({"version": 3}, InputError, "format version 3.*later release"),
        ({"version": True}, InputError, '"version" must be a whole number'),
        ({"circuit": ["H 0"]}, InputError, '"circuit" must be Stim text'),
        ({"circuit": "H 0\nM 0"}, InputError, "not a unitary"),
        ({"circuit": "REPEAT 999999999999 {\nH 0\n}"}, InputError, "no loops or tags"),
        ({"circuit": "H 0\nH[unclosed"}, InputError, "line 2"),
        ({"circuit": "H[unclosed", "decode": True}, InputError, "line 1"),
        ({"circuit": "H \ud800"}, InputError, "line 1"),
        ({"circuit": "H " + " ".join(map(str, range(10_001)))}, InputError, "more than 10,000 qubits"),
        ({"outputs": [0, 1, 2, 1 << 24]}, InputError, '"outputs" must be'),
        ({"inputs": [1.0]}, InputError, '"inputs" must be a list of qubit indices'),
        ({"outputs": [0, 1, 2, -1]}, InputError, '"outputs" must be'),
        ({"state": ["0", "1"]}, InputError, '"state" must be'),
        ({"decode": "yes"}, InputError, '"decode" must be true or false'),
        ({"ouputs": [0, 1, 2, 3]}, InputError, "Did you mean outputs"),
        ({"metrics": {"gates": 3}}, InputError, "'gates' is not a field"),
        ({"stages": [{"name": "cancel"}]}, InputError, '"stages" must be'),
        ({"stopped_by": "boredom"}, InputError, '"stopped_by" must be'),
        ({"circuit": ""}, VerificationError, "stabilizer 0"),
        ({"decode": True}, VerificationError, "stabilizer|logical|spare"),
        ({"outputs": [1, 0, 2, 4]}, VerificationError, "stabilizer"),
        ({"inputs": []}, VerificationError, "0 inputs"),
        ({"logical_x": ["XIZI"]}, VerificationError, r'"logical_x" is \[XIZI\]'),
        ({"logical_z": []}, VerificationError, '"logical_z" is'),
        ({"state": ["0"]}, VerificationError, '"code" and "state" give'),
        ({"metrics": {"two_qubit_gates": 1}}, VerificationError, '"metrics.two_qubit_gates" says 1'),
        ({"metrics": {"estimated_error": 0.0}}, VerificationError, "estimated_error"),
        ({"device": {"qubits": 6, "edges": [[0, 5]]}}, VerificationError, "not on a working coupler"),
    ],
)
def test_an_edit_that_cannot_be_honoured_is_refused(edit, error, message, tmp_path):
    (tmp_path / "edited.json").write_text(json.dumps(sample() | edit))
    with pytest.raises(error, match=f"edited.json.*({message})"):
        load_result(tmp_path / "edited.json")


def test_edits_that_stay_true_are_honoured():
    record = sample()
    del record["metrics"]
    edited = result_from_dict(record | {"circuit": "H 0\nH 0\n" + record["circuit"], "gauge_inputs": []})
    assert (str(edited.circuit.gates[0]), edited.gauge_inputs) == ("H 0", ())


def test_the_derived_parts_of_decoders_and_experiments_are_checked():
    with pytest.raises(VerificationError, match=r"decoding\.data_qubits"):
        result_from_dict(sample("decoder") | {"decoding": {"data_qubits": [3]}})
    with pytest.raises(InputError, match="'experiment' is not a field"):
        result_from_dict(sample("decoder") | {"experiment": sample("experiment")["experiment"]})
    record = sample("experiment")
    record["experiment"]["measured"].reverse()
    with pytest.raises(VerificationError, match="measured"):
        result_from_dict(record)


@pytest.mark.parametrize(
    "content",
    [b"", b"[]", b"null", b"H 0\nCX 0 1", b"\x89PNG\r\n\x1a\n\0\0", b"[" * 100_000, b'{"format": "qcompile-r'],
    ids=range(7),
)
def test_a_foreign_file_is_refused_by_name(content, tmp_path):
    (tmp_path / "foreign.json").write_bytes(content)
    with pytest.raises(InputError, match=r"foreign\.json"):
        load_result(tmp_path / "foreign.json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_that_a_windows_shell_redirected_opens(encoding, tmp_path):
    (tmp_path / "saved.json").write_text((SAMPLES / "encoder.json").read_text(), encoding=encoding, newline="\r\n")
    assert load_result(tmp_path / "saved.json") == load_result(SAMPLES / "encoder.json")


def places(value):
    """Every container within a JSON value, with each of its keys."""
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places(value[key])


@pytest.mark.filterwarnings("ignore::qcompile.errors.InputWarning")
@pytest.mark.parametrize("kind", KINDS)
def test_damage_gives_our_own_error_or_a_correct_result(kind):
    junk = [None, True, -1, 0, 3, 10**30, 0.5, float("nan"), "", "X", "ZZZZ", "\0", [], [[]], [None], [7], {}, {"": 0}]
    rng, original, refused = random.Random(kind), sample(kind), 0
    for _ in range(250):
        record = copy.deepcopy(original)
        part = rng.choice(list(record))
        container, key = rng.choice([(record, part), *places(record[part])])
        if rng.random() < 0.2:
            del container[key]
        else:
            container[key] = rng.choice(junk)
        try:
            result = result_from_dict(record)
        except QcompileError:
            refused += 1
        else:
            assert_encodes(encoder_of(result))
            result.to_json()
    assert refused > 125


def test_saving_under_another_formats_name_writes_json_and_warns(tmp_path):
    encoder = load_result(SAMPLES / "encoder.json")
    with pytest.warns(InputWarning, match=r"\.export\('stim'\)"):
        encoder.save(tmp_path / "x.stim")
    assert load_result(tmp_path / "x.stim") == encoder


def test_the_figures_of_another_noise_model_do_not_keep_a_file_shut():
    encoder = compile_encoder("steane", "ibm-fez", method="standard-form")
    record = encoder.to_dict() | {"lower_bound": 1}
    record["metrics"]["expected_faults"] *= 2
    with pytest.warns(InputWarning, match="noise model gives"):
        loaded = result_from_dict(record)
    assert (loaded.metrics, loaded.history.lower_bound) == (encoder.metrics, 1)
