"""The states that go into an encoder's inputs, and what logical operators read in them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from functools import lru_cache

from qcompile.algebra.gf2 import Span, set_bits
from qcompile.algebra.pauli import Pauli, product
from qcompile.codes.fixing import EIGENSTATES, OPEN, STATES, is_entangled, one_for_each
from qcompile.errors import InputError, quoted

Vector = tuple[float, float, float]

MAGIC = "T"
_SYMBOL = re.compile(r"bloch[^\s,]*|-i|[^\s,]")
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_MULTIPLE_OF_PI = re.compile(rf"([+-]?)(?:({_NUMBER})\*?)?pi(?:/({_NUMBER}))?")
_LARGEST_ANGLE = 2 * math.pi + 1e-3
_ROUNDING = 1e-12


def parse_inputs(prepare: str | Sequence[str], count: int) -> tuple[str, ...]:
    """Read a state for each input, or one for all. A state that has a symbol of its own gets that.

    >>> parse_inputs("T, bloch:pi/2:pi, bloch:1:-0.5", 3)
    ('T', '-', 'bloch:1.0:-0.5')
    """
    return one_for_each(symbols_in(prepare), count, prepare)


def symbols_in(prepare: str | Sequence[str]) -> list[str]:
    """The states that are named, however many they are."""
    symbols = _SYMBOL.findall(prepare) if isinstance(prepare, str) else list(prepare)
    for symbol in symbols:
        if symbol not in (*STATES, MAGIC) and not (isinstance(symbol, str) and symbol.startswith("bloch")):
            raise InputError(
                f"{quoted(symbol)} in {quoted(prepare)} is not a state of an input. Choose among "
                f"{' '.join(EIGENSTATES)} T bloch:THETA:PHI, or a dot to prepare it yourself. "
                "An entangled state is compiled, with --state."
            )
    return list(map(_plainest, symbols))


def is_rotated(symbol: str) -> bool:
    """Whether no Clifford gate makes this state of an input."""
    return symbol == MAGIC or symbol.startswith("bloch")


def angles(symbol: str) -> tuple[float, float]:
    """Theta and phi, in radians, of the rotated state cos(theta/2)|0> + exp(i phi) sin(theta/2)|1>."""
    if symbol == MAGIC:
        return math.pi / 2, math.pi / 4
    name, *texts = symbol.split(":")
    found = [_radians(text) for text in texts]
    if name != "bloch" or len(found) != 2 or any(map(math.isnan, found)):
        raise InputError(f"{quoted(symbol)} is not a state. Write bloch:THETA:PHI in radians, as in bloch:0.96:pi/4.")
    if max(map(abs, found)) > _LARGEST_ANGLE:
        raise InputError(f"{quoted(symbol)} has an angle beyond 2 pi. The angles are in radians, not degrees.")
    return found[0], found[1]


def bloch_vector(symbol: str) -> Vector:
    """The expectations of X, Y and Z in the state of one qubit."""
    if symbol in EIGENSTATES:
        letter, outcome = EIGENSTATES[symbol]
        x, y, z = ((1.0 - 2 * outcome) * (letter == axis) for axis in "XYZ")
    else:
        theta, phi = angles(symbol)
        x, y, z = math.sin(theta) * math.cos(phi), math.sin(theta) * math.sin(phi), math.cos(theta)
    x, y, z = (0.0 if abs(part) < _ROUNDING else part for part in (x, y, z))
    return x, y, z


def expectation(states: Sequence[str], word: Pauli) -> float | None:
    """What a logical word reads on average without noise; None if it acts on an input that the user prepares."""
    if is_entangled(states):
        stabilizers, span = _group(tuple(states))
        if (recipe := span.express(word.vector)) is None:
            return 0.0
        return 1.0 if product((stabilizers[row] for row in set_bits(recipe)), len(states)) == word else -1.0
    if any(states[qubit] == OPEN for qubit in word.support):
        return None
    parts = (bloch_vector(states[qubit])["XYZ".index(word.letter(qubit))] for qubit in word.support)
    return math.prod(parts, start=-1.0 if word.negative else 1.0) + 0.0


@lru_cache(maxsize=4)
def _group(state: tuple[str, ...]) -> tuple[list[Pauli], Span]:
    stabilizers = [Pauli.parse(word) for word in state]
    return stabilizers, Span(row.vector for row in stabilizers)


def _plainest(symbol: str) -> str:
    if not symbol.startswith("bloch"):
        return symbol
    vector = bloch_vector(symbol)
    same = (name for name in (*EIGENSTATES, MAGIC) if math.dist(vector, bloch_vector(name)) < 1e-6)
    return next(same, "bloch:{!r}:{!r}".format(*angles(symbol)))


def _radians(text: str) -> float:
    """A number, or a multiple of pi such as 3*pi/4. Anything else gives NaN."""
    if len(text) > 100:
        return math.nan
    if re.fullmatch(f"[+-]?{_NUMBER}", text):
        return float(text)
    if (found := _MULTIPLE_OF_PI.fullmatch(text)) and float(found[3] or 1):
        return float(found[1] + (found[2] or "1")) * math.pi / float(found[3] or 1)
    return math.nan
