"""From a code, a device and options to the problem that the search solves."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, islice
from random import Random
from typing import Literal

from qcompile._support.control import Control
from qcompile.algebra.pauli import Pauli
from qcompile.algebra.sparse_group import sparse_basis
from qcompile.algebra.symplectic import anticommutation_masks, independent
from qcompile.codes.code import Code
from qcompile.codes.fixing import gauge_fixing
from qcompile.codes.sparse import sparse_form
from qcompile.hardware import graph
from qcompile.hardware.device import Device
from qcompile.ir.objective import OBJECTIVES
from qcompile.mapping.fit import usable_regions
from qcompile.mapping.search import tuning
from qcompile.mapping.search.budget import BUDGETS
from qcompile.mapping.search.kernels.workspace import MAX_BEAM
from qcompile.mapping.search.problem import Problem, Row
from qcompile.mapping.shared.efforts import REGIONS
from qcompile.mapping.shared.regions import NoisyChip, Region, central_regions, region_around
from qcompile.options import GaugeFix, Options

_PLAIN_FIXINGS: tuple[Literal["x", "z"], ...] = ("x", "z")


def formulate(given: Code, device: Device, options: Options, control: Control) -> Problem | None:
    """None if the code, with the qubits between its pins, is too large for the widest mask."""
    if _mask_width(given.n + given.k) is None:
        return None
    code = sparse_form(given)
    part = usable_regions(code, device, options)[0]
    layouts = [options.outputs] if options.outputs else _layouts(code, device, part, options, control)
    placed = [replace(options, outputs=places) for places in layouts] or [options]
    # Some room for spare qubits is worth a wider mask, unless there are none to be had.
    needed = max(len(_core(device, placed[0])), code.n)
    roomy = needed if device.is_all_to_all else min(needed + min(needed // 8, tuning.SPARE_QUBITS), len(part))
    bits = _mask_width(roomy + code.k) or _mask_width(needed + code.k)
    if bits is None:
        return None

    size = min(bits - code.k, max(needed, int(tuning.ROOM * code.n)) + tuning.SPARE_QUBITS)
    regions = [region for each in placed for region in _regions(code, device, each, size)]
    if not regions:
        return None

    keeps_gauge = bool(code.r) and options.gauge == "any"
    # With one logical qubit every basis costs the same, and its rows still guide the search.
    free = options.logicals == "free" and code.k > 1 and not keeps_gauge and not options.inputs
    logicals = () if free else _rows(row for pair in zip(code.logical_x, code.logical_z, strict=True) for row in pair)
    fixings = tuple(map(_rows, _fixings(given, code, options)))
    gauge = _rows(code.gauge) if code.r and not keeps_gauge and options.gauge_fix == "auto" else ()
    return Problem(
        n=code.n,
        logicals=logicals,
        fixings=fixings,
        gauge=gauge,
        regions=tuple(regions),
        objective=OBJECTIVES[options.objective].without_calibration,
        bits=bits,
        has_layout=bool(layouts),
        is_pinned=options.outputs is not None,
        anchors=tuple(options.inputs or ()),
        avoids_y=options.css_gates,
        is_css=not any(x and z for x, z in chain(logicals, *fixings, _rows(code.gauge))),
    )


def with_fixing(problem: Problem, gauge_fix: GaugeFix) -> Problem:
    """Of a problem that searches over the gauge fixings, the part that keeps to a plain one."""
    if gauge_fix == "auto" or not problem.gauge:
        return problem
    return replace(problem, fixings=(problem.fixings[_PLAIN_FIXINGS.index(gauge_fix)],), gauge=())


def _core(device: Device, options: Options) -> list[int]:
    """The outputs in their order, then the pinned inputs, then the qubits that connect them all."""
    pins = list(dict.fromkeys([*(options.outputs or ()), *(options.inputs or ())]))
    if device.is_all_to_all or not pins:
        return pins
    return list(dict.fromkeys([*pins, *graph.connecting(device.neighbours, pins)]))


def _regions(code: Code, device: Device, options: Options, size: int) -> list[Region]:
    """Regions of up to `size` qubits: one around the core, or else several where the chip is densest."""
    qubits = [qubit for part in usable_regions(code, device, options) for qubit in part]
    core = _core(device, options)
    if device.is_all_to_all:
        return [Region(tuple(core or qubits))]
    if core:
        return [region_around(device.neighbours, core, size)] if len(core) <= size else []
    count = REGIONS[options.effort]
    return central_regions(device.neighbours, qubits, code.n, size, count, Random(options.seed))


def _mask_width(members: int) -> int | None:
    return min((bits for bits in MAX_BEAM if bits >= members), default=None)


def _rows(operators: Iterable[Pauli]) -> tuple[Row, ...]:
    return tuple((operator.x, operator.z) for operator in operators)


def _fixings(given: Code, code: Code, options: Options) -> list[list[Pauli]]:
    """For each plain gauge fixing to try, light rows that generate all that it stabilizes. `code` is sparse."""
    if not code.r or options.gauge == "any":
        return [independent(sorted(code.stabilizers, key=lambda row: row.weight))]
    found = []
    for basis in _PLAIN_FIXINGS:
        if options.gauge_fix in (basis, "auto"):
            fixed = [first for first, _ in gauge_fixing(given, basis)]
            clashes = anticommutation_masks(code.gauge, fixed)
            members = [row for row, clash in zip(code.gauge, clashes, strict=True) if not clash]
            found.append(independent(sorted([*code.stabilizers, *members, *fixed], key=lambda row: row.weight)))
    return found if code is given else [list(sparse_basis(rows)) for rows in found]


def _layouts(
    code: Code, device: Device, part: tuple[int, ...], options: Options, control: Control
) -> list[Sequence[int]]:
    """Placements from the code's geometry, if it is large enough to need them and sparse enough to have them."""
    rows, budget = [*code.stabilizers, *code.gauge], BUDGETS[options.effort]
    local = [row.support for row in rows if 1 < row.weight <= tuning.HEAVIEST_LOCAL_ROW]
    if device.is_all_to_all or code.n < tuning.GEOMETRIC_FROM or 2 * len(local) < len(rows):
        return []
    from qcompile.mapping.layout.annealing import geometric_layouts

    centre = options.inputs[0] if options.inputs else graph.centre(graph.subgraph(device.neighbours, part))
    sites = list(graph.distances(device.neighbours, [centre], int(tuning.ROOM * code.n)))
    layouts = geometric_layouts(code.n, local, sites, device.neighbours, budget.sweeps, options.seed, control)
    return list(
        dict.fromkeys(map(tuple, islice(layouts, REGIONS[options.effort] if code.n <= tuning.MOST_ANNEALED else 1)))
    )


def regions_against_noise(
    chip: NoisyChip, problem: Problem, outputs: Sequence[int], count: int, rng: Random
) -> tuple[Region, ...]:
    """Where to start afresh against noise. `outputs` are those of the best circuit so far."""
    first, size = problem.regions[0], max(len(region.qubits) for region in problem.regions)
    if not first.near:
        return (chip.rated(first if problem.is_pinned else Region(tuple(outputs))),)
    core = dict.fromkeys([*first.qubits[: problem.n * problem.has_layout], *problem.anchors])
    if not core:
        return chip.quiet_regions(problem.n, size, count, rng)
    avoiding = chip.around(list(core), (), size)
    return (chip.rated(first), *([avoiding] if avoiding and len(avoiding.qubits) >= problem.n else []))
