"""An experiment under the noise model, as a Stim circuit."""

from __future__ import annotations

from collections.abc import Iterator

from qcompile.algebra.gf2 import set_bits
from qcompile.experiments.experiment import Experiment
from qcompile.ir.backend import check_any_angle
from qcompile.ir.circuit import Circuit, Gate
from qcompile.ir.program import Program
from qcompile.noise.model import noise_model
from qcompile.noise.rotations import pulse_lines
from qcompile.noise.rounds import noisy_text
from qcompile.noise.schedule import WAIT, schedule
from qcompile.noise.stim_circuit import caveats, noisy_lines


def noisy_stim_text(run: Experiment | Program, *, to_sample: bool = False) -> str:
    """The verified experiment, or a program with rounds, with its noise, its detectors and its observables.

    An experiment's detectors are the measured stabilizers, then the checks, whose fourth coordinate is 1. Its
    observables are the measured logical operators that have an ideal value.

    Args:
        to_sample: Allow rotated inputs. The circuit then has their stand-ins, so no user may get it.
    """
    program = run if isinstance(run, Program) else run.program()
    model = noise_model(program.device)
    if program.rotations and not to_sample:
        check_any_angle("stim", program.device)
    if isinstance(run, Program):
        return "\n".join([*caveats(model), noisy_text(run)]) + "\n"
    steps = schedule(program)
    run.encoder.verify()
    run.check_readout(Circuit(Gate(name, qubits) for name, qubits, _ in steps if name != WAIT))
    header = caveats(model)
    header += pulse_lines(program, model)
    header += (f"{rotation.stand_in} {rotation.qubit}" for rotation in program.rotations)
    return "\n".join([*header, *noisy_lines(steps, program.measured, model), *_annotations(run)]) + "\n"


def _annotations(experiment: Experiment) -> Iterator[str]:
    def records(bits: int) -> str:
        return " ".join(f"rec[{bit - count}]" for bit in set_bits(bits))

    count, (stabilizers, logicals) = len(experiment.measured), experiment.readout
    for index, stabilizer in enumerate(stabilizers):
        yield f"DETECTOR({index}, 0, 0, 0) {records(stabilizer.bits)}  # {stabilizer.name}"
    for index, bits in enumerate(experiment.check_bits):
        yield f"DETECTOR({index}, 1, 0, 1) {records(bits)}  # check {index}"
    for index, logical in enumerate(logical for logical in logicals if logical.ideal is not None):
        yield f"OBSERVABLE_INCLUDE({index}) {records(logical.bits)}  # {logical.name}"
