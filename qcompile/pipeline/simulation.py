"""A result -> shots sampled under the noise model -> what they say about the experiment."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from numbers import Integral

import stim

from qcompile._support.control import Progress
from qcompile.errors import InputError, VerificationError, quoted
from qcompile.experiments.analysis import Analysis
from qcompile.experiments.experiment import Experiment, Measure, measuring_experiment
from qcompile.hardware.device import Device
from qcompile.io.devices.loading import load_device
from qcompile.ir.encoder import Encoder

DEFAULT_SHOTS = 100_000


def simulate(
    result: Encoder | Experiment,
    shots: int = DEFAULT_SHOTS,
    *,
    seed: int = 0,
    device: object = None,
    prepare: str | Sequence[str] | None = None,
    measure: Measure | None = None,
    correct: bool = True,
    progress: Callable[[Progress], None] | None = None,
) -> Analysis:
    """Sample an experiment under its chip's noise model with Stim, and analyze the shots as `analyze` would.

    The model leaves out crosstalk, leakage, coherent errors and drift.

    Args:
        seed: The same seed gives the same shots, with one version of Stim on one kind of processor.
        device: Another calibration to use: anything that `load_device` takes. The circuit must fit it as it is.
        prepare, measure: As for `Experiment`. By default the result's own; for a bare encoder, |0> on each input and
            the measurement that reveals most.
        correct: Whether to decode, which takes most of the time for a large code.
        progress: Called after each batch of shots.

    >>> from qcompile import compile_encoder
    >>> encoder = compile_encoder("steane", "quantinuum-h2", method="standard-form")
    >>> analysis = simulate(encoder, 10_000, prepare="1")
    >>> analysis.accepted.value > 0.95, max(analysis.corrected_outcomes, key=analysis.corrected_outcomes.get)
    (True, '1')
    """
    from qcompile.experiments.statistics import analyze_batches

    if isinstance(shots, bool) or not isinstance(shots, Integral) or shots < 1:
        raise InputError(f"shots must be a whole number, one or more, not {quoted(shots)}.")
    if not isinstance(seed, Integral):
        raise InputError(f"seed must be a whole number, not {quoted(seed)}.")
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function, not {quoted(progress)}.")
    experiment = simulated_experiment(result, device, prepare, measure)
    sampler = noisy_circuit(experiment).compile_sampler(seed=int(seed) % 2**64)
    return analyze_batches(
        experiment,
        lambda rows: (sampler.sample(len(rows), bit_packed=True), None),
        rows=int(shots),
        shots=int(shots),
        read_as="simulated",
        correct=correct,
        report=progress and (lambda fraction: progress(Progress("sampling", fraction))),
    )


def noisy_circuit(
    result: Encoder | Experiment,
    *,
    device: object = None,
    prepare: str | Sequence[str] | None = None,
    measure: Measure | None = None,
) -> stim.Circuit:
    """The Stim circuit that `simulate` samples, with detectors and observables for sinter and other decoders."""
    from qcompile.experiments.noisy import noisy_stim_text

    return stim.Circuit(noisy_stim_text(simulated_experiment(result, device, prepare, measure)))


def simulated_experiment(
    result: object, device: object, prepare: str | Sequence[str] | None, measure: Measure | None
) -> Experiment:
    """The experiment that these settings make of a result, on the device that is to be simulated."""
    experiment = measuring_experiment(result, prepare, measure)
    if device is None:
        return experiment
    return Experiment(
        _moved(experiment.encoder, load_device(device)),
        experiment.prepare,
        experiment.measure,
        bases=experiment.chosen_bases,
    )


def _moved(encoder: Encoder, device: Device) -> Encoder:
    """The encoder on the qubits with the same names, or with the same indices if the device has other names."""
    encoder.verify()
    by_label = {label: qubit for qubit, label in enumerate(device.labels)}
    same_names = encoder.device.labels and not by_label.keys().isdisjoint(encoder.device.labels)
    place = {}
    for qubit in encoder.qubits:
        if same_names and encoder.device.label(qubit) not in by_label:
            raise _misfit(device, f"it has no qubit {encoder.device.label(qubit)}.")
        place[qubit] = by_label[encoder.device.label(qubit)] if same_names else qubit
    moved = encoder.relabelled(place, device)
    try:
        moved.verify()
    except VerificationError as error:
        raise _misfit(device, str(error)) from None
    return moved


def _misfit(device: Device, reason: str) -> InputError:
    return InputError(f"this circuit does not run on {device.name}: {reason} Compile it for that device.")
