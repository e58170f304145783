"""Whether the encoded state did better than the bare one, and how far that claim goes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from qcompile.experiments.analysis import BatchAnalysis, Comparison, Estimate
from qcompile.experiments.bare import BARE
from qcompile.experiments.decay import Decay, mean_of
from qcompile.experiments.tomography import Tomography

_Found = TypeVar("_Found", bound=BatchAnalysis)
_DEVIATIONS = 2
_ACCEPTED = "the same, of the accepted shots"


def of_decay(found: Decay) -> Decay:
    """A code can protect one basis at the other's cost, so a memory must win in the mean over 0 and +."""
    errors = {(curve.state, curve.bare): curve.error_per_round for curve in found.curves}
    states = list(dict.fromkeys(state for state, _ in errors))
    rows = [compared("error per round", found.error_per_round, found.bare_error_per_round)]
    rows += (compared(f"of the state {s}", errors[s, False], errors[s, True]) for s in states if len(states) > 1)
    lacking = ["a memory must keep 0 and +, which --prepare both tests"] * (not {"0", "+"} <= set(states))
    lacking += ["a better readout could be the cause, which several --rounds would rule out"] * found.includes_ends
    return _judged(found, rows, ", and ".join(lacking))


def of_tomography(found: Tomography, bare: Tomography) -> Tomography:
    def infidelity(fidelity: Estimate | None) -> Estimate | None:
        return fidelity and Estimate(1 - fidelity.value, fidelity.error)

    encoded, accepted = found.corrected_fidelity or found.fidelity, found.accepted_fidelity
    pairs = (("infidelity", encoded), (_ACCEPTED, accepted))
    return _of_one_state(found, [compared(figure, infidelity(own), infidelity(bare.fidelity)) for figure, own in pairs])


def of_experiments(found: BatchAnalysis, names: Sequence[str]) -> BatchAnalysis:
    """The mean over the experiments."""
    own = [found.analyses[name] for name in names]
    bare = mean_of([found.analyses[BARE + name].raw_logical_error for name in names])
    encoded = mean_of([analysis.logical_error or analysis.raw_logical_error for analysis in own])
    accepted = mean_of([analysis.accepted_logical_error for analysis in own])
    return _of_one_state(found, [compared("logical error", encoded, bare), compared(_ACCEPTED, accepted, bare)])


def compared(figure: str, encoded: Estimate | None, bare: Estimate | None) -> Comparison:
    """Which is the lower.

    >>> [compared("", Estimate(error, 0.003), Estimate(0.02, 0.004)).lower for error in (0.009, 0.011, 0.031)]
    ['encoded', 'undecided', 'bare']
    """
    if not (encoded and bare) or abs(encoded.value - bare.value) <= _DEVIATIONS * math.hypot(encoded.error, bare.error):
        return Comparison(figure, encoded, bare, "undecided")
    return Comparison(figure, encoded, bare, "encoded" if encoded.value < bare.value else "bare")


def _of_one_state(found: _Found, rows: Sequence[Comparison]) -> _Found:
    is_memory = any(analysis.rounds for analysis in found.analyses.values())
    return _judged(found, rows, "a memory is judged by its decay, with --prepare both and several --rounds" * is_memory)


def _judged(found: _Found, rows: Sequence[Comparison], lacking: str) -> _Found:
    """`lacking` says why a lower error would not yet be break-even."""
    first, analyses = rows[0], found.analyses.values()
    break_even = {"encoded": None if lacking else True, "bare": False}.get(first.lower)
    figures = f"the {first.figure} is {first.encoded} encoded and {first.bare} bare"
    if not (first.encoded and first.bare):
        verdict = f"Break-even is undecided: these shots do not give the {first.figure} of both."
    elif first.lower == "undecided":
        verdict = f"Break-even is undecided: {figures}, within {_DEVIATIONS} standard deviations. Take more shots."
    elif break_even is None:
        verdict = f"Break-even is undecided: {figures}, but {lacking}."
    else:
        verdict = f"Break-even is {'reached' if break_even else 'not reached'}: {figures}."
    notes = [verdict, *["Other states may do worse."] * (break_even is True and not isinstance(found, Decay))]
    if any(analysis.kept.value < 1 for analysis in analyses):
        notes.append("Only the encoded runs discard shots.")
    if any(analysis.read_as == "simulated" for analysis in analyses):
        notes.append("This is a simulation, and a simulation is not a chip.")
    elif break_even:
        notes.append("That holds for a chip only if these counts are a chip's, and not a simulator's.")
    return replace(found, baseline=tuple(rows), break_even=break_even, verdict=" ".join(notes))
