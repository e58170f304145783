"""The quietest place on a chip for a shape whose wires and pairs each have a weight."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from qcompile._support.control import Control
from qcompile.hardware import graph
from qcompile.hardware.device import Device
from qcompile.mapping.placement.beam import Costs, cheapest_places
from qcompile.noise.model import NoiseModel
from qcompile.noise.weights import Weights

# Partial placements that are kept at each step. On chips of 100 qubits, more than 1,000 seldom find a better place.
_WIDTHS = {"fast": 256, "normal": 2048, "high": 8192}
# Wires times the chip's couplers, which is the size of the tables. A larger shape stays where it is.
_MOST_CELLS = 10**7


def can_move(num_wires: int, device: Device) -> bool:
    """Whether the chip's places differ in their noise, and are few enough to compare."""
    if not device.has_calibration or device.num_qubits is None:
        return False
    return num_wires * len(device.edges or range(device.num_qubits)) <= _MOST_CELLS


def quietest_embedding(
    shape: Weights,
    model: NoiseModel,
    known: Mapping[int, int],
    *,
    pinned: Sequence[int] = (),
    rigid: bool = False,
    effort: str = "normal",
    control: Control,
) -> dict[int, int]:
    """A qubit for each wire, with each pair on a working coupler, at the least cost found; `known` if none is cheaper.

    Args:
        shape: The wires, the pairs that must be coupled, and how much each of their error rates counts.
        known: Any valid place, such as the present one or that of `first_embedding`.
        pinned: Wires that stay where `known` has them.
        rigid: Also try the shape held together by all the couplers between its wires in `known`. A shape that fills
            its patch is hard to lay anew, and easy so.
    """
    device, wires, pairs = model.device, shape.wires, shape.pairs
    qubits = [qubit for qubit in range(device.num_qubits or 0) if device.works(qubit)]
    site_of, index = ({qubit: at for at, qubit in enumerate(listed)} for listed in (qubits, wires))
    on_site = np.array(list(wires.values())) @ np.array([model.qubit(qubit) for qubit in qubits]).T
    sites = [site_of[known[wire]] for wire in wires]
    pins = list(dict.fromkeys(index[wire] for wire in pinned))
    for wire in pins:
        own = on_site[wire, sites[wire]]
        on_site[wire], on_site[:, sites[wire]] = np.inf, np.inf
        on_site[wire, sites[wire]] = own

    if device.is_all_to_all:
        sites = _assignment(on_site, sites)
    else:
        weights = {(index[a], index[b]): weight for (a, b), weight in pairs.items()}
        couplers = [{site_of[b]: model.gate(a, b) for b in device.neighbours[a]} for a in qubits]
        sites = cheapest_places(Costs(on_site, weights, couplers), pins, sites, _WIDTHS[effort], control)
        wire_on = {known[wire]: index[wire] for wire in wires}
        patch = graph.subgraph(device.neighbours, wire_on)
        unused = ((wire_on[a], wire_on[b]) for a in patch for b in patch[a] if a < b)
        held = {pair: 0.0 for pair in unused if pair[::-1] not in weights} | weights
        if rigid and len(held) > len(weights):
            sites = cheapest_places(Costs(on_site, held, couplers), pins, sites, _WIDTHS[effort], control)
    return {wire: qubits[site] for wire, site in zip(wires, sites, strict=True)}


def _assignment(on_site: NDArray[np.float64], present: list[int]) -> list[int]:
    """Where every pair is coupled alike, only the qubits differ."""
    cost = on_site[range(len(present)), present].sum()
    if cost <= on_site.min(axis=1).sum() * (1 + 1e-9):
        return present
    from scipy.optimize import linear_sum_assignment

    wires, sites = linear_sum_assignment(on_site)
    return sites.tolist() if on_site[wires, sites].sum() < cost * (1 - 1e-9) else present
