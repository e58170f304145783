"""From a user's Stim circuit with rounds to its place on a chip."""

from __future__ import annotations

import os
import warnings
from pathlib import Path

import stim

from qcompile._support.control import Control
from qcompile.errors import InputError, InputWarning, VerificationError, quoted
from qcompile.hardware import graph
from qcompile.hardware.device import Device
from qcompile.io.circuits.stim_rounds import UNNAMED, load_stim
from qcompile.io.devices.loading import load_device
from qcompile.ir.mid_circuit import needs_of
from qcompile.ir.placed import PlacedCircuit, moved, two_qubit_gates
from qcompile.ir.program import Program
from qcompile.ir.stim_form import check_parities, stim_text
from qcompile.ir.stim_reading import read_parts
from qcompile.mapping.placement.fitting import first_embedding
from qcompile.mapping.placement.shapes import can_move, quietest_embedding
from qcompile.noise.model import noise_model
from qcompile.noise.round_weights import program_weights

_NO_LAYERS = "The circuit has no TICK, so it is one layer, and the noise model understates its waiting."


def place_circuit(
    circuit: stim.Circuit | str | os.PathLike[str],
    device: Device | str | os.PathLike[str],
    *,
    avoid: object = None,
    name: str | None = None,
) -> PlacedCircuit:
    """Lay a Stim circuit with measurements, resets, repeats and detectors on the quietest place of its shape.

    Its gates, layers and measurement records stay as they are, and nothing is routed. Its own noise is dropped, with
    an InputWarning.

    Args:
        circuit: A `stim.Circuit`, its text, or its file.
        device: A chip, or anything that `load_device` takes.
        avoid: Qubits and couplers to leave unused, as for `Device.without`.
        name: What summaries and pictures call it. By default, the name of its file.

    Raises:
        DoesNotFitError: The chip has no place of the circuit's shape. The message says why.
        InputError: The circuit has feed-forward, a detector that is left to chance, or repeats past the limit; or it
            measures or resets in mid-circuit, and the chip cannot.

    >>> memory = stim.Circuit.generated("repetition_code:memory", distance=3, rounds=10)
    >>> placed = place_circuit(memory, "line:5")
    >>> placed, str(placed.distance)
    (<PlacedCircuit of 5 qubits on line:5>, '3')
    """
    if not isinstance(name, str | None):
        raise InputError(f"name must be text, not {quoted(name)}.")
    chip = load_device(device).without(avoid)
    loaded, source = load_stim(circuit)
    program = read_program(loaded, source, chip)
    if name is None:
        name = Path(source).stem if source != UNNAMED and os.path.isfile(source) else ""
    try:
        check_parities(program)
    except VerificationError as error:
        raise InputError(f"{source}: {error} Each must have a certain value when nothing fails.") from None
    chip.require_mid_circuit(**needs_of(program)._asdict())
    pairs = [gate.qubits for gate, _ in two_qubit_gates(program.body)]
    if pairs and not loaded.num_ticks:
        warnings.warn(_NO_LAYERS, InputWarning, stacklevel=2)

    place = first_embedding(graph.from_edges(pairs, program.qubits), chip)
    if can_move(len(place), chip):
        place = quietest_embedding(program_weights(program), noise_model(chip), place, control=Control(jobs=1))
    elif chip.has_calibration and chip.num_qubits is not None:
        message = "The circuit and the chip are too large to compare places, so this is the first that fits."
        warnings.warn(message, InputWarning, stacklevel=2)
    result = PlacedCircuit(stim_text(moved(program, place, chip)), chip, place, name)
    result.verify()
    return result


def read_program(circuit: stim.Circuit, source: str, device: Device) -> Program:
    """A user's circuit on its own qubit numbers. What had to be dropped is told in an InputWarning."""
    try:
        parts = read_parts(circuit, ends=True)
    except InputError as error:
        raise InputError(f"{source}: {str(error).removeprefix(UNNAMED + ': ')}") from None
    program = parts.program(device)
    if not program.measured:
        raise InputError(f"{source} measures nothing. `qcompile optimize` fits a unitary circuit to a chip.")
    for notice in parts.notices:
        warnings.warn(notice, InputWarning, stacklevel=3)
    return program
