"""Encoding a large, sparse code by local steps, in about linear time, with or without a chip's couplers."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from qcompile._support.control import Control, Progress
from qcompile.algebra.gf2 import Span, set_bits
from qcompile.algebra.pauli import Pauli, product
from qcompile.algebra.symplectic import anticommutation_masks, independent
from qcompile.codes.code import Code
from qcompile.codes.fixing import gauge_fixing
from qcompile.codes.sparse import sparse_form
from qcompile.hardware import graph
from qcompile.ir.circuit import Circuit
from qcompile.ir.encoder import Encoder
from qcompile.ir.signs import repair_signs
from qcompile.options import Options
from qcompile.synthesis.freedom import bases_to_try
from qcompile.synthesis.local.reduction import Reduction

# Checks up to this weight show a code's geometry. Heavier ones, such as Bacon-Shor's stabilizers, cross all of it.
_HEAVIEST_LOCAL_ROW = 12
# A code is sparse if its generators meet each qubit at most this often, on average.
_MOST_ROWS_PER_QUBIT = 16
# Removing a heavy stabilizer spreads each logical operator along it. This many letters for each qubit is too many.
_MOST_SPREAD = 300
# Lattice codes take up to 1,500 units of work for each qubit and each row compared. Far more means that the rows are
# filling in, as they do where the code has no layout on the chip.
_MOST_WORK = 5_000
# The first steps may take the work of this share of the qubits in advance.
_HEAD_START = 0.05
# About ten reports a second.
_QUBITS_PER_REPORT = 50


@dataclass(frozen=True)
class Layout:
    """Where the code's qubits are.

    Attributes:
        sites: Of each code qubit.
        couplers: None if every pair is coupled.
        remoteness: For each site, its distance from where the logical qubits should gather.
    """

    sites: Sequence[int]
    couplers: graph.Graph | None
    remoteness: Mapping[int, int]


def local_supports(code: Code) -> list[tuple[int, ...]] | None:
    """The supports of the light rows in the code's sparse form, or None if it is not sparse."""
    sparse = sparse_form(code)
    rows = [*sparse.stabilizers, *sparse.gauge]
    if sum(row.weight for row in rows) > _MOST_ROWS_PER_QUBIT * code.n:
        return None
    if code.k * max((row.weight for row in sparse.stabilizers), default=0) > _MOST_SPREAD * code.n:
        return None
    return [row.support for row in rows if 1 < row.weight <= _HEAVIEST_LOCAL_ROW]


def unrouted_layout(n: int, supports: Iterable[Sequence[int]], sites: Sequence[int] | None = None) -> Layout:
    """Where every pair is coupled, the code's own geometry sets the order of the steps."""
    sites = range(n) if sites is None else sites
    shape = graph.from_edges(((sites[row[0]], sites[qubit]) for row in supports for qubit in row[1:]), sites)
    return Layout(sites, None, graph.distances(shape, [part[0] for part in graph.components(shape)]))


@dataclass(frozen=True)
class Budget:
    """How long to look.

    Attributes:
        rows_compared: How many rows compete at each step. The first number is used on each layout and gauge fixing,
            and the others on the best of those.
        enough: Try no further layout after an encoder with this few two-qubit gates.
        least: Try nothing more at all after one with this few.
    """

    rows_compared: Sequence[int]
    enough: int = 0
    least: int = 0


class _Attempt(NamedTuple):
    reduction: Reduction
    layout: Layout
    fixed: list[Pauli]
    rows: list[Pauli]


