"""OpenQASM 2. Wires are numbered through the quantum registers in the order of their declaration.

The `openqasm3` parser cannot take the place of this one. It refuses valid files: `opaque`, which Qiskit writes for a
delay, and names that version 3 reserves, such as `input`, `output` and `angle`. It reads `^` as another operator. And
it takes 7 to 14 times as long on random circuits of 30 to 20,000 gates: 13.6 s against 1.2 s for the longest.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import AbstractContextManager

from qcompile._support.limits import MAX_DEVICE_QUBITS, check_limit
from qcompile.io.circuits.collector import Bit, Collector
from qcompile.io.circuits.qasm_calls import AnyGate, CallError, broadcast, checked_call, define
from qcompile.io.circuits.qasm_gates import STANDARD_GATES
from qcompile.io.circuits.qasm_syntax import LONGEST_NAME, Tokens
from qcompile.io.circuits.source import UserCircuit
from qcompile.io.header import Fields


def read_qasm(text: str, source: str, header: Fields) -> UserCircuit:
    """Read a program. An include is never opened: the gates of the usual ones are known."""
    return _Program(text, source).read(header)


class _Program:
    def __init__(self, text: str, source: str) -> None:
        self._tokens, self._collector = Tokens(text, source), Collector(source)
        self._gates: dict[str, AnyGate] = dict(STANDARD_GATES)
        self._registers: dict[str, range] = {}
        self._bit_counts: dict[str, int] = {}
        self._width = 0
        self._line = 1

    def read(self, header: Fields) -> UserCircuit:
        tokens = self._tokens
        if tokens.accept("OPENQASM"):
            if tokens.next not in ("2", "2.0"):
                raise tokens.unexpected("the version 2.0 or 3")
            tokens.take()
            tokens.expect(";")
        try:
            while tokens.next:
                self._statement()
        except CallError as error:
            raise tokens.error(str(error), self._line) from None
        names = {f"{name}[{i}]": wire for name, wires in self._registers.items() for i, wire in enumerate(wires)}
        return self._collector.finish(names, header)

    def _statement(self) -> None:
        tokens, collector, self._line = self._tokens, self._collector, self._tokens.line
        word, place = tokens.name(), f"line {self._line}"
        if word == "gate":
            self._define()
            return
        if word == "if":
            with self._condition(place):
                self._statement()
            return
        if word in self._bit_counts and tokens.next in ("=", "["):  # Quantinuum's classical arithmetic
            collector.forget_bits()
            while tokens.next not in (";", ""):
                tokens.take()
        elif word == "include":
            tokens.take()
        elif word == "opaque":
            tokens.name(), tokens.in_parentheses(tokens.name), tokens.several(tokens.name)
        elif word == "creg":
            self._bit_counts.update([self._bits()])
        elif word == "qreg":
            self._declare()
        elif word == "barrier":
            if tokens.next != ";":
                tokens.several(self._argument)
        elif word in ("reset", "measure"):
            self._measure_or_reset(word, place)
        else:
            angles, arguments = tokens.in_parentheses(lambda: tokens.expression({})), tokens.several(self._argument)
            broadcast(word, self._gates.get(word), angles, arguments, place, collector)
        tokens.expect(";")

    def _condition(self, place: str) -> AbstractContextManager[None]:
        """A register's value or, in Quantinuum's dialect, one bit's."""
        tokens = self._tokens
        tokens.expect("(")
        name = tokens.name()
        indices: Sequence[int] = range(min(self._bit_counts.get(name, 0), MAX_DEVICE_QUBITS))
        if tokens.accept("["):
            indices = [tokens.count()]
            tokens.expect("]")
        negated = tokens.accept("!")
        if not tokens.accept("=" if negated else "==") or self._bit_counts.get(name, 0) > MAX_DEVICE_QUBITS:
            raise self._collector.branching("if", place)
        value = tokens.count()
        tokens.expect(")")
        self._collector.charge(len(indices) // 8)
        return self._collector.when([(name, index) for index in indices], value, "if", place, negated=negated)

    def _measure_or_reset(self, word: str, place: str) -> None:
        wires = self._argument()
        self._collector.charge(len(wires))
        if word == "reset":
            for wire in wires:
                self._collector.reset(wire, place)
            return
        self._tokens.expect("->")
        register, first = self._bits()
        for index, wire in enumerate(wires, start=first):
            self._collector.measure([wire], place, bit=(register, index))

    def _bits(self) -> Bit:
        """A register's name, and the number in its brackets or else 0."""
        name, index = self._tokens.name(), 0
        if self._tokens.accept("["):
            index = self._tokens.count()
            self._tokens.expect("]")
        return name, index

    def _declare(self) -> None:
        tokens = self._tokens
        if (name := tokens.name()) in self._registers:
            raise tokens.error(f"the register {name:.40} is declared twice")
        tokens.expect("[")
        start, self._width = self._width, self._width + tokens.count()
        check_limit(self._width, MAX_DEVICE_QUBITS, "qubits", tokens.source)
        check_limit(len(name), LONGEST_NAME, "letters in a register's name", tokens.source)
        if start == self._width:
            raise tokens.error(f"the register {name:.40} has no qubits")
        tokens.expect("]")
        self._registers[name] = range(start, self._width)

    def _argument(self) -> range:
        tokens = self._tokens
        if (name := tokens.name()) not in self._registers:
            raise tokens.error(f"there is no quantum register {name:.40}")
        register = self._registers[name]
        if not tokens.accept("["):
            return register
        if (index := tokens.count()) >= len(register):
            raise tokens.error(f"{name:.40}[{index}] lies outside a register of {len(register)} qubit(s)")
        tokens.expect("]")
        return register[index : index + 1]

    def _define(self) -> None:
        tokens = self._tokens
        name, parameters, qubits = tokens.name(), tokens.in_parentheses(tokens.name), tokens.several(tokens.name)
        angle_index, index = ({word: at for at, word in enumerate(words)} for words in (parameters, qubits))
        body = []
        tokens.expect("{")
        while not tokens.accept("}"):
            self._line, word = tokens.line, tokens.name()
            angles = tokens.in_parentheses(lambda: tokens.expression(angle_index))
            arguments = tokens.several(tokens.name)
            if stray := [argument for argument in arguments if argument not in index]:
                raise CallError(f"{stray[0]:.40} is not a qubit of the gate {name:.40}")
            tokens.expect(";")
            if word != "barrier":
                body.append(checked_call(word, self._gates.get(word), angles, [index[a] for a in arguments]))
        self._gates[name] = define(len(parameters), len(qubits), body, tokens.source)
