"""Choosing a decoder for a detector error model."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
import stim

from qcompile.decoding.error_model import Fault, visible_effects
from qcompile.decoding.interface import DecoderName, MissingDecoderError, SyndromeDecoder, check_decoder_name
from qcompile.decoding.matching import MatchingGraph
from qcompile.decoding.packaged import belief_propagation, tesseract
from qcompile.decoding.tables import look_up_table
from qcompile.decoding.windows import Shape, in_windows
from qcompile.errors import InputError

_WINDOW = Shape(believed=2, ahead=2, whole=4)

_TRIAL_BITS = 1 << 22
"""The most detectors times shots on which a decoder is tried; a slow one gets a 32nd of that."""


def choose_decoder(
    model: stim.DetectorErrorModel, name: DecoderName = "auto", *, trial: bool = True
) -> SyndromeDecoder:
    """The named decoder; for `auto`, correlated matching where the model suits it, and else Tesseract.

    BP+OSD stands in where Tesseract is not installed, and a look-up table where the extra `decode` is not.
    Raises MissingDecoderError if nothing that is installed can decode the model.

    Args:
        trial: Try the decoder on shots of the model first, as `unless_harmful` does.
    """
    check_decoder_name(name)
    if not model.num_observables:
        return no_decoder(0, "nothing is observed")
    if not model.num_detectors:
        return no_decoder(model.num_observables, "there is no detector")
    decoder = _best_installed(model) if name == "auto" else _named(model, name)
    return unless_harmful(decoder, model) if trial else decoder


def _best_installed(model: stim.DetectorErrorModel) -> SyndromeDecoder:
    try:
        return packaged_decoder(model)
    except MissingDecoderError:
        if table := look_up_table(model, otherwise=packaged_decoder):
            return table
        raise


def packaged_decoder(model: stim.DetectorErrorModel) -> SyndromeDecoder:
    """The best decoder for this model that the extra `decode` has."""
    if matching := MatchingGraph(model).decoder_if_suited():
        return matching
    try:
        return _searching(tesseract, model)
    except MissingDecoderError:
        return _searching(belief_propagation, model)


def no_decoder(observables: int, reason: str) -> SyndromeDecoder:
    return SyndromeDecoder(f"none, as {reason}", lambda fired: np.zeros((len(fired), observables), dtype=np.bool_))


def unless_harmful(decoder: SyndromeDecoder, model: stim.DetectorErrorModel) -> SyndromeDecoder:
    """The decoder, or none if it spoils more shots of the model than it mends.

    That happens where a code only detects errors: the likeliest fault may flip an observable, although most of the
    faults with that syndrome do not. The trial has shots of its own, so the choice cannot flatter the user's.
    """
    sampler, mended, spoiled = model.compile_sampler(seed=0), 0, 0
    shots, left = 64, _TRIAL_BITS // max(model.num_detectors, 32) // (32 if decoder.is_slow else 1)
    while left > 0 and abs(mended - spoiled) <= 3 * math.sqrt(mended + spoiled):
        fired, flipped, _ = sampler.sample(min(shots, left))
        wrong_before, wrong_after = flipped.any(axis=1), (decoder.decode(fired) != flipped).any(axis=1)
        mended += int(np.sum(wrong_before & ~wrong_after))
        spoiled += int(np.sum(wrong_after & ~wrong_before))
        shots, left = 2 * shots, left - shots
    if spoiled - mended > 2 * math.sqrt(mended + spoiled):
        return no_decoder(model.num_observables, f"{decoder.name} would raise the logical error")
    return decoder


def _searching(
    build: Callable[[stim.DetectorErrorModel], SyndromeDecoder], model: stim.DetectorErrorModel
) -> SyndromeDecoder:
    faults = [Fault(chance, (effect,)) for effect, chance in visible_effects(model).items()]
    return in_windows(build, faults, model.num_detectors, model.num_observables, _WINDOW)


def _named(model: stim.DetectorErrorModel, name: DecoderName) -> SyndromeDecoder:
    if name == "matching":
        return MatchingGraph(model).decoder()
    if name != "table":
        return _searching(tesseract if name == "tesseract" else belief_propagation, model)
    if table := look_up_table(model, otherwise=packaged_decoder):
        return table
    raise InputError(
        f"a look-up table for {model.num_detectors} detectors and {model.num_observables} observable(s) would be too "
        "large. Leave out --decoder, or choose another."
    )
