"""The results of Qiskit's back ends and samplers, and of IBM's executor and REST interface, live or saved."""

from __future__ import annotations

import base64
import math
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qcompile._support.limits import MAX_SHOT_BYTES, check_limit
from qcompile.errors import InputError
from qcompile.io.codes.arrays import load_npy
from qcompile.io.codes.reading import Place
from qcompile.io.counts.registers import Register, of_bytes, of_rows, of_stream
from qcompile.io.counts.tally import Found, Tally, count_shots, only

_FLIPS = "measurement_flips."


def of_qiskit(result: Any) -> Found:
    """A sampler's result or any part of it down to a `BitArray`; a back end's `Result`; counts or a distribution."""
    if isinstance(result, Mapping):
        return Tally(result, "qiskit", getattr(result, "shots", None), width=getattr(result, "memory_slots", None))
    _refuse_job(result)
    if hasattr(result, "join_data"):
        result = result.data
    if hasattr(result, "values") or hasattr(result, "num_bits"):
        arrays = dict(result.items()) if hasattr(result, "values") else {"": result}
        return Tally(provider="qiskit", registers={name: of_bytes(a.array, a.num_bits) for name, a in arrays.items()})
    if hasattr(result, "results"):
        return list(result.results)
    if hasattr(result, "data"):
        return _of_circuit(result.to_dict(), "qiskit")
    return list(getattr(result, "quasi_dists", result))


def of_executor(result: Any) -> Found:
    """A `QuantumProgramResult` or one item of it. Unlike `to_bool_array()`, its arrays have bit 0 first."""
    _refuse_job(result)
    if not hasattr(result, "keys"):
        return list(result)
    return _of_executors_item({name: np.asarray(result[name]) for name in result})


def of_ibm_document(document: Mapping[Any, Any]) -> Found | None:
    """The REST interface's JSON, or what `RuntimeEncoder` makes of any of the objects above."""
    if "__type__" in document:
        return [_value(document)]
    if "pub_results" in document:
        return list(document["pub_results"])
    if "quasi_dists" in document:
        notes = document.get("metadata") or [{}] * len(document["quasi_dists"])
        return [
            Tally(_value(weights), "ibm", note.get("shots"))
            for weights, note in zip(document["quasi_dists"], notes, strict=True)
        ]
    if "field_names" in document or "num_bits" in document:
        return _of_registers(document.get("fields", {"": document}))
    if "results" in document:
        results = document["results"]
        if isinstance(results, Mapping):
            return _of_executors_item({name: _tensor(tensor) for name, tensor in results.items()})
        return [_of_circuit(circuit, "ibm") for circuit in results]
    data = document.get("data")
    if isinstance(data, list) and data and isinstance(data[0], Mapping) and "results" in data[0]:
        return data
    return [data] if isinstance(data, Mapping) and "__type__" in data else None


def _refuse_job(result: object) -> None:
    if callable(getattr(result, "result", None)):
        raise InputError("this is a job, not its result. Give job.result().")


def _of_circuit(circuit: Mapping[str, Any], provider: str) -> Tally:
    """One circuit of a `Result`, whose outcomes run over all registers, or of the REST interface's answer."""
    data = circuit["data"]
    if "counts" not in data and "memory" not in data:
        return _of_registers(data)
    width = (circuit.get("header") or {}).get("memory_slots")
    return Tally(data["counts"] if "counts" in data else count_shots(data["memory"]), provider, width=width)


def _of_registers(saved: Mapping[str, Any]) -> Tally:
    registers = {name: _value(register) for name, register in saved.items()}
    if all("num_bits" in register for register in registers.values()):
        return Tally(provider="ibm", registers={name: _register(register) for name, register in registers.items()})
    return Tally(count_shots(only(registers.values(), "registers of no stated width")["samples"]), "ibm")


def _register(saved: Mapping[str, Any]) -> Register:
    width = int(saved["num_bits"])
    if "array" in saved:
        return of_bytes(np.asarray(_value(saved["array"]), dtype=np.uint8), width)
    samples, size = saved["samples"], -(-width // 8)
    check_limit(size * len(samples), MAX_SHOT_BYTES, "bytes", "IBM's result")
    packed = bytearray()
    for sample in samples:
        if (number := int(sample, 16 if sample.startswith("0x") else 2)) >> width:
            raise InputError(f"the outcome {sample!r:.60} is not {width} bit(s), as its register has.")
        packed += number.to_bytes(size)
    return of_bytes(np.frombuffer(packed, np.uint8).reshape(len(samples), size), width)


def _of_executors_item(arrays: Mapping[str, NDArray[Any]]) -> Tally:
    def register(name: str) -> Register:
        # Twirled measurements come with the flips that undo the twirl.
        shots = arrays[name] ^ arrays[_FLIPS + name] if _FLIPS + name in arrays else arrays[name]
        return of_rows(shots.reshape(-1, shots.shape[-1]))

    names = (name for name in arrays if not name.startswith((_FLIPS, "pauli_signs")))
    return Tally(provider="ibm", registers={name: register(name) for name in names})


def _value(saved: Any) -> Any:
    """`RuntimeEncoder` wraps each object as its type and its value. Only an array's value needs decoding."""
    if not (isinstance(saved, Mapping) and "__type__" in saved):
        return saved
    value = saved["__value__"]
    if saved["__type__"] == "ndarray" and isinstance(value, str):
        return load_npy(_inflated(base64.b64decode(value)), Place("IBM's result"), of_shots=True)
    return value["data"] if saved["__type__"] == "settings" and "data" in value else value


def _tensor(saved: Mapping[str, Any]) -> NDArray[Any]:
    """An array in the executor's REST answer, which later versions of the interface compress."""
    if saved["dtype"] != "bool":
        return np.zeros(0)
    content, size = base64.b64decode(saved["data"]), math.prod(saved["shape"])
    content = content if len(content) == -(-size // 8) and not _is_deflated(content) else _inflated(content)
    bits = of_stream(np.frombuffer(content, np.uint8), 1, size, "little").bits(slice(1))
    return bits.view(np.bool_).reshape(saved["shape"])


def _is_deflated(content: bytes) -> bool:
    try:
        return bool(_inflated(content))
    except InputError:
        return False


def _inflated(content: bytes) -> bytes:
    inflater = zlib.decompressobj()
    try:
        content = inflater.decompress(content, MAX_SHOT_BYTES + 1)
    except zlib.error:
        content = b""
    check_limit(len(content), MAX_SHOT_BYTES, "bytes after unpacking", "IBM's result")
    if not inflater.eof:
        raise InputError("an array in IBM's result is damaged or cut off. Save the result again.")
    return content
