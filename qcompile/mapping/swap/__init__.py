"""Routing that keeps the circuit's structure."""

from __future__ import annotations

from dataclasses import replace

from qcompile.control import Control
from qcompile.hardware.device import Device
from qcompile.ir.circuit import Circuit, Gate
from qcompile.ir.encoder import Encoder
from qcompile.mapping.fit import usable_regions
from qcompile.options import Options


def route_with_swaps(encoder: Encoder, device: Device, options: Options, control: Control) -> Encoder:
    """Swap along shortest paths."""
    import networkx as nx

    region = usable_regions(encoder.open_code, device, options)[0]
    placed = encoder.relabelled(dict(zip(encoder.qubits, options.outputs or region, strict=False)), device)
    if device.is_all_to_all:
        return placed
    graph, gates = nx.Graph(device.neighbours), []
    for gate in placed.circuit:
        if len(gate.qubits) == 1:
            gates.append(gate)
            continue
        path = nx.shortest_path(graph, *gate.qubits)
        swaps = [Gate("CX", p) for a, b in zip(path, path[1:-1], strict=False) for p in ((a, b), (b, a), (a, b))]
        gates += [*swaps, Gate(gate.name, tuple(path[-2:])), *swaps[::-1]]
    return replace(placed, circuit=Circuit(gates))
