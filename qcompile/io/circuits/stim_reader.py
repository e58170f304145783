"""Stim circuits, their text, and tableaux."""

from __future__ import annotations

import re
from dataclasses import replace

import stim

from qcompile._support.limits import MAX_DEVICE_QUBITS, MAX_GATES, MAX_LINES, MAX_NESTING, check_limit, parse_count
from qcompile.errors import InputError
from qcompile.io.circuits.collector import NOT_UNITARY, Collector
from qcompile.io.circuits.source import FORMATS, Operation, UserCircuit, first_line
from qcompile.io.header import fields_in_lines
from qcompile.ir.body import Measure, Reset
from qcompile.ir.circuit import Circuit, Gate
from qcompile.ir.stim_reading import read_instruction

_ANNOTATIONS = ("TICK", "QUBIT_COORDS", "SHIFT_COORDS", "OBSERVABLE_INCLUDE")
_NOISE = {name for name, gate in stim.gate_data().items() if gate.is_noisy_gate and not gate.produces_measurements}
_FEEDBACK = {("CX", 0): "X", ("CY", 0): "Y", ("CZ", 0): "Z", ("XCZ", 1): "X", ("YCZ", 1): "Y", ("CZ", 1): "Z"}
_NOT_CLIFFORD = ("T", "T_DAG", "TDG", "CCX", "CCZ", "TOFFOLI", "CSWAP", "CS", "CH")
_REPEAT = re.compile(r"REPEAT(?:\[[^\]]*+\])?\s++([0-9]++)\s*+\{", re.IGNORECASE)
# A tag in brackets may hold any of the signs that otherwise end a statement.
_STATEMENT = re.compile(r"#.*|((?:[^;{}#\[]++|\[[^\]]*+\]?)++\{?|[{}])")

_Line = tuple[int, stim.CircuitInstruction]


def read_stim(text: str, source: str) -> UserCircuit:
    """Read Stim text a line at a time, so that a refusal can name its line. A semicolon may stand for a line break."""
    collector, width, detectors, noise = Collector(source), 0, [], ""
    for number, instruction in _instructions(text, collector):
        targets = instruction.targets_copy()
        width = max(width, 0, *(target.value + 1 for target in targets if target.qubit_value is not None))
        if instruction.name == "DETECTOR":
            detectors.append(tuple(collector.measurements + target.value for target in targets))
            if min(detectors[-1], default=0) < 0:
                raise InputError(f"{source}, line {number}: the detector looks back beyond the first measurement.")
        elif instruction.name in _NOISE:
            noise = noise or str(collector.refusal(str(instruction), f"line {number}", NOT_UNITARY))
        elif instruction.name not in _ANNOTATIONS:
            _collect(instruction, f"line {number}", collector)
    found = collector.finish({str(wire): wire for wire in range(width)}, fields_in_lines(text, source))
    return replace(found, detectors=tuple(detectors), noise=noise)


def read_tableau(tableau: stim.Tableau, source: str) -> UserCircuit:
    """A circuit that has this tableau, on all of its qubits."""
    check_limit(len(tableau) ** 2, MAX_GATES, "gates", source)
    collector, wires = Collector(source), range(len(tableau))
    collector.add(Circuit.from_stim(tableau.to_circuit()), wires, "the tableau")
    collector.note_synthesis("it", "a tableau")
    return collector.finish({str(wire): wire for wire in wires})


