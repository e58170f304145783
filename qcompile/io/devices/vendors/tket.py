"""A device from a pytket architecture or back end."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations
from typing import Any, NamedTuple

from qcompile._support.limits import MAX_COUPLERS, MAX_DEVICE_QUBITS, check_limit
from qcompile._support.text import printable
from qcompile.errors import InvalidDeviceError, quoted
from qcompile.hardware.device import Device
from qcompile.hardware.timing import Durations
from qcompile.io.devices.vendors.common import (
    abilities,
    couplers,
    expecting,
    figure,
    figures,
    labels_unless_indices,
    mean,
    qubit_fields,
    times,
    typical,
)

_TWO_QUBIT_GATES = {"CZ": "cz", "ECR": "ecr", "ZZMax": "zz", "ZZPhase": "zzphase", "ISWAPMax": "iswap", "CX": "cx"}
_ONE_QUBIT_GATES = {
    ("SX", "X", "Rz"): ("rz", "sx", "x"),
    ("GPI2", "GPI"): ("gpi", "gpi2"),
    ("PhasedX", "Rz"): ("u1q", "rz"),
    ("PhasedX",): ("prx",),
    ("Rx", "Rz"): ("rx", "rz"),
}
"""pytket's names, the pulse whose error stands for the qubit first, and ours."""


def from_tket(source: Any) -> Device:
    """Read an `Architecture`, a `FullyConnected`, a `BackendInfo` or a `Backend`.

    Couplers are two-way, as pytket's routing takes them, unless the back end's gate is ECR or CX.
    """
    with expecting("a pytket Architecture, or a BackendInfo or Backend that has one", source):
        info = getattr(source, "backend_info", source)
        architecture = getattr(info, "architecture", info)
        nodes, links = sorted(architecture.nodes), getattr(architecture, "coupling", None)
        bare = _architecture(nodes, links, f"pytket's {type(source).__name__}")
        return bare if info is architecture else _with_backend_info(bare, info, nodes, links)


def from_tket_document(document: Mapping[Any, Any]) -> Device | None:
    """Read the `to_dict()` of an architecture or of a `BackendInfo`."""
    if "architecture" in document and "gate_set" in document:
        from pytket.backends.backendinfo import BackendInfo

        with expecting("pytket's BackendInfo as a dict", document):
            _architecture_document(document["architecture"])  # pytket knows no limits.
            return from_tket(BackendInfo.from_dict(dict(document)))
    if "links" in document or set(document) == {"nodes"}:
        with expecting("pytket's Architecture as a dict", document):
            return _architecture_document(document)
    return None


class _Node(NamedTuple):
    """Sorts and prints like pytket's."""

    reg_name: str
    place: tuple[int, ...]

    def __str__(self) -> str:
        return self.reg_name + (str(list(self.place)) if self.place else "")


def _architecture_document(document: Mapping[Any, Any]) -> Device:
    def node(written: Any) -> _Node:
        register, place = written
        if not isinstance(register, str) or not all(type(part) is int and part >= 0 for part in place):
            raise InvalidDeviceError(f'{quoted(written)} is not a node of pytket, such as ["node", [0]].')
        return _Node(printable(register), tuple(place))

    links = [tuple(map(node, link["link"])) for link in document["links"]] if "links" in document else None
    check_limit(len(links or ()), MAX_COUPLERS, "couplers", "the architecture")
    nodes = {*map(node, document.get("nodes", ())), *(end for link in links or () for end in link)}
    check_limit(len(nodes), MAX_DEVICE_QUBITS, "qubits", "the architecture")
    return _architecture(sorted(nodes), links, "pytket's Architecture")


def _architecture(nodes: list[Any], links: Any, source: str) -> Device:
    index = {node: position for position, node in enumerate(nodes)}
    places = [node.place if isinstance(node, _Node) else node.index for node in nodes]
    numbered = all(len(place) == 1 for place in places) and (links is None or all(n.reg_name == "node" for n in nodes))
    return Device(
        name="tket-architecture",
        num_qubits=len(nodes),
        labels=labels_unless_indices([place[0] for place in places] if numbered else nodes),
        source=source,
        **({} if links is None else couplers({(index[a], index[b]): None for a, b in links}, symmetric=True)),
    )


