"""What each fault of a schedule does, by one sweep from its end to its start.

A fault's effect is a mask of the watched operators that it flips. Effects add by exclusive or.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import stim
from numpy.typing import NDArray

from qcompile.native.gate_sets import Operation
from qcompile.noise.model import NoiseModel
from qcompile.noise.schedule import PULSES, WAIT

Masks = NDArray[Any]
"""Of 64-bit integers, or of Python's integers where more operators are watched."""

_LEAST_FIDELITY = 1e-12
"""Keeps the rate of a channel that randomizes completely finite."""


class Sites(NamedTuple):
    """The places where one kind of fault occurs.

    Attributes:
        qubits: A row for each place.
        effects: A row for each place, with the effect of each Pauli: X, Z, Y on one qubit, or the 15 on two.
        layers: For waits, the length of each.
    """

    qubits: NDArray[np.int64]
    effects: Masks
    layers: NDArray[np.int64]


class CircuitSites(NamedTuple):
    gates: Sites
    pulses: Sites
    waits: Sites


class Faults(NamedTuple):
    """Independent faults. Each occurs a Poisson number of times, so the rates of faults with one effect add up."""

    effects: Masks
    rates: NDArray[np.float64]

    @property
    def probabilities(self) -> NDArray[np.float64]:
        """The chance that each occurs an odd number of times."""
        return -np.expm1(-2 * self.rates) / 2


def as_masks(values: Sequence[Any], bits: int) -> Masks:
    return np.array(values, dtype=np.int64 if bits < 64 else object)


def trace(steps: Sequence[Operation], at_end: Mapping[int, tuple[int, int]], bits: int) -> CircuitSites:
    """Find every fault's effect, given that of an X and of a Z on each watched qubit after the last step."""
    effect = dict(at_end)
    gates, pulses, waits = [], [], []
    for name, qubits, layers in reversed(steps):
        x, z = effect.get(qubits[0], (0, 0))
        if len(qubits) == 2:
            other_x, other_z = effect.get(qubits[1], (0, 0))
            gates.append((*qubits, 0, x, z, other_x, other_z))
            if name == "CZ":
                effect[qubits[0]], effect[qubits[1]] = (x ^ other_z, z), (other_x ^ z, other_z)
            else:
                first, second = (0, x, x ^ z, z), (0, other_x, other_x ^ other_z, other_z)
                x, z, other_x, other_z = (first[a] ^ second[b] for a, b in _images(name))
                effect[qubits[0]], effect[qubits[1]] = (x, z), (other_x, other_z)
        elif name == WAIT:
            waits.append((qubits[0], int(layers[0]), x, z))
        else:
            if name in PULSES:
                pulses.append((qubits[0], 0, x, z))
            letters, ((of_x,), (of_z,)) = (0, x, x ^ z, z), _images(name)
            effect[qubits[0]] = letters[of_x], letters[of_z]
    return CircuitSites(_sites(gates, 2, bits), _sites(pulses, 1, bits), _sites(waits, 1, bits))


def circuit_faults(sites: CircuitSites, model: NoiseModel) -> tuple[Faults, Faults]:
    """The faults of the gates, pulses included, and those of waiting."""
    gates, pulses, waits = sites
    gate_errors = np.array([model.gate(a, b) for a, b in gates.qubits.tolist()])
    pulse_errors = np.array([model.qubit(qubit).pulse for (qubit,) in pulses.qubits.tolist()])
    of_gates = Faults(gates.effects.ravel(), np.repeat(_decay(gate_errors * 16 / 15) / 16, 15))
    of_pulses = Faults(pulses.effects.ravel(), np.repeat(_decay(pulse_errors * 4 / 3) / 4, 3))
    of_layers = waiting_rates(model, waits.qubits[:, 0].tolist())
    of_waits = Faults(waits.effects.ravel(), (of_layers * waits.layers[:, None]).ravel())
    return joined(of_gates, of_pulses), of_waits


def waiting_rates(model: NoiseModel, qubits: Sequence[int]) -> NDArray[np.float64]:
    """For each of these qubits, the rates of X, Z and Y in one layer of waiting."""
    xy, z = np.array([model.qubit(qubit)[1:3] for qubit in qubits]).reshape(-1, 2).T
    flips = _decay(4 * xy) / 4
    return np.stack([flips, np.maximum(0, _decay(2 * (xy + z)) / 2 - flips), flips], axis=1)


def with_chances(effects: Masks, probabilities: Sequence[float]) -> Faults:
    """Faults that occur once or not at all, such as a wrong bit. Beyond 1/2 they count as a coin toss."""
    return Faults(effects, _decay(2 * np.array(probabilities, dtype=float)) / 2)


def joined(*parts: Faults) -> Faults:
    return Faults(np.concatenate([part.effects for part in parts]), np.concatenate([part.rates for part in parts]))


def merged(faults: Faults) -> Faults:
    """One fault for each effect, in ascending order, without those that do nothing or never occur."""
    harmful = (faults.effects != 0) & (faults.rates > 0)
    effects, index = np.unique(faults.effects[harmful], return_inverse=True)
    return Faults(effects, np.bincount(index, faults.rates[harmful]).astype(np.float64))


def _decay(loss: NDArray[np.floating[Any]]) -> NDArray[np.float64]:
    """The exponent by which a channel shrinks an expectation, from the share that it takes away."""
    exponent: NDArray[np.float64] = -np.log1p(-np.minimum(loss, 1 - _LEAST_FIDELITY))
    return exponent


def _sites(rows: Sequence[tuple[int, ...]], width: int, bits: int) -> Sites:
    """From rows of the qubits, the layers, and the effects of X and Z on each qubit."""
    table = as_masks(rows, bits).reshape(len(rows), 3 * width + 1)
    products = np.zeros((len(rows), 1), dtype=table.dtype)
    for column in range(width + 1, 3 * width + 1):
        products = np.hstack([products, products ^ table[:, column, None]])
    return Sites(table[:, :width].astype(np.int64), products[:, 1:], table[:, width].astype(np.int64))


@cache
def _images(name: str) -> tuple[tuple[int, ...], ...]:
    """What X and Z on each qubit become after a gate, as a letter of IXYZ for each qubit."""
    tableau = stim.Tableau.from_named_gate(name)
    return tuple(tuple(image(q)) for q in range(len(tableau)) for image in (tableau.x_output, tableau.z_output))
