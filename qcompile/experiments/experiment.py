"""An encoder between a preparation and a measurement."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import stim

from qcompile.algebra.gf2 import Span, set_bits
from qcompile.algebra.pauli import Pauli
from qcompile.codes.fixing import OPEN
from qcompile.errors import InputError, InputWarning, VerificationError
from qcompile.experiments.readout import Parity, Readout, read_after_undoing, read_in_bases
from qcompile.experiments.settings import (
    FROM_ZERO,
    bases_for,
    blind_spot,
    check_settings,
    checked_bases,
    leaves_choice,
    rotations_for,
    turns_onto_z,
    word_of,
)
from qcompile.experiments.settings import Measure as Measure
from qcompile.experiments.states import expectation, is_rotated
from qcompile.ir.circuit import Circuit, Gate
from qcompile.ir.encoder import Encoder
from qcompile.ir.program import Program
from qcompile.ir.result import Result
from qcompile.ir.rotation import Rotation
from qcompile.plugins import implementation

_ONTO_Z = {"+": "H", "-": "H", "i": "SQRT_X", "-i": "SQRT_X"}


@dataclass(frozen=True, init=False, repr=False)
class Experiment(Result):
    """Prepare the inputs, encode, and measure. Gauge inputs start in |0>.

    Args:
        prepare: For each input, or for all, one of `0 1 + - i -i`, `T` or `bloch:THETA:PHI`; `0` by default. A dot
            leaves an input alone.
        measure: `z` or `x` measures every code qubit in that basis, and bit i is code qubit i. `y` gives each code
            qubit a basis of its own, so as to read logical Y. A word in capitals, such as `XZ`, does the same for
            that product of logical operators. `undo` runs the encoder backwards and measures every wire: first the
            inputs, each in the basis of its state, then the gauge inputs, then the other wires in ascending order.
            None measures nothing. Any flags are measured in Z after the code qubits, and rule out `undo`.
        bases: With `y` or a word, the letter in which each code qubit is measured. By default they are chosen so
            that stabilizers check as many readouts as can be.

    >>> from qcompile import compile_encoder
    >>> encoder = compile_encoder(["ZZI", "IZZ"], method="standard-form", outputs=[4, 3, 2])
    >>> Experiment(encoder, prepare="1", measure="z").measured
    (4, 3, 2)
    """

    encoder: Encoder
    prepare: tuple[str, ...]
    measure: str | None

    def __init__(
        self,
        encoder: Encoder,
        prepare: str | Sequence[str] | None = None,
        measure: str | None = None,
        *,
        bases: str | None = None,
    ) -> None:
        if not isinstance(encoder, Encoder):
            raise InputError(f"an experiment is made from an encoder, not from {encoder!r:.80}.")
        if prepare is not None and not isinstance(prepare, Sequence):
            raise InputError(f"prepare takes text such as '0' or '+,1', not {prepare!r:.40}.")
        states = check_settings(prepare, measure, encoder.code.k, len(encoder.inputs), flagged=bool(encoder.flags))
        vars(self).update(encoder=encoder, prepare=states, measure=measure)
        if bases is not None:
            vars(self)["bases"] = checked_bases(encoder.code, measure, bases)

    @cached_property
    def bases(self) -> str:
        """The letter in which each code qubit is measured; empty with `undo`, or if nothing is."""
        return bases_for(self.encoder.code, self.encoder.state, self.measure)

    @property
    def chosen_bases(self) -> str | None:
        """`bases`, unless `measure` leaves no choice."""
        return self.bases if leaves_choice(self.measure) else None

    @property
    def measured(self) -> tuple[int, ...]:
        """The device qubit behind each bit of an outcome."""
        encoder = self.encoder
        if self.measure == "undo":
            return encoder.inputs + encoder.gauge_inputs + encoder.zero_wires
        return (encoder.outputs if self.measure else ()) + encoder.flags

    @cached_property
    def check_bits(self) -> tuple[int, ...]:
        """For each of the encoder's checks, the mask of its flags' bits in an outcome."""
        bit_of = {qubit: bit for bit, qubit in enumerate(self.measured)}
        return tuple(sum(1 << bit_of[flag] for flag in check) for check in self.encoder.checks)

    @cached_property
    def logical_states(self) -> tuple[str, ...]:
        """The state of each logical qubit, whether the encoder fixes it or this experiment prepares it.

        An entangled state has its logical stabilizers here.
        """
        prepared = iter(self.prepare)
        fixed = self.encoder.state or (OPEN,) * self.encoder.code.k
        return tuple(next(prepared) if symbol == OPEN else symbol for symbol in fixed)

    @cached_property
    def readout(self) -> Readout:
        """The stabilizers and logical operators that the bits reveal."""
        if self.measure is None:
            return Readout((), ())
        if self.measure == "undo":
            return read_after_undoing(self.encoder, self.logical_states, self.measured)
        return read_in_bases(self.encoder.code, self.logical_states, self.bases, word_of(self.measure))

    @property
    def rotations(self) -> tuple[Rotation, ...]:
        """The inputs whose states no Clifford gate makes."""
        return rotations_for(self.encoder, self.prepare, self.readout) if any(map(is_rotated, self.prepare)) else ()

    def warn_of_blind_spot(self) -> None:
        """Name, in an `InputWarning`, the logical qubits that this measurement misses. Every export does so."""
        if message := blind_spot(self.encoder.code, self.measure, self.readout):
            warnings.warn(message, InputWarning, stacklevel=1)

    def with_experiment(self, *, prepare: str | Sequence[str] | None = None, measure: str | None = None) -> Experiment:
        """The same encoder in another experiment. What is None stays as it is."""
        bases = self.chosen_bases if measure in (None, self.measure) else None
        return Experiment(
            self.encoder, self.prepare if prepare is None else prepare, measure or self.measure, bases=bases
        )

    def with_decoupling(self, decouple: bool | None) -> Experiment:
        """The experiment as it runs with or without echo pulses, for its noise. No saved file keeps the choice."""
        changed = copy(self)
        vars(changed)["_decouple"] = self.program().with_decoupling(decouple).decouple
        return changed

    def program(self) -> Program:
        encoder = self.encoder
        circuit = self._on_inputs(FROM_ZERO) + encoder.circuit
        barrier = len(circuit) if self.measure == "undo" else None
        if self.measure == "undo":
            circuit += encoder.circuit.inverse() + self._on_inputs(_ONTO_Z)
        circuit += turns_onto_z(encoder.outputs, self.bases)
        untouched = {qubit for qubit, symbol in zip(encoder.inputs, self.prepare, strict=True) if symbol == OPEN}
        zero_wires = tuple(qubit for qubit in encoder.qubits if qubit not in untouched)
        return replace(
            encoder.program(),
            circuit=circuit,
            measured=self.measured,
            zero_wires=zero_wires,
            barrier=barrier,
            kind="experiment",
            decouple=vars(self).get("_decouple"),
            prepare=self.prepare,
            basis=self.measure,
            bases=self.chosen_bases or "",
            rotations=self.rotations,
        )

    def verify(self) -> None:
        """Verify the encoder, and that a run without noise gives every parity the value that `analyze` expects."""
        self.encoder.verify()
        self.check_readout(self.program().circuit)

    def check_readout(self, circuit: Circuit) -> None:
        """Raise VerificationError unless this circuit, in place of the experiment's, gives every parity its value.

        A rotated input takes its stand-in, which pins down the operator and the sign that are read of it.
        """
        stand_ins = Circuit(Gate(rotation.stand_in, (rotation.qubit,)) for rotation in self.rotations)
        symbol_of = {"I": "0"} | {gate: symbol for symbol, gate in FROM_ZERO.items()}
        symbols = (symbol_of[gate.name] for gate in stand_ins)
        states = [next(symbols) if is_rotated(state) else state for state in self.logical_states]
        place = {qubit: index for index, qubit in enumerate(self.encoder.qubits)}
        simulator = stim.TableauSimulator()
        simulator.do((stand_ins + circuit).relabelled(place).to_stim())
        measured = self.measured
        checks = (Parity("a check", Pauli(len(measured), z=bits), bits, False, 0) for bits in self.check_bits)
        for parity in (*self.readout.stabilizers, *self.readout.logicals, *checks):
            observable = stim.PauliString(len(place))
            for bit in set_bits(parity.bits):
                observable[place[measured[bit]]] = "Z"
            ideal = expectation(states, parity.word) if parity.word else 1
            if ideal and simulator.peek_observable_expectation(observable) != (-ideal if parity.inverted else ideal):
                raise VerificationError(f"the measurement does not reveal {parity.name} ({parity.operator}).")

    def to_dict(self) -> dict[str, Any]:
        experiment = {"prepare": list(self.prepare), "measure": self.measure, "measured": list(self.measured)}
        experiment |= {"bases": self.bases} if self.chosen_bases else {}
        version = {"version": 2} if self.chosen_bases or self.rotations else {}
        return self.encoder.to_dict() | version | {"experiment": experiment}

    def to_json(self) -> str:
        self.warn_of_blind_spot()
        return super().to_json()

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Experiment:
        """Read what `to_dict` gives."""
        fields = data.get("experiment")
        if not (isinstance(fields, dict) and isinstance(fields.get("prepare"), list) and "measure" in fields):
            raise InputError(f"'experiment' must hold the list 'prepare' and 'measure'; it is {fields!r:.80}.")
        experiment = cls(
            implementation("encoder-from-dict")(data), fields["prepare"], fields["measure"], bases=fields.get("bases")
        )
        if fields.get("measured", list(experiment.measured)) != list(experiment.measured):
            raise VerificationError(
                f"the file lists the measured qubits as {fields['measured']!r:.80}, "
                f"but its circuit measures {list(experiment.measured)!r:.80}."
            )
        return experiment

    def __repr__(self) -> str:
        return f"<Experiment prepare={','.join(self.prepare)!r} measure={self.measure!r} on {self.encoder!r}>"

    def _program_with(self, decouple: bool | None, measurements: bool) -> Program:
        self.warn_of_blind_spot()
        return super()._program_with(decouple, measurements)

    def _on_inputs(self, gates: dict[str, str]) -> Circuit:
        inputs = zip(self.encoder.inputs, self.prepare, strict=True)
        return Circuit(Gate(gates[symbol], (qubit,)) for qubit, symbol in inputs if symbol in gates)


def measuring_experiment(
    result: object, prepare: str | Sequence[str] | None = None, measure: str | None = None
) -> Experiment:
    """An experiment with these settings, or else the result's own, or else the measurement that reveals most.

    That is `z` or `x` if it shows every logical qubit's state with all the stabilizers that protect it, else `undo`.
    """
    if not isinstance(result, Encoder | Experiment):
        raise InputError(f"only an encoder or an experiment can be run with noise, not {result!r:.80}.")
    own = result if isinstance(result, Experiment) else Experiment(result)
    asked, encoder = own.with_experiment(prepare=prepare, measure=measure), own.encoder
    if OPEN in asked.prepare:
        raise InputError(
            "a dot in --prepare leaves an input for you to prepare, so there is no state to simulate. "
            "Give --prepare a state for each input."
        )
    if asked.measure:
        return asked
    in_z, in_x = Experiment(encoder, asked.prepare, "z"), Experiment(encoder, asked.prepare, "x")

    def revealed(experiment: Experiment) -> int:
        return sum(logical.ideal is not None for logical in experiment.readout.logicals)

    best = max(in_z, in_x, key=revealed)
    seen = Span(parity.operator.vector for basis in (in_z, in_x) for parity in basis.readout.stabilizers)
    is_css = len(seen) == len(encoder.code.stabilizer_basis)
    suffices = is_css and 0 < revealed(best) == encoder.code.k
    can_undo = not (encoder.flags or asked.rotations)
    return Experiment(encoder, asked.prepare, "undo") if can_undo and not suffices else best
