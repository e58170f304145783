"""Bounds on the distance of an error model, from both sides until they meet.

A failure stays a failure when detectors are ignored or added together. So the distance of such a smaller model is a
lower bound, and any failure of the whole model is an upper bound.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import stim

from qcompile.distance.circuits import detectors_by_place, with_every_fault
from qcompile.distance.growth import Growth, Work, fits_in_memory
from qcompile.distance.symptoms import Symptom, find_sectors, fired, odd_ones, read_symptoms, write_symptoms
from qcompile.errors import InputError

WORK = 200_000_000
"""The look-ups after which a proof settles for bounds."""
MOST_ERRORS = 500_000
"""In the error model of a user's circuit, with its repeats written out."""
_WIDTHS = (64, 2048)
"""Of the quick searches for a light failure."""

Merge = Sequence[int] | Mapping[int, int]
Failure = list[Symptom]


@dataclass(frozen=True)
class Distance:
    """The fewest faults that flip an observable and fire no detector: at least `lower`, and at most `upper`.

    `failure` holds `upper` errors that do so, each as the detectors and observables that it flips.
    """

    lower: int
    upper: int
    failure: tuple[Symptom, ...] = field(default=(), compare=False, repr=False)

    @property
    def exact(self) -> bool:
        """Whether the bounds meet."""
        return self.lower == self.upper

    def __str__(self) -> str:
        return str(self.lower) if self.exact else f"between {self.lower} and {self.upper} (bounds)"


def prove_distance(
    source: stim.DetectorErrorModel | stim.Circuit, *, merge: Merge | None = None, work: int = WORK
) -> Distance | None:
    """The distance of an error model or a noisy circuit; None if no faults at all flip an observable unseen.

    Args:
        merge: For each detector a number, not negative, that it shares with the same check in other rounds. A good
            map makes the proof quicker, and no map makes it wrong. By default, detectors are the same check if their
            coordinates differ only in the last.
        work: The look-ups after which the bounds are returned as they stand.

    >>> print(prove_distance(stim.Circuit.generated(
    ...     "surface_code:rotated_memory_x", distance=3, rounds=3, after_clifford_depolarization=0.001)))
    3
    """
    model = (
        source.detector_error_model(approximate_disjoint_errors=True) if isinstance(source, stim.Circuit) else source
    )
    symptoms, budget = read_symptoms(model), Work(work)
    merge = detectors_by_place(model) if merge is None else merge
    sectors = find_sectors(symptoms)
    watched = {id(sectors[target]): sectors[target] for target in sorted(sectors) if target < 0}
    found = [each for kept in watched.values() if (each := _of_sector(symptoms, sectors, set(kept), merge, budget))]
    if not found:
        return None
    lightest = min((failure for _, failure in found), key=len)
    return Distance(min(lower for lower, _ in found), len(lightest), tuple(lightest))


def circuit_distance(circuit: stim.Circuit) -> Distance | None:
    """The distance of a circuit `with_every_fault`. Raises InputError if it has too many to list."""
    if not circuit.num_observables:
        return None
    model = with_every_fault(circuit).detector_error_model()
    if model.num_errors > MOST_ERRORS:
        raise InputError(
            f"the circuit has {model.num_errors:,} distinct faults, and a proof takes at most {MOST_ERRORS:,}. "
            "Verify the same circuit with fewer rounds."
        )
    return prove_distance(model)


def _of_sector(
    symptoms: list[Symptom], sectors: dict[int, set[int]], kept: set[int], merge: Merge, work: Work
) -> tuple[int, Failure] | None:
    """Bounds for the observables in `kept`. Other detectors are ignored, until the failure that is found fires them."""
    lower = 1
    while True:
        whole: dict[Symptom, Symptom] = {}
        for symptom in sorted(symptoms, key=len):
            if part := symptom & kept:
                whole.setdefault(part, symptom)
        if (found := _bounds(list(whole), lower, merge, work)) is None:
            return None
        lower, failure = found[0], [whole[part] for part in found[1]]
        if not (overlooked := fired(failure)):
            return lower, failure
        # Doubling at least, so that many small sectors cannot make for many passes.
        wanted = 2 * len(kept)
        for detector in (*overlooked, *sectors):
            if detector not in kept and (detector in overlooked or len(kept) < wanted):
                kept |= sectors[detector]


def _bounds(symptoms: list[Symptom], lower: int, merge: Merge, work: Work) -> tuple[int, Failure] | None:
    """A lower bound, no less than the given one, and the lightest failure found; None if there is no failure."""
    failure = _shortest_path(symptoms)
    if _is_graph(symptoms) or (failure and len(failure) == 1):
        return (len(failure), failure) if failure else None
    failure = failure or _any_failure(symptoms)
    if failure is None:
        return None
    lower = max(lower, 2)
    growth = Growth(symptoms) if fits_in_memory(symptoms) else None
    for width in _WIDTHS:
        if growth and lower < len(failure):
            proven, lighter = growth.search(len(failure) - 1, work, width)
            lower, failure = max(lower, proven), lighter or failure
        if width == _WIDTHS[0] and lower < len(failure):
            lower = max(lower, _merged_bound(symptoms, merge, len(failure), work))
    if growth and lower < len(failure):
        proven, lighter = growth.search(len(failure) - 1, work)
        lower, failure = max(lower, proven), lighter or failure
    return lower, failure


def _merged_bound(symptoms: list[Symptom], merge: Merge, upper: int, work: Work) -> int:
    """A lower bound from the model in which each check's detectors are added up over time."""
    images = (odd_ones([merge[target] if target >= 0 else target for target in symptom]) for symptom in symptoms)
    merged = [symptom for symptom in dict.fromkeys(images) if symptom]
    if len(merged) == len(symptoms) or any(max(symptom) < 0 for symptom in merged):
        return 1
    if _is_graph(merged):
        return len(_shortest_path(merged) or ())
    return Growth(merged).search(upper - 1, work)[0] if fits_in_memory(merged) else 1


def _is_edge(symptom: Symptom) -> bool:
    return len(symptom) <= 2 or sorted(symptom)[-3] < 0


def _is_graph(symptoms: list[Symptom]) -> bool:
    return all(map(_is_edge, symptoms))


def _shortest_path(symptoms: list[Symptom]) -> Failure | None:
    """The lightest failure among the errors that fire at most two detectors."""
    if unseen := [symptom for symptom in symptoms if max(symptom) < 0]:
        return unseen[:1]
    try:
        return read_symptoms(write_symptoms(filter(_is_edge, symptoms)).shortest_graphlike_error())
    except ValueError:  # Stim's way to say that there is none.
        return None


def _any_failure(symptoms: list[Symptom]) -> Failure | None:
    """Some failure, by Gaussian elimination, if there is one."""
    pivots: dict[int, tuple[Symptom, frozenset[int]]] = {}
    for index, symptom in enumerate(symptoms):
        row, members = symptom, frozenset([index])
        while row and (top := max(row)) in pivots:
            row, members = row ^ pivots[top][0], members ^ pivots[top][1]
        if row and top < 0:
            return [symptoms[member] for member in sorted(members)]
        if row:
            pivots[top] = row, members
    return None
