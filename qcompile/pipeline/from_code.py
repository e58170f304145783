"""Code -> synthesis -> passes -> mapper -> passes -> verified Encoder."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace

from qcompile._support.control import Control, Progress
from qcompile.codes.blocks import in_blocks
from qcompile.codes.code import Code
from qcompile.codes.fixing import fix_logicals, parse_state
from qcompile.errors import InputError
from qcompile.hardware.device import ALL_TO_ALL, Device
from qcompile.io.codes.loading import load_code
from qcompile.io.devices.loading import load_device
from qcompile.ir.encoder import Encoder
from qcompile.ir.objective import OBJECTIVES
from qcompile.mapping import map_to_device
from qcompile.options import AnyMapper, Effort, Gauge, GaugeFix, Logicals, Method, ObjectiveName, Options, Passes
from qcompile.pipeline.stages import check_request, finish, pinned_indices, resolve_order
from qcompile.synthesis import synthesize


def compile_encoder(
    code: object,
    device: object = "all-to-all",
    *,
    avoid: object = None,
    method: Method = "auto",
    mapper: AnyMapper = "auto",
    passes: Passes = "default",
    gauge: Gauge = "zero",
    gauge_fix: GaugeFix = "auto",
    logicals: Logicals = "keep",
    blocks: int = 1,
    state: str | Sequence[str] | None = None,
    fault_tolerant: int | str | None = None,
    css_gates: bool = False,
    objective: ObjectiveName = "gates",
    effort: Effort = "normal",
    time_limit: float | None = None,
    seed: int = 0,
    outputs: Sequence[object] | None = None,
    inputs: Sequence[object] | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Encoder:
    """Return a verified encoder for the code that the device can run.

    Args:
        code: Anything that `load_code` takes: a Code, a catalog name, a file, Pauli strings.
        device: Anything that `load_device` takes: a Device, a chip's name, a topology, a file, a graph.
        avoid: Qubits and couplers to leave unused, as for `Device.without`.
        method: `standard-form`, `standard-form-2` or `conjugation` from the paper, or `auto` for the search.
        mapper: How gates get onto couplers: `resynthesize`, `swap`, `tket`, `cirq`, the name of an installed
            mapper, or a function of an encoder and a device. `auto` is `swap` after a named method, else
            `resynthesize`.
        passes: `default`, `none`, or a list of names and of functions from Encoder to Encoder. They run before
            the mapper and again after it, and whatever a function returns is verified.
        gauge: Whether the gauge qubits start in `zero` or in `any` state.
        gauge_fix: Which gauge operators the zeros fix: the `x` ones, the `z` ones, or the cheapest found.
        logicals: `keep` the code's logical operators, or be `free` to choose. A code that names none leaves them free.
        blocks: Encode so many copies of the code side by side. Outputs and logical qubits come block after block.
        state: For each logical qubit, or for all, one of `0 1 + - i -i`, or `.` to leave it an input. Or an entangled
            state: `bell`, `ghz`, or logical stabilizers such as `XX,ZZ`.
        fault_tolerant: The order of fault tolerance, or `max` for floor(d/2). It needs a `state` with no input.
        css_gates: Keep a CSS code's circuit to H, CX and Paulis even where that takes more two-qubit gates.
        objective: What to minimize: two-qubit `gates`, two-qubit `depth`, the expected faults (`error`), or the
            undetected logical error (`logical`). The last two need a calibration.
        effort: `fast`, `normal` or `high`: the amount of search. It is counted in work, so that a seed gives
            the same circuit for any `jobs`.
        time_limit: Seconds after which the search settles for its best circuit so far, as it does on Ctrl-C.
        seed: Selects the search's random choices.
        outputs: The device qubit on which each code qubit must end: its index, or the vendor's name or object for it.
        inputs: The device qubit that must take each logical input.
        jobs: Threads for the search; all cores by default.
        executor: Runs the search's independent starts in place of those threads.
        progress: Called with reports during long work.

    Raises:
        InputError: The code, the device or an option is at fault; the message says how.
    """
    chip = load_device(device).without(avoid)
    options = Options(
        method=method,
        mapper=mapper,
        passes=passes,
        gauge=gauge,
        gauge_fix=gauge_fix,
        logicals=logicals,
        state=state,
        css_gates=css_gates,
        objective=objective,
        effort=effort,
        time_limit=time_limit,
        seed=seed,
        outputs=pinned_indices(chip, outputs),
        inputs=pinned_indices(chip, inputs),
    )
    control = Control(jobs=jobs, executor=executor, progress=progress, time_limit=time_limit)
    full_code = in_blocks(load_code(code), blocks)
    if full_code.blocks > 1 and logicals == "free":
        raise InputError("a free logical basis would spread logical qubits over the blocks. Leave out --logicals free.")
    return encode(full_code, chip, options, control, fault_tolerant)


def encode(
    full_code: Code, chip: Device, options: Options, control: Control, fault_tolerant: int | str | None = None
) -> Encoder:
    """`compile_encoder`, once its arguments are read."""
    fixed_state = parse_state(options.state, full_code.k, full_code.blocks)
    open_code = fix_logicals(full_code, fixed_state)
    options = replace(options, fault_tolerant=resolve_order(fault_tolerant, full_code, fixed_state))
    check_request(open_code, chip, options)
    if open_code is not full_code:
        options = replace(options, logicals="keep")  # A fixed state means nothing in another basis.
    elif not full_code.logicals_given:
        options = replace(options, logicals="free")

    encoder = synthesize(open_code, options)
    if open_code is not full_code:
        encoder = replace(encoder, code=full_code, state=fixed_state)
    if options.method == "auto" and options.chosen_mapper != "resynthesize":
        encoder = _search_before_routing(encoder, options, control)
    return finish(
        encoder, chip, options.chosen_mapper, options, control, renumbers=not (options.inputs or options.outputs)
    )


def _search_before_routing(encoder: Encoder, options: Options, control: Control) -> Encoder:
    """The `auto` method ahead of a router: the search, on a device that needs no routing."""
    objective = OBJECTIVES[options.objective].without_calibration
    unplaced = replace(options, outputs=None, inputs=None, objective=objective.name)
    found = map_to_device(encoder, ALL_TO_ALL, "resynthesize", unplaced, control)
    return replace(found, history=encoder.history).with_stage("synthesis", "search")
