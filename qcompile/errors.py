"""The exceptions that qcompile raises on purpose."""


class QcompileError(Exception):
    """Base of every error whose message is meant for the user."""


class InputError(QcompileError, ValueError):
    """The request cannot be met as it stands. The command line exits with status 2."""


class InvalidCodeError(InputError):
    """The operators do not define a code, or could not be read."""


class InvalidDeviceError(InputError):
    """The description does not define a device, or could not be read."""


class DoesNotFitError(InputError):
    """The device has too few connected, working qubits for the code."""


class VerificationError(QcompileError):
    """A circuit does not encode its code on its device. The command line exits with status 1."""
