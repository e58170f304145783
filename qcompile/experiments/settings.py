"""What `prepare` and `measure` mean for a code, whatever circuit stands between them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Literal, get_args

from qcompile.algebra.pauli import Pauli
from qcompile.codes.code import Code
from qcompile.codes.css_basis import css_basis
from qcompile.codes.fixing import OPEN, is_entangled
from qcompile.errors import InputError, quoted
from qcompile.experiments.bases import choose_bases
from qcompile.experiments.readout import Readout, one_letter
from qcompile.experiments.states import angles, bloch_vector, expectation, is_rotated, parse_inputs
from qcompile.ir.circuit import Circuit, Gate
from qcompile.ir.encoder import Encoder
from qcompile.ir.rotation import Rotation

Measure = Literal["z", "x", "y", "undo"]
MeasureOrBatch = Literal["z", "x", "y", "undo", "tomography"]

UNDO_WITH_FLAGS = (
    "--measure undo does not go with flags: the inverse circuit would act on them before they are read, "
    "and nothing would catch its own faults. Measure in z, x or y."
)
FROM_ZERO = {"1": "X", "+": "H", "-": "SQRT_Y_DAG", "i": "SQRT_X_DAG", "-i": "SQRT_X"}

_ONTO_Z = {"X": "H", "Y": "SQRT_X"}
_MOST_NAMED = 12


def check_settings(
    prepare: str | Sequence[str] | None, measure: object, logicals: int, inputs: int, *, flagged: bool = False
) -> tuple[str, ...]:
    """The state of each input, if these settings suit an encoder with so many logical qubits and inputs."""
    is_word = isinstance(measure, str) and re.fullmatch(f"(?=.*[XYZ])[IXYZ]{{{logicals}}}", measure)
    if not (measure is None or is_word or (isinstance(measure, str) and measure in get_args(Measure))):
        several = " Tomography takes several experiments: call Batch.tomography." * (str(measure) == "tomography")
        raise InputError(f"measure cannot be {measure!r:.40}. Choose among {', '.join(get_args(Measure))}.{several}")
    if prepare and not inputs:
        raise InputError(
            "--prepare needs an input, and this encoder has no inputs, as its state is fixed. Leave it out."
        )
    if measure == "undo" and flagged:
        raise InputError(UNDO_WITH_FLAGS)
    if measure == "y" and not logicals:
        raise InputError("--measure y reads logical Y, and this code has no logical qubit. Measure in z or x.")
    states = parse_inputs("0" if prepare is None else prepare, inputs)
    if measure == "undo" and any(map(is_rotated, states)):
        raise InputError("--measure undo takes the states 0 1 + - i -i. For any other, use --measure tomography.")
    return states


def word_of(measure: str | None) -> Pauli | None:
    """The logical word, if `measure` is one."""
    return Pauli.parse(measure) if measure and measure.isupper() else None


def leaves_choice(measure: str | None) -> bool:
    """Whether this measurement has a basis for each code qubit, which must be saved with it."""
    return measure == "y" or word_of(measure) is not None


def bases_for(code: Code, state: Sequence[str], measure: str | None) -> str:
    """The letter in which to measure each code qubit; empty with `undo`, or if nothing is measured."""
    if word := word_of(measure):
        return choose_bases(code, (word,))
    if measure != "y":
        return measure.upper() * code.n if measure in ("x", "z") else ""
    # Where Y on all qubits together stabilizes the state, as in a Bell pair, its factors say nothing.
    if is_entangled(state) and expectation(state, joint := Pauli.parse("Y" * code.k)):
        return choose_bases(code, (joint,))
    return choose_bases(code, tuple(one_letter(code.k, qubit, "Y") for qubit in range(code.k)))


def checked_bases(code: Code, measure: str | None, bases: object) -> str:
    """Bases that the user, or a saved result, gives in place of our choice."""
    if not (leaves_choice(measure) and isinstance(bases, str) and re.fullmatch(f"[XYZ]{{{code.n}}}", bases)):
        raise InputError(
            f"the bases {quoted(bases)} do not suit this experiment. They go with measure y or a logical word, "
            f"and are X, Y or Z for each of the {code.n} code qubits."
        )
    return bases


def turns_onto_z(qubits: Sequence[int], bases: str) -> Circuit:
    """The gates after which a Z measurement reads each qubit's letter."""
    return Circuit(Gate(_ONTO_Z[letter], (qubits[index],)) for index, letter in enumerate(bases) if letter != "Z")


def rotations_for(encoder: Encoder, prepare: Sequence[str], readout: Readout) -> tuple[Rotation, ...]:
    """A rotation for each input whose state needs one, with a stand-in for the letter that is read of it."""
    letters = {q: found.word.letter(q) for found in readout.logicals if found.word for q in found.word.support}
    logicals = [qubit for qubit, symbol in enumerate(encoder.state or OPEN * encoder.code.k) if symbol == OPEN]
    rotations = []
    for wire, symbol, qubit in zip(encoder.inputs, prepare, logicals, strict=True):
        if is_rotated(symbol):
            axis = "XYZ".index(letters.get(qubit, "Z"))
            stand_in = (FROM_ZERO["+"], FROM_ZERO["i"], "I")[axis]
            rotations.append(Rotation(wire, *angles(symbol), stand_in, bloch_vector(symbol)[axis]))
    return tuple(rotations)


def blind_spot(code: Code, measure: str | None, readout: Readout) -> str:
    """A sentence that names the logical qubits which a measurement misses; empty if there are none."""
    if measure is None or measure == "undo" or not code.k:
        return ""
    asked, seen = word_of(measure) or Pauli.parse(measure.upper() * code.k), 0
    for logical in readout.logicals:
        word = logical.word
        if word and (logical.ideal is not None or all(word.letter(q) == asked.letter(q) for q in word.support)):
            seen |= word.x | word.z
    missed = [f"{asked.letter(qubit)}{qubit}" for qubit in asked.support if not seen >> qubit & 1]
    if not missed:
        return ""
    listed = ", ".join(missed[:_MOST_NAMED]) + f" and {len(missed) - _MOST_NAMED} more" * (len(missed) > _MOST_NAMED)
    advice = "--measure tomography reveals every logical qubit, in several experiments."
    if measure in ("x", "z") and css_basis(code) not in (None, code):
        advice = (
            "This logical basis is not CSS. Compile again with --measure and without logical operators of your own, "
            "which chooses one that is; in Python, give the code such operators with `with_logicals`."
        )
    return (
        f"--measure {measure} misses {len(missed)} of the {code.k} logical qubit(s): "
        f"the job cannot reveal {listed}. {advice}"
    )
