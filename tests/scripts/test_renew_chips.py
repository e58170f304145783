from dataclasses import replace

import pytest

from qcompile import load_device
from qcompile.io.devices.loading import chip_names
from scripts.renew_chips import CHIPS, main


def test_every_chip_is_renewed_unless_its_data_comes_from_braket():
    assert {name for name in chip_names() if "Braket" not in load_device(name).source} == set(CHIPS)


@pytest.mark.parametrize(
    ("name", "module"),
    [
        ("ibm-berlin", "qiskit_ibm_runtime"),
        ("google-sycamore", "cirq_google"),
        ("quantinuum-h2-2", "pytket.extensions.quantinuum"),
    ],
)
def test_an_outdated_chip_is_written_anew_and_stays_withdrawn(name, module, tmp_path):
    pytest.importorskip(module)
    chip, path = replace(load_device(name), withdrawn=True), tmp_path / f"{name}.json"
    replace(chip, readout_errors=()).save(path)
    assert main([name], tmp_path) == 0
    assert replace(load_device(path), source=chip.source) == chip


def test_a_check_writes_nothing(tmp_path):
    pytest.importorskip("pytket.extensions.quantinuum")
    assert (main(["--check", "quantinuum-h2"], tmp_path), list(tmp_path.iterdir())) == (1, [])


def test_the_list_marks_withdrawn_chips(cli):
    marked = {line.split()[0] for line in cli("devices").out.splitlines() if line.rstrip().endswith("retired")}
    assert marked == {"ibm-sherbrooke", "ibm-torino", "rigetti-ankaa-3"}
