"""From Clifford gates to a chip's native gates and qubit names."""

from importlib import import_module
from typing import TYPE_CHECKING

from qcompile.native.gate_sets import GateSet, Operation

if TYPE_CHECKING:
    from qcompile.native.lowering import lower, native_two_qubit_gates, operations
    from qcompile.native.stream import Instruction, instructions

__all__ = ["GateSet", "Instruction", "Operation", "instructions", "lower", "native_two_qubit_gates", "operations"]

if not TYPE_CHECKING:  # Most commands need only the gate sets, so lowering is imported when it is first used.

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = "stream" if name in ("Instruction", "instructions") else "lowering"
        return getattr(import_module(f"{__name__}.{module}"), name)
