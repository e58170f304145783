"""OpenQASM 3. Wires are numbered through the registers in the order of their declaration, and `$n` is wire n."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from openqasm3 import ast

from qcompile._support.limits import MAX_DEVICE_QUBITS, MAX_NESTING, check_limit, parse_count
from qcompile.errors import InputError
from qcompile.hardware.device import Device
from qcompile.io.circuits.collector import Bit, Collector
from qcompile.io.circuits.qasm3_syntax import expression, statements, syntax_error
from qcompile.io.circuits.qasm_calls import AMBIGUOUS_PHASE, AnyGate, CallError, broadcast, checked_call, define, modify
from qcompile.io.circuits.qasm_gates import QASM3_GATES
from qcompile.io.circuits.qasm_syntax import LONGEST_NAME, Expression
from qcompile.io.circuits.source import UserCircuit
from qcompile.io.header import Fields
from qcompile.native.qubit_names import physical_numbers

_IGNORED = (ast.Include, ast.QuantumBarrier, ast.DelayInstruction, ast.IODeclaration)
_CONTROL_FLOW = {ast.WhileLoop: "while", ast.SwitchStatement: "switch"}


def read_qasm3(text: str, source: str, header: Fields, device: Device) -> UserCircuit:
    """Read a program. An include is never opened: the gates of stdgates.inc, and Braket's, are known."""
    program = _Program(source)
    try:
        for statement, offset in statements(text, source):
            program.run([statement], offset)
    except CallError as error:
        raise syntax_error(source, program.line, str(error)) from None
    except InputError:
        raise
    except (ArithmeticError, ValueError) as error:
        raise syntax_error(source, program.line, f"a number cannot be computed ({error})") from None
    found = program.collector.finish(program.names, header)
    if not program.physical:
        return found.numbered_by_vendor(device)
    numbers = physical_numbers(device, tuple(range(device.num_qubits or 0)))
    same = all(qubit == number for qubit, number in numbers.items())
    return replace(found, device_qubits={} if same else {number: qubit for qubit, number in numbers.items()})


