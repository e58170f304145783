"""Error correction of an experiment's logical outcomes."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import xor

import numpy as np

from qcompile.algebra.gf2 import dependencies, set_bits, transpose
from qcompile.codes.fixing import EIGENSTATES
from qcompile.decoding.bits import Bits
from qcompile.decoding.choice import no_decoder
from qcompile.decoding.code_decoder import code_decoder
from qcompile.decoding.interface import DecoderName, SyndromeDecoder
from qcompile.experiments.experiment import Experiment
from qcompile.noise.effects import Faults, as_masks, circuit_faults, joined, trace, with_chances
from qcompile.noise.model import noise_model
from qcompile.noise.schedule import schedule
from qcompile.noise.syndromes import decoded_apart


def correction(experiment: Experiment, name: DecoderName) -> SyndromeDecoder:
    """Tells from the measured stabilizers which measured logical operators an error has flipped.

    Raises MissingDecoderError if that needs a package which is not installed.
    """
    stabilizers, logicals = experiment.readout
    rows, parts = [parity.operator for parity in stabilizers], []
    groups = _decided_together(experiment)
    for group in groups:
        operators = [logicals[index].operator for index in group]
        for part in (part for part in decoded_apart(rows, operators) if part.stabilizers):
            decided = [group[index] for index in part.logicals]
            factors = [list(set_bits(recipe)) for recipe in part.stabilizers]
            parities = [logicals[index].bits for index in decided]
            parities += [reduce(xor, (stabilizers[index].bits for index in indices)) for indices in factors]
            watched = [*parities, *experiment.check_bits]
            noise = faults_on(experiment, watched) if experiment.encoder.device.has_calibration else None
            parts.append((code_decoder(part.operators(rows, operators), len(decided), noise, name), factors, decided))
    if logicals and not groups:
        return no_decoder(len(logicals), "each measured logical operator is left to chance")
    if not parts:
        return no_decoder(len(logicals), "no measured stabilizer protects a logical operator")

    # In a Bell pair only Z0*Z1 is decided. Z1 goes along with it, so that the three outcomes still agree.
    order = sorted(range(len(logicals)), key=lambda index: logicals[index].ideal is None)
    recipes = dependencies((logicals[index].word or logicals[index].operator).vector for index in order)
    products = [[order[place] for place in set_bits(recipe)][::-1] for recipe in recipes]

    def decode(fired: Bits) -> Bits:
        flips = np.zeros((len(fired), len(logicals)), dtype=np.bool_)
        for decoder, factors, decided in parts:
            sums = [np.logical_xor.reduce(fired[:, indices], axis=1) for indices in factors]
            flips[:, decided] = decoder.decode(np.stack(sums, axis=1))
        for column, *others in products:
            flips[:, column] = np.logical_xor.reduce(flips[:, others], axis=1)
        return flips

    names = dict.fromkeys(decoder.name for decoder, _, _ in parts)
    return SyndromeDecoder("; ".join(names), decode, any(decoder.is_slow for decoder, _, _ in parts))


def faults_on(experiment: Experiment, parities: Sequence[int]) -> Faults:
    """The faults of the whole experiment, by their effects on these sums of its bits."""
    program, model = experiment.program(), noise_model(experiment.encoder.device)
    of_bit = transpose(parities, len(program.measured))
    at_end = {qubit: (effect, 0) for qubit, effect in zip(program.measured, of_bit, strict=True)}
    readout = with_chances(as_masks(of_bit, len(parities)), [model.qubit(qubit).readout for qubit in program.measured])
    return joined(*circuit_faults(trace(schedule(program), at_end, len(parities)), model), readout)


def _decided_together(experiment: Experiment) -> list[list[int]]:
    """The measured logical operators that have an ideal value, and apart from them those of other input states.

    The rest are left to chance. Guessing their flips too would pull the decoder away from the best answer for the
    operators that count.
    """
    code, logicals = experiment.encoder.code, experiment.readout.logicals
    unknown = set(experiment.prepare) - EIGENSTATES.keys()
    qubits = [qubit for qubit, state in enumerate(experiment.logical_states) if state in unknown]
    of_unknown = [rows[qubit] for qubit in qubits for rows in (code.logical_x, code.logical_z)]
    fixed = [index for index, logical in enumerate(logicals) if logical.ideal is not None]
    carrying = [
        index
        for index, logical in enumerate(logicals)
        if logical.ideal is None and not all(map(logical.operator.commutes, of_unknown))
    ]
    return [group for group in (fixed, carrying) if group]
