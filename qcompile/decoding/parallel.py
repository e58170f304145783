"""Sharing the shots of a long run among processes, since the packaged decoders hold Python's lock."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

import numpy as np
import stim

from qcompile.decoding.bits import Bits, Packed, unpack
from qcompile.decoding.choice import choose_decoder
from qcompile.decoding.interface import DecoderName, SyndromeDecoder


@contextmanager
def with_workers(
    decoder: SyndromeDecoder, model: stim.DetectorErrorModel, name: DecoderName, workers: int
) -> Iterator[SyndromeDecoder]:
    """`decoder`, which is `choose_decoder(model, name)`, helped by so many others like it. Its answers stay the same.

    It works alone until all of them are ready, and for good if one cannot start.
    """
    from qcompile._support.processes import LocalWorkers

    text, nothing = str(model), np.zeros((1, -(-model.num_detectors // 8)), dtype=np.uint8)
    with LocalWorkers(workers) as pool:
        starts = [pool.submit(_decode, text, name, nothing) for _ in range(workers)]

        def decode(fired: Bits) -> Bits:
            if len(fired) <= workers or not all(start.done() and not start.exception() for start in starts):
                return decoder.decode(fired)
            own, *others = np.array_split(fired, workers + 1)
            shared = [pool.submit(_decode, text, name, np.packbits(rows, axis=1, bitorder="little")) for rows in others]
            return np.concatenate([decoder.decode(own), *(part.result() for part in shared)])

        yield decoder._replace(decode=decode)


def _decode(model: str, name: DecoderName, fired: Packed) -> Bits:
    decoder, detectors = _built(model, name)
    return decoder.decode(unpack(fired, detectors))


@lru_cache(maxsize=1)
def _built(text: str, name: DecoderName) -> tuple[SyndromeDecoder, int]:
    model = stim.DetectorErrorModel(text)
    return choose_decoder(model, name), model.num_detectors
