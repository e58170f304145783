"""From Clifford gates to a chip's native gates and qubit names."""

from qcompile.native.gate_sets import GateSet, Operation
from qcompile.native.lowering import lower, native_two_qubit_gates, operations
from qcompile.native.stream import Instruction, instructions

__all__ = ["GateSet", "Instruction", "Operation", "instructions", "lower", "native_two_qubit_gates", "operations"]
