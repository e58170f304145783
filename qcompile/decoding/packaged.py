"""PyMatching and ldpc, which the extra `decode` installs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from importlib import import_module
from typing import Any

import numpy as np

from qcompile.algebra.gf2 import from_matrix, set_bits, to_matrix
from qcompile.decoding.bits import Bits
from qcompile.decoding.interface import MissingDecoderError, SyndromeDecoder
from qcompile.noise.syndromes import Syndromes

_REMEMBERED_SYNDROMES = 1 << 18
_BP_OSD = {"bp_method": "minimum_sum", "ms_scaling_factor": 0.75, "max_iter": 8, "osd_method": "osd_cs"}
_OSD_ORDER = 6


def is_graphlike(problem: Syndromes) -> bool:
    """Whether no fault flips more than two stabilizers."""
    return all(syndrome.bit_count() <= 2 for syndrome in problem.columns().syndromes)


def matching(problem: Syndromes) -> SyndromeDecoder:
    pymatching, (syndromes, flips, costs) = _package("pymatching"), problem.columns()
    graph = pymatching.Matching.from_check_matrix(
        _sparse(syndromes, problem.stabilizers), weights=np.array(costs), faults_matrix=_sparse(flips, problem.logicals)
    )
    return SyndromeDecoder("matching (PyMatching)", lambda rows: graph.decode_batch(rows.view(np.uint8)).astype(bool))


def belief_propagation(problem: Syndromes) -> SyndromeDecoder:
    ldpc, (syndromes, flips, costs) = _package("ldpc"), problem.columns()
    chances = (1 / (1 + np.exp(costs))).tolist()
    # ldpc writes out of bounds if the order exceeds the columns that are left beside a basis.
    settings = _BP_OSD | {"osd_order": min(_OSD_ORDER, len(syndromes) - problem.stabilizers)}
    solver = ldpc.BpOsdDecoder(
        _sparse(syndromes, problem.stabilizers), error_channel=chances, input_vector_type="syndrome", **settings
    )

    def solve(syndrome: int) -> int:
        flipped = 0
        for fault in np.flatnonzero(solver.decode(to_matrix([syndrome], problem.stabilizers)[0])).tolist():
            flipped ^= flips[fault]
        return flipped

    return one_at_a_time("BP+OSD (ldpc)", solve, problem.logicals)


def one_at_a_time(name: str, solve: Callable[[int], int], logicals: int) -> SyndromeDecoder:
    """A decoder from a function on masks, which is asked only once about a syndrome that recurs."""
    remembering = lru_cache(_REMEMBERED_SYNDROMES)(solve)

    def decode(syndromes: Bits) -> Bits:
        return to_matrix(list(map(remembering, from_matrix(syndromes))), logicals).view(np.bool_)

    return SyndromeDecoder(name, decode, is_slow=True)


def _sparse(columns: Sequence[int], height: int) -> Any:
    from scipy.sparse import csc_matrix

    rows = [row for column in columns for row in set_bits(column)]
    starts = np.cumsum([0, *(column.bit_count() for column in columns)])
    return csc_matrix((np.ones(len(rows), dtype=np.uint8), rows, starts), shape=(height, len(columns)))


def _package(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise MissingDecoderError(
            f"this code is too large for a look-up table, and decoding it needs {name}: "
            "pip install 'qcompile-qec[decode]'."
        ) from None
