"""IonQ's results: decimal numbers in version 1, and bit strings in named registers in version 2."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from qcompile.errors import InputError
from qcompile.io.counts.tally import Tally, count_shots, only

_ALL_QUBITS = "output_all"
_ENVELOPES = ("histogram", "shots", "probabilities")
"""Counts before probabilities, should a document have both."""


def of_ionq(result: Any) -> Tally:
    """A result of cirq-ionq, or one of ionq-core's models."""
    if hasattr(result, "measurement_dict"):
        return _of_cirq_ionq(result)
    document = result.to_dict()
    if found := of_ionq_document(document):
        return found
    if all(isinstance(inner, Mapping) for inner in document.values()):  # Named by their jobs or their register.
        inner = only(document.values(), "circuits")
        return _of_registers(document) if "Registers" in type(result).__name__ else Tally(inner, "ionq")
    return Tally(document, "ionq", over_all_qubits=type(result).__name__.startswith("Register"))


def of_ionq_document(document: Mapping[Any, Any]) -> Tally | None:
    if "registers" in document or _ALL_QUBITS in document:
        return _of_registers(document.get("registers", document))
    shots = document["shots"] if type(document.get("shots")) is int else None
    for inner in (document[key] for key in _ENVELOPES if key in document):
        if isinstance(inner, Mapping) and (found := of_ionq_document(inner)):
            return found._replace(shots=shots)
        if isinstance(inner, list) and inner and isinstance(inner[0], Mapping):
            return _of_shots(inner)
    return Tally(document["histogram"], "ionq", shots) if "histogram" in document else None


def _of_shots(shots: list[Any]) -> Tally:
    """As in IonQ's qiskit-ionq, a shot leaked if it has any `leakage_bits`, even if they are all zero."""
    kept = [shot["registers"] for shot in shots if not shot.get("leakage_bits")]
    if not kept:
        raise InputError(f"each of the {len(shots)} shot(s) has leakage_bits, so none is left to analyze.")
    found = _of_registers({name: [shot[name] for shot in kept] for name in kept[0]})
    return found._replace(leaked=len(shots) - len(kept))


def _of_registers(registers: Mapping[str, Any]) -> Tally:
    """A job in OpenQASM may have only the register that it declared. Either kind has bit 0 leftmost."""
    outcomes = registers[_ALL_QUBITS] if _ALL_QUBITS in registers else only(registers.values(), "registers")
    weights = outcomes if isinstance(outcomes, Mapping) else count_shots(outcomes)
    if _ALL_QUBITS in registers:
        return Tally(weights, "ionq", over_all_qubits=True)
    return Tally({tuple(map(int, bits)): weight for bits, weight in weights.items()}, "ionq")


def _of_cirq_ionq(result: Any) -> Tally:
    """Its own methods pick out the measured qubits, and give big-endian integers."""
    key, qubits = only(result.measurement_dict().items(), "measurement keys")
    weights = result.counts(key) if hasattr(result, "counts") else result.probabilities(key)
    bits = {tuple(map(int, f"{outcome:0{len(qubits)}b}")): weight for outcome, weight in weights.items()}
    return Tally(bits, shots=result.repetitions())
