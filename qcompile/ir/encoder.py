"""The type in the middle of the compiler."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, cast

from qcompile.codes.code import Code
from qcompile.codes.fixing import OPEN, fix_logicals
from qcompile.hardware.device import ALL_TO_ALL, Device
from qcompile.ir.circuit import Circuit, Gate
from qcompile.ir.decoder import Decoder
from qcompile.ir.fault_tolerance import FaultTolerance
from qcompile.ir.history import History, Stage
from qcompile.ir.metrics import Metrics, summed_error
from qcompile.ir.program import Program
from qcompile.ir.result import Result
from qcompile.ir.verification import verify_encoder
from qcompile.plugins import implementation


@dataclass(frozen=True, repr=False)
class Encoder(Result):
    """An immutable Clifford circuit with its code and the role of each wire. Wires not named start in |0>.

    Attributes:
        code: Its logical operators are the ones that this circuit encodes.
        inputs: The wire that takes each logical qubit left open by `state`, in order.
        outputs: The wire on which each code qubit ends.
        gauge_inputs: Wires that may start in any state: none, or one for each gauge qubit.
        state: Empty, or for each logical qubit its fixed state (`0 1 + - i -i`) or `.` for an input. For an
            entangled state, its logical stabilizers, such as `XX` and `ZZ`.
        fault_tolerance: The `order` and the `checks` of a fault-tolerant preparation; None for any other encoder.
    """

    code: Code
    circuit: Circuit
    inputs: tuple[int, ...]
    outputs: tuple[int, ...]
    gauge_inputs: tuple[int, ...] = ()
    device: Device = ALL_TO_ALL
    state: tuple[str, ...] = ()
    history: History = field(default_factory=History, compare=False)
    fault_tolerance: FaultTolerance | None = None

    def __post_init__(self) -> None:
        if all(symbol == OPEN for symbol in self.state):
            vars(self)["state"] = ()

    @cached_property
    def open_code(self) -> Code:
        """The code that the inputs enter: `code`, with each fixed logical qubit as one more stabilizer."""
        return fix_logicals(self.code, self.state)

    @cached_property
    def qubits(self) -> tuple[int, ...]:
        """Every wire with a gate or a role, in ascending order."""
        return tuple(sorted(self.circuit.qubits.union(self.inputs, self.gauge_inputs, self.outputs, self.flags)))

    @property
    def zero_wires(self) -> tuple[int, ...]:
        """The wires that must start in |0>."""
        return tuple(sorted(set(self.qubits).difference(self.inputs, self.gauge_inputs)))

    @property
    def checks(self) -> tuple[tuple[int, ...], ...]:
        """The sets of flags whose outcomes have even parity when nothing fails. Discard a shot with an odd one."""
        return self.fault_tolerance.checks if self.fault_tolerance else ()

    @property
    def flags(self) -> tuple[int, ...]:
        """The wires that are measured in Z at the end, for the checks, in ascending order."""
        return tuple(sorted({flag for check in self.checks for flag in check}))

    @property
    def borrowed(self) -> tuple[int, ...]:
        """The wires that are used but are neither a code qubit nor a flag at the end. They end in |0>."""
        return tuple(sorted(set(self.qubits).difference(self.outputs, self.flags)))

    @cached_property
    def metrics(self) -> Metrics:
        """The circuit's counts, and its noise on a calibrated device."""
        noise = implementation("noise-figures")(self) if self.device.has_calibration else None
        return Metrics(
            two_qubit_gates=self.circuit.two_qubit_gates,
            two_qubit_depth=self.circuit.two_qubit_depth,
            one_qubit_gates=self.circuit.one_qubit_gates,
            qubits_used=len(self.qubits),
            estimated_error=summed_error(self.circuit, self.device) if self.device.has_calibration else None,
            expected_faults=noise and noise.expected_faults,
            undetected_error=noise and noise.undetected_error,
        )

    def verify(self) -> None:
        verify_encoder(self)

    def inverse(self) -> Decoder:
        """The circuit that undoes this one, with the meaning of each wire afterwards."""
        return Decoder(self)

    def program(self) -> Program:
        optional = {"gauge_inputs": self.gauge_inputs, "flags": self.flags}
        return Program(
            self.circuit,
            self.device,
            self.qubits,
            measured=self.flags,
            name=self.code.name,
            zero_wires=self.zero_wires,
            roles={"inputs": self.inputs, "outputs": self.outputs} | {role: on for role, on in optional.items() if on},
            code=self.code,
            state=self.state,
            checks=self.checks,
            order=self.fault_tolerance.order if self.fault_tolerance else 0,
        )

    def to_dict(self) -> dict[str, Any]:
        return cast("dict[str, Any]", implementation("encoder-to-dict")(self))

    def with_gates(self, gates: Iterable[Gate]) -> Encoder:
        """The same roles around another circuit."""
        return replace(self, circuit=Circuit(gates))

    def relabelled(self, new_qubit: Mapping[int, int] | Sequence[int], device: Device) -> Encoder:
        """The same encoder on other wires of another device."""
        checks = tuple(tuple(new_qubit[q] for q in check) for check in self.checks)
        return replace(
            self,
            circuit=self.circuit.relabelled(new_qubit),
            inputs=tuple(new_qubit[q] for q in self.inputs),
            outputs=tuple(new_qubit[q] for q in self.outputs),
            gauge_inputs=tuple(new_qubit[q] for q in self.gauge_inputs),
            device=device,
            fault_tolerance=self.fault_tolerance and replace(self.fault_tolerance, checks=checks),
        )

    def with_stage(self, kind: Literal["synthesis", "pass", "mapper"], name: str) -> Encoder:
        """The same encoder, with its present counts added to its history."""
        circuit = self.circuit
        stage = Stage(kind, name, circuit.two_qubit_gates, circuit.two_qubit_depth, circuit.one_qubit_gates)
        return replace(self, history=replace(self.history, stages=(*self.history.stages, stage)))

    def __repr__(self) -> str:
        return f"<Encoder for {self.code!r} on {self.device.name}: {self.circuit.two_qubit_gates} two-qubit gates>"
