"""The exceptions that qcompile raises on purpose, and the parts of their messages."""

import reprlib
from collections.abc import Iterable
from difflib import get_close_matches

_SHORT = reprlib.Repr()
_SHORT.maxstring = _SHORT.maxother = 100
_SHORT.maxlevel = 3


class QcompileError(Exception):
    """Base of every error whose message is meant for the user."""


class InputError(QcompileError, ValueError):
    """The request cannot be met as it stands. The command line exits with status 2."""


class InvalidCodeError(InputError):
    """The operators do not define a code, or could not be read. `rows` holds the kind and index of those at fault."""

    def __init__(self, message: str, rows: Iterable[tuple[str, int]] = ()) -> None:
        super().__init__(message)
        self.rows = tuple(rows)


class InvalidDeviceError(InputError):
    """The description does not define a device, or could not be read."""


class DoesNotFitError(InputError):
    """The device has too few connected, working qubits for the code."""


class VerificationError(QcompileError):
    """A circuit does not encode its code on its device. The command line exits with status 1."""


class InputWarning(UserWarning):
    """An input was accepted, and something about how it was read deserves a look."""


def quoted(value: object) -> str:
    """A user's value as evidence in a message: on one line, and short however long or deep it is."""
    return _SHORT.repr(value)


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence, with a space in front, that offers the choices nearest to a misspelt word; empty if none is near."""
    word, choices = word[:100].lower(), list(choices)
    near = [choice for choice in choices if len(word) > 2 and word in choice] or get_close_matches(word, choices, 1)
    return f" Did you mean {' or '.join(near[:4])}?" if near else ""
