"""An encoder run backwards, and what each wire means afterwards."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import stim

from qcompile.algebra.gf2 import Span, set_bits
from qcompile.algebra.pauli import Pauli
from qcompile.codes.fixing import OPEN, logical_qubits, state_stabilizer
from qcompile.errors import InputError, quoted
from qcompile.ir.circuit import Circuit
from qcompile.ir.metrics import Metrics
from qcompile.ir.program import Program
from qcompile.ir.pullback import Pullback
from qcompile.ir.result import Result
from qcompile.plugins import implementation

if TYPE_CHECKING:
    from qcompile.ir.encoder import Encoder


@dataclass(frozen=True)
class Outcome:
    """The product of operators that one zero wire measures after decoding: it reads 0 for +1 and 1 for -1.

    Each factor carries its own sign, so a state that the encoder made reads 0.

    Attributes:
        stabilizers: Indices into `code.stabilizers`.
        fixed_logicals: Logical qubits with a fixed state; the factor is the operator that reads +1 in that state.
        gauge: Indices into `Decoder.fixed_gauge`.
        spares: Borrowed qubits; the factor is Z, which is +1 as long as the qubit is left in |0>.
    """

    wire: int
    stabilizers: tuple[int, ...] = ()
    fixed_logicals: tuple[int, ...] = ()
    gauge: tuple[int, ...] = ()
    spares: tuple[int, ...] = ()

    def __str__(self) -> str:
        kinds = {
            "stabilizer": self.stabilizers,
            "fixed logical": self.fixed_logicals,
            "fixed gauge operator": self.gauge,
            "Z on spare qubit": self.spares,
        }
        return " * ".join(f"{kind} {index}" for kind, indices in kinds.items() for index in indices)


@dataclass(frozen=True, repr=False)
class Decoder(Result):
    """The inverse of an encoder. It takes code qubit j on `encoder.outputs[j]`, and any spare qubits in |0>.

    It corrects nothing: an error shows in the zero wires, and may have reached the data too.
    """

    encoder: Encoder

    def __post_init__(self) -> None:
        # An encoder is known by its code, since its module imports this one.
        if not (isinstance(self.encoder, Result) and hasattr(self.encoder, "open_code")):
            raise InputError(f"a decoder is made from an encoder, not from {quoted(self.encoder)}.")
        if self.encoder.flags:
            raise InputError("a preparation with flags has no decoder, as its flags are measured. Leave out --decode.")

    @cached_property
    def circuit(self) -> Circuit:
        return self.encoder.circuit.inverse()

    @property
    def data_qubits(self) -> tuple[int, ...]:
        """The qubit that holds each open logical qubit afterwards."""
        return self.encoder.inputs

    @property
    def gauge_qubits(self) -> tuple[int, ...]:
        """The qubits that hold the state of the gauge qubits afterwards, if the encoder takes any."""
        return self.encoder.gauge_inputs

    @property
    def metrics(self) -> Metrics:
        return self.encoder.metrics

    @cached_property
    def syndrome_wires(self) -> tuple[tuple[int, ...], ...]:
        """For each of `code.stabilizers`, sign included, the wires whose outcomes have odd parity if it reads -1."""
        masks = (self._back.of_code_operator(stabilizer).z for stabilizer in self.encoder.code.stabilizers)
        return tuple(tuple(self.encoder.qubits[bit] for bit in set_bits(mask)) for mask in masks)

    @cached_property
    def outcomes(self) -> tuple[Outcome, ...]:
        """What each zero wire measures, in the order of `encoder.zero_wires`."""
        encoder = self.encoder
        factors = [
            *(("stabilizers", index) for index in range(len(encoder.code.stabilizers))),
            *(("fixed_logicals", index) for index, symbol in enumerate(encoder.state) if symbol != OPEN),
            *(("spares", qubit) for qubit in encoder.borrowed),
            *(("gauge", index) for index in range(len(self.fixed_gauge))),
        ]
        span = Span([*self._check_masks, *(self._back.of_code_operator(operator).z for operator in self.fixed_gauge)])
        outcomes = []
        for wire in encoder.zero_wires:
            found: dict[str, list[int]] = {}
            for member in set_bits(span.express(self._back.mask((wire,))) or 0):
                kind, index = factors[member]
                found.setdefault(kind, []).append(index)
            outcomes.append(Outcome(wire, **{kind: tuple(indices) for kind, indices in found.items()}))
        return tuple(outcomes)

    @cached_property
    def fixed_gauge(self) -> tuple[Pauli, ...]:
        """The signed gauge operators that the encoder's zeros set to +1; none if it takes gauge inputs."""
        if not self._gauge_wires:
            return ()
        position = self._back.position
        circuit = self.encoder.circuit.relabelled(position).to_stim()
        circuit.append("I", [self._back.width - 1])
        forward = stim.Tableau.from_circuit(circuit)
        outputs = [position[qubit] for qubit in self.encoder.outputs]
        images = (Pauli.from_stim(_on(forward.z_output(position[wire]), outputs)) for wire in self._gauge_wires)
        return tuple(map(self._without_fixed_logicals, images))

    def describe(self) -> list[str]:
        """Sentences that say where the data ends and what each zero wire measures."""
        numbers = [
            index for index, symbol in enumerate(self.encoder.state or OPEN * self.encoder.code.k) if symbol == OPEN
        ]
        return [
            *(f"qubit {q} holds logical qubit {i}" for i, q in zip(numbers, self.data_qubits, strict=True)),
            *(f"qubit {q} holds a gauge qubit" for q in self.gauge_qubits),
            *(f"qubit {outcome.wire} measures {outcome} (0 for +1)" for outcome in self.outcomes),
            *(f"fixed gauge operator {index} is {operator}" for index, operator in enumerate(self.fixed_gauge)),
        ]

    def inverse(self) -> Encoder:
        return self.encoder

    def verify(self) -> None:
        self.encoder.verify()

    def program(self) -> Program:
        return replace(self.encoder.program(), circuit=self.circuit, zero_wires=(), order=0, kind="decoder")

    def to_dict(self) -> dict[str, Any]:
        """The encoder's record, with the decoding circuit in place of its own and the wires' meanings added."""
        meanings = {
            "data_qubits": list(self.data_qubits),
            "syndrome_wires": list(map(list, self.syndrome_wires)),
            "fixed_gauge": list(map(str, self.fixed_gauge)),
            "outcomes": [
                {key: value if key == "wire" else list(value) for key, value in vars(outcome).items()}
                for outcome in self.outcomes
            ],
        }
        return self.encoder.to_dict() | {"circuit": str(self.circuit), "decode": True, "decoding": meanings}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Decoder:
        """Read what `to_dict` wrote. The wires' meanings are derived anew, not trusted."""
        return cast("Decoder", implementation("decoder-from-dict")(data))

    def __repr__(self) -> str:
        return repr(self.encoder).replace("Encoder", "Decoder", 1)

    def _without_fixed_logicals(self, operator: Pauli) -> Pauli:
        for symbol, x, z in logical_qubits(self.encoder.code, self.encoder.state):
            if symbol != OPEN and not (operator.commutes(x) and operator.commutes(z)):
                operator *= state_stabilizer(symbol, x, z)
        return operator

    @cached_property
    def _back(self) -> Pullback:
        self.verify()
        return Pullback(self.encoder)

    @cached_property
    def _check_masks(self) -> list[int]:
        """The zero wires behind each stabilizer, each fixed logical qubit and each spare qubit."""
        back, encoder = self._back, self.encoder
        checks = [*map(back.of_code_operator, encoder.open_code.stabilizers), *map(back.of_z, encoder.borrowed)]
        return [check.z for check in checks]

    @cached_property
    def _gauge_wires(self) -> tuple[int, ...]:
        """Zero wires that the checks do not account for: each measures a gauge operator."""
        span = Span(self._check_masks)
        return tuple(wire for wire in self.encoder.zero_wires if span.add(self._back.mask((wire,))))


def _on(operator: stim.PauliString, qubits: Iterable[int]) -> stim.PauliString:
    return stim.PauliString([operator[qubit] for qubit in qubits]) * operator.sign
