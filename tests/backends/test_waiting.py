"""A bare qubit's payload lasts as long as its memory's, by each vendor's own durations. IQM's is in `isolated/`."""

import cirq
import pytest

from qcompile import InputError, load_device
from tests.backends.google_sdk import cirq_google, grid_device
from tests.backends.ibm_sdk import qasm3_import, target_of, validated
from tests.backends.rounds import beside_bare


@pytest.mark.parametrize("decouple", [None, False])
def test_on_ibm(decouple):
    from qiskit.transpiler.passes import TimeUnitConversion

    batch, target = beside_bare(load_device("ibm-boston")), target_of("ibm-boston")
    texts = batch.files("ibm", decouple=decouple).values()
    memory, bare = (validated(qasm3_import.parse(text), "ibm-boston") for text in texts)
    long, waited = (TimeUnitConversion(target=target)(circuit).estimate_duration(target) for circuit in (memory, bare))
    assert waited == pytest.approx(long, rel=0.02)
    assert bare.count_ops().get("x", 0) == (0 if decouple is False else 2 * batch.first.rounds)
    names = [gate.name for gate in bare.data if gate.name in ("sx", "delay")]
    assert names[0] == names[-1] == "sx"  # It waits in the state +, not ahead of it.


@pytest.mark.parametrize("decouple", [None, True])
def test_on_google(decouple):
    device = grid_device("google-willow")

    def nanoseconds(operation):
        if isinstance(operation, cirq.CircuitOperation):
            return length(operation.circuit)
        if isinstance(operation.gate, cirq.WaitGate):
            return operation.gate.duration.total_nanos()
        return next(time for gates, time in device.metadata.gate_durations.items() if operation in gates).total_nanos()

    def length(circuit):
        return sum(max(map(nanoseconds, moment)) for moment in circuit)

    job = beside_bare(load_device("google-willow")).to_google(decouple=decouple)
    memory, bare = (circuit for _, _, circuit in cirq_google.CIRCUIT_SERIALIZER.deserialize_multi_program(job))
    device.validate_circuit(bare)
    assert length(bare) == pytest.approx(length(memory), rel=0.05)
    assert not cirq.Simulator().run(bare, repetitions=5).measurements["c000"].any()


@pytest.mark.parametrize("format", ["stim", "qasm2", "tket"])
def test_a_format_without_timing_refuses(format):
    with pytest.raises(InputError, match="cannot make a bare qubit wait"):
        beside_bare(load_device("ibm-boston")).export(format)


def test_plain_gates_wait_too():
    assert "delay[" in beside_bare(load_device("ibm-boston")).export("qasm3", native=False)["bare-r6.qasm"]
