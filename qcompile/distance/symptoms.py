"""Errors as the sets of detectors and observables that they flip."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

import stim

Symptom = frozenset[int]
"""Detector i is the number i, and observable i is the negative number ~i."""


def read_symptoms(model: stim.DetectorErrorModel) -> list[Symptom]:
    """The distinct errors that can happen. Reading Stim's text is several times quicker than walking its objects."""
    found: dict[Symptom, None] = {}
    for line in str(model.without_tags().flattened()).splitlines():
        if line.startswith("error(") and not line.startswith("error(0)"):
            targets = [int(word[1:]) if word[0] == "D" else ~int(word[1:]) for word in line.split()[1:] if word != "^"]
            found[odd_ones(targets)] = None
    return [symptom for symptom in found if symptom]


def write_symptoms(symptoms: Iterable[Symptom]) -> stim.DetectorErrorModel:
    """An error model with these errors, whose chances mean nothing."""
    lines = (" ".join(f"D{t}" if t >= 0 else f"L{~t}" for t in sorted(symptom)) for symptom in symptoms)
    return stim.DetectorErrorModel("".join(f"error(0.1) {line}\n" for line in lines))


def odd_ones(targets: list[int]) -> Symptom:
    """The targets that are listed an odd number of times."""
    distinct = frozenset(targets)
    if len(distinct) == len(targets):
        return distinct
    odd: set[int] = set()
    for target in targets:
        odd ^= {target}
    return frozenset(odd)


def fired(symptoms: Iterable[Symptom]) -> list[int]:
    """The detectors that these errors fire together."""
    return [target for target in odd_ones([t for symptom in symptoms for t in symptom]) if target >= 0]


def find_sectors(symptoms: list[Symptom]) -> dict[int, set[int]]:
    """For each detector and observable, those that belong with it, such as the ones of its basis in a CSS code.

    An error ties its targets together unless it is a sum of smaller errors that each stay in one sector, as Y is
    the sum of X and Z. A poor split costs the proof only time.
    """
    known = set(symptoms)
    sector = {target: {target} for target in frozenset().union(*symptoms)}
    for symptom in sorted(symptoms, key=len):
        parts = defaultdict(list)
        for target in symptom:
            parts[id(sector[target])].append(target)
        if len(parts) > 1 and not all(frozenset(part) in known for part in parts.values()):
            largest, *others = sorted((sector[part[0]] for part in parts.values()), key=len, reverse=True)
            for other in others:
                largest |= other
                sector.update(dict.fromkeys(other, largest))
    return sector
