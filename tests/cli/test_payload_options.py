"""--decouple, --no-measurements, and --noisy for rounds."""

import json
from pathlib import Path

import cirq
import pytest
import stim

from qcompile import load_result, noisy_circuit, place_circuit, verify_circuit

FLAGGED = str(Path(__file__).parents[1] / "results/version-1-noise-and-flags/encoder.json")


@pytest.fixture
def placed(tmp_path):
    circuit = stim.Circuit.generated("repetition_code:memory", distance=3, rounds=6)
    place_circuit(circuit, "ibm-boston").save(path := tmp_path / "placed.json")
    return str(path)


def pulses(text):
    return sum(len(op.targets_copy()) for op in stim.Circuit(text).flattened() if op.name == "DEPOLARIZE1")


def test_the_noisy_export_of_rounds_is_what_simulate_samples(cli, placed):
    echoed, plain = (cli("export", placed, "-f", "stim", "--noisy", *more).out for more in ((), ("--no-decouple",)))
    assert stim.Circuit(echoed) == noisy_circuit(load_result(placed))
    assert stim.Circuit(plain) == noisy_circuit(load_result(placed), decouple=False)
    assert "REPEAT" in plain
    assert pulses(echoed) - pulses(plain) == 2 * 3 * 5  # The data are measured beside the last round's checks.


def test_simulate_predicts_the_cost_of_the_pulses(cli, placed):
    def predicted(*options):
        report = json.loads(cli("simulate", placed, "--shots", "10", "-f", "json", *options).out)
        return sum(detector["predicted"] for detector in report["detectors"])

    assert predicted() == predicted("--decouple") > predicted("--no-decouple")


def test_the_payload_follows_the_option(cli, placed):
    assert "delay[" in cli("export", placed, "-f", "ibm").out
    assert "delay[" not in cli("export", placed, "-f", "ibm", "--no-decouple").out


def test_the_model_counts_an_encoders_echoes(cli, tmp_path):
    pytest.importorskip("qiskit")
    cli("compile", "steane", "-d", "ibm-fez", "--method", "standard-form", "-o", path := str(tmp_path / "e.json"))
    plain, echoed = (cli("export", path, "-f", "stim", "--noisy", *more).out for more in ((), ("--decouple",)))
    counts = [load_result(path).to_qiskit(decouple=flag).count_ops().get("x", 0) for flag in (False, True)]
    assert pulses(echoed) - pulses(plain) == counts[1] - counts[0] > 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--decouple", "-f", "json"), "a result file does not keep it"),
        (("--no-measurements",), "a result file does not keep it"),
        (("--decouple", "-f", "qasm2"), "qasm2 has no timing"),
        (("--decouple", "-f", "qasm3", "--clifford"), "need native gates"),
        (("--decouple", "-f", "qasm3", "-d", "quantinuum-h2"), "states no durations"),
    ],
)
def test_what_cannot_be_had_is_refused_before_the_search(cli, options, message):
    assert message in " ".join(cli("compile", "no-such-code", *options, status=2).err.split())


def test_a_flagged_preparation_goes_inside_a_users_program(cli):
    encoder = load_result(FLAGGED)
    assert "measure" not in cli("export", FLAGGED, "-f", "qasm3", "--no-measurements").out
    assert encoder.to_tket(measurements=False).n_bits == 0
    whole, bare = encoder.to_cirq(), encoder.to_cirq(measurements=False)
    assert not cirq.is_measurement(bare)
    bare.append(whole[-1])
    assert verify_circuit(bare, device=encoder.device).fault_tolerance.order == encoder.fault_tolerance.order
