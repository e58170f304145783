"""A device from IQM's quantum architecture, and what IQM's Qiskit back ends add to their target."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from qcompile._support.limits import MAX_DEVICE_QUBITS, check_limit
from qcompile.hardware.device import DEAD, Device
from qcompile.hardware.timing import Durations
from qcompile.io.devices.vendors.common import abilities, couplers, expecting, figures, mean, refuse_resonators, times


def from_iqm(architecture: Any) -> Device:
    """Read a static or dynamic quantum architecture."""
    with expecting("IQM's static or dynamic quantum architecture", architecture):
        return _architecture(architecture.model_dump())


def from_iqm_document(document: Mapping[Any, Any]) -> Device | None:
    if not {"computational_resonators", "calibration_set_id"} & set(document):
        return None
    with expecting("IQM's static or dynamic quantum architecture", document):
        return _architecture(document)


def resonators_of(backend: Any) -> Iterable[str]:
    """Those of a Qiskit back end or target of IQM's; none for any other."""
    architecture = getattr(backend, "architecture", None) or getattr(backend, "iqm_dqa", None)
    return getattr(architecture, "computational_resonators", ())


def with_iqm_details(device: Device, backend: Any) -> Device:
    """IQM leaves an uncalibrated qubit out of its target, so only the back end knows each index's name."""
    names = getattr(backend, "physical_qubits", None)
    # Under this name, Qiskit's own targets list their indices, and IBM's back ends have a count.
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        return device
    device = replace(device, vendor="IQM", labels=tuple(names), t2_kind="ramsey" if device.t2 else "")
    return _with_error_profile(device, backend.error_profile) if hasattr(backend, "error_profile") else device


def _architecture(document: Mapping[Any, Any]) -> Device:
    refuse_resonators(document.get("computational_resonators") or ())
    names = list(document["qubits"])
    check_limit(len(names), MAX_DEVICE_QUBITS, "qubits", "the architecture")
    index = {name: position for position, name in enumerate(names)}

    def loci(gate: str) -> set[tuple[str, ...]]:
        implementations = document["gates"].get(gate, {}).get("implementations", {})
        return {tuple(locus) for found in implementations.values() for locus in found["loci"]}

    dynamic = "gates" in document
    links = loci("cz") if dynamic else document["connectivity"]
    working = loci("prx") & loci("measure") if dynamic else {(name,) for name in names}
    return Device(
        name="iqm-architecture",
        vendor="IQM",
        num_qubits=len(names),
        two_qubit_gate="cz",
        one_qubit_gates=("prx",),
        labels=tuple(names),
        qubit_errors=figures(None if (name,) in working else DEAD for name in names),
        # A reset is a measurement and a conditional pulse.
        mid_circuit=abilities(reset=not dynamic or working <= loci("cc_prx") | loci("reset")),
        source="IQM's quantum architecture",
        **couplers({(index[a], index[b]): None for a, b in links}, symmetric=True),
    )


def _with_error_profile(device: Device, profile: Any) -> Device:
    """A fake back end's gate is a depolarizing channel and relaxation. We add their average infidelities."""
    names = device.labels
    pulse, gate = profile.single_qubit_gate_durations["prx"], profile.two_qubit_gate_durations["cz"]
    pulses = profile.single_qubit_gate_depolarizing_error_parameters["prx"]
    gates = {frozenset(pair): p for pair, p in profile.two_qubit_gate_depolarizing_error_parameters["cz"].items()}

    def relaxation(name: str, nanoseconds: float) -> float:
        return float(nanoseconds / (6 * profile.t1s[name]) + nanoseconds / (3 * profile.t2s[name]))

    def gate_error(a: str, b: str) -> float:
        return float(3 / 4 * gates[frozenset((a, b))] + 6 / 5 * (relaxation(a, gate) + relaxation(b, gate)))

    return replace(
        device,
        edge_errors=figures(gate_error(names[a], names[b]) for a, b in device.edges or ()),
        qubit_errors=figures(
            pulses[name] / 2 + relaxation(name, pulse) if device.works(q) else DEAD for q, name in enumerate(names)
        ),
        readout_errors=figures(mean(*profile.readout_errors[name].values()) for name in names),
        t1=times(profile.t1s[name] / 1e9 for name in names),
        t2=times(profile.t2s[name] / 1e9 for name in names),
        durations=Durations(one_qubit=pulse / 1e9, two_qubit=gate / 1e9),
    )
