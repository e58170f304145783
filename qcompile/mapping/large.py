"""A mapper for large, sparse codes: lay the code's lattice on the chip's, and take it apart from the rim inwards."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, count, islice

from qcompile._support.control import Control
from qcompile.codes.code import Code
from qcompile.hardware import graph
from qcompile.hardware.device import Device
from qcompile.ir.encoder import Encoder
from qcompile.mapping.bound import lower_bound
from qcompile.mapping.fit import usable_regions
from qcompile.mapping.layout.geometry import pulls_of
from qcompile.mapping.layout.growth import grown_layouts
from qcompile.mapping.layout.overlay import overlaid_layout
from qcompile.mapping.placement import best_placed
from qcompile.options import Options
from qcompile.synthesis.local import Budget, Layout, encode_locally, local_supports, unrouted_layout

# Time grows in proportion. Going from 1 to 3 saves about 20% of the gates, and from 3 to 6 about 5%.
# Each effort repeats the one below, so that it cannot lose to it.
_ROWS_COMPARED = {"fast": (3,), "normal": (3, 6), "high": (3, 6, 9, 12)}
# A code whose lattice fits the chip's takes fewer gates for each qubit than this. No other layout does much better.
_WELL_LAID = 2
# Room for any outline and turn of the code. More only makes the chip's drawing slower.
_SITES_PER_QUBIT = 4


def encode_large(encoder: Encoder, device: Device, options: Options, control: Control) -> Encoder | None:
    """A new encoder of the same code on the device, in about linear time. None if the code has no local layout there.

    It minimizes two-qubit gates, whatever the objective, which only chooses the place.
    A stop takes effect once there is a first encoder.
    """
    code = encoder.open_code
    if (supports := local_supports(code)) is None:
        return None
    budget = Budget(_ROWS_COMPARED[options.effort], _WELL_LAID * code.n, lower_bound(code, device, options))
    found = encode_locally(code, _layouts(code, supports, device, options), options, budget, control)
    if found is None:
        return None
    own_code = encoder.code if found.code is code else found.code
    found = replace(found, code=own_code, state=encoder.state, device=device, history=encoder.history)
    return best_placed([found], options, control)


def _layouts(code: Code, supports: Sequence[Sequence[int]], device: Device, options: Options) -> Iterator[Layout]:
    part, inputs = usable_regions(code, device, options)[0], options.inputs or ()
    if device.is_all_to_all:
        pool = chain(inputs, (qubit for qubit in (part if device.num_qubits else count()) if qubit not in inputs))
        yield unrouted_layout(code.n, supports, options.outputs or list(islice(pool, code.n)))
        return
    couplers = graph.subgraph(device.neighbours, part)

    def gathering_inwards(sites: Sequence[int]) -> Layout:
        focus = inputs[:1] or [graph.centre(graph.subgraph(couplers, graph.connecting(couplers, sites)))]
        return Layout(sites, couplers, graph.distances(couplers, focus))

    if options.outputs:
        yield gathering_inwards(options.outputs)
        return
    pulls, room = pulls_of(code.n, supports), couplers
    if len(part) > _SITES_PER_QUBIT * code.n:
        around = graph.distances(couplers, inputs[:1] or [graph.centre(couplers)], _SITES_PER_QUBIT * code.n)
        room = graph.subgraph(couplers, sorted(around))
    yield from map(gathering_inwards, grown_layouts(pulls, room, options.seed))
    yield gathering_inwards(overlaid_layout(pulls, room, options.seed))
