"""The decoder of a code that is measured once, with or without a model of the noise before that."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import stim

from qcompile.algebra.gf2 import set_bits, transpose
from qcompile.algebra.pauli import Pauli
from qcompile.decoding.choice import choose_decoder, packaged_decoder, unless_harmful
from qcompile.decoding.error_model import Effect, Fault, model_of
from qcompile.decoding.interface import DecoderName, SyndromeDecoder
from qcompile.decoding.light_errors import light_errors_first
from qcompile.decoding.tables import lightest_error_table, look_up_table
from qcompile.noise.effects import Faults, as_masks, joined, merged
from qcompile.noise.syndromes import Syndromes

_UNIFORM_RATE = 0.01
_FLOOR = 0.01
"""Against the model's median fault, the rate of an error on a code qubit that the model holds impossible."""


def code_decoder(
    operators: Sequence[Pauli], logicals: int, noise: Faults | None, name: DecoderName = "auto"
) -> SyndromeDecoder:
    """A decoder for the shots whose checks are even. Raises MissingDecoderError if it needs an absent package.

    Unless another is named, that is a look-up table where it is small, since a table is exact and needs no package.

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
    model, weighed = _as_model(Syndromes(faults, logicals, stabilizers)), faults is not single

    if name != "auto":
        decoder = choose_decoder(model, name)
    elif weighed:
        decoder = unless_harmful(look_up_table(model, otherwise=packaged_decoder) or packaged_decoder(model), model)
    else:
        decoder = unless_harmful(lightest_error_table(model) or _lightest(model, operators[:logicals]), model)
    if decoder.name.startswith("none"):
        return decoder
    return decoder._replace(name=f"{decoder.name}, {'weighed by the noise model' if weighed else 'lightest error'}")


def _lightest(model: stim.DetectorErrorModel, logicals: Sequence[Pauli]) -> SyndromeDecoder:
    """Matching finds the lightest error. The slow decoders may miss it, so an exact search goes first."""
    decoder, distance_at_most = packaged_decoder(model), min(row.weight for row in logicals)
    return light_errors_first(model, decoder, distance_at_most) if decoder.is_slow else decoder


def _as_model(problem: Syndromes) -> stim.DetectorErrorModel:
    effects = (
        Effect(tuple(set_bits(mask >> problem.logicals)), mask & (1 << problem.logicals) - 1)
        for mask in problem.faults.effects.tolist()
    )
    faults = map(Fault, problem.faults.probabilities.tolist(), zip(effects))
    return model_of(faults, problem.stabilizers, problem.logicals)


def _single_qubit_errors(operators: Sequence[Pauli]) -> Faults:
    n = operators[0].num_qubits
    columns = zip(transpose([row.z for row in operators], n), transpose([row.x for row in operators], n), strict=True)
    effects = sorted({effect for x, z in columns for effect in (x, z, x ^ z)} - {0})
    return Faults(as_masks(effects, len(operators)), np.full(len(effects), _UNIFORM_RATE))
