"""A cycle while it is searched for, and the circuit that it becomes."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import stim

from qcompile.mapping.memory.kernels.records import X, Y, Z
from qcompile.mapping.memory.target import Target, letter_of

Pin = tuple[int, int]
"""A qubit of the device, and a letter on it."""
Gate = tuple[Pin, Pin]
"""A controlled Pauli: a letter that anticommutes with one pin picks up the other pin."""

_NAMES = {X: "X", Y: "Y", Z: "Z"}
_EXCHANGED = (0, Z, X, Y)


@dataclass(frozen=True)
class Draft:
    """Two arms, each from where the code stands to a layer of measurements. The second may be empty.

    Attributes:
        x_spares: The spare qubits that stand in |+> beside the code. The others stand in |0>.
        distance, error: As the annealer rates them; 0 and a rough price if it cannot.
    """

    outputs: tuple[int, ...]
    arms: tuple[tuple[Gate, ...], tuple[Gate, ...]]
    x_spares: frozenset[int]
    distance: int = field(default=0, compare=False)
    error: float = field(default=math.inf, compare=False)

    @property
    def gates(self) -> tuple[Gate, ...]:
        return self.arms[0] + self.arms[1]

    @property
    def sites(self) -> tuple[int, ...]:
        """The outputs, then the spares."""
        return tuple(dict.fromkeys([*self.outputs, *(site for gate in self.gates for site, _ in gate)]))

    def moved(self, place: Mapping[int, int]) -> Draft:
        first, second = (tuple(((place[a], p), (place[b], q)) for (a, p), (b, q) in arm) for arm in self.arms)
        x_spares = frozenset(place[site] for site in self.x_spares if site in place)
        return replace(
            self, outputs=tuple(map(place.__getitem__, self.outputs)), arms=(first, second), x_spares=x_spares
        )


def in_layers(arm: Iterable[Gate]) -> list[list[Gate]]:
    """Each gate as early as its qubits allow."""
    layers, clocks = list[list[Gate]](), defaultdict[int, int](int)
    for gate in arm:
        layer = max(clocks[site] for site, _ in gate)
        if layer == len(layers):
            layers.append([])
        layers[layer].append(gate)
        clocks.update((site, layer + 1) for site, _ in gate)
    return layers


def cycle_of(draft: Draft, target: Target) -> stim.Circuit:
    """Each arm, its measurements and its mirror image, in the user's letters and with every spare in |0>."""
    letters = dict(zip(draft.outputs, target.letters, strict=True)) | dict.fromkeys(draft.x_spares, _EXCHANGED)

    def name(site: int, letter: int) -> str:
        return _NAMES[letters[site][letter] if site in letters else letter]

    def spelt(gate: Gate) -> str:
        first, second = sorted(gate, key=lambda pin: name(*pin), reverse=True)
        return f"{name(*first)}C{name(*second)} {first[0]} {second[0]}"

    layers = []
    for arm in draft.arms:
        outwards = [sorted(map(spelt, layer)) for layer in in_layers(arm)]
        layers += [
            *outwards,
            sorted(f"M{name(*pin)} {pin[0]}" for pin in _measured(draft, target, arm)),
            *outwards[::-1],
        ]
    return stim.Circuit("".join("\n".join([*layer, "TICK\n"]) for layer in layers))


def _measured(draft: Draft, target: Target, arm: Sequence[Gate]) -> list[Pin]:
    """On each wire, the letter that flips no stabilizer and no logical operator at the end of the arm."""
    code, flips = target.code, {site: [0] * 4 for site in draft.sites}
    rows = [
        [(draft.outputs[qubit], letter_of(row, qubit)) for qubit in row.support]
        for row in (*code.stabilizers, *code.logical_x, *code.logical_z)
    ]
    rows += [[(site, X if site in draft.x_spares else Z)] for site in draft.sites[code.n :]]

    def flip_others(pin: Pin, bits: int) -> None:
        for letter in {X, Y, Z} - {pin[1]}:
            flips[pin[0]][letter] ^= bits

    for index, row in enumerate(rows):
        for pin in row:
            flip_others(pin, 1 << index)
    for first, second in arm:
        of_first, of_second = (flips[site][letter] for site, letter in (first, second))
        flip_others(first, of_second)
        flip_others(second, of_first)
    choices = (X, Z) if target.css else (X, Z, Y)
    return list({site: letter for site in flips for letter in choices if not flips[site][letter]}.items())
