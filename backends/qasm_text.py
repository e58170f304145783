"""Pieces of OpenQASM that versions 2 and 3 and their dialects share."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from fractions import Fraction

from qcompile.io.header import header_lines
from qcompile.ir.program import Program
from qcompile.native import Instruction

# Qiskit's OpenQASM 3 reader binds a gate's parameters in the alphabetical order of their names.
_ROTATION = "(alpha, beta) a { rz(-beta) a; rx(alpha) a; rz(beta) a; }"
_DEFINITIONS = {
    "sx": " a { sdg a; h a; sdg a; }",
    "swap": " a, b { cx a, b; cx b, a; cx a, b; }",
    "prx": _ROTATION,
    "u1q": _ROTATION,
    "gpi": "(phi) a { rz(-phi) a; x a; rz(phi) a; }",
    "gpi2": "(phi) a { rz(-phi) a; rx(pi/2) a; rz(phi) a; }",
    "phased_xz": "(alpha, beta, gamma) a { rz(-gamma) a; rx(alpha) a; rz(gamma) a; rz(beta) a; }",
    "ecr": " a, b { s a; rx(pi/2) b; cx a, b; x a; }",
    "zz": " a, b { cz a, b; s a; s b; }",
    "iswap": " a, b { s a; s b; h a; cx a, b; cx b, a; h b; }",
    "sqrt_iswap": " a, b { rx(pi/2) a; rx(pi/2) b; cx a, b; rx(-pi/4) a; rz(-pi/4) b; cx a, b; "
    "rx(-pi/2) a; rx(-pi/2) b; }",
}


def definitions(gates: Iterable[Instruction], included: Container[str] = ()) -> list[str]:
    """A definition, in gates of the original qelib1.inc, of each gate that is used and not `included`."""
    used = {gate.name for gate in gates}
    return [f"gate {name}{body}" for name, body in _DEFINITIONS.items() if name in used and name not in included]


def statements(
    stream: Iterable[Instruction], wires: Mapping[int, str], measure: Callable[[str, int], str]
) -> Iterator[str]:
    """A line for each gate, with its angles in radians. `measure` gives the line for a wire and its bit."""
    for name, qubits, angles, bits, nanoseconds in stream:
        targets = [wires[qubit] for qubit in qubits]
        if bits:
            yield from map(measure, targets, bits)
        else:
            arguments = (
                f"({', '.join(map(radians, angles))})" if angles else f"[{nanoseconds}ns]" if nanoseconds else ""
            )
            yield f"{name}{arguments} {', '.join(targets)};"


def radians(half_turns: float) -> str:
    """The angle as an exact multiple of pi, or as a decimal if it is no simple one.

    >>> radians(-0.75), radians(1.0), radians(0.0)
    ('-3*pi/4', 'pi', '0')
    """
    numerator, denominator = Fraction(half_turns).as_integer_ratio()
    if denominator > 64:
        return f"{math.pi * half_turns:.16f}"
    multiple = {0: "0", 1: "pi", -1: "-pi"}.get(numerator, f"{numerator}*pi")
    return multiple if denominator == 1 else f"{multiple}/{denominator}"


def comments(program: Program, wires: Mapping[int, str]) -> Iterator[str]:
    """The header, and the vendor's qubit names. JSON quoting keeps users' text on its line."""
    yield from header_lines(program, wires, "// ")
    if program.device.labels:
        names = (f"{wire} is {json.dumps(program.device.label(qubit))}" for qubit, wire in wires.items())
        yield f"// {', '.join(names)}."
