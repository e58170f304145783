"""qcompile verify"""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace
from typing import Annotated, Any, cast

from typer import Argument, Option

from qcompile._support.files import MAX_RESULT_BYTES, decode_text, parse_json, read_bytes, source_name
from qcompile._support.limits import MAX_BYTES, check_limit
from qcompile.cli import code_input
from qcompile.cli.batch_summary import common_part
from qcompile.cli.compile_options import parse_qubits
from qcompile.cli.summary import print_facts
from qcompile.cli.terminal import notice, print_listing
from qcompile.codes.code import Code
from qcompile.codes.fixing import OPEN, parse_state
from qcompile.errors import InputError, InvalidCodeError, QcompileError, VerificationError, quoted
from qcompile.experiments.batch import Batch
from qcompile.experiments.experiment import Experiment
from qcompile.experiments.memory import Memory
from qcompile.experiments.tomography import TOMOGRAPHY
from qcompile.hardware.device import ALL_TO_ALL, Device
from qcompile.io.circuits import read_content
from qcompile.io.devices.loading import load_device
from qcompile.io.header import fields_in_lines
from qcompile.io.result_record import FORMAT
from qcompile.io.results import AnyResult, encoder_of, result_from_dict
from qcompile.ir.decoder import Decoder
from qcompile.ir.encoder import Encoder
from qcompile.ir.fault_tolerance import FaultTolerance
from qcompile.ir.placed import PlacedCircuit, check_on_chip
from qcompile.ir.stim_form import check_parities
from qcompile.ir.stim_parsing import parse_stim
from qcompile.options import Logicals
from qcompile.pipeline.from_circuit import copies_of, verify_circuit
from qcompile.pipeline.stages import resolve_order

_PARITY = re.compile(r"^[ \t]*+(?:DETECTOR|OBSERVABLE_INCLUDE)\b", re.MULTILINE | re.IGNORECASE)
_RESULT = re.compile(rf'"format"\s*+:\s*+"{FORMAT}"')


def _wires(flag: str, help: str) -> Any:
    return Option(flag, metavar="Q,...", help=help)


def command(
    file: Annotated[
        str,
        Argument(metavar="FILE", help="A result file, or a circuit: Stim, OpenQASM, or any format that is exported."),
    ],
    code: Annotated[
        str | None, Option("--code", metavar="CODE", help="The code that it must encode; else the one that it states.")
    ] = None,
    device: Annotated[
        str | None, Option("--device", "-d", metavar="DEVICE", help="The device whose couplers it must obey.")
    ] = None,
    inputs: Annotated[str | None, _wires("--inputs", "The wires that take the data; found if left out.")] = None,
    gauge_inputs: Annotated[str | None, _wires("--gauge-inputs", "The wires that may start in any state.")] = None,
    outputs: Annotated[str | None, _wires("--outputs", "The wire on which each code qubit ends.")] = None,
    logicals: Annotated[
        Logicals, Option("--logicals", help="Demand the code's logical operators, or accept any basis.")
    ] = "keep",
    blocks: Annotated[int, Option("--blocks", metavar="N", help="It encodes so many copies of --code.")] = 1,
    state: Annotated[
        str | None,
        Option(
            "--state",
            metavar="STATES",
            help="The logical state that it prepares: 0 1 + - i -i, with a dot for an input; bell, ghz, or XX,ZZ.",
        ),
    ] = None,
    fault_tolerant: Annotated[
        str | None,
        Option("--fault-tolerant", metavar="T|max", help="The order that it must have, with its measurements."),
    ] = None,
    code_format: code_input.FromOption = None,
    gauge_group: code_input.GaugeGroupOption = False,
    hx: code_input.HxOption = None,
    hz: code_input.HzOption = None,
    lx: code_input.LxOption = None,
    lz: code_input.LzOption = None,
) -> None:
    """Check a result, that a circuit encodes a code, or the distance of one with detectors. A failure exits with 1."""
    demands: dict[str, Any] = {
        "inputs": parse_qubits("--inputs", inputs),
        "gauge_inputs": parse_qubits("--gauge-inputs", gauge_inputs),
        "outputs": parse_qubits("--outputs", outputs),
        "device": None if device is None else load_device(device),
    }
    given = None
    if any(option is not None for option in (code, hx, hz, lx, lz)):
        given = code_input.read_code(code, code_format, gauge_group, hx, hz, lx, lz)
    given = copies_of(given, blocks)
    content, source = read_bytes(file, most_bytes=MAX_RESULT_BYTES), source_name(file)  # A pipe can be read only once.
    about_code = [given, state, fault_tolerant, *(value for name, value in demands.items() if name != "device")]
    is_bare = all(option is None for option in about_code)
    result = _as_result(content, source)
    if isinstance(result, Batch) and is_bare and device is None:
        print_facts(result)
        return
    if isinstance(result, Batch):
        if result.purpose != TOMOGRAPHY:
            raise InputError("the results of a batch differ, so it is verified as it stands. Leave out the options.")
        result = cast("AnyResult", common_part(result))  # The experiments differ only in their last gates.
    if isinstance(result, PlacedCircuit) and is_bare:
        print_facts(result if device is None else _on_device(result, demands["device"]))
        return
    if isinstance(result, Memory) and all(option is None for option in (inputs, gauge_inputs, state, fault_tolerant)):
        wanted = given and _in_basis(given, result.code, any_basis=logicals == "free")
        print_facts(_memory_held_to(result, wanted, demands["outputs"], demands["device"]))
        return
    if result:
        if given is not None:
            demands["code"] = _in_basis(given, encoder_of(result).code, any_basis=logicals == "free")
        result = _held_to(result, {name: value for name, value in demands.items() if value is not None})
        print_facts(_held_to(result, _state_and_order(encoder_of(result), state, fault_tolerant)))
        return
    check_limit(len(content), MAX_BYTES, "bytes", source)
    if is_bare and (text := _as_rounds(content, source)):
        _verify_rounds(text, source, demands["device"])
        return
    not_result = f'{source} is not a result file: it lacks "format": "{FORMAT}"'
    try:
        circuit = read_content(content, source, demands["device"] or ALL_TO_ALL)
    except InputError as error:
        raise error if given else InputError(f"{not_result}. Nor can it be read as a circuit: {error}") from None
    if given is None and circuit.header is None:
        raise InputError(f"{not_result}. For a circuit that does not state its code, add --code CODE.")
    print_facts(
        verify_circuit(circuit, given, logicals=logicals, state=state, fault_tolerant=fault_tolerant, **demands)
    )
    if device is None and circuit.header and circuit.header.device not in ("", ALL_TO_ALL.name):
        notice(f"Notice: it was compiled for {quoted(circuit.header.device)}. Add --device to check the couplers too.")


