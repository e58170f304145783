"""Finding code by name, so that no layer has to import one above it: entry points, and our own conveniences."""

from __future__ import annotations

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any

from qcompile.errors import InputError

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

BACKEND_GROUP, PASS_GROUP, MAPPER_GROUP = "qcompile.backends", "qcompile.passes", "qcompile.mappers"
"""The entry-point groups in which any installed package may register."""

# Conveniences only: methods of low types, such as `Device.from_qiskit` and `Encoder.save`, that hand their work to a
# higher layer. Nothing that decides whether a circuit is right may stand here.
IMPLEMENTATIONS = {
    "code-operators": "qcompile.io.codes.sources:operators_of",
    "decoder-from-dict": "qcompile.io.results:decoder_from_dict",
    "device-from-braket": "qcompile.io.devices.vendors:from_braket",
    "device-from-cirq": "qcompile.io.devices.vendors:from_cirq",
    "device-from-qiskit": "qcompile.io.devices.vendors:from_qiskit",
    "device-from-tket": "qcompile.io.devices.vendors:from_tket",
    "encoder-from-dict": "qcompile.io.result_record:encoder_from_dict",
    "encoder-to-dict": "qcompile.io.result_record:encoder_to_dict",
    "noise-figures": "qcompile.noise.figures:noise_figures",
    "picture": "qcompile.drawing:repr_svg",
}


def implementation(name: str) -> Any:
    """The function or class of this name in `IMPLEMENTATIONS`."""
    return resolve(IMPLEMENTATIONS[name])


def resolve(reference: str) -> Any:
    """Import what `module:attribute` names."""
    module, _, attribute = reference.partition(":")
    return getattr(import_module(module), attribute)


@cache
def registered(group: str) -> dict[str, EntryPoint]:
    """The entry points of a group, in the order of their names. None of them is loaded."""
    from importlib.metadata import entry_points

    return {entry.name: entry for entry in sorted(entry_points(group=group), key=lambda entry: entry.name)}


def load_entry(entry: EntryPoint, kind: str) -> Any:
    """Load one entry point. `kind` is what a message calls it."""
    try:
        return entry.load()
    except Exception as error:  # Another package's import can raise anything.
        raise InputError(f"the {kind} {entry.name} ({entry.value}) could not be loaded: {error}.") from error
