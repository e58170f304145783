"""What every decoder is."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import Any, Literal, NamedTuple, get_args

from qcompile.decoding.bits import Bits
from qcompile.errors import InputError, quoted

DecoderName = Literal["auto", "matching", "tesseract", "bposd", "table"]


class SyndromeDecoder(NamedTuple):
    """`decode` takes a row of fired detectors for each shot, and gives a row of flipped observables."""

    name: str
    decode: Callable[[Bits], Bits]
    is_slow: bool = False


class Decoding(NamedTuple):
    """What the user asked for: which decoder, and on how many cores at most."""

    name: DecoderName = "auto"
    jobs: int = 1


class MissingDecoderError(InputError):
    """The package that holds a decoder is not installed."""


def check_decoder_name(name: object) -> None:
    if name not in get_args(DecoderName):
        raise InputError(f"decoder cannot be {quoted(name)}. Choose among {', '.join(get_args(DecoderName))}.")


def decoder_package(name: str) -> Any:
    """Import a package of the extra `decode`."""
    try:
        return import_module(name)
    except ImportError as error:
        # A package that is there, but lacks one of its own dependencies, must not be called absent.
        state = "is not installed" if error.name == name else f"does not import ({error})"
        raise MissingDecoderError(
            f"decoding this needs {name}, which {state}: pip install --upgrade 'qcompile-qec[decode]'."
        ) from None
