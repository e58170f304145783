"""From a code, a device and options to the problem that the search solves."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from random import Random

from qcompile.algebra.pauli import Pauli
from qcompile.algebra.symplectic import anticommutation_masks, independent
from qcompile.codes.code import Code
from qcompile.codes.fixing import gauge_fixing
from qcompile.control import Control
from qcompile.hardware.device import Device
from qcompile.mapping.fit import usable_regions
from qcompile.mapping.resynthesis.budget import BUDGETS
from qcompile.mapping.resynthesis.kernels.layout import MAX_BEAM
from qcompile.mapping.resynthesis.loading import load_attraction
from qcompile.mapping.resynthesis.problem import Problem, Row
from qcompile.mapping.resynthesis.regions import ball, best_centres, region_of
from qcompile.mapping.swap.chip import chip_of, surroundings
from qcompile.options import Options

_UNFOLD_FROM = 36
_HEAVIEST_LOCAL_ROW = 12


def pose(code: Code, device: Device, options: Options, control: Control) -> Problem | None:
    """None if the code, with the qubits between its pins, is too large for the widest mask."""
    parts = usable_regions(code, device, options)
    if _mask_width(code.n + code.k) is None:
        return None
    pins = list(dict.fromkeys([*(options.outputs or ()), *(options.inputs or ())]))
    places = options.outputs or (None if pins else _unfolded(code, device, parts[0], options, control))
    core = [*pins, *(places or ())]
    if device.is_all_to_all:
        core = pins or list(range(code.n))
    elif core:
        core = list(surroundings(device.neighbours, core, 0))
    # Some room for spare qubits is worth a wider mask, unless there are none to be had.
    needed = max(len(core), code.n)
    roomy = needed if device.is_all_to_all else min(needed + min(needed // 8, 6), len(parts[0]))
    bits = _mask_width(roomy + code.k) or _mask_width(needed + code.k)
    if bits is None:
        return None

    size, by_error = min(bits - code.k, max(needed, 5 * code.n // 2) + 6), options.objective == "error"
    if device.is_all_to_all:
        areas = [core]
    elif core:
        areas = [list(ball(device.neighbours, core, size))]
    else:
        count = BUDGETS[options.effort].regions * (2 if by_error else 1)
        qubits = [qubit for part in parts for qubit in part]
        centres = best_centres(device, qubits, code.n, count, by_error=by_error, rng=Random(options.seed))
        areas = [list(ball(device.neighbours, [centre], size)) for centre in centres]

    keeps_gauge = bool(code.r) and options.gauge == "any"
    # With one logical qubit every basis costs the same, and its rows still guide the search.
    free = options.logicals == "free" and code.k > 1 and not keeps_gauge and not options.inputs
    pairs = zip(code.logical_x, code.logical_z, strict=True)
    return Problem(
        n=code.n,
        logicals=() if free else _rows(row for pair in pairs for row in pair),
        fixings=tuple(map(_rows, _fixings(code, options))),
        gauge=_rows(code.gauge) if code.r and not keeps_gauge and options.gauge_fix == "auto" else (),
        regions=tuple(region_of(device, area, priced=by_error) for area in areas),
        objective=options.objective,
        bits=bits,
        layout=tuple(map(areas[0].index, places)) if places else (),
        is_pinned=options.outputs is not None,
        anchors=tuple(options.inputs or ()),
    )


def _mask_width(members: int) -> int | None:
    return min((bits for bits in MAX_BEAM if bits >= members), default=None)


def _rows(operators: Iterable[Pauli]) -> tuple[Row, ...]:
    return tuple((operator.x, operator.z) for operator in operators)


def _fixings(code: Code, options: Options) -> list[list[Pauli]]:
    """For each plain gauge fixing to try, the lightest of the user's rows that generate all that it stabilizes."""
    if not code.r or options.gauge == "any":
        return [independent(sorted(code.stabilizers, key=lambda row: row.weight))]
    found = []
    for basis in ("x", "z"):
        if options.gauge_fix in (basis, "auto"):
            fixed = [first for first, _ in gauge_fixing(code, basis)]
            clashes = anticommutation_masks(code.gauge, fixed)
            members = [row for row, clash in zip(code.gauge, clashes, strict=True) if not clash]
            found.append(independent(sorted([*code.stabilizers, *members, *fixed], key=lambda row: row.weight)))
    return found


def _unfolded(
    code: Code, device: Device, part: tuple[int, ...], options: Options, control: Control
) -> Sequence[int] | None:
    """A placement from the code's geometry, if it is large enough to need one and sparse enough to have one."""
    rows = [*code.stabilizers, *code.gauge]
    local = [row.support for row in rows if 1 < row.weight <= _HEAVIEST_LOCAL_ROW]
    if device.is_all_to_all or code.n < _UNFOLD_FROM or 2 * len(local) < len(rows):
        return None
    from qcompile.mapping.resynthesis.unfolding import unfold

    load_attraction(control)
    sites = list(ball(device.neighbours, [part[chip_of(device, part).centre]], 5 * code.n // 2))
    return unfold(code.n, local, sites, device.neighbours, BUDGETS[options.effort].sweeps, options.seed, control)
