"""Which experiments determine a logical state, and what their analyses say of it together.

The fidelity with a pure state of k logical qubits is 2^-k times the sum, over all logical words, of the word's ideal
expectation times its measured one. Only the words whose ideal expectation is not zero need an experiment: for a
stabilizer state, those are its stabilizers.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from qcompile.algebra.gf2 import Span, set_bits
from qcompile.algebra.pauli import Pauli, product
from qcompile.codes.code import Code
from qcompile.codes.fixing import OPEN, is_entangled
from qcompile.errors import InputError
from qcompile.experiments.analysis import Analysis, BatchAnalysis, Estimate
from qcompile.experiments.readout import one_letter, read_in_bases, word_name
from qcompile.experiments.settings import bases_for
from qcompile.experiments.states import bloch_vector, expectation, is_rotated
from qcompile.ir.program import Program

TOMOGRAPHY = "tomography"
MAX_WORDS, MAX_EXPERIMENTS = 1024, 100

Vector = tuple[Estimate, ...]
_Shots = Callable[[Analysis], tuple[Mapping[str, float] | None, Estimate]]
"""Picks some of an experiment's shots: their logical outcomes, and their share of all."""

_KINDS: tuple[_Shots, ...] = (
    lambda analysis: (analysis.outcomes, analysis.kept),
    lambda analysis: (analysis.accepted_outcomes, analysis.accepted),
    lambda analysis: (analysis.corrected_outcomes, analysis.kept),
)


@dataclass(frozen=True)
class Component:
    """The expectation of a logical operator such as `X0` or `Y0*Y1`: without noise, and as for `Observable`."""

    name: str
    ideal: float
    expectation: Estimate
    accepted_expectation: Estimate | None
    corrected_expectation: Estimate | None


@dataclass(frozen=True)
class Tomography(BatchAnalysis):
    """The logical state, from several experiments. Readout errors count against it, and are not mitigated.

    Attributes:
        state: What was meant: a state for each logical qubit, or the logical stabilizers.
        fidelity: With that state, over the shots that raise no flag. Chance can take the estimate above 1.
        accepted_fidelity: Over the shots in which no measured stabilizer shows an error; None if there are none.
        corrected_fidelity: Over the same shots as `fidelity`, after error correction; None if they were not decoded.
        bloch_vector: X, Y and Z of a single logical qubit, and likewise for the other two kinds of shots. With
            several logical qubits these are None, and `logicals` has every component.
        logicals: The operators that were measured for this.
    """

    state: tuple[str, ...]
    fidelity: Estimate
    accepted_fidelity: Estimate | None
    corrected_fidelity: Estimate | None
    bloch_vector: Vector | None
    accepted_bloch_vector: Vector | None
    corrected_bloch_vector: Vector | None
    logicals: tuple[Component, ...]


def states_of(program: Program) -> tuple[str, ...]:
    """The logical state that an experiment or a memory prepares."""
    prepared = iter(program.prepare)
    return tuple(next(prepared) if symbol == OPEN else symbol for symbol in program.state) or program.prepare


def needed_words(states: Sequence[str]) -> list[Pauli]:
    """The words that count towards the fidelity, and for a product state each qubit's X, Y and Z. Lightest first."""
    count, words = len(states), [Pauli(len(states))]
    if not states:
        raise InputError(
            "tomography needs a logical qubit, and this code has none. Measure its stabilizers in z and x."
        )
    if OPEN in states:
        raise InputError("tomography needs a state for each input. A dot in --prepare leaves that state unknown.")
    for qubit, state in enumerate(states):
        if is_entangled(states):
            factors = [Pauli.parse(state)]
        else:
            factors = [one_letter(count, qubit, "XYZ"[axis]) for axis, part in enumerate(bloch_vector(state)) if part]
        words += [replace(word * factor, negative=False) for word in words for factor in factors]
        if len(words) > MAX_WORDS:
            raise _too_large(f"{MAX_WORDS} logical operators")
    singles = [] if is_entangled(states) else [one_letter(count, q, letter) for q in range(count) for letter in "XYZ"]
    return sorted({*words[1:], *singles}, key=lambda word: (word.weight, word.support, str(word)))


def plan_tomography(code: Code, states: Sequence[str], *, by_chance: bool = True) -> list[str]:
    """The `measure` of each experiment: logical words, each of which reveals the heaviest word that is left.

    Args:
        by_chance: Also read what a Clifford state leaves to chance, such as X of |0>. A memory has no observable
            for that.
    """
    left, plan = needed_words(states), list[str]()
    if not by_chance:
        left = [word for word in left if expectation(states, word) or is_rotated(states[word.support[0]])]
    while left:
        # Letters on the other qubits too reveal more words at once, if the code allows it.
        word, letter = left[-1], left[-1].letter(left[-1].support[0])
        for measure in (str(word).replace("I", letter), str(word)):
            readout = read_in_bases(code, states, bases_for(code, states, measure), Pauli.parse(measure))
            revealed = Span(found.word.vector for found in readout.logicals if found.word)
            if word.vector in revealed:
                break
        left = [other for other in left[:-1] if other.vector not in revealed]
        plan.append(measure)
        if len(plan) > MAX_EXPERIMENTS:
            raise _too_large(f"{MAX_EXPERIMENTS} experiments")
    return sorted(plan)


