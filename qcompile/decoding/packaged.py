"""Tesseract and ldpc's BP+OSD, which decode any model, one shot at a time."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np
import stim

from qcompile._support.control import checkpoint
from qcompile.algebra.gf2 import from_matrix, set_bits, to_matrix
from qcompile.decoding.bits import Bits
from qcompile.decoding.error_model import Effect, Fault, model_of, visible_effects
from qcompile.decoding.interface import SyndromeDecoder, decoder_package

_REMEMBERED_SYNDROMES = 1 << 16
_NEVER = 1e-12
_BP_OSD = {"bp_method": "minimum_sum", "ms_scaling_factor": 0.75, "max_iter": 8, "osd_method": "osd_cs"}
_OSD_ORDER = 6
_TESSERACT = {"det_beam": 12, "pqlimit": 50_000}


def tesseract(model: stim.DetectorErrorModel) -> SyndromeDecoder:
    """A search for the likeliest set of faults. The shots on which it gives up go to BP+OSD."""
    package, chances = decoder_package("tesseract_decoder"), _explaining_everything(model)
    faults = (Fault(chance, (effect,)) for effect, chance in chances.items())
    search = package.tesseract.TesseractConfig(
        dem=model_of(faults, model.num_detectors, model.num_observables),
        det_orders=[list(range(model.num_detectors))],
        **_TESSERACT,
    ).compile_decoder()
    otherwise = cache(lambda: _belief_propagation(model))

    def solve(syndrome: int) -> int:
        flips = search.decode_from_detection_events(list(set_bits(syndrome)))
        if search.low_confidence_flag:
            return otherwise()(syndrome)
        return int.from_bytes(np.packbits(flips, bitorder="little").tobytes(), "little")

    return one_at_a_time("Tesseract", solve, model.num_observables)


def belief_propagation(model: stim.DetectorErrorModel) -> SyndromeDecoder:
    return one_at_a_time("BP+OSD (ldpc)", _belief_propagation(model), model.num_observables)


def one_at_a_time(name: str, solve: Callable[[int], int], observables: int) -> SyndromeDecoder:
    """A decoder from a function on masks, which is asked only once about a syndrome that recurs."""
    remembering = lru_cache(_REMEMBERED_SYNDROMES)(solve)

    def decode(syndromes: Bits) -> Bits:
        flips = []
        for syndrome in from_matrix(syndromes):
            checkpoint()
            flips.append(remembering(syndrome))
        return to_matrix(flips, observables).view(np.bool_)

    return SyndromeDecoder(name, decode, is_slow=True)


def _belief_propagation(model: stim.DetectorErrorModel) -> Callable[[int], int]:
    from scipy.sparse import csc_matrix

    ldpc, chances, height = decoder_package("ldpc"), _explaining_everything(model), model.num_detectors
    # Of the faults that fire the same detectors, only the likeliest can be the answer.
    by_chance = sorted(chances, key=lambda effect: (chances[effect], not effect.observables))
    effects = list({effect.detectors: effect for effect in by_chance}.values())
    rows = [detector for effect in effects for detector in effect.detectors]
    starts = np.cumsum([0, *(len(effect.detectors) for effect in effects)])
    solver = ldpc.BpOsdDecoder(
        csc_matrix((np.ones(len(rows), dtype=np.uint8), rows, starts), shape=(height, len(effects))),
        error_channel=[chances[effect] for effect in effects],
        input_vector_type="syndrome",
        # ldpc writes out of bounds if the order exceeds the columns that are left beside a basis.
        osd_order=max(0, min(_OSD_ORDER, len(effects) - height)),
        **_BP_OSD,
    )

    def solve(syndrome: int) -> int:
        flipped = 0
        for fault in np.flatnonzero(solver.decode(to_matrix([syndrome], height)[0])).tolist():
            flipped ^= effects[fault].observables
        return flipped

    return solve


def _explaining_everything(model: stim.DetectorErrorModel) -> dict[Effect, float]:
    """The model's effects, and a very rare one for each detector that none fires: on a real chip it still can."""
    chances = visible_effects(model)
    silent = set(range(model.num_detectors)).difference(*(effect.detectors for effect in chances))
    return chances | {Effect((detector,), 0): _NEVER for detector in sorted(silent)}
