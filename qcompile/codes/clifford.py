"""Clifford codes of the Pauli group, as subsystem codes: the paper's theorem on their stabilizer."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Number

from qcompile.algebra.gf2 import Span, dependencies, set_bits
from qcompile.algebra.pauli import Pauli, product
from qcompile.algebra.symplectic import anticommutation_masks, first_clash, hyperbolic_pairs, independent
from qcompile.codes.checks import check_lengths
from qcompile.codes.code import Code
from qcompile.errors import InvalidCodeError

_PHASES = {"": 1, "+": 1, "-": -1, "i": 1j, "+i": 1j, "-i": -1j}
_TOLERANCE = 1e-9


def clifford_code(
    generators: Iterable[Pauli | str], character: Mapping[Pauli | str, complex], *, name: str = ""
) -> Code:
    """Return the subsystem code of a normal subgroup N of the Pauli group and a character of its centre.

    N is the gauge group. The stabilizer is made of character(z)^-1 z for each z in the centre.

    >>> code = clifford_code(["XXII", "IIXX", "ZIZI", "IZIZ"], {"XXXX": 1, "ZZZZ": -1})
    >>> print(code.parameters, *code.stabilizers)
    [[4,1,1]] XXXX -ZZZZ

    Args:
        generators: With the phases 1, i, -1 and -i, which make any such group normal, they generate N.
        character: Its value on operators that generate the centre with those phases. On a phase, it is that phase.
            An operator may begin with `-`, `i` or `-i`; Y is Hermitian, so the product XZ is `-iY`.
        name: The code's name.
    """
    if isinstance(generators, str) or not isinstance(generators, Iterable):
        raise InvalidCodeError(f"the generators must be a list such as ['XXII', 'ZIZI'], not {generators!r:.80}.")
    if not isinstance(character, Mapping):
        raise InvalidCodeError(f"the character must be a mapping such as {{'ZZZZ': -1}}, not {character!r:.80}.")
    group = [_split_phase(generator)[1] for generator in generators]
    stabilizers = [_stabilizer(operator, value) for operator, value in character.items()]
    n = check_lengths({"generator": group, "operator of the character": stabilizers})
    _check_central(stabilizers, group)
    _check_multiplicative(stabilizers, list(character), n)
    if missing := independent(hyperbolic_pairs(group)[1], modulo=stabilizers):
        names = ", ".join(_unsigned(operator) for operator in missing[:8]) + ", ..." * (len(missing) > 8)
        raise InvalidCodeError(f"the character leaves part of the centre open. Give it a value, 1 or -1, on {names}.")
    gauge = [row for row, clashes in zip(group, anticommutation_masks(group, group), strict=True) if clashes]
    return Code(stabilizers, gauge=gauge if stabilizers else group, name=name)


def _split_phase(operator: object) -> tuple[complex, Pauli]:
    """The phase, and the positive Hermitian operator."""
    found = re.fullmatch(r"([+-]?i?)([I_XYZ]+)", str(operator))
    if found is None:
        raise InvalidCodeError(f"{operator!r:.80} is not a Pauli string such as 'XZZXI', '-ZZ' or 'iYI'.")
    return _PHASES[found[1]], Pauli.parse(found[2])


def _stabilizer(operator: object, value: complex) -> Pauli:
    phase, hermitian = _split_phase(operator)
    for sign, signed in ((1, hermitian), (-1, -hermitian)):
        if isinstance(value, Number) and abs(complex(value) - sign * phase) < _TOLERANCE:
            return signed
    raise InvalidCodeError(
        f"the character cannot be {value!r:.40} on {operator!s:.80}: its value must be an eigenvalue of that "
        f"operator, {'1j or -1j' if phase.imag else '1 or -1'}."
    )


def _check_central(operators: Sequence[Pauli], group: Sequence[Pauli]) -> None:
    span = Span(generator.vector for generator in group)
    for operator in operators:
        if operator.vector not in span:
            raise InvalidCodeError(
                f"the character names {_unsigned(operator)}, which is no product of the generators. "
                "Add it to them, or leave it out."
            )
    if clash := first_clash(operators, group):
        raise InvalidCodeError(
            f"the character names {_unsigned(operators[clash[0]])}, which is not in the centre: it anticommutes with "
            f"generator {clash[1]}, {_unsigned(group[clash[1]])}. Give values on central operators only."
        )


def _check_multiplicative(stabilizers: Sequence[Pauli], names: Sequence[Pauli | str], n: int) -> None:
    for recipe in dependencies(row.vector for row in stabilizers):
        if product((stabilizers[index] for index in set_bits(recipe)), n).negative:
            listed = ", ".join(f"{names[index]!s:.80}" for index in set_bits(recipe))
            raise InvalidCodeError(
                f"the values on {listed} are not those of a character: these operators multiply to a phase, and "
                "their values to its opposite. Change the sign of the last value, or leave it out."
            )


def _unsigned(operator: Pauli) -> str:
    text = str(operator).removeprefix("-")
    return text if len(text) <= 100 else "*".join(operator.factors())
