"""An encoder as result JSON."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import asdict, fields, replace
from typing import Any

from qcompile._support.limits import MAX_DEVICE_QUBITS, MAX_QUBITS, check_limit
from qcompile._support.version import __version__
from qcompile.algebra.pauli import Pauli
from qcompile.codes.code import Code
from qcompile.codes.fixing import OPEN, STATES, is_entangled, parse_state
from qcompile.errors import InputError, InputWarning, VerificationError
from qcompile.hardware.checks import DEAD
from qcompile.hardware.device import DeviceWithUnreadQubits
from qcompile.io.codes.loading import code_from_dict
from qcompile.io.devices.loading import device_from_dict
from qcompile.ir.circuit import Circuit
from qcompile.ir.encoder import Encoder
from qcompile.ir.fault_tolerance import FaultTolerance
from qcompile.ir.history import History, Stage
from qcompile.ir.result import FORMAT as FORMAT

VERSION = 2
"""The latest that is read. A result is written in the earliest version that can hold it."""
NOISE_FIGURES = ("expected_faults", "undetected_error")

_REQUIRED = object()
_STIM_QUBITS = 1 << 24
_STAGE_TYPES = {field.name: int if field.type == "int" else str for field in fields(Stage)}
# Stim would unroll a loop of any length, and it reads an unclosed tag until memory runs out.
_NOT_PLAIN_GATES = re.compile(r"[\[{]|[^\t\n\r -~]")


def encoder_to_dict(encoder: Encoder) -> dict[str, Any]:
    history, claim, metrics = encoder.history, encoder.fault_tolerance, asdict(encoder.metrics)
    return {
        "format": FORMAT,
        "version": 2 if encoder.code.blocks > 1 or is_entangled(encoder.state) else 1,
        "circuit": str(encoder.circuit),
        "inputs": list(encoder.inputs),
        "gauge_inputs": list(encoder.gauge_inputs),
        "outputs": list(encoder.outputs),
        **_logicals_of(encoder.open_code),
        "state": list(encoder.state),
        **({"fault_tolerance": {"order": claim.order, "checks": list(map(list, claim.checks))}} if claim else {}),
        "metrics": {key: value for key, value in metrics.items() if history.saves_noise or key not in NOISE_FIGURES},
        **({} if history.lower_bound is None else {"lower_bound": history.lower_bound}),
        "code": encoder.code.to_dict() | _logicals_of(encoder.code),
        "device": encoder.device.to_dict(),
        "options": dict(history.options),
        "stages": [asdict(stage) for stage in history.stages],
        "stopped_by": history.stopped_by,
    }


def encoder_from_dict(data: Mapping[str, Any]) -> Encoder:
    """Read the fields that define an encoder. `results.result_from_dict` goes on to verify it."""
    check_header(data)
    code = code_from_dict(read_field(data, "code", is_object, "an object of code JSON"))
    state = _read_state(data, code)
    encoder = Encoder(
        code=with_stated_logicals(data, code, state),
        circuit=read_circuit(data),
        inputs=read_qubits(data, "inputs"),
        outputs=read_qubits(data, "outputs"),
        gauge_inputs=read_qubits(data, "gauge_inputs", default=[]),
        device=device_from_dict(read_field(data, "device", is_object, "an object of device JSON")),
        state=state,
        history=read_history(data),
        fault_tolerance=_read_fault_tolerance(data),
    )
    return _with_unread_qubits(encoder) if data["version"] == 1 else encoder


def _with_unread_qubits(encoder: Encoder) -> Encoder:
    """Release 0.2 also used qubits whose readout is dead. Its results open, with a warning."""
    device, used = encoder.device, {*encoder.circuit.qubits, *encoder.outputs}
    unread = [qubit for qubit, error in enumerate(device.readout_errors) if error == DEAD and qubit in used]
    if not unread:
        return encoder
    message = (
        f"this result uses qubit(s) {', '.join(map(str, unread))} of {device.name}, whose readout is dead. "
        "Compile it again before you run it."
    )
    warnings.warn(message, InputWarning, stacklevel=2)
    return replace(encoder, device=DeviceWithUnreadQubits(**{f.name: getattr(device, f.name) for f in fields(device)}))


def check_header(data: object) -> None:
    """Refuse anything but a result in a version that this release knows."""
    if not isinstance(data, Mapping) or data.get("format") != FORMAT:
        raise InputError(
            f'not a result file: it lacks "format": "{FORMAT}". `qcompile compile CODE -o FILE.json` writes one.'
        )
    version = read_field(data, "version", lambda value: type(value) is int and value >= 1, "a whole number, 1 or more")
    if version > VERSION:
        raise InputError(
            f"this result has format version {version}, and qcompile {__version__} reads up to version {VERSION}. "
            "Open it with a later release."
        )


def _logicals_of(code: Code) -> dict[str, list[str]]:
    return {"logical_x": list(map(str, code.logical_x)), "logical_z": list(map(str, code.logical_z))}


def read_field(
    data: Mapping[str, Any], key: str, is_valid: Callable[[Any], bool], expected: str, default: Any = _REQUIRED
) -> Any:
    if key not in data:
        if default is _REQUIRED:
            raise InputError(f'"{key}" is missing: it must be {expected}. Restore the file, or compile again.')
        return default
    if not is_valid(data[key]):
        raise InputError(f'"{key}" must be {expected}, not {data[key]!r:.80}. Restore the file, or compile again.')
    return data[key]


def is_object(value: object) -> bool:
    return isinstance(value, dict)


def _list_of(is_item: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, list) and all(map(is_item, value))


def read_qubits(data: Mapping[str, Any], key: str, default: Any = _REQUIRED) -> tuple[int, ...]:
    return tuple(read_field(data, key, _list_of(_is_qubit), "a list of qubit indices", default))


def _is_qubit(value: object) -> bool:
    return type(value) is int and 0 <= value < _STIM_QUBITS


def _read_fault_tolerance(data: Mapping[str, Any]) -> FaultTolerance | None:
    def is_valid(claim: Any) -> bool:
        has_keys = isinstance(claim, dict) and claim.keys() == {"order", "checks"}
        has_order = has_keys and type(claim["order"]) is int and claim["order"] >= 0
        return has_order and _list_of(_list_of(_is_qubit))(claim["checks"])

    expected = 'an object with a whole number "order", and "checks", a list of lists of qubit indices'
    if (claim := read_field(data, "fault_tolerance", is_valid, expected, None)) is None:
        return None
    check_limit(sum(map(len, claim["checks"])), MAX_DEVICE_QUBITS, "flags", '"fault_tolerance"')
    return FaultTolerance(claim["order"], tuple(map(tuple, claim["checks"])))


def read_stim_text(data: Mapping[str, Any], key: str) -> str:
    """A field of Stim text that is safe to parse, without its comments."""
    text = re.sub("#.*", "", read_field(data, key, lambda value: isinstance(value, str), "Stim text"))
    if found := _NOT_PLAIN_GATES.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(f'line {line} of "{key}" has {found[0]!a}. A result holds plain gates: no loops or tags.')
    return text


def read_circuit(data: Mapping[str, Any]) -> Circuit:
    """The circuit as the file has it: the encoder, or with `decode` the decoder."""
    circuit = Circuit.parse(read_stim_text(data, "circuit"))
    chip = data["device"].get("qubits") if isinstance(data.get("device"), dict) else None
    most = MAX_QUBITS if type(chip) is int and chip <= MAX_QUBITS else MAX_DEVICE_QUBITS
    check_limit(len(circuit.qubits), most, "qubits", '"circuit"')
    return circuit


def _read_state(data: Mapping[str, Any], code: Code) -> tuple[str, ...]:
    words = data.get("state")
    if isinstance(words, list) and all(isinstance(word, str) for word in words) and is_entangled(words):
        return parse_state(words, code.k)
    is_symbols = _list_of(STATES.__contains__)
    expected = f"empty, or one of {' '.join(STATES)} for each of the {code.k} logical qubit(s)"
    return tuple(read_field(data, "state", lambda value: is_symbols(value) and len(value) in (0, code.k), expected, []))


def with_stated_logicals(data: Mapping[str, Any], code: Code, state: tuple[str, ...]) -> Code:
    """The top level states the logicals of the open inputs. They stand in for the code's, or must agree with them."""
    is_open = [symbol == OPEN for symbol in state or [OPEN] * code.k]
    xs, zs = (_read_paulis(data, key) for key in ("logical_x", "logical_z"))
    if all(is_open) and not code.logicals_given:
        code = code.with_logicals(xs, zs)
    for key, stated, own in (("logical_x", xs, code.logical_x), ("logical_z", zs, code.logical_z)):
        expected = [operator for operator, kept in zip(own, is_open, strict=True) if kept]
        if stated != expected:
            raise VerificationError(
                f'"{key}" is {_shown(stated)}, but "code" and "state" give {_shown(expected)}. The two must agree.'
            )
    return code