def _with_backend_info(device: Device, info: Any, nodes: list[Any], links: Any) -> Device:
    index = {node: position for position, node in enumerate(nodes)}
    offered = {gate.name for gate in info.gate_set}
    family = next((names for names in _ONE_QUBIT_GATES if offered.issuperset(names)), ())
    gate = next((name for name in _TWO_QUBIT_GATES if name in offered and family), "")

    def error(by_gate: Any, averaged: Any, where: Any, name: str) -> Any:
        own = {kind.name: value for kind, value in (by_gate or {}).get(where, {}).items()}
        return own.get(name, (averaged or {}).get(where))

    def readout(node: Any) -> Any:
        matrix = (info.all_readout_errors or {}).get(node)
        return mean(matrix[0][1], matrix[1][0]) if matrix else (info.averaged_readout_errors or {}).get(node)

    # Quantinuum publishes one figure of each kind for the whole machine.
    specs = info.misc.get("noise_specs") or {}
    spam = specs.get("spam_error", {})
    pulse = family[0] if family else ""
    one_way = gate in ("ECR", "CX") and links is not None
    if links is None and (info.all_edge_gate_errors or info.averaged_edge_gate_errors):
        links = list(combinations(nodes, 2))
    pairs = {
        (index[a], index[b]): error(info.all_edge_gate_errors, info.averaged_edge_gate_errors, (a, b), gate)
        for link in links or ()
        for a, b in ([link] if one_way else [link, link[::-1]])
    }
    return replace(
        device,
        name=info.device_name or info.name,
        vendor="Quantinuum" if info.name.startswith("Quantinuum") else "",
        two_qubit_gate=_TWO_QUBIT_GATES.get(gate, ""),
        one_qubit_gates=_ONE_QUBIT_GATES.get(family, ()),
        two_qubit_error=figure(specs.get("2q_gate_error", {}).get("p2")),
        **qubit_fields(
            pulses=figures(error(info.all_node_gate_errors, info.averaged_node_gate_errors, n, pulse) for n in index)
            or [specs.get("1q_gate_error", {}).get("p1")] * len(index),
            readouts=figures(map(readout, index)) or [mean(spam.get("p_meas_0"), spam.get("p_meas_1"))] * len(index),
            working=[True] * len(index),
        ),
        mid_circuit=abilities(
            measure=info.supports_midcircuit_measurement, reset=info.supports_reset or "Reset" in offered
        ),
        idle_error=figure(specs.get("memory_error", {}).get("memory_error")),
        **_times(info.misc.get("characterisation") or {}, nodes, pulse, gate),
        calibrated=specs.get("date", ""),
        **({} if links is None else couplers(pairs, gate.lower(), symmetric=not one_way)),
    )


def _times(characterisation: Mapping[str, Any], nodes: list[Any], pulse: str, gate: str) -> dict[str, Any]:
    """The extensions for IBM's and Rigetti's chips state no unit, and differ by version. A time's size tells it."""

    def coherence(key: str) -> tuple[float | None, ...]:
        known = dict(characterisation.get(key) or ())
        found = times(known.get(node.index[0]) for node in nodes) if known else ()
        return times((time or 0) / 1e6 for time in found) if (typical(found) or 0) > 1 else found

    def duration(name: str) -> float | None:
        listed = characterisation.get("GateTimes")
        found = typical(entry[2] for entry in listed if entry[0] == name.lower()) if isinstance(listed, list) else None
        return found / 1e9 if found and found > 1 else found

    durations = Durations(
        one_qubit=duration(pulse), two_qubit=duration(gate), readout=duration("measure"), reset=duration("reset")
    )
    return {"t1": coherence("t1times"), "t2": coherence("t2times"), "durations": durations}
