"""Payloads with rounds, judged by each vendor's reader, validator and simulator. IQM's is in `isolated/`."""

from dataclasses import replace
from importlib.metadata import EntryPoint

import cirq
import pytest
import stim
from pytket import Circuit as TketCircuit
from pytket import OpType
from pytket.passes import AutoRebase
from pytket.qasm import circuit_from_qasm_str, circuit_to_qasm_str
from qcompile.backends import google, ibm

from qcompile import Experiment, InputError, load_device
from qcompile.ir import backend
from qcompile.ir.backend import Backend
from qcompile.ir.program import Measure, Program, Repeat
from qcompile.native import instructions, operations
from tests.backends.contract import encoder_for
from tests.backends.google_sdk import deserialized, grid_device
from tests.backends.ibm_sdk import aer, qasm3_import, validated
from tests.backends.quantinuum_sdk import backend as quantinuum
from tests.backends.rounds import Stated, on_chip, repetition, samples

qasm2 = pytest.importorskip("qiskit.qasm2")

LISTER = Backend(write=lambda program, native: f"{program.circuit} -> {program.measured}")
ABLE = Backend(write=lambda program, native: str([i.bits for i in instructions(program) if i.bits]), mid_circuit=True)


def run_qiskit(circuit):
    """On the wires that are used alone, with the gates that a file defines written out."""
    from qiskit import QuantumCircuit

    used = sorted({circuit.find_bit(q).index for gate in circuit.data for q in gate.qubits})
    small = QuantumCircuit(len(used), circuit.num_clbits)
    for gate in circuit.data:
        wires = [used.index(circuit.find_bit(q).index) for q in gate.qubits]
        small.append(gate.operation, wires, [circuit.find_bit(bit).index for bit in gate.clbits])
    small = small.decompose(["ecr", "prx", "u1q", "phased_xz", "zz", "sqrt_iswap", "xx_plus_yy"])
    (outcome,) = aer.AerSimulator(max_parallel_threads=1).run(small, shots=4).result().get_counts()
    return [int(bit) for bit in reversed(outcome)]


def run_cirq(circuit):
    found = cirq.Simulator(seed=1).run(circuit, repetitions=2).measurements
    first, second = ([int(bit) for key in sorted(found) for bit in found[key][shot]] for shot in (0, 1))
    assert first == second
    return first


@pytest.mark.parametrize("chip", ["ibm-boston", "ibm-miami", "ibm-sherbrooke"])
def test_ibm_takes_rounds(chip):
    for result, records in samples(chip, range(2)):
        assert run_qiskit(validated(qasm3_import.parse(result.export("ibm")), chip)) == records
        assert run_qiskit(validated(result.to_qiskit(), chip)) == records


@pytest.mark.parametrize("decouple", [False, True])
@pytest.mark.parametrize("chip", ["google-willow", "google-sycamore"])
def test_google_takes_rounds(chip, decouple):
    for result, records in samples(chip, [2]):
        circuit = deserialized(result.export("google", decouple=decouple))
        grid_device(chip).validate_circuit(circuit)
        assert run_cirq(circuit) == records


def test_quantinuum_takes_rounds():
    for result, records in samples("quantinuum-h2", [3]):
        circuit = circuit_from_qasm_str(result.export("quantinuum"))
        assert quantinuum("H2-1").valid_circuit(circuit)
        assert quantinuum("H2-1").valid_circuit(result.to_quantinuum())
        shots = quantinuum("H2-1LE").run_circuit(circuit, n_shots=2, seed=1).get_shots()
        assert shots.tolist() == [records] * 2


@pytest.mark.parametrize(
    ("seed", "chip", "native"),
    [(4, "all-to-all", True), (5, "iqm-garnet", True), (6, "ibm-fez", False), (7, "quantinuum-h2", True)],
)
def test_the_generic_formats_take_rounds(seed, chip, native):
    for result, records in samples(chip, [seed]):
        text = {name: result.export(name, native=native) for name in ("stim", "cirq", "qasm2", "qasm3")}
        assert stim.Circuit(text["stim"]).compile_sampler().sample(2).tolist() == [records] * 2
        assert run_cirq(cirq.read_json(json_text=text["cirq"])) == records
        assert run_qiskit(qasm2.loads(text["qasm2"])) == records
        assert run_qiskit(qasm3_import.parse(text["qasm3"])) == records
        assert run_qiskit(result.to_qiskit(native=native)) == records
        tket = TketCircuit.from_dict(result.to_tket(native=native).to_dict())
        tket.flatten_registers()
        AutoRebase({OpType.CX, OpType.U3}).apply(tket)
        legacy = qasm2.LEGACY_CUSTOM_INSTRUCTIONS
        assert run_qiskit(qasm2.loads(circuit_to_qasm_str(tket), custom_instructions=legacy)) == records


