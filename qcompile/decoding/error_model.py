"""Stim's detector error model: making one, and reading its faults."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import stim

from qcompile.decoding.bits import Weights

_ERROR = re.compile(r"^error(?:\[[^\]]*\])?\(([^)]*)\)(.*)$", re.MULTILINE)
_Y_ERROR = re.compile(r"\bY_ERROR\(([^)]*)\)")

_LIKELIEST = 0.499
"""Decoders weigh a fault by its odds, which must stay below even."""


class Effect(NamedTuple):
    """What a fault flips: detectors in ascending order, and a mask of the observables."""

    detectors: tuple[int, ...]
    observables: int

    def __str__(self) -> str:
        flipped = (f"L{index}" for index in range(self.observables.bit_length()) if self.observables >> index & 1)
        return " ".join([*(f"D{detector}" for detector in self.detectors), *flipped])


class Fault(NamedTuple):
    """An independent fault. Its effect is the sum of its `pieces`, which are Stim's suggestion for matching."""

    chance: float
    pieces: tuple[Effect, ...]


def error_model(circuit: stim.Circuit) -> stim.DetectorErrorModel:
    """The model of a noisy circuit, with its faults split for matching as far as Stim can do that."""
    # Stim splits a Y error into its X and its Z only inside a channel that could also give those.
    circuit = stim.Circuit(_Y_ERROR.sub(r"PAULI_CHANNEL_1(0, \1, 0)", str(circuit)))
    try:
        return circuit.detector_error_model(
            decompose_errors=True, ignore_decomposition_failures=True, approximate_disjoint_errors=True
        )
    except ValueError:  # It refuses to split a channel that reaches more than 15 detectors.
        return circuit.detector_error_model(approximate_disjoint_errors=True)


def faults_of(model: stim.DetectorErrorModel) -> list[Fault]:
    """The faults that can occur. Reading the text is ten times as fast as walking Stim's objects."""
    known: dict[str, Effect] = {}

    def effect(text: str) -> Effect:
        if text not in known:
            targets = text.split()
            singles = [Effect((int(t[1:]),), 0) if t[0] == "D" else Effect((), 1 << int(t[1:])) for t in targets]
            known[text] = summed(singles)
        return known[text]

    return [
        Fault(float(chance), tuple(effect(piece.strip()) for piece in targets.split("^")))
        for chance, targets in _ERROR.findall(str(model.flattened()))
        if float(chance)
    ]


def summed(effects: Iterable[Effect]) -> Effect:
    detectors: set[int] = set()
    observables = 0
    for effect in effects:
        detectors.symmetric_difference_update(effect.detectors)
        observables ^= effect.observables
    return Effect(tuple(sorted(detectors)), observables)


def chances_by_effect(faults: Iterable[Fault]) -> dict[Effect, float]:
    """The chance that each whole effect occurs an odd number of times."""
    chances: dict[Effect, float] = {}
    for chance, pieces in faults:
        effect = pieces[0] if len(pieces) == 1 else summed(pieces)
        chances[effect] = either(chances.get(effect, 0.0), chance)
    return chances


def visible_effects(model: stim.DetectorErrorModel) -> dict[Effect, float]:
    """The effects that a decoder can see, with chances that it can weigh."""
    chances = chances_by_effect(faults_of(model))
    return {effect: min(chance, _LIKELIEST) for effect, chance in chances.items() if effect.detectors}


def either(first: float, second: float) -> float:
    """The chance that exactly one of two independent events occurs."""
    return first + second - 2 * first * second


def model_of(faults: Iterable[Fault], detectors: int, observables: int) -> stim.DetectorErrorModel:
    """The model of these faults, which declares every detector and observable."""
    lines = [f"error({min(chance, _LIKELIEST)!r}) {' ^ '.join(map(str, pieces))}" for chance, pieces in faults]
    lines += [f"detector D{detectors - 1}"] * bool(detectors)
    lines += [f"logical_observable L{observables - 1}"] * bool(observables)
    return stim.DetectorErrorModel("\n".join(lines))


def detector_chances(model: stim.DetectorErrorModel) -> Weights:
    """The exact chance that each detector fires."""
    margins = [1.0] * model.num_detectors
    for effect, chance in chances_by_effect(faults_of(model)).items():
        for detector in effect.detectors:
            margins[detector] *= 1 - 2 * chance
    chances: Weights = (1 - np.array(margins)) / 2
    return chances
