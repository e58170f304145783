"""Opening saved results. Nothing in a file is trusted: the circuit is verified, and each derived figure redone."""

from __future__ import annotations

import math
import os
import warnings
from typing import Any, cast

from qcompile._support.files import MAX_RESULT_BYTES, parse_json, read_text, source_name
from qcompile.errors import InputError, InputWarning, QcompileError, VerificationError, did_you_mean, quoted
from qcompile.experiments import Experiment
from qcompile.experiments.bare import BareMemory
from qcompile.experiments.batch import Batch
from qcompile.experiments.memory import Memory
from qcompile.hardware.device import Device
from qcompile.io.result_record import NOISE_FIGURES, check_header, encoder_from_dict, read_circuit
from qcompile.ir.decoder import Decoder
from qcompile.ir.encoder import Encoder
from qcompile.ir.placed import PlacedCircuit

AnyResult = Encoder | Decoder | Experiment | PlacedCircuit | Memory | BareMemory | Batch

_DERIVED = ("metrics", "decoding", "experiment")


def load_result(path: str | os.PathLike[str]) -> AnyResult:
    """Open a result file, and verify it.

    Raises:
        InputError: The file is not a result, is damaged, or comes from a later release.
        VerificationError: Its circuit does not do what the file says.
    """
    source = source_name(path)
    data = parse_json(read_text(path, most_bytes=MAX_RESULT_BYTES), source)
    try:
        return result_from_dict(data)
    except QcompileError as error:
        raise type(error)(f"{source}: {error}") from None


def result_from_dict(data: object) -> AnyResult:
    """Read and verify the content of a result file."""
    check_header(data)
    record = cast("dict[str, Any]", data)
    if "batch" in record:
        from qcompile.io.batch_record import batch_from_dict

        return batch_from_dict(record, result_from_dict)
    result = _read_result(record)
    result.verify()
    fresh = {"decode": False} | result.to_dict()
    for key in record:
        if key not in fresh:
            hint = did_you_mean(key, fresh).strip() or "Remove it."
            raise InputError(f"{quoted(key)} is not a field of this result. {hint}")
    for key in _DERIVED:
        if key in record:
            _check_claim(key, record[key], fresh[key])
    return result


def encoder_of(result: AnyResult) -> Encoder:
    """The encoder that a result is, or was made from."""
    if isinstance(result, Batch):
        return encoder_of(cast("AnyResult", result.first))
    if isinstance(result, PlacedCircuit):
        raise InputError(
            "a placed circuit has no encoder or code, and prepares and measures by itself. "
            "Leave out the options that concern those, such as --prepare, --measure, --decode and --code."
        )
    if isinstance(result, BareMemory):
        return result.experiment.encoder
    if isinstance(result, Memory):
        raise InputError(
            "a memory is a whole experiment, and no encoder. "
            "Leave out the options that concern one, such as --decode, --inputs and --state."
        )
    return result if isinstance(result, Encoder) else result.encoder


def device_of(result: AnyResult) -> Device:
    """The chip of any result."""
    return result.encoder.device if isinstance(result, Decoder | Experiment) else result.device


def decoder_from_dict(record: dict[str, Any]) -> Decoder:
    """Read a decoder, whose record holds the encoder's inverse as its circuit."""
    return Decoder(encoder_from_dict(record | {"circuit": str(read_circuit(record).inverse())}))


def _read_result(record: dict[str, Any]) -> AnyResult:
    if "placed" in record:
        from qcompile.io.placed_record import placed_from_dict

        return placed_from_dict(record)
    if "memory" in record:
        from qcompile.io.memory_record import memory_from_dict

        return memory_from_dict(record)
    if "wait" in record:
        return BareMemory.from_dict(record)
    decode = record.get("decode", False)
    if not isinstance(decode, bool):
        raise InputError(f'"decode" must be true or false, not {decode!r:.80}.')
    if decode:
        return decoder_from_dict(record)
    return Experiment.from_dict(record) if "experiment" in record else encoder_from_dict(record)


def _check_claim(name: str, claimed: Any, actual: Any) -> None:
    """A derived field may be left out, but not be wrong."""
    if isinstance(actual, dict):
        if not isinstance(claimed, dict):
            raise InputError(f'"{name}" must be an object, not {claimed!r:.80}. Correct it or remove it.')
        for key, value in claimed.items():
            if key not in actual:
                raise InputError(f'{quoted(key)} is not a field of "{name}", which has {", ".join(actual)}.')
            (_note_estimate if key in NOISE_FIGURES else _check_claim)(f"{name}.{key}", value, actual[key])
    elif claimed != actual and not (type(claimed) is type(actual) is float and math.isclose(claimed, actual)):
        raise VerificationError(
            f'"{name}" says {claimed!r:.80}, but the rest of the file gives {actual!r:.80}. Correct it or remove it.'
        )


def _note_estimate(name: str, claimed: Any, actual: float | None) -> None:
    """A figure of the noise model is computed anew, and may differ: the model of the file's release may be another."""
    if claimed is not None and (type(claimed) not in (int, float) or not 0 <= claimed < 1e300):
        raise InputError(f'"{name}" must be a number or null, not {claimed!r:.80}. Correct it or remove it.')
    if claimed is not None and actual is not None and not math.isclose(claimed, actual, rel_tol=0.01):
        message = f'the file gives "{name}" as {claimed:.3g}. This release\'s noise model gives {actual:.3g}.'
        warnings.warn(message, InputWarning, stacklevel=2)
