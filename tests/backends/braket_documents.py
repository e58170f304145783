"""Braket capability documents, in the shape of Amazon's own, made from the bundled chips."""

from qcompile import load_device

_SCHEMA = "braket.device_schema."


def _header(name):
    return {"braketSchemaHeader": {"name": _SCHEMA + name, "version": "1"}}


def _figure(error, kind, **fields):
    """Rigetti's placeholder stands for a dead part."""
    fidelity, deviation = (0.5, 1.0) if error == 1 else (1 - error, 0.001)
    return {"fidelityType": {"name": kind}, "fidelity": fidelity, "standardError": deviation, **fields}


def capabilities(chip):
    device = load_device(chip)
    vendor = device.vendor.lower()
    numbers = [device.label(qubit).removeprefix("QB") for qubit in range(device.num_qubits)]
    graph = {number: [] for number in numbers} if device.edges else {}
    for a, b in device.edges or ():
        graph[numbers[a]].append(numbers[b])
        graph[numbers[b]].append(numbers[a])
    gates = [*device.one_qubit_gates, device.two_qubit_gate]
    action = "braket.ir.openqasm.program"
    results = [{"name": "Probability", "minShots": 1, "maxShots": 5000}]
    document = _header(f"{vendor}.{vendor}_device_capabilities") | {
        "service": _header("device_service_properties")
        | {"executionWindows": [], "shotsRange": [1, 5000], "updatedAt": f"{device.calibrated}T12:00:00+00:00"},
        "action": {
            action: {
                "version": ["1"],
                "actionType": action,
                "supportedOperations": gates,
                "supportedResultTypes": results,
            }
        },
        "deviceParameters": {},
        "paradigm": _header("gate_model_qpu_paradigm_properties")
        | {
            "connectivity": {"fullyConnected": device.is_all_to_all, "connectivityGraph": graph},
            "qubitCount": device.num_qubits,
            "nativeGateSet": [gate.upper() for gate in gates] if vendor == "ionq" else gates,
        },
    }
    if vendor == "ionq":
        means = {"1Q": device.qubit_errors[0], "2Q": device.two_qubit_error, "spam": device.readout_errors[0]}
        fidelity = {kind: {"mean": 1 - error} for kind, error in means.items()}
        provider = _header("ionq.ionq_provider_properties") | {"fidelity": fidelity, "timing": {"T1": 100, "T2": 1}}
        return document | {"provider": provider}
    time = {"value": 1e-5, "unit": "S"}
    qubits = {
        number: {
            "T1": time,
            "T2": time,
            "oneQubitFidelity": [
                _figure(0.99, "READOUT_ERROR_0_TO_1"),
                _figure(error, "SIMULTANEOUS_RANDOMIZED_BENCHMARKING"),
                _figure(readout, "READOUT"),
            ],
        }
        for number, error, readout in zip(numbers, device.qubit_errors, device.readout_errors, strict=True)
    }
    pairs = {
        f"{numbers[a]}-{numbers[b]}": {
            "twoQubitGateFidelity": [
                _figure(0.3, "SIMULTANEOUS_RANDOMIZED_BENCHMARKING", gateName="Two_Qubit_Clifford"),
                _figure(error, "INTERLEAVED_RANDOMIZED_BENCHMARKING", gateName=device.two_qubit_gate.upper()),
            ]
        }
        for (a, b), error in zip(device.edges, device.edge_errors, strict=True)
    }
    standardized = _header("standardized_gate_model_qpu_device_properties")
    return document | {"standardized": standardized | {"oneQubitProperties": qubits, "twoQubitProperties": pairs}}
