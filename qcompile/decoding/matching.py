"""Correlated matching by PyMatching, and whether a model suits it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import stim

from qcompile.algebra.gf2 import from_matrix
from qcompile.decoding.bits import Bits
from qcompile.decoding.error_model import Effect, Fault, faults_of, model_of, summed
from qcompile.decoding.interface import SyndromeDecoder, decoder_package
from qcompile.decoding.windows import Shape, in_windows
from qcompile.errors import InputError

_NEVER = 1e-12
_MOST_SPLIT, _MOST_WRONG = 0.1, 0.002
"""Shares by chance: of all faults, those that need two edges of one graph; and of those, the ones decoded wrongly."""

_MOST_BITS_TRIED = 1 << 24
_WINDOW = Shape(believed=12, ahead=4, whole=40)
"""PyMatching's time for each round doubles from 10 rounds to 100, and is eight times as much at 1,000."""


class MatchingGraph:
    """A model's faults as edges between detectors.

    Edges join the detectors into graphs, such as one for X errors and one for Z errors. A fault may have an edge in
    each of them: correlated matching then takes the one as a hint of the other.

    Attributes:
        is_possible: Whether every fault is split into edges.
    """

    def __init__(self, model: stim.DetectorErrorModel) -> None:
        self._size = model.num_detectors, model.num_observables
        faults = faults_of(model)
        edges = {piece.detectors for fault in faults for piece in fault.pieces}
        self.is_possible = all(len(edge) <= 2 for edge in edges)
        self._graph_of = _components([edge for edge in edges if len(edge) == 2], model.num_detectors)
        regrouped = (Fault(chance, self._regrouped(pieces)) for chance, pieces in faults if self.is_possible)
        self._faults = [fault for fault in regrouped if fault.pieces]

    def decoder_if_suited(self) -> SyndromeDecoder | None:
        """`decoder`, unless faults that need two edges of one graph are common, or are decoded wrongly.

        Matching takes such a fault for two. That costs a colour code its distance, although Stim can split all its
        faults. A surface code with a few flags loses little, and matching is a hundred times as fast as a search.
        """
        if not self.is_possible:
            return None
        split = [f for f in self._faults if len({self._graph_of[p.detectors[0]] for p in f.pieces}) < len(f.pieces)]
        if sum(fault.chance for fault in split) > _MOST_SPLIT * sum(fault.chance for fault in self._faults):
            return None
        decoder = self.decoder()
        tried = split[:: 1 + len(split) * self._size[0] // _MOST_BITS_TRIED]
        effects, fired = [summed(fault.pieces) for fault in tried], np.zeros((len(tried), self._size[0]), np.bool_)
        for row, effect in zip(fired, effects, strict=True):
            row[list(effect.detectors)] = True
        answers = zip(tried, effects, from_matrix(decoder.decode(fired)) if tried else (), strict=True)
        wrong = sum(fault.chance for fault, effect, flips in answers if flips != effect.observables)
        return decoder if wrong <= _MOST_WRONG * sum(fault.chance for fault in tried) else None

    def decoder(self) -> SyndromeDecoder:
        if not self.is_possible:
            raise InputError(
                "matching cannot decode this: some fault fires more than two detectors, and is no sum of faults that "
                "fire fewer. Leave out --decoder, or choose tesseract or bposd."
            )
        return in_windows(lambda window: MatchingGraph(window).whole(), self._faults, *self._size, _WINDOW)

    def whole(self) -> SyndromeDecoder:
        """`decoder`, without windows."""
        pymatching = decoder_package("pymatching")
        correlated = any(len(pieces) > 1 for _, pieces in self._faults)
        graph = pymatching.Matching.from_detector_error_model(self._model(), enable_correlations=correlated)

        def decode(fired: Bits) -> Bits:
            flips: Bits = graph.decode_batch(fired.view(np.uint8), enable_correlations=correlated).view(np.bool_)
            return flips[:, : self._size[1]]

        return SyndromeDecoder("correlated matching (PyMatching)", decode)

    def _regrouped(self, pieces: tuple[Effect, ...]) -> tuple[Effect, ...]:
        """One edge in each graph, where that can be: Stim splits an edge whose two ends also occur alone."""
        if len(pieces) == 1:
            return pieces if pieces[0].detectors else ()
        by_graph: dict[int, list[Effect]] = defaultdict(list)
        for piece in pieces:
            if piece.detectors:
                by_graph[self._graph_of[piece.detectors[0]]].append(piece)
        edges: list[Effect] = []
        for some in by_graph.values():
            whole = some[0] if len(some) == 1 else summed(some)
            edges += some if len(whole.detectors) > 2 else [whole] * bool(whole.detectors)
        return tuple(edges)

    def _model(self) -> stim.DetectorErrorModel:
        # Of parallel edges that flip different observables, PyMatching keeps the first. It should be the likeliest.
        totals: dict[Effect, float] = defaultdict(float)
        for chance, pieces in self._faults:
            for piece in pieces:
                totals[piece] += chance
        likeliest = {edge.detectors: edge for edge in sorted(totals, key=lambda e: (totals[e], not e.observables))}
        faults = [
            Fault(chance, tuple(likeliest[piece.detectors] for piece in pieces)) for chance, pieces in self._faults
        ]
        # A real chip also fires detectors in ways that the model holds impossible, so each graph needs a boundary.
        bounded = {self._graph_of[edge[0]] for edge in likeliest if len(edge) == 1}
        faults += [Fault(_NEVER, (Effect((root,), 0),)) for root in sorted(set(self._graph_of) - bounded)]
        return model_of(faults, *self._size)


def _components(edges: Sequence[tuple[int, ...]], size: int) -> list[int]:
    """For each node, the lowest node that it is connected to."""
    parent = list(range(size))

    def root(node: int) -> int:
        while parent[node] != node:
            parent[node] = parent[parent[node]]
            node = parent[node]
        return node

    for edge in edges:
        low, high = sorted(map(root, edge))
        parent[high] = low
    return [root(node) for node in range(size)]
