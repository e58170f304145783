"""From Clifford gates to a chip's native gates and qubit names."""

from qcompile.native.gate_sets import GateSet, Operation
from qcompile.native.lowering import lower, native_two_qubit_gates, operations

__all__ = ["GateSet", "Operation", "lower", "native_two_qubit_gates", "operations"]
