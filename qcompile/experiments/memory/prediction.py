"""What a memory is worth on its chip: the error per round, and the lifetime that it gives."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from statistics import fmean
from typing import TYPE_CHECKING

from qcompile.decoding.interface import DecoderName
from qcompile.decoding.sampling import Failures, sample_failures, sample_in_time
from qcompile.distance.symptoms import read_symptoms
from qcompile.errors import InputError, quoted
from qcompile.experiments.memory.assembly import experiment_program
from qcompile.experiments.memory.bases import half_of
from qcompile.experiments.memory.settings import Settings, whole_number
from qcompile.hardware.device import Device
from qcompile.ir.body import Repeat, layers_of
from qcompile.noise.even import with_even_noise
from qcompile.noise.model import NoiseModel
from qcompile.noise.rounds import duration, noisy_circuit

if TYPE_CHECKING:
    import stim

    from qcompile.experiments.memory.result import Memory

_FEWEST_SHOTS = 20
_MOST_FOR_TESSERACT = 3000
"""Faults of different effect, above which it decodes too few shots in a few seconds."""

_AT_MOST = (3.0, 4.75, 6.3, 7.76)
"""If 0, 1, 2 or 3 shots failed, the mean number of failures is below this, with 95% confidence."""


@dataclass(frozen=True)
class MemoryFigures:
    """A prediction by the noise model, for one logical qubit and as the mean over the states 0 and +.

    Attributes:
        error_per_round: After decoding. A logical operator's expectation falls as exp(-2 error rounds).
        error_bar: One standard deviation of the sampling.
        is_bound: Hardly any shot failed, so the error is an upper bound and the lifetime a lower one.
        shots: Of both states together.
        round_seconds: None if the chip does not say how long its gates and readouts last.
        lifetime: The seconds in which that expectation falls to 1/e.
        best_qubit: The qubit of the cycle that keeps the same two states longest by itself, if T1 or T2 is known.
        best_qubit_lifetime: That qubit's, defined alike: 2 / (1/T1 + 1/T2).
        even_noise: Whether the device has no calibration, so that every operation was taken to fail equally often.
        by_state: The error per round and its error bar, for 0 and for +.
    """

    error_per_round: float
    error_bar: float
    is_bound: bool
    shots: int
    decoder: str
    round_seconds: float | None
    lifetime: float | None
    best_qubit: int | None
    best_qubit_lifetime: float | None
    even_noise: bool
    by_state: tuple[tuple[float, float], ...] = ()


def predict(
    memory: Memory,
    *,
    rounds: int,
    failures: int,
    shots: int,
    seconds: float | None,
    seed: int,
    decoder: DecoderName,
    raises_on_interrupt: bool = False,
) -> MemoryFigures:
    """See `Memory.predict`. With `seconds`, Ctrl-C only ends the sampling of one state, unless it is to raise."""
    failures, shots = whole_number("failures", failures, least=1), whole_number("shots", shots, least=1)
    seed = whole_number("seed", seed, least=0)
    cycles = -(-whole_number("rounds", rounds, least=1) // memory.rounds_per_cycle)
    rounds = cycles * memory.rounds_per_cycle
    if seconds is not None and not (isinstance(seconds, Real) and 0 < seconds < math.inf):
        raise InputError(f"seconds must be a positive number, not {quoted(seconds)}.")

    def sample(state: str) -> Failures:
        circuit = _between_perfect_ends(memory, state, cycles)
        if seconds is None:
            return sample_failures(circuit, shots=shots, failures=failures, seed=seed, decoder=decoder)
        apart = _one_basis(memory, state, cycles, circuit) if decoder == "auto" else None
        found = sample_in_time(
            apart or circuit, seconds / 2, shots=shots, failures=failures, seed=seed, decoder=decoder
        )
        if found.interrupted and raises_on_interrupt:
            raise KeyboardInterrupt
        if found.shots < min(shots, _FEWEST_SHOTS) and found.failures < failures:
            raise InputError(
                f"{found.decoder} decoded only {found.shots} shot(s) in {seconds / 2:g} s. "
                "`qcompile simulate` takes as long as it needs."
            )
        return found._replace(decoder=f"{found.decoder}, each basis apart") if apart else found

    samples = [sample(state) for state in "0+"]
    decays, bars = zip(*map(_decay, samples), strict=True)
    total = sum(sample.shots for sample in samples)
    failed = sum(sample.failures for sample in samples)
    is_bound = failed < len(_AT_MOST)
    error = (_AT_MOST[failed] / 2 / min(sample.shots for sample in samples) if is_bound else fmean(decays)) / rounds
    length = round_seconds(memory)
    best_qubit, best_lifetime = best_bare_qubit(memory)
    return MemoryFigures(
        error_per_round=error,
        error_bar=math.hypot(*bars) / 2 / rounds,
        is_bound=is_bound,
        shots=total,
        decoder=" and ".join(dict.fromkeys(sample.decoder for sample in samples)),
        round_seconds=length,
        lifetime=length and length / error / 2,
        best_qubit=best_qubit,
        best_qubit_lifetime=best_lifetime,
        even_noise=not memory.device.has_calibration,
        by_state=tuple((decay / rounds, bar / rounds) for decay, bar in zip(decays, bars, strict=True)),
    )


def round_seconds(memory: Memory) -> float | None:
    """The mean length of a round."""
    seconds = duration(memory.cycle_program().body, memory.device)
    return seconds and seconds / memory.rounds_per_cycle


def best_bare_qubit(memory: Memory) -> tuple[int | None, float | None]:
    """The qubit of the cycle with the longest lifetime, and that lifetime."""
    known = {qubit: found for qubit in memory.cycle.wires if (found := bare_lifetime(memory.device, qubit))}
    return max(known.items(), key=lambda item: item[1]) if known else (None, None)


def bare_lifetime(device: Device, qubit: int) -> float | None:
    """As in `MemoryFigures`. None if neither T1 nor T2 is known."""
    t1, t2 = ((times[qubit] if times else None) or math.inf for times in (device.t1, device.t2))
    return None if t1 == t2 == math.inf else 2 / (1 / t1 + 1 / min(t2, 2 * t1))


def _one_basis(memory: Memory, state: str, cycles: int, whole: stim.Circuit) -> stim.Circuit | None:
    """The circuit with the detectors of one basis alone, if it has two and the whole would be too slow to decode.

    That gives up what one basis tells about the other, but lets Tesseract decode a hundred times as many shots.
    """
    basis = Settings(1, (state,) * memory.code.k, measure=None, postselect=0).basis(memory.code)
    half = basis and half_of(memory.cycle, basis)
    if not half or whole.detector_error_model(approximate_disjoint_errors=True).num_errors <= _MOST_FOR_TESSERACT:
        return None
    circuit = _between_perfect_ends(memory, state, cycles, half)
    symptoms = read_symptoms(circuit.detector_error_model(approximate_disjoint_errors=True))
    can_be_matched = all(sum(target >= 0 for target in symptom) <= 2 for symptom in symptoms)
    return None if can_be_matched else circuit


def _between_perfect_ends(memory: Memory, state: str, cycles: int, half: Sequence[str] | None = None) -> stim.Circuit:
    # The last cycle is perfect too, as it may be merged with the last measurement.
    settings = Settings((cycles + 1) * memory.rounds_per_cycle, (state,) * memory.code.k, measure=None, postselect=0)
    if memory.encoder is None and not settings.basis(memory.code):
        raise InputError(f"this memory has no encoder, so it cannot start in the state {state}.")
    program = experiment_program(memory.cycle, memory.device, settings, memory.encoder, None, half)
    at = next(index for index, step in enumerate(program.body) if isinstance(step, Repeat))
    first = len(list(layers_of(program.body[:at])))
    noisy = range(first, first + cycles * len(memory.cycle.layers))
    return noisy_circuit(program, noisy, NoiseModel(with_even_noise(memory.device, max(program.qubits) + 1)))


def _decay(sample: Failures) -> tuple[float, float]:
    """The mean number of flips of one logical operator, with its error bar."""
    chances = [min(wrong / sample.shots, 0.49) for wrong in sample.by_observable]
    mean = fmean(-math.log1p(-2 * chance) / 2 for chance in chances)
    # One failure often flips several observables, so it is the failed shots that count as independent.
    chance = max(fmean(chances), min(0.49, 1 / sample.shots / len(chances)))
    return mean, chance * math.sqrt((1 - chance) / max(sample.failures, 1)) / (1 - 2 * chance)