def reconstruct(states: Sequence[str], analyses: Mapping[str, Analysis], *, of_stand_ins: bool = False) -> Tomography:
    """The fidelity and the components. Each word is taken from one experiment: that with the most detectors.

    Args:
        of_stand_ins: Each rotated input was the +1 state of the letter that is read. Pauli noise shrinks the true
            state's component by the same factor.
    """
    sources = [_Source(analysis, len(states)) for analysis in analyses.values()]
    terms, components = [dict[Pauli, float]() for _ in sources], []
    for word in needed_words(states):
        revealing = (index for index, source in enumerate(sources) if source.reveals(word))
        index = max(revealing, key=lambda index: sources[index].checks, default=None)
        ideal = expectation(states, word) or 0.0
        if index is None and ideal:
            raise InputError(f"no experiment of this batch reveals {word_name(word)}, which the fidelity needs.")
        if index is None:
            continue
        rotated = sum(1 << qubit for qubit in word.support if of_stand_ins and is_rotated(states[qubit]))
        scale = (expectation(states, Pauli(len(states), word.x & rotated, word.z & rotated)) or 0.0) if rotated else 1.0
        terms[index] |= {word: scale * ideal / 2 ** len(states)} if ideal else {}
        raw, accepted, corrected = (sources[index].mean({word: scale}, kind) for kind in _KINDS)
        assert raw
        components.append(Component(word_name(word), ideal, raw, accepted, corrected))

    def fidelity(kind: _Shots) -> Estimate | None:
        parts = [source.mean(weights, kind) for source, weights in zip(sources, terms, strict=True) if weights]
        if len(known := list(filter(None, parts))) < len(parts):
            return None
        total = 2.0 ** -len(states) + math.fsum(part.value for part in known)
        return Estimate(total, math.hypot(*(part.error for part in known)))

    def vector(field: str) -> Vector | None:
        parts = tuple(getattr(component, field) for component in components)
        return parts if (len(states), len(parts)) == (1, 3) and all(parts) else None

    raw, accepted, corrected = map(fidelity, _KINDS)
    assert raw
    plain, of_accepted, of_corrected = (vector(f"{kind}expectation") for kind in ("", "accepted_", "corrected_"))
    return Tomography(
        dict(analyses), tuple(states), raw, accepted, corrected, plain, of_accepted, of_corrected, tuple(components)
    )


class _Source:
    """One experiment's analysis, as a source of the products of its logical operators."""

    def __init__(self, analysis: Analysis, count: int) -> None:
        self._analysis, self._count, self.checks = analysis, count, len(analysis.detectors)
        # Those with an ideal value go first, since correction leaves the others as they are.
        self._columns = sorted(range(len(analysis.logicals)), key=lambda index: analysis.logicals[index].ideal is None)
        names = (analysis.logicals[index].name.split("*") for index in self._columns)
        self._words = [product((one_letter(count, int(f[1:]), f[0]) for f in factors), count) for factors in names]
        self._span = Span(word.vector for word in self._words)

    def reveals(self, word: Pauli) -> bool:
        return word.vector in self._span

    def mean(self, weights: Mapping[Pauli, float], kind: _Shots) -> Estimate | None:
        """Of a weighted sum of words. They come from the same shots, so the sum is taken shot by shot."""
        outcomes, share = kind(self._analysis)
        if not outcomes:
            return None
        terms = []
        for word, weight in weights.items():
            used = list(set_bits(self._span.express(word.vector) or 0))
            sign = -1 if product((self._words[index] for index in used), self._count).negative else 1
            terms.append((sum(1 << self._columns[index] for index in used), sign * weight))
        values = [
            (math.fsum(-weight if (bits & mask).bit_count() % 2 else weight for mask, weight in terms), chance)
            for bits, chance in ((int(outcome[::-1], 2), chance) for outcome, chance in outcomes.items())
        ]
        mean = math.fsum(value * chance for value, chance in values)
        variance = math.fsum((value - mean) ** 2 * chance for value, chance in values)
        # For one word this is Wilson's interval, which does not vanish when all shots agree.
        shots, reach = self._analysis.shots * share.value, math.fsum(abs(weight) for _, weight in terms)
        return Estimate(mean, math.sqrt(variance * shots + reach**2) / (shots + 1))


def _too_large(limit: str) -> InputError:
    return InputError(
        f"tomography of this state takes more than {limit}, which is the limit. "
        "Use fewer logical qubits, or --measure z and --measure x, whose logical errors bound the fidelity."
    )
