"""What every exportable result can do."""

from __future__ import annotations

import os
import warnings
from abc import ABC, abstractmethod
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from qcompile._support.files import json_by_key, write_atomically
from qcompile.errors import InputError, InputWarning
from qcompile.ir.backend import FORMAT_OF_SUFFIX, RESULT_FORMAT, check_result_file, find_builder, find_writer
from qcompile.ir.program import Program
from qcompile.plugins import implementation

if TYPE_CHECKING:
    import cirq
    import pytket
    import stim

FORMAT = "qcompile-result"
"""What every result file says under "format"."""


class Result(ABC):
    """An encoder, or something made from one, that can be verified, saved and exported."""

    @abstractmethod
    def verify(self) -> None:
        """Raise VerificationError, naming the operator or gate at fault, unless this is correct."""

    @abstractmethod
    def program(self) -> Program:
        """The circuit as back ends take it."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """The content of the result JSON."""

    def to_json(self) -> str:
        """The result JSON, a key to a line."""
        self.verify()
        return json_by_key(self.to_dict())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result JSON. An existing file is replaced whole or not at all."""
        write_atomically(path, self.to_json())
        if format := FORMAT_OF_SUFFIX.get(Path(path).suffix.lower()):
            message = f"{path} holds result JSON, as `save` always writes. For {format}, write .export({format!r})."
            warnings.warn(message, InputWarning, stacklevel=2)

    def export(
        self, format: str, *, native: bool = True, decouple: bool | None = None, measurements: bool = True
    ) -> str | bytes:
        """The content of a file in this format: bytes for `google`, else text.

        Args:
            native: Use the device's native gates, if it has any, in place of plain Clifford gates.
            decouple: Put echo pulses on waiting qubits, in a format that has timing. By default, rounds on IBM's
                chips have them.
            measurements: False leaves out the measurements at the end, those of flags too, so that the circuit can
                go inside a program of yours. That program must then measure the flags, and discard on the checks.
        """
        if format == RESULT_FORMAT:
            check_result_file(decouple, measurements)
            return self.to_json()
        program = self._program_with(decouple, measurements)
        write = find_writer(format, program.device, native)
        self.verify()
        return write(program, native)

    def to_object(
        self, format: str, *, native: bool = True, decouple: bool | None = None, measurements: bool = True
    ) -> Any:
        """The object that this format's own library uses, with the options of `export`.

        The `to_...` methods name the bundled formats.
        """
        program = self._program_with(decouple, measurements)
        build = find_builder(format, program.device, native)
        self.verify()
        return build(program, native)

    def _program_with(self, decouple: bool | None, measurements: bool) -> Program:
        program = self.program().with_decoupling(decouple)
        if measurements:
            return program
        if program.has_rounds:
            raise InputError("a program with rounds is nothing without its measurements, so it keeps them.")
        return replace(program, measured=(), detectors=(), observables=())

    def _repr_svg_(self) -> str:
        """The picture that Jupyter shows."""
        return cast("str", implementation("picture")(self))

    def to_stim(self) -> stim.Circuit:
        """A Stim circuit on the device's qubit indices."""
        return cast("stim.Circuit", self.to_object("stim"))

    def to_cirq(self, *, native: bool = True, decouple: bool | None = None, measurements: bool = True) -> cirq.Circuit:
        """A Cirq circuit on the device's own qubits, in its native gates or in plain Clifford gates."""
        return cast("cirq.Circuit", self.to_object("cirq", native=native, decouple=decouple, measurements=measurements))

    def to_tket(self, *, native: bool = True, measurements: bool = True) -> pytket.Circuit:
        """A pytket circuit on the device's own qubits, in its native gates or in plain Clifford gates."""
        return cast("pytket.Circuit", self.to_object("tket", native=native, measurements=measurements))

    def to_qiskit(self, *, native: bool = True, decouple: bool | None = None, measurements: bool = True) -> Any:
        """A Qiskit `QuantumCircuit` whose qubit i is physical qubit i. For an IBM chip it is an ISA circuit."""
        return self.to_object("qiskit", native=native, decouple=decouple, measurements=measurements)

    def to_google(self, *, decouple: bool | None = None) -> Any:
        """The `Program` protobuf of Google's Quantum Engine."""
        return self.to_object("google", decouple=decouple)

    def to_braket(self) -> Any:
        """A Braket `Circuit` with its gates in a verbatim box."""
        return self.to_object("braket")

    def to_ionq(self) -> cirq.Circuit:
        """A Cirq circuit in the native gates of `cirq_ionq`."""
        return cast("cirq.Circuit", self.to_object("ionq"))

    def to_iqm(self, *, decouple: bool | None = None) -> Any:
        """An `iqm.pulse.Circuit` on the chip's physical qubits."""
        return self.to_object("iqm", decouple=decouple)

    def to_quantinuum(self) -> pytket.Circuit:
        """A pytket circuit in Quantinuum's native gates."""
        return cast("pytket.Circuit", self.to_object("quantinuum"))
