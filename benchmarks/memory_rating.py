"""One rating for anybody's memory circuit: eight noisy rounds between perfect ends, no echo pulses, and each basis
decoded apart by Tesseract. The reference figures in `memory_figures.csv` were measured so.

The product's own prediction is lower, since it decodes both bases together.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np
import stim
from tesseract_decoder import tesseract, utils

from qcompile import Device, Memory, load_device
from qcompile.experiments.memory.assembly import experiment_program
from qcompile.experiments.memory.bases import half_of
from qcompile.ir.body import Repeat, layers_of
from qcompile.noise.rounds import noisy_circuit

ROUNDS = 8
MOST_SHOTS = 2_000_000
BATCH = 500
UNIFORM_QUBITS = 300


class Rate(NamedTuple):
    """The error per round of one logical qubit, with one standard deviation of the sampling."""

    error: float
    bar: float

    def __str__(self) -> str:
        return f"{1e3 * self.error:.2f} ± {1e3 * self.bar:.2f}"


def device_named(name: str) -> Device:
    """A bundled chip, or `uniform`: a made-up device with every pair coupled and all qubits alike."""
    if name != "uniform":
        return load_device(name)
    of_each = {"qubit_errors": 2e-4, "readout_errors": 5e-3, "t1": 2e-4, "t2": 2e-4}
    record = {"name": name, "qubits": UNIFORM_QUBITS, "edges": "all", "two_qubit_error": 2e-3, "error_kind": "pauli"}
    durations = {"one_qubit": 25e-9, "two_qubit": 50e-9, "readout": 600e-9}
    return load_device(
        record | {key: [value] * UNIFORM_QUBITS for key, value in of_each.items()} | {"durations": durations}
    )


def rate_memory(memory: Memory, failures: int) -> Rate:
    return rate_circuits([noisy_memory(memory, state) for state in "0+"], failures)


def noisy_memory(memory: Memory, state: str) -> stim.Circuit:
    """The experiment of this state. That of a CSS code keeps only the detectors of the state's basis."""
    # One more cycle stays perfect, since the last one may be merged with the last measurement.
    settings = memory.with_experiment(rounds=ROUNDS + memory.rounds_per_cycle, prepare=state).settings
    basis = settings.basis(memory.code)
    half = half_of(memory.cycle, basis) if basis else None
    program = experiment_program(memory.cycle, memory.device, settings, memory.encoder, None, half)
    cycles = next(index for index, step in enumerate(program.body) if isinstance(step, Repeat))
    first = len(list(layers_of(program.body[:cycles])))
    layers = ROUNDS // memory.rounds_per_cycle * len(memory.cycle.layers)
    return noisy_circuit(program.with_decoupling(False), range(first, first + layers))


def rate_circuits(circuits: Sequence[stim.Circuit], failures: int) -> Rate:
    """The mean over these circuits, which have `ROUNDS` noisy rounds each."""
    flips, bars = zip(*(_flips_left(circuit, failures) for circuit in circuits), strict=True)
    return Rate(fmean(flips) / ROUNDS, math.hypot(*bars) / len(bars) / ROUNDS)


def _flips_left(circuit: stim.Circuit, failures: int) -> tuple[float, float]:
    """The mean number of flips of an observable after decoding, and its error bar."""
    model = circuit.detector_error_model(approximate_disjoint_errors=True).flattened()
    orders = utils.build_det_orders(model, 2, utils.DetOrder.DetIndex, 1)
    decoder = tesseract.TesseractConfig(dem=model, det_beam=12, pqlimit=50_000, det_orders=orders).compile_decoder()
    sampler = circuit.compile_detector_sampler(seed=0)
    by_observable, failed, shots = np.zeros(circuit.num_observables), 0, 0
    while by_observable.max() < failures and shots < MOST_SHOTS:
        fired, flipped = sampler.sample(BATCH, separate_observables=True)
        wrong = decoder.decode_batch(fired) != flipped
        by_observable += wrong.sum(axis=0)
        failed, shots = failed + int(wrong.any(axis=1).sum()), shots + BATCH
    # An even number of flips goes unseen. The clip keeps the logarithm finite, and the figure above zero.
    chances = np.clip(by_observable / shots, 0.5 / shots, 0.49)
    flips = float(np.mean(-np.log1p(-2 * chances) / 2))
    return flips, flips / math.sqrt(max(failed, 1))
