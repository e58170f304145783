"""Compile verified encoding circuits of stabilizer and subsystem codes for real chips."""

import qcompile._support.startup as _startup  # noqa: F401

# isort: split
from importlib import import_module
from typing import TYPE_CHECKING

from qcompile import native as native  # Released programs reach `qcompile.native.operations` from here.
from qcompile._support.control import Progress
from qcompile._support.version import __version__
from qcompile.algebra.pauli import Pauli
from qcompile.codes.code import Code
from qcompile.codes.parameters import Distance
from qcompile.errors import (
    DoesNotFitError,
    InputError,
    InputWarning,
    InvalidCodeError,
    InvalidDeviceError,
    QcompileError,
    VerificationError,
)
from qcompile.experiments import Experiment
from qcompile.hardware.device import Device
from qcompile.io.codes.loading import load_code
from qcompile.io.devices.loading import load_device
from qcompile.ir.circuit import Circuit, Gate
from qcompile.ir.decoder import Decoder
from qcompile.ir.encoder import Encoder

if TYPE_CHECKING:
    from qcompile.codes.clifford import clifford_code
    from qcompile.comparison import compare
    from qcompile.drawing import draw
    from qcompile.experiments.batch import Batch
    from qcompile.experiments.memory import Memory
    from qcompile.io.results import load_result
    from qcompile.ir.placed import PlacedCircuit
    from qcompile.pipeline.analysis import analyze
    from qcompile.pipeline.from_circuit import optimize_circuit, verify_circuit
    from qcompile.pipeline.from_code import compile_encoder
    from qcompile.pipeline.memory import compile_memory
    from qcompile.pipeline.paper import encode_standard_form, logical_kets, standard_form
    from qcompile.pipeline.placing import place_circuit
    from qcompile.pipeline.simulation import noisy_circuit, simulate

# Most commands need few of these, so each is imported when it is first used.
_MODULE_OF = {
    "clifford_code": "qcompile.codes.clifford",
    "compare": "qcompile.comparison",
    "draw": "qcompile.drawing",
    "Batch": "qcompile.experiments.batch",
    "Memory": "qcompile.experiments.memory",
    "load_result": "qcompile.io.results",
    "PlacedCircuit": "qcompile.ir.placed",
    "analyze": "qcompile.pipeline.analysis",
    "optimize_circuit": "qcompile.pipeline.from_circuit",
    "verify_circuit": "qcompile.pipeline.from_circuit",
    "compile_encoder": "qcompile.pipeline.from_code",
    "compile_memory": "qcompile.pipeline.memory",
    "encode_standard_form": "qcompile.pipeline.paper",
    "logical_kets": "qcompile.pipeline.paper",
    "standard_form": "qcompile.pipeline.paper",
    "place_circuit": "qcompile.pipeline.placing",
    "noisy_circuit": "qcompile.pipeline.simulation",
    "simulate": "qcompile.pipeline.simulation",
}
# Released programs reach these after a bare `import qcompile`. The compiler imports them all.
_PARTS_OF_THE_COMPILER = ("mapping", "options", "passes", "pipeline", "synthesis")

__all__ = [
    "Batch",
    "Circuit",
    "Code",
    "Decoder",
    "Device",
    "Distance",
    "DoesNotFitError",
    "Encoder",
    "Experiment",
    "Gate",
    "InputError",
    "InputWarning",
    "InvalidCodeError",
    "InvalidDeviceError",
    "Memory",
    "Pauli",
    "PlacedCircuit",
    "Progress",
    "QcompileError",
    "VerificationError",
    "__version__",
    "analyze",
    "clifford_code",
    "compare",
    "compile_encoder",
    "compile_memory",
    "draw",
    "encode_standard_form",
    "load_code",
    "load_device",
    "load_result",
    "logical_kets",
    "noisy_circuit",
    "optimize_circuit",
    "place_circuit",
    "simulate",
    "standard_form",
    "verify_circuit",
]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:  # Type checkers would take any misspelt name for one that this finds.

    def __getattr__(name: str) -> object:
        if name in _PARTS_OF_THE_COMPILER:
            import_module(_MODULE_OF["compile_encoder"])
            return globals()[name]
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_MODULE_OF[name]), name)
