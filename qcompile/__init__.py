"""Compile verified encoding circuits of stabilizer and subsystem codes for real chips."""

from qcompile.algebra.pauli import Pauli
from qcompile.codes.code import Code
from qcompile.codes.loading import load_code
from qcompile.control import Progress
from qcompile.errors import (
    DoesNotFitError,
    InputError,
    InvalidCodeError,
    InvalidDeviceError,
    QcompileError,
    VerificationError,
)
from qcompile.hardware.device import Device
from qcompile.hardware.loading import load_device
from qcompile.ir.encoder import Encoder
from qcompile.pipeline import compile_encoder
from qcompile.version import __version__

__all__ = [
    "Code",
    "Device",
    "DoesNotFitError",
    "Encoder",
    "InputError",
    "InvalidCodeError",
    "InvalidDeviceError",
    "Pauli",
    "Progress",
    "QcompileError",
    "VerificationError",
    "__version__",
    "compile_encoder",
    "load_code",
    "load_device",
]