def encode_locally(
    code: Code, layouts: Iterable[Layout], options: Options, budget: Budget, control: Control
) -> Encoder | None:
    """The shortest encoder over the layouts and the gauge fixings; None if the rows fill in on all of them.

    It takes its inputs on `options.inputs`, if given. With free logicals its code may have others than the one given.
    A stop takes effect once there is a first encoder.
    """
    sparse, fixings = sparse_form(code), list(_fixings(code, options))
    logicals = [row for pair in zip(sparse.logical_x, sparse.logical_z, strict=True) for row in pair]
    keeps_gauge = bool(code.r) and options.gauge == "any"
    is_free = code.k > 1 and options.logicals == "free" and not keeps_gauge and not options.inputs
    best: list[_Attempt] = []

    def is_over() -> bool:
        return bool(best) and (best[0].reduction.cnots <= budget.least or control.should_stop())

    def attempt(layout: Layout, fixed: list[Pauli], rows: list[Pauli], compared: int) -> None:
        reduction = Reduction([*logicals, *rows], code.k, layout.sites, layout.couplers, layout.remoteness)
        to_beat = best[0].reduction.cnots if best else math.inf

        def may_go_on() -> bool:
            removed = code.n - len(reduction.table.columns)
            if removed % _QUBITS_PER_REPORT == 0:
                control.report(Progress("searching", removed / code.n, best[0].reduction.cnots if best else None))
            most_work = _MOST_WORK * compared * (removed + _HEAD_START * code.n)
            return reduction.cnots < to_beat and reduction.work <= most_work and not is_over()

        if reduction.remove_stabilizers(compared, may_go_on) and (is_free or reduction.isolate_logicals(may_go_on)):
            reduction.deliver(options.inputs or ())
            if reduction.cnots < to_beat:
                best[:] = [_Attempt(reduction, layout, fixed, rows)]

    with control.catching_interrupt():
        for layout in layouts:
            for fixed, rows in fixings:
                attempt(layout, fixed, rows, budget.rows_compared[0])
            if is_over() or (best and best[0].reduction.cnots <= budget.enough):
                break
        for compared in budget.rows_compared[1:] if best else ():
            attempt(*best[0][1:], compared)
    if not best and control.stopped_by == "interrupt":
        raise KeyboardInterrupt  # There is nothing to settle for, and any other way would take longer.
    return _encoder(code, *best[0][:3], is_free=is_free, fixes_signs=options.gauge_fix != "auto") if best else None


def _fixings(code: Code, options: Options) -> Iterator[tuple[list[Pauli], list[Pauli]]]:
    """For each gauge fixing to try, the operators that it fixes, and light generators of all that then reads +1."""
    sparse = sparse_form(code)
    if not code.r or options.gauge == "any":
        yield [], list(sparse.stabilizers)
        return
    for basis in bases_to_try(code, options.gauge_fix):
        fixed = [first for first, _ in gauge_fixing(code, basis)]
        clashes = anticommutation_masks(sparse.gauge, fixed)
        members = [row for row, clash in zip(sparse.gauge, clashes, strict=True) if not clash]
        yield fixed, independent(sorted([*sparse.stabilizers, *members, *fixed], key=lambda row: row.weight))


def _encoder(
    code: Code, reduction: Reduction, layout: Layout, fixed: list[Pauli], *, is_free: bool, fixes_signs: bool
) -> Encoder:
    """The reduction backwards, with every sign right."""
    table = reduction.table
    inputs = sorted(table.columns) if is_free else [min(table.supports[2 * logical]) for logical in range(code.k)]
    if is_free:
        code = code.with_logicals(*_basis_on(inputs, code, reduction))
    others = tuple(sorted(set(table.columns).difference(inputs)))
    draft = Encoder(code, Circuit(reversed(reduction.gates)), tuple(inputs), tuple(layout.sites), others)
    if not (fixed and fixes_signs):
        return repair_signs(draft)
    fixed_code = Code([*code.stabilizer_basis, *fixed], logical_x=code.logical_x, logical_z=code.logical_z)
    return draft.with_gates(repair_signs(replace(draft, code=fixed_code)).circuit)


def _basis_on(inputs: Sequence[int], code: Code, reduction: Reduction) -> tuple[list[Pauli], list[Pauli]]:
    """The products of the code's logicals that the reduction has taken to X, and to Z, on each input."""
    logicals = [row for pair in zip(code.logical_x, code.logical_z, strict=True) for row in pair]
    vectors = [0] * len(logicals)
    for at, site in enumerate(inputs):
        for half, rows in enumerate(reduction.table.columns[site]):
            for row in rows:
                vectors[row] |= 1 << 2 * at + half
    span = Span(vectors)
    recipes = (set_bits(span.express(1 << bit) or 0) for bit in range(len(logicals)))
    found = [replace(product(map(logicals.__getitem__, recipe), code.n), negative=False) for recipe in recipes]
    return found[::2], found[1::2]