def _instructions(text: str, collector: Collector) -> list[_Line]:
    """The instructions with their line numbers, each REPEAT block written out once it is known to be small enough."""
    source, operations = collector.source, list[_Line]()
    blocks: list[tuple[int, int]] = []
    check_limit(text.count("\n") + text.count(";"), MAX_LINES, "lines", source)
    for number, line in enumerate(re.split(r"\r\n?|\n", text), start=1):
        for statement in filter(None, map(str.strip, _STATEMENT.findall(line))):
            if block := _REPEAT.fullmatch(statement):
                blocks.append((len(operations), parse_count(block[1])))
                check_limit(len(blocks), MAX_NESTING, "nested REPEAT blocks", source)
            elif statement == "}" and blocks:
                start, repetitions = blocks.pop()
                body = operations[start:]
                collector.charge(sum(_size(instruction) for _, instruction in body) * max(repetitions - 1, 0))
                operations[start:] = body * min(repetitions, MAX_GATES)
            else:
                operations += [(number, instruction) for instruction in _parse(statement, number, collector)]
    if blocks:
        raise InputError(f"{source}: a REPEAT block is never closed. Add the missing }}.")
    return operations


def _parse(statement: str, number: int, collector: Collector) -> list[stim.CircuitInstruction]:
    where = f"{collector.source}, line {number}"
    check_limit(statement.count(" "), MAX_GATES, "gates", where)
    try:
        circuit = stim.Circuit(statement + "\n")
    except (ValueError, IndexError, TypeError) as error:
        if statement.split()[0].upper() in _NOT_CLIFFORD:
            raise collector.refusal(statement, f"line {number}") from None
        raise InputError(
            f"{where}: {statement!r:.60} is not valid Stim text: {first_line(error)}. Circuits are read as {FORMATS}."
        ) from None
    check_limit(circuit.num_qubits, MAX_DEVICE_QUBITS, "qubits", where)
    instructions = [item for item in circuit if isinstance(item, stim.CircuitInstruction)]
    collector.charge(sum(map(_size, instructions)))
    return instructions


def _size(instruction: stim.CircuitInstruction) -> int:
    return max(len(instruction.targets_copy()), 1)


def _collect(instruction: stim.CircuitInstruction, place: str, collector: Collector) -> None:
    """Read an instruction as for a program, except for what no program holds: feed-forward and joint measurements."""
    name, targets = instruction.name, instruction.targets_copy()
    if any(target.is_measurement_record_target or target.is_sweep_bit_target for target in targets):
        for pair in instruction.target_groups():
            _controlled(name, pair, place, collector)
    elif stim.gate_data(name).is_unitary:
        wires = [target.value for target in targets if target.qubit_value is not None]
        collector.add((), wires, place)
        for gate in (
            gate for step in _steps(instruction, place, collector) if isinstance(step, Circuit) for gate in step
        ):
            collector.append(Operation.of_gate(gate, place))
    else:
        for group in instruction.target_groups():
            wires = [target.value for target in group]
            if len(group) == 1:
                steps = _steps(stim.CircuitInstruction(name, group, instruction.gate_args_copy()), place, collector)
                collector.append(Operation(tuple(wires), steps, place))
            else:
                basis = "".join(target.pauli_type for target in group) if name == "MPP" else name[1:]
                inverted = sum(target.is_inverted_result_target for target in group) % 2 == 1
                collector.measure(wires, place, basis, inverted=inverted)


def _steps(
    instruction: stim.CircuitInstruction, place: str, collector: Collector
) -> tuple[Circuit | Measure | Reset, ...]:
    try:
        return read_instruction(instruction)
    except InputError as error:
        raise InputError(f"{collector.source}, {place}: {error}") from None


def _controlled(name: str, pair: list[stim.GateTarget], place: str, collector: Collector) -> None:
    """One gate of an instruction in which measurements control some."""
    if all(target.is_qubit_target for target in pair):
        collector.add([Gate(name, (0, 1))], [target.value for target in pair], place)
        return
    side = int(pair[0].is_qubit_target)
    control, target, record = pair[side], pair[1 - side], collector.measurements + pair[side].value
    if (name, side) not in _FEEDBACK or control.is_sweep_bit_target or not target.is_qubit_target or record < 0:
        raise collector.refusal(
            str(stim.CircuitInstruction(name, pair)), place, "is not controlled by an earlier measurement"
        )
    collector.append(Operation.of_gate(Gate(_FEEDBACK[name, side], (target.value,)), place, record))