class _Program:
    def __init__(self, source: str) -> None:
        self.collector, self.line, self.physical = Collector(source), 1, False
        self.names: dict[str, int] = {}
        self._gates: dict[str, AnyGate] = dict(QASM3_GATES)
        self._registers: dict[str, Sequence[int]] = {}
        self._constants: dict[str, float] = {}
        self._bit_counts: dict[str, int] = {}

    def run(self, block: Iterable[Any], offset: int, depth: int = 0) -> None:
        check_limit(depth, MAX_NESTING, "nested blocks", self.collector.source)
        for node in block:
            self.line = offset + node.span.start_line if node.span else self.line
            if isinstance(node, ast.Box | ast.CompoundStatement):
                self.collector.charge()
                self.run(node.body if isinstance(node, ast.Box) else node.statements, offset, depth + 1)
            elif isinstance(node, ast.ForInLoop):
                self._loop(node, offset, depth)
            elif isinstance(node, ast.BranchingStatement):
                bits, value, negated = self._condition(node.condition)
                for branch, is_else in ((node.if_block, False), (node.else_block, True)):
                    with self.collector.when(bits, value, "if", f"line {self.line}", negated=negated != is_else):
                        self.run(branch, offset, depth + 1)
            elif isinstance(node, ast.QuantumGateDefinition):
                self._define(node, offset)
            else:
                self._statement(node, f"line {self.line}")

    def _statement(self, node: Any, place: str) -> None:
        collector = self.collector
        if isinstance(node, ast.QuantumGate | ast.QuantumPhase):
            broadcast(*self._gate(node, {}), list(map(self._wires, node.qubits)), place, collector)
            return
        collector.charge()
        match node:
            case ast.QubitDeclaration():
                self._declare(node.qubit.name, None if node.size is None else self._integer(node.size))
            case ast.AliasStatement() if node.target.name not in self._registers:
                self._registers[node.target.name] = self._wires(node.value)
            case (
                ast.QuantumMeasurementStatement(measure=ast.QuantumMeasurement(qubit=qubits), target=target)
                | ast.ClassicalDeclaration(init_expression=ast.QuantumMeasurement(qubit=qubits), identifier=target)
            ):
                bits, wires = self._bits(target), self._each_wire(qubits)
                if isinstance(node, ast.ClassicalDeclaration):
                    self._bit_counts[node.identifier.name] = len(wires)
                for wire in wires:
                    collector.measure([wire], place, bit=next(bits, None))
            case ast.ClassicalDeclaration(type=ast.BitType(size=size)):
                self._bit_counts[node.identifier.name] = 1 if size is None else self._integer(size)
                if node.init_expression is not None:
                    collector.forget_bits()
            case ast.QuantumReset():
                for wire in self._each_wire(node.qubits):
                    collector.reset(wire, place)
            case ast.ConstantDeclaration() | ast.ClassicalDeclaration():
                self._constant(node)
            case ast.Pragma() if re.match(r"\s*braket\s+(noise|unitary)", node.command):
                raise collector.refusal(f"#pragma {node.command}", place, "is not read")
            case _ if type(node) in _CONTROL_FLOW:
                raise collector.branching(_CONTROL_FLOW[type(node)], place)
            case _ if not isinstance(node, (*_IGNORED, ast.Pragma)):
                raise CallError(f"this kind of statement ({type(node).__name__}) is not read. Write out its gates")

    def _declare(self, name: str, size: int | None) -> None:
        if name in self._registers:
            raise CallError(f"the register {name:.40} is declared twice")
        if size is not None and size < 1:
            raise CallError(f"the register {name:.40} has no qubits")
        self._refuse_mixture(self.physical)
        wires = range(len(self.names), len(self.names) + (size or 1))
        check_limit(wires.stop, MAX_DEVICE_QUBITS, "qubits", self.collector.source)
        check_limit(len(name), LONGEST_NAME, "letters in a register's name", self.collector.source)
        self._registers[name] = wires
        self.names.update({f"{name}[{index}]" if size else name: wire for index, wire in enumerate(wires)})

    def _constant(self, node: Any) -> None:
        """Keep a number that is given a value. Nothing can change it, since assignments are refused."""
        if node.identifier.name in self._constants:
            raise CallError(f"{node.identifier.name:.40} is declared twice")
        if node.init_expression is not None and isinstance(node.type, ast.IntType | ast.UintType):
            self._constants[node.identifier.name] = self._integer(node.init_expression)
        elif node.init_expression is not None and isinstance(node.type, ast.FloatType | ast.AngleType):
            self._constants[node.identifier.name] = float(self._number(node.init_expression))

    def _loop(self, node: Any, offset: int, depth: int) -> None:
        values = self._selection(node.set_declaration, None)
        name, outer = node.identifier.name, self._constants.pop(node.identifier.name, None)
        self.collector.charge(len(values))
        for value in values:
            # Dictionaries keep their order, so what the body declares is what came last.
            scopes: list[dict[str, Any]] = [self._constants, self._registers]
            sizes = list(map(len, scopes))
            self._constants[name] = float(value) if isinstance(node.type, ast.FloatType | ast.AngleType) else value
            self.run(node.block, offset, depth + 1)
            for scope, size in zip(scopes, sizes, strict=True):
                for _ in range(len(scope) - size):
                    scope.popitem()
        if outer is not None:
            raise CallError(f"the loop's variable {name:.40} hides another. Rename it")

    def _define(self, node: Any, offset: int) -> None:
        parameters, qubits = (
            {item.name: at for at, item in enumerate(items)} for items in (node.arguments, node.qubits)
        )
        body = []
        for inner in node.body:
            self.line = offset + inner.span.start_line
            if isinstance(inner, _IGNORED):
                continue
            if not isinstance(inner, ast.QuantumGate | ast.QuantumPhase):
                raise CallError(f"the gate {node.name.name:.40} may hold only gates. Write them out")
            if not all(isinstance(qubit, ast.Identifier) and qubit.name in qubits for qubit in inner.qubits):
                raise CallError(f"a gate acts on something other than the qubits of {node.name.name:.40}")
            body.append(checked_call(*self._gate(inner, parameters), [qubits[str(q.name)] for q in inner.qubits]))
        self._gates[node.name.name] = define(len(node.arguments), len(node.qubits), body, self.collector.source)

    def _gate(self, node: Any, parameters: Mapping[str, int]) -> tuple[str, AnyGate | None, list[Expression]]:
        """The name of a call, its gate under its modifiers, and its angles."""
        is_phase, source = isinstance(node, ast.QuantumPhase), self.collector.source
        name, angles = ("gphase", [node.argument]) if is_phase else (node.name.name, node.arguments)
        gate = self._gates.get(name)
        for modifier in reversed(node.modifiers if gate else ()):
            assert gate is not None
            kind = modifier.modifier.name
            if kind in ("inv", "pow"):
                power = -1 if kind == "inv" else self._number(modifier.argument)
                gate = modify(gate, source, power=power)
            else:
                for _ in range(1 if modifier.argument is None else self._integer(modifier.argument)):
                    gate = modify(gate, source, control=int(kind == "ctrl"))
            if name == "U" and kind != "inv" and (kind != "pow" or power % 1):
                raise CallError(AMBIGUOUS_PHASE)
        return name, gate, [expression(angle, self._constants, parameters) for angle in angles]

    def _condition(self, node: Any) -> tuple[list[Bit], int, bool]:
        """The bits that a condition reads, the value that it compares them with, and whether they must differ."""
        match node:
            case ast.UnaryExpression(op=sign) if sign.name == "!":
                bits, value, negated = self._condition(node.expression)
                return bits, value, not negated
            case ast.BinaryExpression(
                op=sign,
                lhs=ast.Identifier() | ast.IndexExpression(),
                rhs=ast.IntegerLiteral(value=number) | ast.BooleanLiteral(value=number),
            ) if sign.name in ("==", "!="):
                return self._condition(node.lhs)[0], int(number), sign.name == "!="
            case ast.IndexExpression(collection=ast.Identifier() as name, index=index):
                return list(self._bits(ast.IndexedIdentifier(name, [index]))), 0, True
            case ast.Identifier(name=name):
                self.collector.charge(size := self._bit_counts.get(name, 0))
                return [(name, index) for index in range(size)], 0, True
        return [], 0, False

    def _bits(self, node: Any) -> Iterator[Bit]:
        """The bits that a measurement writes, as far as they are known."""
        match node:
            case ast.Identifier(name=name):
                yield from ((name, index) for index in count())
            case ast.IndexedIdentifier(name=ast.Identifier(name=name), indices=[index]):
                if size := self._bit_counts.get(name):
                    chosen = self._selection(index[0] if isinstance(index, list) else index, size)
                    self.collector.charge(len(chosen) // 8)
                    yield from ((name, at % size) for at in chosen)

    def _each_wire(self, node: Any) -> Sequence[int]:
        wires = self._wires(node)
        self.collector.charge(len(wires))
        return wires

    def _wires(self, node: Any) -> Sequence[int]:
        match node:
            case ast.Identifier(name=name) if name.startswith("$"):
                self._refuse_mixture(bool(self._registers) and not self.physical)
                self.physical, wire = True, parse_count(name[1:])
                check_limit(wire + 1, MAX_DEVICE_QUBITS, "qubits", self.collector.source)
                self.names[f"${wire}"] = wire
                return [wire]
            case ast.Identifier(name=name):
                if name not in self._registers:
                    raise CallError(f"there is no quantum register {name:.40}")
                return self._registers[name]
            case ast.IndexedIdentifier(name=whole, indices=[index]) | ast.IndexExpression(whole, index):
                register = self._wires(whole)
                if isinstance(index, list) and len(index) != 1:
                    raise CallError("a quantum register takes one index")
                chosen = self._selection(index[0] if isinstance(index, list) else index, len(register))
                self.collector.charge(len(chosen) // 8)
                if outside := [at for at in chosen if not -len(register) <= at < len(register)]:
                    raise CallError(f"the index {outside[0]} lies outside a register of {len(register)} qubit(s)")
                return [register[at] for at in chosen]
            case ast.Concatenation():
                joined = [*self._each_wire(node.lhs), *self._each_wire(node.rhs)]
                check_limit(len(joined), MAX_DEVICE_QUBITS, "qubits", self.collector.source)
                return joined
        raise CallError("expected a qubit or a quantum register")

    def _selection(self, node: Any, size: int | None) -> Sequence[int]:
        """The members of a set, or of a range with both of its ends. `size` is that of the register that it cuts."""
        if isinstance(node, ast.DiscreteSet):
            self.collector.charge(len(node.values) // 8)
            return list(map(self._integer, node.values))
        if not isinstance(node, ast.RangeDefinition) and size is not None:
            return [self._integer(node)]
        if not isinstance(node, ast.RangeDefinition) or (size is None and None in (node.start, node.end)):
            raise CallError("a loop must run over a set, or over a range with both of its ends")
        step = 1 if node.step is None else self._integer(node.step)
        defaults = (0, -1) if step > 0 else (-1, 0)
        ends = [
            d if end is None else self._integer(end) for end, d in zip((node.start, node.end), defaults, strict=True)
        ]
        first, last = (end + size if size and end < 0 else end for end in ends)
        return range(first, last + (1 if step > 0 else -1), step)

    def _number(self, node: Any) -> float:
        return expression(node, self._constants, {})(())

    def _integer(self, node: Any) -> int:
        if (value := self._number(node)) % 1:
            raise CallError(f"expected a whole number, but found {value}")
        return int(value)

    @staticmethod
    def _refuse_mixture(mixed: bool) -> None:
        if mixed:
            raise CallError("the program has both declared qubits and physical ones such as $0. Use one kind")
