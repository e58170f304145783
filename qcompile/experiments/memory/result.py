"""A syndrome cycle on a chip, and the experiment around it.

Every command needs this class, if only to tell results apart. So its methods import the rest of the package.
"""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from qcompile.codes.code import Code
from qcompile.errors import InputError, InputWarning, VerificationError
from qcompile.experiments.states import is_rotated, parse_inputs
from qcompile.hardware.device import Device
from qcompile.ir.encoder import Encoder
from qcompile.ir.history import History
from qcompile.ir.program import Program
from qcompile.ir.result import FORMAT, Result

if TYPE_CHECKING:
    from qcompile.decoding.interface import DecoderName
    from qcompile.distance import Distance
    from qcompile.experiments.memory.cycle import Cycle
    from qcompile.experiments.memory.prediction import MemoryFigures
    from qcompile.experiments.memory.settings import Settings

ENCODER_KEYS = ("circuit", "inputs", "logical_x", "logical_z", "state", "fault_tolerance")
"""The fields of an encoder's own record that it does not share with its memory."""


@dataclass(frozen=True, repr=False)
class Memory(Result):
    """A logical state that is prepared, kept through rounds of error correction, and measured.

    `compile_memory` makes one. `with_experiment` changes its rounds or its state, with no new search.

    Attributes:
        encoder: Starts and ends the states that single-qubit gates cannot. None for a large CSS code whose
            experiment needed none.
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
        from qcompile.experiments.memory.distance import cycle_distance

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
        """The same cycle in another experiment. What is None stays, but a new state is measured in its own basis."""
        from qcompile.experiments.memory.settings import read_settings

        own = self.settings
        if isinstance(prepare, Sequence) and not any(map(is_rotated, states := parse_inputs(prepare, self.code.k))):
            own = own if states == own.prepare or own.measure == "undo" else own._replace(measure=None)
        given = (rounds, prepare, measure, postselect)
        chosen: list[Any] = [old if new is None else new for new, old in zip(given, own, strict=False)]
        settings = read_settings(self.code, *chosen)
        if settings.ending(self.code) == self.measure:
            settings = settings._replace(bases=self.settings.bases)
        if settings == self.settings:
            return self
        memory = replace(self, settings=settings)
        memory._check_means()
        if self.encoder and memory._uses_encoder and self.history.options.get("search_encoder") is False:
            message = (
                f"this experiment needs an encoder, and the saved one ({self.encoder.circuit.two_qubit_gates} "
                "two-qubit gates) was not searched for. `qcompile memory` with these options finds a better one."
            )
            warnings.warn(message, InputWarning, stacklevel=2)
        return memory

    def predict(
        self,
        *,
        rounds: int = 8,
        failures: int = 1000,
        shots: int = 1_000_000,
        seconds: float | None = None,
        seed: int = 0,
        decoder: DecoderName = "auto",
    ) -> MemoryFigures:
        """The error per round and the lifetime under the chip's noise model, or under even noise without one.

        The states 0 and + are each sampled until they have so many `failures` or `shots`, or half the `seconds`.
        Noise acts on so many `rounds`, in whole cycles, between perfect ends. Those ends help the decoder a little, so
        the figure rises with the rounds: for the surface code of distance 3, by 13% from 8 to 32.
        """
        from qcompile.experiments.memory.prediction import predict

        self.verify()
        return predict(self, rounds=rounds, failures=failures, shots=shots, seconds=seconds, seed=seed, decoder=decoder)

    def cycle_program(self) -> Program:
        """One cycle, without detectors."""
        from qcompile.experiments.memory.assembly import program_of
        from qcompile.experiments.memory.layers import steps_of

        return program_of(self.cycle, self.device, steps_of(self.cycle.layers))

    def program(self) -> Program:
        return self._program

    def verify(self) -> None:
        """Check the cycle and the encoders, prove the distance, and run the experiment without noise."""
        from qcompile.experiments.memory.checks import check_cycle
        from qcompile.experiments.memory.distance import cycle_distance
        from qcompile.ir.stim_form import check_parities

        if "_is_verified" in vars(self):
            return
        check_cycle(self.cycle, self.device)
        self.device.require_mid_circuit(reset=self.resets)
        for encoder in filter(None, (self.encoder, self.preparation)):
            if (encoder.code, encoder.outputs, encoder.device) != (self.code, self.outputs, self.device):
                raise VerificationError("the encoder does not put this code on the cycle's outputs.")
            encoder.verify()
        if self.encoder and (self.encoder.state or self.encoder.gauge_inputs):
            raise VerificationError("the encoder must take every logical qubit as an input, and no gauge qubit.")
        if self.preparation and not getattr(self.preparation.fault_tolerance, "order", 0):
            raise VerificationError("the flagged preparation has no order of fault tolerance.")
        cycle_distance(self.cycle)
        check_parities(self._program)
        vars(self)["_is_verified"] = True

    def to_dict(self) -> dict[str, Any]:
        from qcompile.ir.stim_form import stim_text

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

    @property
    def _uses_encoder(self) -> bool:
        return self.measure == "undo" or not (self.preparation or self.starts_transversally)

    def _check_means(self) -> None:
        """Refuse an experiment that needs a circuit which was not searched for."""
        state = ",".join(self.prepare)
        if self.preparation and self.prepare != self.preparation.state:
            raise InputError(
                f"this memory starts from a flagged preparation of {','.join(self.preparation.state)}. "
                f"For {state}, run `qcompile memory` again with --prepare {state}."
            )
        if self.encoder is None and self._uses_encoder:
            raise InputError(
                f"--prepare {state} --measure {self.measure} needs an encoder, and this memory was compiled without "
                "one. Give these options to `qcompile memory`."
            )

    @cached_property
    def _program(self) -> Program:
        from qcompile.experiments.memory.assembly import experiment_program

        self._check_means()
        return experiment_program(self.cycle, self.device, self.settings, self.encoder, self.preparation)


def _circuit_and_roles(encoder: Encoder) -> dict[str, Any]:
    record = encoder.to_dict()
    return {key: record[key] for key in ENCODER_KEYS if key in record}
