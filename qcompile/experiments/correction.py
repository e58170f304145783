"""Error correction of an experiment's logical outcomes."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import xor

import numpy as np

from qcompile.algebra.gf2 import set_bits, transpose
from qcompile.decoding.bits import Bits
from qcompile.decoding.code_decoder import code_decoder
from qcompile.experiments.experiment import Experiment
from qcompile.noise.effects import Faults, as_masks, circuit_faults, joined, trace, with_chances
from qcompile.noise.model import noise_model
from qcompile.noise.schedule import schedule
from qcompile.noise.syndromes import decoded_apart


class Correction:
    """Tells from the measured stabilizers which measured logical operators an error has flipped.

    Raises MissingDecoderError if that needs a package which is not installed.
    """

    def __init__(self, experiment: Experiment) -> None:
        stabilizers, logicals = experiment.readout
        rows = [parity.operator for parity in stabilizers], [parity.operator for parity in logicals]
        self._logicals = len(logicals)
        self._parts = []
        for part in decoded_apart(*rows):
            factors = [list(set_bits(recipe)) for recipe in part.stabilizers]
            parities = [logicals[index].bits for index in part.logicals]
            parities += [reduce(xor, (stabilizers[index].bits for index in indices)) for indices in factors]
            noise = _faults(experiment, parities) if experiment.encoder.device.has_calibration else None
            decoder = code_decoder(part.operators(*rows), len(part.logicals), noise)
            self._parts.append((decoder, factors, list(part.logicals)))

    @property
    def name(self) -> str:
        names = dict.fromkeys(decoder.name for decoder, factors, _ in self._parts if factors)
        return "; ".join(names) or "none, as no measured stabilizer protects a logical operator"

    @property
    def is_slow(self) -> bool:
        return any(decoder.is_slow for decoder, _, _ in self._parts)

    def flips(self, stabilizers: Bits) -> Bits:
        """For each row of stabilizers that read -1, the logical operators to invert."""
        flips = np.zeros((len(stabilizers), self._logicals), dtype=np.bool_)
        for decoder, factors, logicals in self._parts:
            if factors:
                products = [np.logical_xor.reduce(stabilizers[:, indices], axis=1) for indices in factors]
                flips[:, logicals] = decoder.decode(np.stack(products, axis=1))
        return flips


def _faults(experiment: Experiment, parities: Sequence[int]) -> Faults:
    """The faults of the whole experiment, by their effects on these sums of its bits and then on its checks."""
    program, model = experiment.program(), noise_model(experiment.encoder.device)
    watched = [*parities, *experiment.check_bits]
    of_bit = transpose(watched, len(program.measured))
    at_end = {qubit: (effect, 0) for qubit, effect in zip(program.measured, of_bit, strict=True)}
    readout = with_chances(as_masks(of_bit, len(watched)), [model.qubit(qubit).readout for qubit in program.measured])
    return joined(*circuit_faults(trace(schedule(program), at_end, len(watched)), model), readout)
