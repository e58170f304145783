"""What a program does before its end that not every chip or format can."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from qcompile.ir.body import Measure, Reset, Wait, layers_of
from qcompile.ir.circuit import Circuit, Gate
from qcompile.ir.program import Program


class Needs(NamedTuple):
    """Whether a qubit is used again after it is measured, and whether one is reset between two uses."""

    measure: bool = False
    reset: bool = False


def needs_of(program: Program) -> Needs:
    """What the program needs of a chip. A use is a two-qubit gate or a measurement.

    A reset needs nothing where its qubit is still in |0>, or is never used again.
    """
    measured: set[int] = set()
    touched: set[int] = set()
    cleared: set[int] = set()
    measure = reset = False
    for step in (step for layer in layers_of(program.body) for step in layer) if program.has_rounds else ():
        if isinstance(step, Wait):
            continue
        if isinstance(step, Reset):
            cleared |= touched.intersection(step.qubits)
            continue
        used = step.qubits if isinstance(step, Measure) else [q for g in step if len(g.qubits) == 2 for q in g.qubits]
        measure |= not measured.isdisjoint(used) or (isinstance(step, Measure) and len(set(used)) < len(used))
        reset |= not cleared.isdisjoint(used)
        touched.update(step.qubits)
        measured.update(step.qubits if isinstance(step, Measure) else ())
    return Needs(measure, reset)


def as_one_circuit(program: Program) -> Program:
    """A program that has no `Needs`, as a unitary circuit that is measured at its end. It loses its layers."""
    gates: list[Gate] = []
    touched: set[int] = set()
    finished: set[int] = set()
    for step in (step for layer in layers_of(program.body) for step in layer):
        if isinstance(step, Circuit):
            gates += (gate for gate in step if finished.isdisjoint(gate.qubits))
        else:
            finished.update(step.qubits if isinstance(step, Measure) else touched.intersection(step.qubits))
        touched.update(() if isinstance(step, Reset) else step.qubits)
    return replace(program, circuit=Circuit(gates), body=())