def _as_result(content: bytes, source: str) -> AnyResult | None:
    try:
        text = decode_text(content, source)
    except InputError:
        return None  # A circuit may be binary.
    if not _RESULT.search(text):
        return None
    data = parse_json(text, source)
    try:
        return result_from_dict(data)
    except QcompileError as error:
        raise type(error)(f"{source}: {error}") from None


def _as_rounds(content: bytes, source: str) -> str | None:
    """The text of a Stim circuit that is judged by its own detectors and observables, as it states no encoder."""
    with suppress(InputError):
        text = decode_text(content, source)
        header = dict(fields_in_lines(text, source))
        if _PARITY.search(text) and (not header or header.get("kind") in ("placed", "memory")):
            return text
    return None


def _verify_rounds(text: str, source: str, device: Device | None) -> None:
    from qcompile.cli.placed_summary import circuit_facts
    from qcompile.pipeline.placing import read_program

    program = read_program(parse_stim(text, source), source, device or ALL_TO_ALL)
    check_on_chip(program)
    check_parities(program)
    print_listing(f"Verified circuit {source}" + (f" on {device.name}" if device else ""), circuit_facts(program))


def _on_device(placed: PlacedCircuit, device: Device) -> PlacedCircuit:
    """The same qubits of another chip, or of another day's calibration."""
    result = replace(placed, device=device)
    result.verify()
    return result


def _memory_held_to(memory: Memory, code: Code | None, outputs: tuple[int, ...] | None, chip: Device | None) -> Memory:
    """The same gates, verified for this code, on these outputs and on this chip."""
    code, outputs, chip = code or memory.code, memory.outputs if outputs is None else outputs, chip or memory.device
    encoders = (memory.encoder, memory.preparation)
    encoder, preparation = (each and replace(each, code=code, outputs=outputs, device=chip) for each in encoders)
    cycle = replace(memory.cycle, code=code, outputs=outputs)
    held = replace(memory, cycle=cycle, device=chip, encoder=encoder, preparation=preparation)
    held.verify()
    return held


def _state_and_order(encoder: Encoder, state: str | None, fault_tolerant: str | None) -> dict[str, Any]:
    """What a result must be held to, once it is known to prepare this state."""
    own = encoder.state or (OPEN,) * encoder.code.k
    if state is not None and parse_state(state, encoder.code.k, encoder.code.blocks) != own:
        raise VerificationError(f"the result's logical state is {','.join(own)} (a dot is an input), not {state}.")
    order = resolve_order(fault_tolerant, encoder.code, own)
    if order <= (encoder.fault_tolerance.order if encoder.fault_tolerance else 0):
        return {}
    return {"fault_tolerance": FaultTolerance(order, encoder.checks)}


def _in_basis(code: Code, own: Code, *, any_basis: bool) -> Code:
    """The code with the result's own logical operators, unless it insists on others or these do not belong to it."""
    if (code.n, code.k) != (own.n, own.k):
        raise VerificationError(
            f"the result's code is {own.label}, and this code is {code.label}."
            + f" Add --blocks {own.blocks}." * (own.blocks > code.blocks)
        )
    if any_basis or not code.logicals_given:
        with suppress(InvalidCodeError):
            return code.with_logicals(own.logical_x, own.logical_z)
    return code


def _held_to(result: AnyResult, demands: dict[str, Any]) -> AnyResult:
    """Verify the result anew, with another code, device or roles in place of its own."""
    if demands:
        encoder = replace(encoder_of(result), **demands)
        result = replace(result, encoder=encoder) if isinstance(result, Decoder | Experiment) else encoder
        result.verify()
    return result
