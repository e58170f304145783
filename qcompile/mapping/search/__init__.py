"""The default mapper: discard the circuit, and search for a new one on the chip's own couplers."""

from __future__ import annotations

from contextlib import nullcontext
from dataclasses import replace

from qcompile._support.control import Control, checkpoint
from qcompile._support.limits import MAX_GATES
from qcompile.errors import InputError
from qcompile.hardware.device import Device
from qcompile.ir.encoder import Encoder
from qcompile.ir.objective import OBJECTIVES
from qcompile.mapping.bound import lower_bound
from qcompile.mapping.search.routing import routed
from qcompile.mapping.search.tuning import HASTY_FROM, SLOW_PILOTS_FROM
from qcompile.options import Options
from qcompile.passes.css import is_css
from qcompile.synthesis.frames import helpful_frame, through_frame

# Qubits from which the mapper for large lattices gets a try, and from which its circuit stands without a search.
_LARGE = 150
_TOO_LARGE_TO_SEARCH = {"fast": 500, "normal": 1000, "high": 1000}
_FEW_GATES_PER_QUBIT = 8
_MOST_GATES_AFTER_INTERRUPT = 30_000  # About a second, to build and verify them.


def resynthesize(encoder: Encoder, device: Device, options: Options, control: Control) -> Encoder:
    """The best encoder of the same code that the search finds, or this one routed if that is better or all there is."""
    if options.css_gates and not is_css(encoder.open_code):
        raise InputError(
            "H, CX and Paulis alone are offered for a CSS code whose logical operators are each made of X or of Z, "
            "with no state i or -i, and this is not one. Leave out --css-gates."
        )
    if frame := helpful_frame(encoder.code, options):
        return through_frame(encoder, frame, lambda plain: resynthesize(plain, device, options, control))
    search = lattice = None
    n = encoder.open_code.n
    with control.catching_interrupt():
        if n >= _LARGE:
            from qcompile.mapping.large import encode_large

            # Where every pair is coupled, the encoder that was given will do if time runs out.
            with control.optional() if device.is_all_to_all else nullcontext():
                checkpoint()
                lattice = encode_large(encoder, device, options, control)
            lattice = _or_by_fans(lattice, encoder, device, options, control)
        stands = lattice is not None and _stands(lattice, options)
        is_too_late = not stands and n >= SLOW_PILOTS_FROM and control.should_stop()
        if not (stands or is_too_late or control.stopped_by == "interrupt"):
            with control.clock_stopped():  # Numba takes a while to load.
                from qcompile.mapping.search.stages import StagedSearch

            search = StagedSearch(encoder, lattice, device, options, control)
            search.run(needs_a_circuit=not lattice or n < SLOW_PILOTS_FROM)
    if search and search.best:
        return search.best.encoder
    return lattice or _without_a_search(encoder, device, replace(options, effort="fast"), control)


def _or_by_fans(
    lattice: Encoder | None, encoder: Encoder, device: Device, options: Options, control: Control
) -> Encoder | None:
    """A code of high rate, or a state of one, may have no layout, and yet a standard form of a few gates a qubit."""
    code, most = encoder.open_code, _FEW_GATES_PER_QUBIT * encoder.code.n
    gates = encoder.circuit.two_qubit_gates
    is_promising = gates <= most if 2 * code.k >= code.n else lattice is None and gates <= 2 * code.n
    if code.n < SLOW_PILOTS_FROM or not is_promising:
        return lattice
    if device.is_all_to_all:
        plain = None if lattice else routed(encoder, device, options, control)
    else:
        from qcompile.mapping.hasty import encode_hastily

        plain = encode_hastily(encoder, device, options, 2 * most)
    most = lattice.circuit.two_qubit_gates - 1 if lattice else most
    return plain if plain and plain.circuit.two_qubit_gates <= most else lattice


def _without_a_search(encoder: Encoder, device: Device, options: Options, control: Control) -> Encoder:
    """The encoder routed. For a large code that may take long, so a construction stands in if time runs out."""
    if encoder.code.n < HASTY_FROM or device.is_all_to_all:
        return routed(encoder, device, options, control)
    from qcompile.mapping.hasty import encode_hastily

    is_interrupted = control.stopped_by == "interrupt"
    hasty = encode_hastily(encoder, device, options, _MOST_GATES_AFTER_INTERRUPT if is_interrupted else MAX_GATES)
    if hasty is None and is_interrupted:
        raise KeyboardInterrupt  # There is nothing to settle for.
    if hasty is None:
        return routed(encoder, device, options, control)
    with control.optional():
        checkpoint()
        return OBJECTIVES[options.objective].best([hasty, routed(encoder, device, options, control)])
    return hasty


def _stands(lattice: Encoder, options: Options) -> bool:
    """Whether a large lattice's circuit is optimal, or a search beyond it would take too long."""
    code = lattice.open_code
    if code.n >= _TOO_LARGE_TO_SEARCH[options.effort]:
        return True
    is_least = lattice.circuit.two_qubit_gates <= lower_bound(code, lattice.device, options)
    return is_least and OBJECTIVES[options.objective].minimizes_gates and not lattice.device.has_calibration
