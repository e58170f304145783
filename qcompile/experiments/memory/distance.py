"""The distance of a cycle, for any number of rounds.

Add up each check's detectors over all of time. A set of faults that no detector sees is then one whose effects,
carried to the start of a cycle, commute with all that is watched. A wrong outcome has no effect at all. So one pass
through the gates, between two perfect measurements of the watched operators, gives a lower bound for every experiment.

A mirrored cycle meets it: each effect also arises between its two layers of measurement, where all faults are seen by
the same detectors.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

import stim

from qcompile.algebra.pauli import Pauli
from qcompile.algebra.symplectic import independent
from qcompile.distance import Distance, prove_distance, with_every_fault
from qcompile.distance.symptoms import read_symptoms
from qcompile.errors import VerificationError
from qcompile.experiments.memory.bases import foreign_letters, half_of, transversal_basis
from qcompile.experiments.memory.cycle import Cycle, light_products, positions
from qcompile.experiments.memory.layers import gates_of
from qcompile.ir.circuit import Circuit


@lru_cache(maxsize=8)
def cycle_distance(cycle: Cycle) -> Distance:
    """The fewest faults that change a logical value unseen, in a cycle that has passed `check_cycle`.

    For a CSS code it holds with the transversal preparation and the last measurement too.
    """
    code, watched = cycle.code, independent(cycle.watched)
    logicals = (*code.logical_x, *code.logical_z)
    model = _model(cycle, watched, logicals)
    _require_mirror(cycle, watched, logicals, model)
    found = _proven(model)
    for own in (code.logical_x, code.logical_z):
        # The ends check only their own basis. That matters only if some gate mixes it with the other.
        if (basis := transversal_basis(code, own)) and not half_of(cycle, basis):
            letters = basis * code.n + "Z" * len(cycle.spares)
            at_ends = light_products(watched, (foreign_letters(operator, letters) for operator in watched))
            found = replace(found, lower=min(found.lower, _proven(_model(cycle, at_ends, own)).lower))
    return found


def _proven(model: stim.DetectorErrorModel) -> Distance:
    found = prove_distance(model)
    assert found is not None, "a logical operator is itself a set of faults that nothing sees"
    return found


def _require_mirror(
    cycle: Cycle, watched: Sequence[Pauli], logicals: Sequence[Pauli], whole: stim.DetectorErrorModel
) -> None:
    if len(cycle.rounds) == 2:
        part = _model(cycle, watched, logicals, range(cycle.rounds[0].layer, cycle.rounds[1].layer + 1))
        if set(read_symptoms(part)) != set(read_symptoms(whole)):
            raise VerificationError("the cycle is not mirrored: each arm must be undone gate by gate.")


def _model(
    cycle: Cycle, watched: Sequence[Pauli], logicals: Iterable[Pauli], noisy: range | None = None
) -> stim.DetectorErrorModel:
    """The effects of all faults in one pass through the gates, or in these layers of it."""
    place, layers = positions(cycle.wires), cycle.layers
    first, stop = (noisy.start, noisy.stop) if noisy else (0, len(layers))

    def on_wires(gates: Circuit) -> stim.Circuit:
        return stim.Circuit(f"I {len(place) - 1}\n{gates.relabelled(place)}")

    measure = "".join(f"MPP {'*'.join(operator.factors())}\n" for operator in watched)
    measure += "".join(f"OBSERVABLE_INCLUDE({i}) {' '.join(op.factors())}\n" for i, op in enumerate(logicals))
    compare = "".join(f"DETECTOR rec[{-back}] rec[{-back - len(watched)}]\n" for back in range(len(watched), 0, -1))
    circuit = stim.Circuit(measure) + on_wires(gates_of(layers[:first]))
    circuit += with_every_fault(on_wires(gates_of(layers[first:stop])))
    return (circuit + on_wires(gates_of(layers[stop:])) + stim.Circuit(measure + compare)).detector_error_model()