def test_layers_stay_apart_and_each_readout_has_its_key():
    circuit = on_chip(repetition(resets=True), "google-willow").to_cirq()
    long = [moment for moment in circuit if not isinstance(moment.operations[0].gate, cirq.PhasedXZGate)]
    kinds = [{type(op.gate).__name__[0] for op in moment} for moment in long]
    assert kinds == [{"C"}, {"C"}, {"M"}, {"R"}] * 2 + [{"M"}]
    assert [cirq.measurement_key_names(moment) for moment in long if cirq.is_measurement(moment)] == [
        {"c000"}, {"c001"}, {"c002"}
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("chip", "format", "resets", "message"),
    [
        ("ibm-miami", "ibm", True, "ibm-miami cannot reset.*such as ibm-boston"),
        ("ionq-forte", "qasm3", False, "ionq-forte cannot measure.*such as"),
        ("iqm-garnet", "braket", False, "braket cannot measure in mid-circuit.*that can: cirq, iqm, qasm2"),
        ("all-to-all", "ionq", False, "ionq cannot measure in mid-circuit.*quantinuum"),
    ],
)
def test_what_cannot_run_rounds_refuses_and_names_what_can(chip, format, resets, message):
    with pytest.raises(InputError, match=message):
        on_chip(repetition(resets=resets), chip).export(format)


def test_resets_at_the_ends_need_nothing_of_chip_or_format():
    bell = "R 0 1\nTICK\nH 0\nTICK\nCX 0 1\nTICK\nMRX 1 0"
    assert "reset" not in on_chip(bell, "ibm-miami").export("ibm")
    text = on_chip(bell, "iqm-garnet").export("braket")
    assert "reset" not in text
    assert text.partition("}")[2].count("measure") == 2


def test_another_packages_back_end_gets_rounds_only_if_it_declares_that_it_can(monkeypatch):
    entries = {name: EntryPoint(name, f"{__name__}:{name}", "qcompile.backends") for name in ("LISTER", "ABLE")}
    monkeypatch.setattr(backend, "_entry_points", lambda: entries)
    result = on_chip(repetition(resets=False), "all-to-all")
    with pytest.raises(InputError, match=r"LISTER cannot measure in mid-circuit.*can: ABLE"):
        result.export("LISTER")
    assert result.export("ABLE") == "[range(0, 2), range(2, 4), range(4, 7)]"
    assert on_chip("R 0 1\nCX 0 1\nTICK\nM 1", "all-to-all").export("LISTER") == "CX 0 1 -> (1,)"
    with pytest.raises(InputError, match="no list of gates"):
        operations(result.program(), True)


def test_the_providers_limits_hold(monkeypatch):
    many = Program.from_body([Repeat(2286, (Measure(tuple(range(56))),))], load_device("quantinuum-h2"))
    with pytest.raises(InputError, match="128,016 measurements, and Quantinuum takes at most 128,000"):
        Stated(many).export("quantinuum")
    for module, limit, chip, what in (
        (google, "_MOST_MOMENTS", "google-willow", "moments"),
        (google, "_MOST_BYTES", "google-willow", "bytes"),
        (ibm, "_MOST_CONTROL_INSTRUCTIONS", "ibm-fez", "control instructions"),
    ):
        with monkeypatch.context() as patch, pytest.raises(InputError, match=f"{what}.*at most 10\\. Use fewer"):
            patch.setattr(module, limit, 10)
            on_chip(repetition(resets=True), chip).export(chip.partition("-")[0])


def test_rounds_on_ibm_have_echoes_unless_they_are_turned_off():
    result = on_chip(repetition(resets=False), "ibm-boston")
    circuit, data = result.to_qiskit(), result.program().measured[-2]
    names = [gate.name for gate in circuit.data if gate.qubits == (circuit.qubits[data],) and gate.name != "rz"]
    assert names == ["delay", "x", "delay", "x", "delay"] * 2 + ["measure"]
    # Boston reads out for 2200 ns, and a pulse takes 32.
    assert [gate.params[0] for gate in circuit.data if gate.name == "delay"][:9:3] == [512, 1024, 512]
    assert "delay" in result.export("ibm")
    for format, options in (("ibm", {"decouple": False}), ("qasm3", {"native": False}), ("qasm2", {})):
        assert "delay" not in result.export(format, **options)
    assert result.export("stim") == result.export("stim", decouple=False)


@pytest.mark.parametrize(
    ("chip", "format", "native", "message"),
    [
        ("ibm-fez", "tket", True, "tket has no timing.*cirq, ibm, qasm3"),
        ("ibm-fez", "qasm3", False, "need native gates"),
        ("ibm-fez", "json", True, "a result file does not keep it"),
        ("quantinuum-h2", "qasm3", True, "states no durations"),
    ],
)
def test_echoes_that_cannot_be_timed_are_refused(chip, format, native, message):
    with pytest.raises(InputError, match=message):
        on_chip(repetition(resets=False), chip).export(format, native=native, decouple=True)


@pytest.mark.parametrize("chip", ["ibm-fez", "ibm-sherbrooke"])
def test_an_encoder_with_echoes_still_encodes(chip):
    experiment = Experiment(encoder_for("signed non-CSS", chip), "1", "undo")
    plain, echoed = experiment.to_qiskit(), validated(experiment.to_qiskit(decouple=True), chip)
    assert echoed.count_ops()["x"] > plain.count_ops().get("x", 0)
    assert run_qiskit(echoed) == run_qiskit(plain)


def test_rounds_keep_their_measurements():
    result = on_chip(repetition(resets=False), "all-to-all")
    with pytest.raises(InputError, match="nothing without its measurements"):
        result.to_cirq(measurements=False)
    assert replace(result.program(), name="other").body == result.program().body
