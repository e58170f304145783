"""The results of Cirq, pytket, Braket, Quantinuum and IQM, taken apart without importing their SDKs."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from qcompile._support.limits import MAX_BYTES, check_limit
from qcompile._support.text import squeezed
from qcompile.errors import InputError, quoted
from qcompile.io.counts.registers import Register, in_time_order, of_rows, of_stream, of_text
from qcompile.io.counts.spelling import WEIGHT_NAMES
from qcompile.io.counts.tally import Tally, count_shots


def of_cirq(result: Any) -> Tally:
    """From `records`, since `measurements` raises an error if a key repeats."""
    return Tally(provider="cirq", registers={key: of_rows(rows) for key, rows in result.records.items()})


def of_cirq_document(document: Mapping[Any, Any]) -> Tally | None:
    def register(record: Mapping[str, Any]) -> Register:
        if not record.get("binary", True):
            raise InputError("Cirq's result holds outcomes other than 0 and 1. Leave out the shots that leaked.")
        shots, repeats, width = record["shape"]
        return of_stream(np.frombuffer(bytes.fromhex(record["packed_digits"]), np.uint8), shots, repeats * width, "big")

    if "records" not in document:
        return None
    return Tally(provider="cirq", registers={key: register(record) for key, record in document["records"].items()})


def of_tket(result: Any) -> Tally:
    """pytket's own order sorts the registers as text, which would put c10 before c2."""
    rank = {name: place for place, name in enumerate(in_time_order({bit.reg_name for bit in result.c_bits}))}
    bits = sorted(result.c_bits, key=lambda bit: (rank[bit.reg_name], bit.index))
    # Its public methods unpack all shots at once, several times over.
    shots = getattr(result, "_shots", None)
    if shots is None or getattr(result, "_ppcirc", True) is not None:
        return Tally(result.get_counts(cbits=bits), "tket")
    rows, columns = np.asarray(shots), [result.c_bits[bit] for bit in bits]
    register = Register(len(rows), lambda some: np.unpackbits(rows[some], axis=1)[:, columns])
    return Tally(provider="tket", registers={"": register})


def of_tket_document(document: Mapping[Any, Any]) -> Tally | None:
    if "qubits" not in document or "bits" not in document:
        return None
    from pytket.backends.backendresult import BackendResult

    if shots := document.get("shots"):
        check_limit(shots["width"] * len(shots["array"]), 8 * MAX_BYTES, "bits", "pytket's result")
    for count in document.get("counts") or ():
        check_limit(count["outcome"]["width"], len(document["bits"]), "bits in an outcome", "pytket's result")
    return of_tket(BackendResult.from_dict(dict(document)))


def of_braket(result: Any) -> Tally:
    return Tally(result.measurement_counts, "braket", qubits=result.measured_qubits)


def of_braket_document(document: Mapping[Any, Any]) -> Tally | None:
    if "measuredQubits" not in document:
        return None
    shots = document.get("measurements")
    weights = count_shots(shots) if shots else document["measurementProbabilities"]
    return Tally(weights, "braket", document.get("taskMetadata", {}).get("shots"), document["measuredQubits"])


def of_quantinuum_document(document: Mapping[Any, Any]) -> Tally | None:
    """Registers that list each shot as text."""
    if not _lists_shots(document, str):
        return None
    if len(document) == 1:  # It may be anyone's list under a name, with outcomes spelled in any way.
        return Tally(count_shots(*document.values()), "quantinuum")
    return Tally(provider="quantinuum", registers={name: of_text(shots, step=-1) for name, shots in document.items()})


def of_iqm(result: Any) -> Tally | None:
    return of_iqm_document({"measurement_keys": result.measurement_keys, "counts": result.counts})


def of_iqm_document(document: Mapping[Any, Any]) -> Tally | None:
    """IQM's counts or its shots by key. Cirq's `records` and `measurements` have the same shape as the latter."""
    if "measurement_keys" in document:
        if (keys := list(document["measurement_keys"])) != in_time_order(keys):
            raise InputError(f"these counts join the keys {quoted(keys)}, not in time order. Give job.result().")
        return Tally(document["counts"], "iqm")
    if not _lists_shots(document, (list, tuple, np.ndarray)):
        return None
    return Tally(provider="iqm", plain_array=True, registers={key: of_rows(rows) for key, rows in document.items()})


def _lists_shots(document: Mapping[Any, Any], kind: type | tuple[type, ...]) -> bool:
    """Whether every value is a register's list of shots. Words that only wrap counts are no register's name."""
    named = bool(document) and not {"counts", "shots", "memory", "samples"} & set(document)
    if 1 < len(document) < 100 and any(re.fullmatch("|".join(WEIGHT_NAMES), squeezed(key)) for key in document):
        return False
    return named and all(
        isinstance(shots, list | np.ndarray) and len(shots) and isinstance(shots[0], kind)
        for shots in document.values()
    )
