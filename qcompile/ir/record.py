"""An encoder as result JSON."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

from qcompile.codes.loading import code_from_dict
from qcompile.hardware.loading import device_from_dict
from qcompile.ir.circuit import Circuit
from qcompile.ir.encoder import Encoder
from qcompile.ir.history import History, Stage

FORMAT = "qcompile-result"
VERSION = 1


def encoder_to_dict(encoder: Encoder) -> dict[str, Any]:
    code, history = encoder.code, encoder.history
    return {
        "format": FORMAT,
        "version": VERSION,
        "circuit": str(encoder.circuit),
        "inputs": list(encoder.inputs),
        "gauge_inputs": list(encoder.gauge_inputs),
        "outputs": list(encoder.outputs),
        "logical_x": list(map(str, encoder.open_code.logical_x)),
        "logical_z": list(map(str, encoder.open_code.logical_z)),
        "state": list(encoder.state),
        "metrics": asdict(encoder.metrics),
        "code": code.to_dict()
        | {"logical_x": list(map(str, code.logical_x)), "logical_z": list(map(str, code.logical_z))},
        "device": encoder.device.to_dict(),
        "options": dict(history.options),
        "stages": [asdict(stage) for stage in history.stages],
        "stopped_by": history.stopped_by,
    }


def encoder_from_dict(data: dict[str, Any]) -> Encoder:
    return Encoder(
        code=code_from_dict(data["code"]),
        circuit=Circuit.parse(data["circuit"]),
        inputs=tuple(data["inputs"]),
        outputs=tuple(data["outputs"]),
        gauge_inputs=tuple(data["gauge_inputs"]),
        device=device_from_dict(data["device"]),
        state=tuple(data["state"]),
        history=History(data["options"], tuple(Stage(**stage) for stage in data["stages"]), data["stopped_by"]),
    )
