"""Finding the outcomes in whatever a user holds: a provider's result, a mapping, a list of shots or a table."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from qcompile._support.limits import MAX_NESTING, check_limit
from qcompile._support.text import squeezed
from qcompile.errors import InputError, quoted
from qcompile.io.counts.registers import LOST_LINK, of_rows
from qcompile.io.counts.spelling import OUTCOME_NAMES, WEIGHT_NAMES, plain_weight
from qcompile.io.counts.tally import Found, Tally, count_shots, only
from qcompile.io.providers import providers_tally
from qcompile.io.table import Table

_WRAPPERS = ("counts", "measurement_counts", "raw_counts", "memory", "samples", "probabilities", "shots")


def tally(result: Any, depth: int = 0) -> Tally:
    """Find the outcomes in a result. A result of the wrong shape may raise any of Python's lookup or type errors."""
    found = only(circuits(result, depth), "circuits")
    assert isinstance(found, Tally)
    return found


def circuits(result: Any, depth: int = 0) -> list[Any]:
    """The tally of each circuit in a result. A table is left as it is, since only the experiment can explain it."""
    check_limit(depth, MAX_NESTING, "levels of nesting", "the counts")
    found = result if isinstance(result, Tally | Table) else providers_tally(result) or _of_anything(result, depth)
    return [one for part in found for one in circuits(part, depth + 1)] if isinstance(found, list) else [found]


def _of_anything(result: Any, depth: int) -> Found:
    if hasattr(result, "to_dict") and hasattr(result, "value_counts"):  # A series of pandas: shots, or counts by name.
        result = result.tolist() if type(result.index).__name__ == "RangeIndex" else result.to_dict()
    if isinstance(result, Mapping):
        return _of_mapping(result, depth)
    if isinstance(result, str | bytes) or not isinstance(result, Iterable):
        raise InputError(f"counts are a mapping, a list of shots, a provider's result or a file, not {result!r:.80}.")
    shots = result if isinstance(result, np.ndarray) else list(result)
    if not len(shots):
        return Tally()
    first = shots[0]
    if isinstance(first, Mapping) and "registers" in first:
        return [{"shots": shots}]
    if isinstance(first, Mapping) and (keys := _keys_of_outcome_and_count(first)) and np.isscalar(first[keys[1]]):
        return Tally(_added_up((row[keys[0]], row[keys[1]]) for row in shots))
    if _holds_results(first):
        return list(shots)
    if all(map(_is_outcome_and_count, shots)):
        return Tally(_added_up(shots))
    if isinstance(first, list | tuple | np.ndarray) and np.ndim(first) == 1:
        return Tally(plain_array=True, registers={"": of_rows(shots)})
    return Tally(count_shots(shots), plain_array=True)


def _of_mapping(document: Mapping[Any, Any], depth: int) -> Found:
    if (
        len(document) < 100
        and (keys := _keys_of_outcome_and_count(document))
        and _are_columns(*(document[key] for key in keys))
    ):
        columns = (document[key] for key in keys)
        return Tally(_added_up(zip(*(c.values() if isinstance(c, Mapping) else c for c in columns), strict=True)))
    wrapped = [document[key] for key in _WRAPPERS if isinstance(document.get(key), Mapping | list | np.ndarray)]
    if not wrapped and document and all(map(_is_whole_result, document.values())):
        # Under the names of registers, or one under that of a circuit or a job.
        if len(document) == 1:
            wrapped = list(document.values())
        elif not any(registers := [tally(inner, depth + 1).registers for inner in document.values()]):
            raise InputError(f"the counts are {len(document)} histograms, for {quoted(list(document))}. {LOST_LINK}")
        else:
            parts = [only((found or {}).values(), "registers under one name") for found in registers]
            return tally(next(iter(document.values())))._replace(registers=dict(zip(document, parts, strict=True)))
    if not wrapped:
        return Tally(document)
    shots = plain_weight(document.get("shots"))
    return [one._replace(shots=shots) if type(shots) is int else one for one in circuits(wrapped[0], depth + 1)]


def _are_columns(outcomes: object, weights: object) -> bool:
    """Whether the two are side by side, as a data frame's JSON has them."""
    if isinstance(outcomes, Mapping) and isinstance(weights, Mapping):
        return list(outcomes) == list(weights) and all(isinstance(outcome, str) for outcome in outcomes.values())
    return isinstance(outcomes, list) and isinstance(weights, list) and len(outcomes) == len(weights)


def _is_whole_result(item: object) -> bool:
    return isinstance(item, Tally) or not isinstance(
        item, str | int | float | list | tuple | np.ndarray | np.generic | None
    )


def _holds_results(item: object) -> bool:
    """Cirq's batches are lists of lists of results."""
    while isinstance(item, list) and item:
        item = item[0]
    return _is_whole_result(item)


def _is_outcome_and_count(pair: Any) -> bool:
    """As `counts.items()` and `most_common()` give them."""
    is_pair = isinstance(pair, list | tuple) and len(pair) == 2
    if not is_pair or not isinstance(pair[0], str | tuple | list) or (pair[0] in ("0", "1") and pair[1] in ("0", "1")):
        return False
    return not isinstance(plain_weight(pair[1]), str | tuple | list)


def _keys_of_outcome_and_count(row: Mapping[Any, Any]) -> tuple[Any, Any] | None:
    outcomes = [key for key in row if re.fullmatch(OUTCOME_NAMES, squeezed(key))]
    weights = [key for names in WEIGHT_NAMES for key in row if re.fullmatch(names, squeezed(key))]
    return (outcomes[0], weights[0]) if len(outcomes) == 1 and weights else None


def _added_up(pairs: Iterable[Any]) -> dict[Any, Any]:
    weights: dict[Any, Any] = {}
    for outcome, weight in pairs:
        key = tuple(outcome) if isinstance(outcome, list) else outcome
        weights[key] = weights[key] + plain_weight(weight) if key in weights else plain_weight(weight)
    return weights
