"""A result, told to a person."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import cast

from qcompile._support.numbers import percent_text
from qcompile.cli.batch_summary import common_part, print_members
from qcompile.cli.diagram import draw_small_circuit
from qcompile.cli.facts import MOST_LINES, MOST_QUBITS, SEE_JSON, listed, logical_facts, qubit_list
from qcompile.cli.terminal import Fact, console, print_listing, table
from qcompile.codes.code import Code
from qcompile.codes.fixing import OPEN, is_entangled
from qcompile.experiments import Experiment
from qcompile.experiments.batch import Batch
from qcompile.experiments.memory import Memory
from qcompile.io.results import AnyResult, encoder_of
from qcompile.ir.decoder import Decoder
from qcompile.ir.encoder import Encoder
from qcompile.ir.metrics import summed_error
from qcompile.ir.placed import PlacedCircuit
from qcompile.native import native_two_qubit_gates
from qcompile.noise.figures import noise_figures
from qcompile.noise.model import LEFT_OUT


def print_facts(result: AnyResult, given: Code | None = None, *, stderr: bool = False, sampling: bool = False) -> None:
    """Print what a user of the circuit must know: its costs, its wires' roles and its logical operators.

    With `sampling`, also the figures that take a few seconds: a memory's error per round.
    """
    if isinstance(result, Batch):
        print_facts(cast("AnyResult", common_part(result)), given, stderr=stderr, sampling=sampling)
        print_members(result, stderr=stderr)
        return
    if isinstance(result, Memory):
        from qcompile.cli.memory_summary import memory_facts, memory_title

        print_listing(memory_title(result), memory_facts(result, given, predicting=sampling), stderr=stderr)
        return
    if isinstance(result, PlacedCircuit):
        from qcompile.cli.placed_summary import placed_facts, placed_title

        print_listing(placed_title(result), placed_facts(result), stderr=stderr)
        return
    code, device = encoder_of(result).code, encoder_of(result).device
    title = f"Verified {type(result).__name__.lower()} for {code.name}{' ' * bool(code.name)}{code.label}"
    print_listing(f"{title} on {device.name}", _facts(result, given), stderr=stderr)


def print_summary(result: AnyResult, given: Code | None = None, *, verbose: bool = False) -> None:
    """Print the facts, the counts after each stage that changed them, and the circuit if it is small."""
    print_facts(result, given, sampling=True)
    if isinstance(result, Experiment):
        result.warn_of_blind_spot()
    if isinstance(result, PlacedCircuit | Memory | Batch):
        return
    screen, stages = console(), encoder_of(result).history.stages
    rows = [(f"{s.kind} {s.name}", s.two_qubit_gates, s.two_qubit_depth, s.one_qubit_gates) for s in stages]
    if not verbose:
        rows = rows[:1] + [row for before, row in pairwise(rows) if row[1:] != before[1:]]
    if rows:
        screen.print("", table(("after", "two-qubit", "depth", "one-qubit"), rows))
    diagram = draw_small_circuit(result.program(), screen.width)
    screen.print(
        "",
        *diagram or [f"--format {'qasm3' if result.program().rotations else 'stim'} prints the circuit."],
        sep="\n",
        soft_wrap=True,
    )


def _facts(result: AnyResult, given: Code | None) -> Iterator[Fact]:
    encoder = encoder_of(result)
    yield from _prediction(result)
    if (claim := encoder.fault_tolerance) and claim.order:
        scope = " in each block" * (encoder.code.blocks > 1)
        yield (
            "fault tolerance",
            f"order {claim.order}{scope}, checked against every set of up to {claim.order} fault(s)",
        )
    yield from _costs(result)
    if encoder.device.withdrawn:
        yield "chip", "withdrawn by its provider, so it takes no more jobs"
    if isinstance(result, Decoder):
        yield "code qubits", f"enter on {qubit_list(encoder.outputs, encoder.device)}"
    else:
        yield from _roles(encoder)
    yield from _flags(encoder)
    if encoder.borrowed:
        yield "borrowed", f"{qubit_list(encoder.borrowed, encoder.device)}; |0> before and after"
    if any(encoder.device.label(qubit) != str(qubit) for qubit in encoder.qubits):
        yield "qubit names", "our index, then in brackets the vendor's name where it differs"
    yield from logical_facts(encoder.code, given)
    if isinstance(result, Decoder):
        yield from listed("afterwards", result.describe())
    if isinstance(result, Experiment):
        yield from _experiment(result)


def _prediction(result: AnyResult) -> Iterator[Fact]:
    encoder = encoder_of(result)
    if (noise := noise_figures(encoder)) is None:
        return
    scope = "" if result is encoder else " for the encoder alone"
    yield "clean shots", f"{percent_text(noise.clean_shots)} predicted{scope}, by a model without {LEFT_OUT}"
    yield "undetected error", f"{noise.undetected_error:.2g} a shot, to first order"
    is_untimed = not noise.waiting and {"durations", "t1"} & set(noise.missing)
    waiting = "left out" if is_untimed else f"{noise.waiting:.2g}"
    sources = f"gates {noise.gates:.2g}, waiting {waiting}, readout {noise.readout:.2g}"
    yield "expected faults", f"{noise.expected_faults:.3g}: {sources}"
    if noise.missing:
        lost = "waiting is left out" if is_untimed and noise.missing == ("durations",) else "their noise is left out"
        yield "not calibrated", f"{', '.join(noise.missing)}: {lost}, so the prediction is too good"
    if noise.filled_in:
        yield "filled in", f"{', '.join(noise.filled_in)}: the chip's median stands in for some missing entries"


def _flags(encoder: Encoder) -> Iterator[Fact]:
    if not encoder.flags:
        return
    yield "flags", f"{qubit_list(encoder.flags, encoder.device)}; measured in Z at the end"
    if all(len(check) == 1 for check in encoder.checks):
        yield "checks", "discard a shot in which any flag reads 1"
    else:
        checks = " ".join(str(list(check)) for check in encoder.checks[:MOST_QUBITS])
        more = f" and more ({SEE_JSON})" * (len(encoder.checks) > MOST_QUBITS)
        yield "checks", f"discard a shot in which any of these has odd parity: {checks}{more}"


def _costs(result: AnyResult) -> Iterator[Fact]:
    program = result.program()
    circuit, device = program.circuit, program.device
    count = f"{circuit.two_qubit_gates}, in depth {circuit.two_qubit_depth}"
    if (native := native_two_qubit_gates(program)) != circuit.two_qubit_gates:
        count += f"; {native} as native {device.two_qubit_gate} gates"
    bound = encoder_of(result).history.lower_bound
    if bound is not None and not isinstance(result, Experiment):
        count += "; optimal" if bound == circuit.two_qubit_gates else f"; at least {bound} are needed"
    yield "two-qubit gates", count
    yield "one-qubit gates", str(circuit.one_qubit_gates)
    if device.has_calibration:
        source = f"the calibration of {device.calibrated}" if device.calibrated else "the device's calibration"
        yield "estimated error", f"{summed_error(circuit, device):.3g}, summed over the two-qubit gates from {source}"


def _roles(encoder: Encoder) -> Iterator[Fact]:
    device = encoder.device
    yield "inputs", qubit_list(encoder.inputs, device) if encoder.inputs else "none"
    if is_entangled(encoder.state):
        yield "logical state", f"entangled, with the logical stabilizers {', '.join(encoder.state)}"
    elif encoder.state:
        yield "logical state", ",".join(encoder.state) + " (a dot is an input)" * (OPEN in encoder.state)
    if encoder.gauge_inputs:
        yield "gauge inputs", f"{qubit_list(encoder.gauge_inputs, device)}; in any state"
    yield "other qubits", "start in |0>"
    size = encoder.code.n // encoder.code.blocks
    blocks = [qubit_list(encoder.outputs[start : start + size], device) for start in range(0, encoder.code.n, size)]
    yield from listed("outputs", blocks if len(blocks) == 1 else [f"block {i}: {on}" for i, on in enumerate(blocks)])


def _experiment(experiment: Experiment) -> Iterator[Fact]:
    if experiment.prepare:
        yield "prepared", ",".join(experiment.prepare)
    if experiment.measure == "undo":
        yield "measured", "after undoing the encoder: the inputs, then any gauge inputs, then the other wires"
    elif experiment.chosen_bases:
        read = ", ".join(logical.name for logical in experiment.readout.logicals[:MOST_LINES])
        yield "measured", f"the code qubits in the bases {experiment.bases}, which read {read}"
    elif experiment.measure:
        yield "measured", f"each code qubit, in the {experiment.measure.upper()} basis"
    if experiment.measured:
        yield "bit order", f"from bit 0: qubits {qubit_list(experiment.measured, experiment.encoder.device)}"
