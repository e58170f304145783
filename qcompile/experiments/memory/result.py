"""A syndrome cycle on a chip, and the experiment around it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from qcompile.algebra.pauli import Pauli
from qcompile.codes.code import Code
from qcompile.codes.entangled import on_code_qubits
from qcompile.codes.fixing import EIGENSTATES
from qcompile.distance import Distance
from qcompile.errors import InputError, VerificationError
from qcompile.experiments.experiment import Experiment
from qcompile.experiments.memory.checks import check_cycle
from qcompile.experiments.memory.cycle import Cycle
from qcompile.experiments.memory.detectors import Timeline
from qcompile.experiments.memory.distance import cycle_distance
from qcompile.experiments.memory.ends import End, Start, end_after, end_in_bases, transversal_start
from qcompile.experiments.memory.layers import steps_of
from qcompile.experiments.memory.settings import Settings, read_settings
from qcompile.experiments.readout import Readout, logicals_with_values
from qcompile.experiments.settings import rotations_for
from qcompile.hardware.device import Device
from qcompile.ir.body import RecordParity, Repeat, Step, check_size
from qcompile.ir.encoder import Encoder
from qcompile.ir.history import History
from qcompile.ir.program import Program
from qcompile.ir.result import FORMAT, Result
from qcompile.ir.stim_form import check_parities, stim_text

if TYPE_CHECKING:
    from qcompile.decoding.interface import DecoderName
    from qcompile.experiments.memory.prediction import MemoryFigures


@dataclass(frozen=True, repr=False)
class Memory(Result):
    """A logical state that is prepared, kept through rounds of error correction, and measured.

    `compile_memory` makes one. `with_experiment` changes its rounds or its state, with no new search.

    Attributes:
        encoder: Starts and ends the states that single-qubit gates cannot. None if the search was not asked for one.
        preparation: The flagged preparation that starts a fault-tolerant memory; otherwise None.
    """

    cycle: Cycle
    device: Device
    settings: Settings
    encoder: Encoder | None = None
    preparation: Encoder | None = None
    history: History = field(default_factory=History, compare=False)

    @property
    def code(self) -> Code:
        return self.cycle.code

    @property
    def outputs(self) -> tuple[int, ...]:
        """The device qubit on which each code qubit stands between two cycles."""
        return self.cycle.outputs

    @property
    def spares(self) -> tuple[int, ...]:
        """The other qubits of the cycle."""
        return self.cycle.spares

    @property
    def rounds_per_cycle(self) -> int:
        return len(self.cycle.rounds)

    @property
    def distance(self) -> Distance:
        """Proven bounds, `lower` and `upper`, on the fewest faults that change a logical value unseen."""
        return cycle_distance(self.cycle)

    @property
    def resets(self) -> bool:
        """Whether the cycle resets measured qubits."""
        return any(layer.reset for layer in self.cycle.layers)

    @property
    def rounds(self) -> int:
        return self.settings.rounds

    @property
    def prepare(self) -> tuple[str, ...]:
        """The state of each logical qubit."""
        return self.settings.prepare

    @property
    def measure(self) -> str:
        """How the experiment ends: the logical basis that is read, or `undo`."""
        return self.settings.ending(self.code)

    @property
    def postselect(self) -> int:
        """The number of first rounds in which a detector that fires discards the shot."""
        return self.settings.postselect

    @property
    def starts_transversally(self) -> bool:
        """Whether the state is prepared by gates on single qubits, and not by an encoder."""
        return self.preparation is None and self.settings.basis(self.code) is not None

    def with_experiment(
        self,
        *,
        rounds: int | None = None,
        prepare: str | Sequence[str] | None = None,
        measure: str | None = None,
        postselect: int | None = None,
    ) -> Memory:
        """The same cycle in another experiment. What is None stays as it is."""
        given = (rounds, prepare, measure, postselect)
        chosen: list[Any] = [own if new is None else new for new, own in zip(given, self.settings, strict=False)]
        settings = read_settings(self.code, *chosen)
        if settings.ending(self.code) == self.measure:
            settings = settings._replace(bases=self.settings.bases)
        if settings == self.settings:
            return self
        memory = replace(self, settings=settings)
        memory._check_means()
        return memory

    def predict(
        self,
        *,
        failures: int = 1000,
        shots: int = 1_000_000,
        seconds: float | None = None,
        seed: int = 0,
        decoder: DecoderName = "auto",
    ) -> MemoryFigures:
        """The error per round and the lifetime under the chip's noise model, or under even noise without one.

        The states 0 and + are each sampled until they have so many `failures` or `shots`, or half the `seconds`.
        """
        from qcompile.experiments.memory.prediction import predict

        self.verify()
        return predict(self, failures=failures, shots=shots, seconds=seconds, seed=seed, decoder=decoder)

    def cycle_program(self) -> Program:
        """One cycle, without detectors."""
        return self._with_body(steps_of(self.cycle.layers))

    def program(self) -> Program:
        return self._program

    def verify(self) -> None:
        """Check the cycle and the encoders, prove the distance, and run the experiment without noise."""
        assert self._is_verified

    def to_dict(self) -> dict[str, Any]:
        code, distance = self.code, self.distance
        logicals = {"logical_x": list(map(str, code.logical_x)), "logical_z": list(map(str, code.logical_z))}
        encoders = {"encoder": self.encoder, "preparation": self.preparation}
        return {
            "format": FORMAT,
            "version": 2,
            "memory": {
                "cycle": stim_text(self.cycle_program()),
                "rounds_per_cycle": self.rounds_per_cycle,
                "distance": distance.lower,
                **({} if distance.exact else {"distance_at_most": distance.upper}),
            },
            "outputs": list(self.outputs),
            **logicals,
            "experiment": self.settings._asdict() | {"prepare": list(self.prepare)},
            **{key: _circuit_and_roles(encoder) for key, encoder in encoders.items() if encoder},
            "code": code.to_dict() | logicals,
            "device": self.device.to_dict(),
            "options": dict(self.history.options),
            "stopped_by": self.history.stopped_by,
        }

    def __repr__(self) -> str:
        return f"<Memory of {self.code!r} on {self.device.name}: {self.rounds} rounds of {','.join(self.prepare)}>"

    @cached_property
    def _is_verified(self) -> bool:
        check_cycle(self.cycle, self.device)
        self.device.require_mid_circuit(reset=self.resets)
        for encoder in filter(None, (self.encoder, self.preparation)):
            if (encoder.code, encoder.outputs, encoder.device) != (self.code, self.outputs, self.device):
                raise VerificationError("the encoder does not put this code on the cycle's outputs.")
            encoder.verify()
        cycle_distance(self.cycle)
        check_parities(self._program)
        if any(sight.inverted and not sight.unknown for sight in map(self._start.sees, self.cycle.fixed)):
            raise VerificationError("the preparation gives a stabilizer the wrong sign.")
        return True

    def _check_means(self) -> None:
        """Refuse an experiment that needs a circuit which was not searched for."""
        state = ",".join(self.prepare)
        if self.preparation and self.prepare != self.preparation.state:
            raise InputError(
                f"this memory starts from a flagged preparation of {','.join(self.preparation.state)}. "
                f"For {state}, run `qcompile memory` again with --prepare {state}."
            )
        if self.encoder is None and (self.measure == "undo" or not (self.preparation or self.starts_transversally)):
            raise InputError(
                f"--prepare {state} --measure {self.measure} needs an encoder, and this memory was compiled without "
                "one. Give these options to `qcompile memory`."
            )

    @cached_property
    def _start(self) -> Start:
        self._check_means()
        if flagged := self.preparation:
            return Start(self.cycle, flagged.circuit, flagged.flags, flagged.checks)
        if basis := self.settings.basis(self.code):
            return transversal_start(self.cycle, basis, self.settings.stabilizers(self.code))
        assert self.encoder
        return Start(self.cycle, Experiment(self.encoder, self.prepare).program().circuit)

    def _end(self) -> tuple[int, End]:
        if self.measure != "undo":
            return end_in_bases(self.cycle, self.rounds, self.settings.letters(self.code))
        assert self.encoder
        there_and_back = Experiment(self.encoder, self.prepare, "undo").program()
        return end_after(self.cycle, self.rounds, there_and_back.circuit[there_and_back.barrier :])

    @cached_property
    def _program(self) -> Program:
        start, (whole, end) = self._start, self._end()
        cycles = [Repeat(whole, tuple(steps_of(self.cycle.layers)))] * bool(whole)
        body = [*steps_of(start.layers), *cycles, *steps_of(end.layers)][:-1]
        check_size(body)
        timeline = Timeline(start, whole, end)
        detectors, records = list(timeline.detectors()), self._with_body(body).measured
        logicals = logicals_with_values(self.code, self.prepare, self.measure, self.settings.letters(self.code))
        rotations = rotations_for(self.encoder, self.prepare, Readout((), tuple(logicals))) if self.encoder else ()
        return self._with_body(
            body,
            detectors=tuple(
                RecordParity(each.records, each.value, self._coordinates(records[each.records[-1]], each.slice))
                for each in detectors
            ),
            observables=tuple(timeline.observable(self._reading_plus(each.word), each.name) for each in logicals),
            detector_rounds=tuple(each.slice for each in detectors),
            rounds=self.rounds,
            postselect=self.postselect,
            prepare=self.prepare,
            basis=self.measure,
            bases=self.settings.bases or "",
            rotations=rotations,
        )

    def _reading_plus(self, word: Pauli | None) -> Pauli:
        """A logical word's operator, with the sign that makes it read +1 on the state, or on a rotation's stand-in."""
        assert word
        ones = sum(EIGENSTATES.get(self.prepare[qubit], ("", 0))[1] for qubit in word.support)
        return on_code_qubits(-word if ones % 2 else word, self.code)

    def _coordinates(self, qubit: int, round: int) -> tuple[float, ...]:
        """The place of the qubit that is read last, and the round. As sinter has it, a fourth one marks a discard."""
        place = self.device.coordinates[qubit] if self.device.coordinates else (qubit, 0)
        return (*place, round, 1) if round <= self.postselect else (*place, round)

    def _with_body(self, body: Any, **fields: Any) -> Program:
        roles = {"outputs": self.outputs, "spares": self.spares}
        steps: list[Step] = list(body)
        return Program.from_body(
            steps, self.device, name=self.code.name, kind="memory", code=self.code, roles=roles, **fields
        )


def _circuit_and_roles(encoder: Encoder) -> dict[str, Any]:
    record = encoder.to_dict()
    return {key: record[key] for key in ENCODER_KEYS if key in record}


ENCODER_KEYS = ("circuit", "inputs", "logical_x", "logical_z", "state", "fault_tolerance")
"""The fields of an encoder's own record that it does not share with its memory."""
