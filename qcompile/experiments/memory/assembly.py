"""A start, the cycles and an end, joined into one program with its detectors and observables."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from qcompile.algebra.pauli import Pauli
from qcompile.codes.entangled import on_code_qubits
from qcompile.codes.fixing import EIGENSTATES
from qcompile.errors import VerificationError
from qcompile.experiments.experiment import Experiment
from qcompile.experiments.memory.bases import foreign_letters
from qcompile.experiments.memory.cycle import Cycle
from qcompile.experiments.memory.detectors import Detector, Timeline
from qcompile.experiments.memory.ends import End, Start, end_after, end_in_bases, transversal_start
from qcompile.experiments.memory.layers import steps_of
from qcompile.experiments.memory.settings import Settings
from qcompile.experiments.readout import Readout, logicals_with_values
from qcompile.experiments.settings import rotations_for
from qcompile.hardware.device import Device
from qcompile.ir.body import RecordParity, Repeat, Step
from qcompile.ir.encoder import Encoder
from qcompile.ir.program import Program


def program_of(cycle: Cycle, device: Device, body: Iterable[Step]) -> Program:
    """These steps, with the cycle's code and the roles of its qubits."""
    roles = {"outputs": cycle.outputs, "spares": cycle.spares}
    return Program.from_body(body, device, name=cycle.code.name, kind="memory", code=cycle.code, roles=roles)


def experiment_program(
    cycle: Cycle,
    device: Device,
    settings: Settings,
    encoder: Encoder | None,
    preparation: Encoder | None,
    half: Sequence[str] | None = None,
) -> Program:
    """The whole experiment. The value of each parity follows from signs alone, so that a simulation can check it.

    Args:
        half: Give only the detectors of this half of a CSS code's cycle, as `half_of` names it.
    """
    code, start = cycle.code, _start(cycle, settings, encoder, preparation)
    if any(sight.inverted and not sight.unknown for sight in map(start.sees, cycle.fixed)):
        raise VerificationError("the preparation gives a stabilizer the wrong sign.")
    whole, end = _end(cycle, settings, encoder)
    cycles = [Repeat(whole, tuple(steps_of(cycle.layers)))] * bool(whole)
    program = program_of(cycle, device, [*steps_of(start.layers), *cycles, *steps_of(end.layers)][:-1])

    def with_coordinates(detector: Detector) -> RecordParity:
        """The place of the qubit that is read last, and the round. As sinter has it, a fourth one marks a discard."""
        qubit, discard = program.measured[detector.records[-1]], (1,) * (detector.slice <= settings.postselect)
        place = device.coordinates[qubit] if device.coordinates else (qubit, 0)
        return RecordParity(detector.records, detector.value, (*place, detector.slice, *discard))

    def reading_plus(word: Pauli) -> Pauli:
        """The operator, with the sign that makes it read +1 on the state, or on the stand-in of a rotated one."""
        ones = sum(EIGENSTATES.get(settings.prepare[qubit], ("", 0))[1] for qubit in word.support)
        return on_code_qubits(-word if ones % 2 else word, code)

    timeline, ending = Timeline(start, whole, end), settings.ending(code)
    detectors = [
        each for each in timeline.detectors() if not (half and each.operator and foreign_letters(each.operator, half))
    ]
    logicals = tuple(logicals_with_values(code, settings.prepare, ending, settings.letters(code)))
    return replace(
        program,
        detectors=tuple(map(with_coordinates, detectors)),
        observables=tuple(timeline.observable(reading_plus(each.word), each.name) for each in logicals if each.word),
        detector_rounds=tuple(detector.slice for detector in detectors),
        rounds=settings.rounds,
        postselect=settings.postselect,
        prepare=settings.prepare,
        basis=ending,
        bases=settings.bases or "",
        rotations=rotations_for(encoder, settings.prepare, Readout((), logicals)) if encoder else (),
    )


def _start(cycle: Cycle, settings: Settings, encoder: Encoder | None, preparation: Encoder | None) -> Start:
    if preparation:
        return Start(cycle, preparation.circuit, preparation.flags, preparation.checks)
    if basis := settings.basis(cycle.code):
        return transversal_start(cycle, basis, settings.stabilizers(cycle.code))
    assert encoder
    return Start(cycle, Experiment(encoder, settings.prepare).program().circuit)


def _end(cycle: Cycle, settings: Settings, encoder: Encoder | None) -> tuple[int, End]:
    if bases := settings.letters(cycle.code):
        return end_in_bases(cycle, settings.rounds, bases)
    assert encoder
    there_and_back = Experiment(encoder, settings.prepare, "undo").program()
    return end_after(cycle, settings.rounds, there_and_back.circuit[there_and_back.barrier :])
