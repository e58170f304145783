"""What can be chosen about a memory experiment once its cycle is found."""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Integral
from typing import NamedTuple

from qcompile.algebra.pauli import Pauli
from qcompile.codes.code import Code
from qcompile.codes.fixing import OPEN, state_stabilizer
from qcompile.errors import InputError, quoted
from qcompile.experiments.memory.bases import is_transversal, transversal_basis
from qcompile.experiments.readout import logicals_with_values
from qcompile.experiments.settings import bases_for, check_settings, checked_bases, leaves_choice
from qcompile.experiments.states import bloch_vector, is_rotated
from qcompile.ir.body import MOST_OPERATIONS

DEFAULT_ROUNDS = 10


class Settings(NamedTuple):
    """`compile_memory` describes the first four. `bases` are the code qubits', if `measure` leaves a choice."""

    rounds: int
    prepare: tuple[str, ...]
    measure: str | None
    postselect: int
    bases: str | None = None

    def stabilizers(self, code: Code) -> list[Pauli]:
        """For each logical qubit, the operator that reads +1 on its state. No state may be a rotated one."""
        return list(map(state_stabilizer, self.prepare, code.logical_x, code.logical_z))

    def basis(self, code: Code) -> str | None:
        """The one basis in which all code qubits can start, if there is one."""
        return None if any(map(is_rotated, self.prepare)) else transversal_basis(code, self.stabilizers(code))

    def ending(self, code: Code) -> str:
        """`measure`, or else the basis of the state. For a rotated one, that is the axis nearest to it."""
        if self.measure or not any(map(is_rotated, self.prepare)):
            return self.measure or (self.basis(code) or "undo").lower()
        vectors = map(bloch_vector, self.prepare)
        word = "".join("XYZ"[max(range(3), key=lambda axis: round(abs(vector[axis]), 9))] for vector in vectors)
        return word[0].lower() if len(set(word)) == 1 and is_transversal(code) else word

    def letters(self, code: Code) -> str:
        """The basis in which each code qubit is measured at the end; empty with `undo`."""
        return self.bases or bases_for(code, self.prepare, self.ending(code))


def read_settings(
    code: Code,
    rounds: object,
    prepare: str | Sequence[str],
    measure: str | None,
    postselect: object,
    bases: object = None,
) -> Settings:
    """Check the user's choices."""
    rounds, postselect = whole_number("rounds", rounds, least=1), whole_number("postselect", postselect, least=0)
    if rounds * code.n > MOST_OPERATIONS:
        raise InputError(f"{rounds:,} rounds would take more than {MOST_OPERATIONS:,} operations. Use fewer rounds.")
    if postselect > rounds:
        raise InputError(f"--postselect {postselect} is more than the {rounds} round(s). Lower it, or raise --rounds.")
    if not isinstance(prepare, Sequence):
        raise InputError(f"prepare takes text such as '0' or '+,1', not {quoted(prepare)}.")
    states = check_settings(prepare, measure, code.k, code.k, flagged=False)
    if OPEN in states:
        raise InputError("a memory prepares every logical qubit, so a dot cannot stand for its state.")
    settings = Settings(rounds, states, measure, postselect)
    ending = settings.ending(code)
    if bases is not None or leaves_choice(ending):
        chosen = settings.letters(code) if bases is None else checked_bases(code, ending, bases)
        settings = settings._replace(bases=chosen)
    if not logicals_with_values(code, states, ending, settings.letters(code)):
        raise InputError(
            f"--measure {ending} reveals nothing of the state {','.join(states)} in this code. "
            "Leave out --measure, and the experiment ends in the basis of its state."
        )
    return settings


def whole_number(name: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {quoted(value)}.")
    return int(value)