def _read_paulis(data: Mapping[str, Any], key: str) -> list[Pauli]:
    is_valid = _list_of(lambda row: isinstance(row, str) and re.fullmatch("[+-]?[I_XYZ]+", row) is not None)
    return list(map(Pauli.parse, read_field(data, key, is_valid, "a list of Pauli strings")))


def _shown(operators: list[Pauli]) -> str:
    return f"[{', '.join(map(str, operators)):.200}]"


def read_history(data: Mapping[str, Any]) -> History:
    def is_stage(stage: object) -> bool:
        return isinstance(stage, dict) and {key: type(value) for key, value in stage.items()} == _STAGE_TYPES

    stages = read_field(data, "stages", _list_of(is_stage), f"a list of objects with {', '.join(_STAGE_TYPES)}", [])
    metrics = data.get("metrics")
    reasons = (None, "time-limit", "interrupt")
    return History(
        options=read_field(data, "options", is_object, "an object", {}),
        stages=tuple(Stage(**stage) for stage in stages),
        stopped_by=read_field(data, "stopped_by", reasons.__contains__, 'null, "time-limit" or "interrupt"', None),
        lower_bound=read_field(data, "lower_bound", lambda bound: type(bound) is int and bound >= 0, "a count", None),
        saves_noise=not isinstance(metrics, dict) or any(key in metrics for key in NOISE_FIGURES),
    )
