"""Sweeps over codes, devices, methods, mappers, gauge modes and orders of fault tolerance, and their reports."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from numbers import Integral
from typing import TYPE_CHECKING, Any

from qcompile._support.control import Control, Progress
from qcompile._support.files import check_writable, write_atomically
from qcompile._support.notebook import html_table
from qcompile.comparison.plan import DEFAULT_DEVICES, DEFAULT_SHOTS, Cell, codes_by_name, devices_by_name, plan_cells
from qcompile.errors import InputError, quoted
from qcompile.options import AnyMapper, Gauge, Method

if TYPE_CHECKING:
    from qcompile.comparison.memories import MemoryRow
    from qcompile.comparison.rows import Row


class Records(list[dict[str, Any]]):
    """A plain list of records, which a notebook shows as a table."""

    def _repr_html_(self) -> str:
        columns = list(dict.fromkeys(column for record in self for column in record))
        rows = ([_shown(record.get(column)) for column in columns] for record in self)
        return html_table("Comparison", [column.replace("_", " ") for column in columns], rows)


def _shown(value: object) -> object:
    return f"{value:.3g}" if isinstance(value, float) else None if value == "" else value


def compare(
    codes: object,
    devices: object = DEFAULT_DEVICES,
    *,
    memory: bool = False,
    avoid: object = None,
    states: str | Sequence[str] | None = None,
    methods: Method | Sequence[Method] | None = None,
    mappers: AnyMapper | Sequence[AnyMapper] = "auto",
    gauges: Gauge | Sequence[Gauge] = "zero",
    fault_tolerant: int | str | Sequence[int | str] | None = None,
    shots: int = DEFAULT_SHOTS,
    results: str | os.PathLike[str] | None = None,
    report: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[Progress], None] | None = None,
    **options: Any,
) -> list[dict[str, Any]]:
    """Compile every combination, and return a record of plain values for each. A notebook shows them as a table.

    A record's `status` is `ok`, `impossible` (the code does not fit, say) or `failed` (a circuit did not verify, or
    a worker crashed); `reason` says why.

    >>> [row] = compare("five-qubit", "line:4", methods="standard-form")
    >>> row["status"], row["two_qubit_gates"]
    ('impossible', None)

    Args:
        codes: A list of whatever `load_code` takes, or one such thing that is not a list.
        devices: Likewise for `load_device`.
        memory: Compare memories in place of encoders: by their `distance`, `error_per_round`, `round_seconds` and
            `lifetime`, and the `factor` between distances of one family. Of the options, it takes `effort`,
            `time_limit`, `seed`, `outputs` and `reset`.
        avoid: Qubits and couplers to leave unused on each of the devices, as for `Device.without`.
        methods, mappers, gauges: Values for those options of `compile_encoder`. By default every method, or `auto`
            alone with `fault_tolerant`.
        fault_tolerant: Orders to compare, 0 meaning plain and `max` floor(d/2); they need `state`. On a calibrated
            chip each circuit is then simulated, for its `logical_error` and its `accepted_logical_error`.
        states: Logical states to compare, each as `state` takes it.
        shots: The number of shots in each of those simulations.
        results: A folder that keeps each finished cell, so that the same sweep later does only what is missing.
        report: Also write the comparison to this .html, .csv, .json or .md file, or a figure of its logical errors
            to this .svg, .png or .pdf file.
        jobs: Cores to use; all by default.
        executor: Runs the cells in place of those cores.
        progress: Called as cells finish, with the fraction that is done.
        options: Any other options of `compile_encoder`, for every cell.

    Raises:
        InputError: A code, a device or an option is at fault; raised before any work.
    """
    from qcompile.comparison.formats import format_of, needs_simulation, render

    format = None if report is None else format_of(report)
    if report is not None:
        check_writable(report)
    control = Control(jobs=jobs, executor=executor, progress=progress)
    if memory:
        from qcompile.comparison.memory_formats import render_memories

        axes: dict[str, object] = {"method": methods, "state": states, "fault_tolerant": fault_tolerant}
        axes |= {"mapper": None if mappers == "auto" else mappers, "gauge": None if gauges == "zero" else gauges}
        memories = compile_memories(codes, devices, avoid, options, axes, results, control, shots)
        if report is not None:
            write_atomically(report, render_memories(memories, format_of(report)))
        return Records(row.record() for row in memories)
    cells = plan_cells(codes, devices, methods, mappers, gauges, options, fault_tolerant, avoid=avoid, states=states)
    simulate = needs_simulation(format, cells) or fault_tolerant is not None
    rows = compile_cells(cells, results, control, shots=shots, simulate=simulate)
    if report is not None:
        write_atomically(report, render(rows, format_of(report)))
    return Records(row.record() for row in rows)


def compile_cells(
    cells: Sequence[Cell],
    results: str | os.PathLike[str] | None,
    control: Control,
    *,
    shots: int = DEFAULT_SHOTS,
    simulate: bool = False,
) -> list[Row]:
    """A row for each cell, taken from the results folder or compiled now."""
    from qcompile.comparison.payoff import with_simulations
    from qcompile.comparison.rows import build_rows
    from qcompile.comparison.store import Store
    from qcompile.comparison.sweep import run_sweep

    _check_run(control, shots)
    rows = build_rows(cells, run_sweep(cells, None if results is None else Store(results), control))
    return with_simulations(rows, int(shots), control) if simulate else rows


def compile_memories(
    codes: object,
    devices: object,
    avoid: object,
    options: Mapping[str, Any],
    axes: Mapping[str, object],
    results: str | os.PathLike[str] | None,
    control: Control,
    shots: int,
) -> list[MemoryRow]:
    """A row for each code on each device. `axes` are those of a sweep of encoders, which must all be None."""
    from qcompile.comparison.memories import compare_memories, memory_options
    from qcompile.comparison.store import Store

    _check_run(control, shots)
    checked, named = memory_options(options, **axes), (codes_by_name(codes), devices_by_name(devices, avoid))
    return compare_memories(*named, checked, int(shots), None if results is None else Store(results), control)


def _check_run(control: Control, shots: int) -> None:
    if not isinstance(control.executor, Executor | None):
        raise InputError(
            f"the executor must be a concurrent.futures.Executor, not {control.executor!r:.60}. "
            "For a Dask client, give client.get_executor()."
        )
    if not isinstance(shots, Integral) or int(shots) < 1:
        raise InputError(f"shots must be a whole number above 0, not {quoted(shots)}.")
