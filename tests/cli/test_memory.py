"""`qcompile memory`, and what the other commands do with its result."""

import json
import sys
from pathlib import Path

import pytest
import stim

from qcompile import Code, Device, load_result
from tests.cycles import memory_of, surface_cycle

FAST = ("--effort", "fast", "--jobs", "1")


@pytest.fixture
def surface(cli):
    """Saves a memory of the surface code on a chip with this calibration, and gives the file's name."""

    def save(**calibration):
        checks, outputs, circuit = surface_cycle(3)
        chip = Device(name="chip", num_qubits=26, two_qubit_error=0.01, **calibration)
        memory_of(Code(checks, name="surface"), circuit, outputs, chip).save("memory.json")
        return "memory.json"

    return save


def labels(text):
    return [line[:17].strip() for line in text.splitlines()[1:] if line[:17].strip()]


def test_the_summary_leads_with_the_answer(cli):
    shown = cli("memory", "repetition-3", "--device", "ibm-boston", "--rounds", 3, *FAST, "-o", "memory.json").err
    assert labels(shown)[:4] == ["distance", "error per round", "round length", "logical lifetime"]
    assert "for its best qubit" in " ".join(shown.split())
    record = json.loads(Path("memory.json").read_text())
    assert (record["version"], record["memory"]["rounds_per_cycle"], record["experiment"]["rounds"]) == (2, 2, 3)


def test_a_chip_without_durations_has_no_length_and_no_lifetime(cli, surface):
    shown = cli("export", surface(idle_error=0.001)).out
    assert "understated" in shown and not {"round length", "logical lifetime"} & set(labels(shown))


def test_without_a_decoder_the_summary_says_what_to_install(cli, surface, monkeypatch):
    for name in ("pymatching", "tesseract_decoder", "ldpc"):
        monkeypatch.setitem(sys.modules, name, None)
    shown = " ".join(cli("export", surface()).out.split())
    assert "error per round not predicted" in shown and "qcompile-qec[decode]" in shown


def test_export_takes_rounds_and_a_state_and_keeps_the_cycle(cli, surface):
    name = surface()
    circuit = stim.Circuit(cli("export", name, "-f", "stim", "--rounds", 7, "--prepare", "-").out)
    assert (circuit.num_detectors, circuit.num_measurements) == (56, 7 * 8 + 9)
    cli("export", name, "--rounds", 7, "--prepare", "-", "-o", "other.json")
    other = load_result("other.json")
    assert (other.rounds, other.prepare, other.cycle) == (7, ("-",), load_result(name).cycle)


def test_verify_holds_a_memory_to_another_code_and_chip(cli, surface):
    name = surface()
    assert "3, proven" in cli("verify", name).out
    assert "not on a working coupler" in cli("verify", name, "--device", "line:26", status=1).err
    assert "disturbs the code" in cli("verify", name, "--code", "shor", status=1).err
    assert "no encoder" in cli("verify", name, "--inputs", 0, status=2).err
    assert "no encoder" in cli("export", name, "--decode", status=2).err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--device", "iqm-garnet", "--format", "braket"), "mid-circuit"),
        (("--device", "ibm-miami", "--reset"), "cannot reset"),
        (("--rounds", 0), "1 or more"),
        (("--postselect", 11), "more than the 10 round"),
    ],
)
def test_refusals(cli, arguments, message):
    assert message in cli("memory", "steane", *arguments, status=2).err
