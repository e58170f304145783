"""Choosing a decoder: a look-up table where it is small, and a packaged one beyond."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from qcompile.algebra.gf2 import transpose
from qcompile.algebra.pauli import Pauli
from qcompile.decoding.interface import SyndromeDecoder
from qcompile.decoding.light_errors import light_errors_first
from qcompile.decoding.packaged import belief_propagation, is_graphlike, matching
from qcompile.decoding.tables import likeliest_bits_table, likeliest_error_table, likeliest_state_table
from qcompile.noise.effects import Faults, as_masks, joined, merged
from qcompile.noise.syndromes import Syndromes

_TABLE_BITS = 20
_TABLE_WORK = 1 << 27
"""The most entries times faults: about a second."""

_TRANSFORMED_BITS, _TRANSFORMED_ENTRIES = 24, 1 << 25
"""The most for a table by Fourier transform: 128 MB while it is built, and a few seconds."""

_UNIFORM_RATE = 0.01
_FLOOR = 0.01
"""Against the model's median fault, the rate of an error on a code qubit that the model holds impossible."""


def choose_decoder(operators: Sequence[Pauli], logicals: int, noise: Faults | None) -> SyndromeDecoder:
    """A decoder for the shots whose checks are even. Raises MissingDecoderError if it needs an absent package.

    Args:
        operators: The `logicals` logical operators, then independent stabilizers.
        noise: The faults by their effects on `operators`, then on any checks. Without them, errors count by weight.
    """
    stabilizers, single = len(operators) - logicals, _single_qubit_errors(operators)
    faults = single
    if noise is not None:
        modelled = Syndromes(noise, logicals, stabilizers).unflagged_or_paired()
        if len(modelled.rates):
            floor = np.full_like(single.rates, _FLOOR * np.median(modelled.rates))
            faults = merged(joined(modelled, Faults(single.effects, floor)))
    problem, weighed = Syndromes(faults, logicals, stabilizers), faults is not single

    def fits(bits: int) -> bool:
        return bits <= _TABLE_BITS and len(faults.rates) << bits <= _TABLE_WORK

    if weighed and fits(logicals + stabilizers):
        decoder = likeliest_state_table(problem)
    elif fits(stabilizers):
        decoder = likeliest_error_table(problem)
    elif weighed and logicals << stabilizers <= _TRANSFORMED_ENTRIES and stabilizers <= _TRANSFORMED_BITS:
        decoder = likeliest_bits_table(problem, lambda: _packaged(problem))
    elif weighed or is_graphlike(problem):
        decoder = _packaged(problem)
    else:
        decoder = light_errors_first(problem, belief_propagation(problem), _distance_at_most(operators, logicals))
    return decoder._replace(name=f"{decoder.name}, {'weighed by the noise model' if weighed else 'lightest error'}")


def _packaged(problem: Syndromes) -> SyndromeDecoder:
    return matching(problem) if is_graphlike(problem) else belief_propagation(problem)


def _single_qubit_errors(operators: Sequence[Pauli]) -> Faults:
    n = operators[0].num_qubits
    columns = zip(transpose([row.z for row in operators], n), transpose([row.x for row in operators], n), strict=True)
    effects = sorted({effect for x, z in columns for effect in (x, z, x ^ z)} - {0})
    return Faults(as_masks(effects, len(operators)), np.full(len(effects), _UNIFORM_RATE))


def _distance_at_most(operators: Sequence[Pauli], logicals: int) -> int:
    """The weight of any logical operator bounds the code's distance."""
    return min(row.weight for row in operators[:logicals])
