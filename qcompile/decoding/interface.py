"""What every decoder is."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from qcompile.decoding.bits import Bits
from qcompile.errors import InputError


class SyndromeDecoder(NamedTuple):
    """`decode` takes a row of flipped stabilizers for each shot, and gives a row of flipped logical operators."""

    name: str
    decode: Callable[[Bits], Bits]
    is_slow: bool = False


class MissingDecoderError(InputError):
    """The code is too large for a look-up table, and the package that decodes it is not installed."""
