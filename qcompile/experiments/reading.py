"""What to make of a result's measured bits: its detectors, its logical values, and their decoder."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
import stim

from qcompile.algebra.gf2 import set_bits, to_matrix
from qcompile.algebra.pauli import Pauli
from qcompile.codes.fixing import EIGENSTATES
from qcompile.decoding.bits import Bits, Packed, ParityReader, Weights, unpack
from qcompile.decoding.choice import choose_decoder
from qcompile.decoding.error_model import detector_chances, error_model
from qcompile.decoding.interface import DecoderName, SyndromeDecoder
from qcompile.experiments.correction import correction, faults_on
from qcompile.experiments.experiment import Experiment
from qcompile.experiments.readout import Parity, logicals_with_values
from qcompile.experiments.settings import bases_for
from qcompile.hardware.device import Device
from qcompile.ir.body import Measure, layers_of
from qcompile.ir.program import Program
from qcompile.ir.stim_form import to_stim
from qcompile.noise.effects import merged
from qcompile.noise.even import EVEN_ERROR, with_even_noise
from qcompile.noise.model import NoiseModel
from qcompile.noise.rounds import noisy_circuit

_MOST_PREDICTED = 1024
"""The most stabilizers of an experiment whose rates are predicted, as that takes their number times the gates."""

_FAULTS_AT_ONCE = 4096


class Named(NamedTuple):
    """A measured operator. `ideal` is 0 for +1, 1 for -1, and None if it has no ideal value.

    Without one, `of_stand_in` is what it reads when each rotated input has its stand-in.
    """

    name: str
    operator: str
    ideal: int | None
    of_stand_in: int = 0


@dataclass(frozen=True)
class Reading:
    """One description for an experiment on an encoder and for a program with rounds.

    Attributes:
        stabilizers: The operators that the first detectors measure, if they stand for any.
        qubits, detector_rounds, predicted: Of each detector.
        postselect: The last round whose detectors discard a shot.
        read: From a row of measured bits for each shot, a row of the fired detectors and then of the logical
            operators that read -1.
        decoder: Builds the decoder of this name, which takes every detector and gives every logical operator.
        model: If that decoder is the one that `choose_decoder` gives for a model, the model.
    """

    stabilizers: Sequence[Named]
    logicals: Sequence[Named]
    qubits: Sequence[tuple[int, ...]]
    detector_rounds: Sequence[int]
    predicted: Weights | None
    read: Callable[[Packed], Bits]
    decoder: Callable[[DecoderName], SyndromeDecoder]
    model: stim.DetectorErrorModel | None = None
    rounds: int = 0
    postselect: int = 0

    @property
    def discarding(self) -> list[int]:
        """The detectors on which a shot is discarded."""
        return [detector for detector, round in enumerate(self.detector_rounds) if round <= self.postselect]

    @property
    def ideal_bits(self) -> Bits:
        """The row that `read` gives for a shot without faults."""
        values = [logical.of_stand_in if logical.ideal is None else logical.ideal for logical in self.logicals]
        return np.array([0] * len(self.qubits) + values, dtype=np.bool_)


def read_experiment(experiment: Experiment) -> Reading:
    """The detectors are the measured stabilizers, then the checks."""
    (stabilizers, logicals), checks, measured = experiment.readout, experiment.check_bits, experiment.measured
    detectors = [*(parity.bits for parity in stabilizers), *checks]
    sums = ParityReader([*detectors, *(parity.bits for parity in logicals)], len(measured))
    inverted = np.array([*(p.inverted for p in stabilizers), *[0] * len(checks), *(p.inverted for p in logicals)], bool)
    predicts = experiment.encoder.device.has_calibration and 0 < len(detectors) <= _MOST_PREDICTED
    return Reading(
        stabilizers=list(map(_named, stabilizers)),
        logicals=list(map(_named, logicals)),
        qubits=[tuple(sorted(measured[bit] for bit in set_bits(bits))) for bits in detectors],
        detector_rounds=[1] * len(stabilizers) + [0] * len(checks),
        predicted=_chances(experiment, detectors) if predicts else None,
        read=lambda rows: unpack(sums(rows), len(inverted)) ^ inverted,
        decoder=partial(correction, experiment),
    )


def read_rounds(program: Program, sampled: stim.Circuit | None = None) -> Reading:
    """The detectors and the logical operators are the program's own.

    Args:
        sampled: The noisy circuit, if the shots come from it. For those of a chip, the decoder expects some noise
            also where the calibration states none.
    """
    device = program.device
    assumed = _with_some_noise(device, max(program.qubits) + 1) if sampled is None else device
    model = error_model(noisy_circuit(program, model=NoiseModel(assumed)) if sampled is None else sampled)
    predicted = None
    if device.has_calibration:
        predicted = detector_chances(model if assumed is device else error_model(noisy_circuit(program)))
    converter = to_stim(program).compile_m2d_converter()

    def read(rows: Packed) -> Bits:
        flipped: Bits = converter.convert(measurements=np.ascontiguousarray(rows), append_observables=True)
        return flipped ^ ideal_bits

    reading = Reading(
        stabilizers=(),
        logicals=_logicals_of(program),
        qubits=[tuple(sorted({program.measured[record] for record in found.records})) for found in program.detectors],
        detector_rounds=detector_rounds(program),
        predicted=predicted,
        read=read,
        decoder=partial(choose_decoder, model),
        model=model,
        rounds=program.rounds,
        postselect=program.postselect,
    )
    ideal_bits = reading.ideal_bits
    return reading


def detector_rounds(program: Program) -> Sequence[int]:
    """The round of each detector: as the program states it, or else the number of its last layer that measures."""
    if program.detector_rounds:
        return program.detector_rounds
    sizes = (sum(len(step.qubits) for step in layer if isinstance(step, Measure)) for layer in layers_of(program.body))
    round_of = [round for round, size in enumerate(filter(None, sizes), start=1) for _ in range(size)]
    return [round_of[max(detector.records)] if detector.records else 1 for detector in program.detectors]


def _named(parity: Parity) -> Named:
    return Named(parity.name, str(parity.operator), parity.ideal)


def _logicals_of(program: Program) -> list[Named]:
    """A memory's observables are logical operators of its code. Those of a user's circuit are bare parities."""
    code, states, measure = program.code, program.prepare, program.basis
    if code is None or measure is None or len(states) != code.k:
        return [Named(f"L{index}", "", observable.value) for index, observable in enumerate(program.observables)]

    def ones(word: Pauli | None) -> int:
        return sum(EIGENSTATES.get(states[qubit], ("", 0))[1] for qubit in (word.support if word else ())) % 2

    logicals = logicals_with_values(code, states, measure, program.bases or bases_for(code, states, measure))
    return [Named(found.name, str(found.operator), found.ideal, ones(found.word)) for found in logicals]


def _with_some_noise(device: Device, qubits: int) -> Device:
    """A decoder that held readouts to be perfect would be lost on a real chip's shots."""
    device = with_even_noise(device, qubits)
    if any(error is not None for error in device.readout_errors):
        return device
    size = device.num_qubits or qubits
    return replace(device, num_qubits=size, readout_errors=(EVEN_ERROR,) * size)


def _chances(experiment: Experiment, parities: Sequence[int]) -> Weights:
    """The chance that the noise flips each of these sums of bits."""
    effects, rates = merged(faults_on(experiment, parities))
    total = np.zeros(len(parities))
    for first in range(0, len(rates), _FAULTS_AT_ONCE):
        some = slice(first, first + _FAULTS_AT_ONCE)
        total += rates[some] @ to_matrix(effects[some].tolist(), len(parities))
    return -np.expm1(-2 * total) / 2
