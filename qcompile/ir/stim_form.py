"""A program in Stim's language, with its layers, repeats, detectors and observables."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, groupby, zip_longest
from textwrap import indent

import stim

from qcompile.errors import VerificationError
from qcompile.ir.body import Barrier, Measure, PlainStep, RecordParity, Repeat, Step, Wait, count_records, qubits_of
from qcompile.ir.circuit import Circuit
from qcompile.ir.program import Program


def spell_step(step: PlainStep) -> str:
    """One step without noise."""
    if isinstance(step, Circuit):
        return str(step)
    if isinstance(step, Barrier):
        return "TICK"
    name = "M" if isinstance(step, Measure) else "I" if isinstance(step, Wait) else "R"
    return " ".join([name, *map(str, step.qubits)])


def to_stim(program: Program) -> stim.Circuit:
    """The program without noise. Its records, detectors and observables have the program's own numbers.

    Each of its rotations is replaced by its stand-in.
    """
    return stim.Circuit(stim_text(program))


def stim_text(program: Program, spell: Callable[[PlainStep], str] = spell_step) -> str:
    """The text of `to_stim`.

    Args:
        spell: Gives the lines of a step. It sees every step as it runs, in order, so it may keep a state.

    >>> from qcompile import Device
    >>> changes = tuple(RecordParity((i, i + 1)) for i in range(3))
    >>> print(stim_text(Program.from_body([Repeat(4, (Measure((0,)),))], Device(num_qubits=1), detectors=changes)))
    M 0
    REPEAT 3 {
        M 0
        DETECTOR rec[-2] rec[-1]
    }
    """
    idle = sorted(set(program.qubits) - (qubits_of(program.body) if program.has_rounds else program.circuit.qubits))
    writer = _Writer(program, spell)
    lines = [" ".join(["I", *map(str, idle)])] if idle else []
    lines += (f"{rotation.stand_in} {rotation.qubit}" for rotation in program.rotations)
    lines += [*writer.block(program.body), *writer.due_detectors()]
    lines += (f"OBSERVABLE_INCLUDE({i})" for i, parity in enumerate(program.observables) if not parity.records)
    return "\n".join(lines)


def with_ideal_values(program: Program) -> Program:
    """The program with the `value` that each detector and observable has in one run without noise."""
    bits = to_stim(program).reference_sample().tolist()

    def valued(parities: Sequence[RecordParity]) -> tuple[RecordParity, ...]:
        return tuple(parity._replace(value=sum(bits[record] for record in parity.records) % 2) for parity in parities)

    return replace(program, detectors=valued(program.detectors), observables=valued(program.observables))


def check_parities(program: Program) -> None:
    """Raise VerificationError unless, without noise, every detector and observable always has its `value`."""
    try:
        to_stim(program).detector_error_model()
    except ValueError as error:
        found = [
            line.strip() for line in str(error).splitlines() if line.strip()[:1] in "DL" and line.strip()[1:2].isdigit()
        ]
        which = f" ({found[0].partition(' ')[0]})" if found else ""
        raise VerificationError(f"without any fault, a detector or an observable{which} is left to chance.") from None
    ideal = with_ideal_values(program)
    for kind in ("detector", "observable"):
        for index, (stated, true) in enumerate(zip(*(getattr(p, f"{kind}s") for p in (program, ideal)), strict=True)):
            if stated.value != true.value:
                raise VerificationError(f"without any fault, {kind} {index} reads {true.value}, not {stated.value}.")


class _Writer:
    """Writes each pass of a repeat apart, with records counted backwards, and folds the passes that read alike."""

    def __init__(self, program: Program, spell: Callable[[PlainStep], str]) -> None:
        self.spell, self.detectors = spell, program.detectors
        # A detector stands after its last record, but never ahead of an earlier detector: Stim numbers them by place.
        self.due = list(accumulate((max(detector.records, default=-1) for detector in self.detectors), max))
        self.observables_of: dict[int, list[int]] = defaultdict(list)
        for index, observable in enumerate(program.observables):
            for record in observable.records:
                self.observables_of[record].append(index)
        self.records = self.written = 0
        self.origin: tuple[float, ...] = ()

    def block(self, body: Iterable[Step]) -> Iterator[str]:
        for step in body:
            if isinstance(step, Repeat):
                yield from self._repeat(step)
                continue
            if text := self.spell(step):
                yield text
            if isinstance(step, Measure):
                self.records += len(step.qubits)
                yield from self.due_detectors()
                yield from self._observables(len(step.qubits))

    def due_detectors(self) -> Iterator[str]:
        first, self.written = self.written, bisect_left(self.due, self.records)
        for records, _, coordinates in self.detectors[first : self.written]:
            place = _arguments(_minus(coordinates, self.origin)[: len(coordinates)])
            yield f"DETECTOR{place}{self._targets(records)}"

    def _observables(self, new_records: int) -> Iterator[str]:
        parts: dict[int, list[int]] = defaultdict(list)
        for record in range(self.records - new_records, self.records):
            for index in self.observables_of.get(record, ()):
                parts[index].append(record)
        return (f"OBSERVABLE_INCLUDE({index}){self._targets(records)}" for index, records in sorted(parts.items()))

    def _targets(self, records: Iterable[int]) -> str:
        return "".join(f" rec[{record - self.records}]" for record in records)

    def _repeat(self, repeat: Repeat) -> Iterator[str]:
        shift = self._shift(repeat)

        def one_pass() -> str:
            lines = list(self.block(repeat.body))
            if any(shift):
                lines.append(f"SHIFT_COORDS{_arguments(shift)}")
                self.origin = _minus(self.origin, [-step for step in shift])
            return "\n".join(lines)

        for text, alike in groupby(one_pass() for _ in range(repeat.count)):
            count = sum(1 for _ in alike)
            if text:
                yield text if count == 1 else f"REPEAT {count} {{\n{indent(text, '    ')}\n}}"

    def _shift(self, repeat: Repeat) -> tuple[float, ...]:
        """How far the detectors' coordinates move in a pass, judged by the last detectors of the last two."""
        each = count_records(repeat.body)
        before, last = (bisect_left(self.due, self.records + each * (repeat.count - back)) - 1 for back in (1, 0))
        if repeat.count < 2 or before < 0:
            return ()
        return _minus(self.detectors[last].coordinates, self.detectors[before].coordinates)


def _minus(first: Sequence[float], second: Sequence[float]) -> tuple[float, ...]:
    return tuple(round(a - b, 9) for a, b in zip_longest(first, second, fillvalue=0.0))


def _arguments(numbers: Sequence[float]) -> str:
    return f"({', '.join(f'{number + 0.0:.12g}' for number in numbers)})" if numbers else ""
