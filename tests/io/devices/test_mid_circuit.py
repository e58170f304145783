"""What each chip can do in mid-circuit, how long that takes, and what its T2 means."""

from pathlib import Path

import pytest

from qcompile import Device, load_device
from qcompile.io.devices.loading import chip_names
from tests.backends.braket_documents import capabilities
from tests.io.devices.test_vendor_devices import CHARACTERIZATION, iqm_architecture


def test_the_bundled_chips():
    chips = list(map(load_device, chip_names()))
    assert {chip.name: chip.mid_circuit for chip in chips if len(chip.mid_circuit) < 2} == {
        **dict.fromkeys(["google-sycamore", "ibm-berlin", "ibm-miami"], ("measure",)),
        **dict.fromkeys(["ionq-forte", "rigetti-ankaa-3", "rigetti-cepheus-1"], ()),
    }
    kinds = {"IBM": "echo", "Google": "derived", "IQM": "ramsey", "Rigetti": "ramsey", "IonQ": "", "Quantinuum": ""}
    for chip in chips:
        assert chip.to_dict().get("t2_kind", "") == kinds[chip.vendor]
        assert ("t2" in chip.source) == bool(chip.t2), chip.name


@pytest.mark.parametrize(("name", "reset"), [("Peekskill", True), ("Berlin", False)])
def test_ibms_back_end_and_files(name, reset):
    backend = getattr(pytest.importorskip("qiskit_ibm_runtime.fake_provider"), "Fake" + name)()
    configuration, properties = (Path(backend.dirname, f) for f in (backend.conf_filename, backend.props_filename))
    for device in map(load_device, (configuration, backend, properties, (configuration, properties))):
        assert device.mid_circuit == ("measure", "reset")[: 1 + reset]
        assert (device.durations.reset is not None) == (reset and device.has_calibration)
        assert device.t2_kind == ("echo" if device.t2 else "")


@pytest.mark.parametrize(("processor", "readout", "reset"), [("weber", 4e-6, None), ("willow_pink", 6e-7, 1.6e-7)])
def test_googles_specification(processor, readout, reset):
    device = Device.from_cirq(pytest.importorskip("cirq_google").engine.create_device_from_processor_id(processor))
    assert (device.durations.readout, device.durations.reset) == pytest.approx((readout, reset))
    assert ("reset" in device.mid_circuit) == bool(reset)


def test_iqm_resets_where_the_conditional_pulse_is_calibrated():
    architecture, document = iqm_architecture(), capabilities("iqm-garnet")
    assert load_device(architecture).mid_circuit == load_device(document).mid_circuit == ("measure",)
    architecture["gates"]["cc_prx"] = architecture["gates"]["prx"]
    document["paradigm"]["nativeGateSet"] += ["cc_prx", "measure_ff"]
    assert load_device(architecture).mid_circuit == load_device(document).mid_circuit == ("measure", "reset")


def test_chips_that_measure_only_at_the_end():
    trap = load_device(CHARACTERIZATION)
    assert (trap.mid_circuit, trap.durations.reset) == ((), 5e-5)
    assert load_device(capabilities("rigetti-cepheus-1")).mid_circuit == ()


@pytest.mark.parametrize("chip", ["iqm-emerald", "rigetti-ankaa-3", "rigetti-cepheus-1"])
def test_the_summary_says_when_waiting_is_left_out(chip, cli):
    said = cli("compile", "ZZ", "-d", chip, "--method", "standard-form")
    assert "waiting left out" in said.out + said.err
