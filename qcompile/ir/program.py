"""What a back end is given, and what every exportable result can do."""

from __future__ import annotations

import json
import os
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from qcompile.files import write_atomically
from qcompile.hardware.device import Device
from qcompile.ir.circuit import Circuit

if TYPE_CHECKING:
    import cirq
    import pytket
    import stim


@dataclass(frozen=True)
class Program:
    """A circuit on a device's qubits, and the measurements that end it.

    Attributes:
        qubits: Every qubit that matters, idle ones included, in ascending order.
        measured: Bit i of the outcome is the Z measurement of `measured[i]`.
        name: The user's text; a back end must escape it.
    """

    circuit: Circuit
    device: Device
    qubits: tuple[int, ...]
    measured: tuple[int, ...] = ()
    name: str = ""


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
        lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in self.to_dict().items())
        return "{\n" + ",\n".join(lines) + "\n}\n"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result JSON. An existing file is replaced whole or not at all."""
        write_atomically(path, self.to_json())

    def to_stim(self) -> stim.Circuit:
        """A Stim circuit on the device's qubit indices."""
        raise NotImplementedError

    def to_cirq(self, *, native: bool = True) -> cirq.Circuit:
        """A Cirq circuit on the device's own qubits, in its native gates or in plain Clifford gates."""
        raise NotImplementedError

    def to_tket(self, *, native: bool = True) -> pytket.Circuit:
        """A pytket circuit on the device's own qubits, in its native gates or in plain Clifford gates."""
        raise NotImplementedError
