"""An encoder on a chip without any search, for when there is no time for one. Every code qubit stays on its site."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from qcompile.errors import InputError
from qcompile.hardware import graph
from qcompile.hardware.device import Device
from qcompile.ir.circuit import Circuit, Gate
from qcompile.ir.encoder import Encoder
from qcompile.mapping.fit import usable_regions
from qcompile.mapping.hasty.elimination import encode_by_elimination
from qcompile.mapping.hasty.fans import route_by_fans
from qcompile.options import Options
from qcompile.synthesis.standard_form import encode_by_standard_form


def encode_hastily(template: Encoder, device: Device, options: Options, most_gates: int) -> Encoder | None:
    """A new encoder of the same code, by the shorter of two constructions. None if both take too many gates."""
    code = template.open_code
    couplers = graph.subgraph(device.neighbours, usable_regions(code, device, options)[0])
    sites = options.outputs or list(graph.distances(couplers, [graph.centre(couplers)], code.n))
    room = graph.subgraph(couplers, graph.connecting(couplers, sites))
    by_elimination, found = len(room) ** 2 + code.k**2, None  # An estimate of its gates, one-qubit ones included.
    with suppress(InputError):  # The standard form is past the limit on gates.
        plain = encode_by_standard_form(code, options.gauge, options.gauge_fix, options.logicals == "free")
        found = route_by_fans(plain.relabelled(sites, device), room, min(by_elimination, most_gates))
    if found is None and by_elimination <= most_gates:
        found = encode_by_elimination(code, sites, room, options)
    if found is None:
        return None
    own_code = template.code if found.code is code else found.code
    found = replace(found, code=own_code, state=template.state, device=device, history=template.history)
    return _with_inputs_on(options.inputs or (), found, couplers)


def _with_inputs_on(pins: Sequence[int], encoder: Encoder, couplers: graph.Graph) -> Encoder:
    """First SWAPs that exchange the state on each pin with that on its input, and restore all in between."""
    gates, origin, now_at = list[Gate](), dict[int, int](), dict[int, int]()
    for pin, goal in zip(pins, encoder.inputs, strict=False):
        here = now_at.get(pin, pin)
        path = graph.shortest_path(couplers, here, goal) or []
        gates += (Gate("SWAP", pair) for pair in (*pairwise(path), *pairwise(path[-2::-1])))
        origin[here], origin[goal] = origin.get(goal, goal), pin
        now_at[origin[here]] = here
    inputs, gauge = (tuple(origin.get(site, site) for site in role) for role in (encoder.inputs, encoder.gauge_inputs))
    return replace(encoder, circuit=Circuit(gates) + encoder.circuit, inputs=inputs, gauge_inputs=gauge)
