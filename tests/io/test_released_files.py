"""Files as the unchanged code of release 0.2.0 saved them open whole. Add samples, but never change these."""

import json
import shutil
from pathlib import Path

import pytest

from qcompile import InputWarning, compare, load_code, load_device, load_result
from qcompile.io.results import encoder_of
from tests.judge import assert_encodes
from tests.order_judge import assert_prepares

SAMPLES = Path(__file__).parents[1] / "results" / "release-0.2"

pytestmark = pytest.mark.filterwarnings("error::qcompile.InputWarning")


def samples(*patterns):
    paths = [path for pattern in patterns for path in sorted(SAMPLES.glob(pattern))]
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


@samples("encoder*.json", "decoder*.json", "experiment*.json", "sweep/*.json")
def test_a_result_opens_with_every_field_and_figure(path):
    result, saved = load_result(path), json.loads(path.read_text())
    kind = "encoder" if path.parent.name == "sweep" else path.stem.partition("-")[0]
    assert type(result).__name__.lower() == kind
    if "fault_tolerance" in saved:
        assert_prepares(encoder_of(result), saved["fault_tolerance"]["order"])
    else:
        assert_encodes(encoder_of(result))
    written = json.loads(result.to_json())
    assert written.pop("metrics") == pytest.approx(saved.pop("metrics"))
    assert written == saved
    assert result.to_stim().num_qubits


def test_a_result_on_a_qubit_whose_readout_is_dead_opens_with_a_warning(cli):
    path = SAMPLES / "unread-qubit.json"
    with pytest.warns(InputWarning, match="qubit.s. 1 of deaf, whose readout is dead"):
        result = load_result(path)
    assert_encodes(result.encoder)
    written, saved = json.loads(result.to_json()), json.loads(path.read_text())
    assert written.pop("metrics") == pytest.approx(saved.pop("metrics"))
    assert written == saved
    for command in (["verify"], ["export", "-f", "qasm3"], ["simulate", "--shots", 100], ["draw"]):
        assert "readout is dead" in cli(*command, path).err
    assert not load_device(saved["device"]).works(1)


@samples("code*.json")
def test_a_code_opens_whole(path):
    assert load_code(path).to_dict() == json.loads(path.read_text())


@samples("device*.json")
def test_a_device_opens_whole(path):
    device = load_device(path)
    assert device.to_json() == path.read_text()
    assert (device.mid_circuit, device.durations.reset) == (("measure", "reset"), None)


def test_a_sweep_goes_on_in_a_released_folder_and_leaves_its_cells_alone(tmp_path):
    """A cell is reused only by the software that made it, since another release may find another circuit."""
    folder = shutil.copytree(SAMPLES / "sweep", tmp_path / "sweep")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    code, device = SAMPLES / "code-subsystem.json", SAMPLES / "device-trap.json"
    [row] = compare(code, device, methods="standard-form", state="0", results=folder, jobs=1)
    assert row["status"] == "ok"
    assert {path: path.read_bytes() for path in before} == before
