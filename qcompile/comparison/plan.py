"""From the user's lists to the cells of a sweep."""

from __future__ import annotations

import itertools
import os
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping, MappingView, Sequence, Set
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any, TypeVar

from qcompile.codes.code import Code
from qcompile.codes.fixing import parse_state
from qcompile.comparison.tasks import Task, digest
from qcompile.errors import InputError, InputWarning
from qcompile.hardware.device import ALL_TO_ALL, Device
from qcompile.io.codes.loading import load_code
from qcompile.io.devices.loading import load_device
from qcompile.ir.objective import OBJECTIVES
from qcompile.mapping import check_mapper
from qcompile.mapping.fit import usable_regions
from qcompile.options import Method, Options, name_of
from qcompile.passes import pass_names
from qcompile.pipeline.stages import resolve_order

DEFAULT_DEVICES = ("all-to-all", "google-willow", "ibm-fez")
DEFAULT_METHODS: tuple[Method, ...] = ("standard-form", "standard-form-2", "conjugation", "auto")
DEFAULT_SHOTS = 1_000_000

_AXES = ("device", "method", "mapper", "gauge")
_Named = TypeVar("_Named", Code, Device)


@dataclass(frozen=True)
class Cell:
    """One row to be.

    Attributes:
        unrouted: The search on all-to-all, for a cell whose own stages have no such count.
        order: The order of fault tolerance that was asked for; None for a `max` that the code does not settle.
        refusal: Why the code cannot have that order. Nothing is compiled then.
    """

    code_name: str
    device_name: str
    task: Task
    unrouted: Task | None
    order: int | None = 0
    refusal: str = ""

    @property
    def tasks(self) -> tuple[Task, ...]:
        return () if self.refusal else (self.task,) if self.unrouted is None else (self.task, self.unrouted)


def plan_cells(
    codes: object,
    devices: object,
    methods: object,
    mappers: object,
    gauges: object,
    options: Mapping[str, Any],
    orders: object = None,
    *,
    avoid: object = None,
    states: object = None,
) -> list[Cell]:
    """Every combination, once. Whatever would be wrong for every cell is refused here, before any work.

    Only the search makes fault-tolerant circuits, so the methods, mappers and gauges vary the plain cells alone.
    """
    by_state = _for_each_state(_shared_options(options), states)
    orders_asked = _listed("orders", 0 if orders is None else orders)
    if methods is None:
        methods = DEFAULT_METHODS if orders is None else "auto"
    variants = [_variants(shared, methods, mappers, gauges) for shared in by_state]
    named_codes = codes_by_name(codes)
    for shared in by_state:
        _check_state(shared, named_codes.values())
    refusals = [_orders_by_code(orders_asked, named_codes, shared) for shared in by_state]
    is_varied = variants[0] != _variants(by_state[0], "auto", "auto", "zero")
    if is_varied and not any(0 in of_code for of_code in refusals[0].values()):
        message = "--method, --mapper and --gauge vary only plain rows, and there is none. Add --fault-tolerant 0."
        warnings.warn(message, InputWarning, stacklevel=2)
    named_devices = devices_by_name(devices, avoid)
    cells = []
    for (code_name, code), (device_name, device) in itertools.product(named_codes.items(), named_devices.items()):
        for shared, plain, refused in zip(by_state, variants, refusals, strict=True):
            for order, refusal in refused[code_name].items():
                flagged = replace(shared, mapper=shared.chosen_mapper, fault_tolerant=order or 0)
                for task in (Task(code, device, variant) for variant in (plain if order == 0 else [flagged])):
                    unrouted = _unrouted(task) if order == 0 else None
                    cells.append(Cell(code_name, device_name, task, unrouted, order, refusal))
    return cells


def codes_by_name(codes: object) -> dict[str, Code]:
    sources = _listed("codes", codes)
    refuse_rows_of_one_code(sources)
    return _name_apart("code", sources, map(load_code, sources))


def devices_by_name(devices: object, avoid: object) -> dict[str, Device]:
    sources = _listed("devices", devices)
    return _name_apart("device", sources, (load_device(source).without(avoid) for source in sources))


def _for_each_state(shared: Options, states: object) -> list[Options]:
    if states is None:
        return [shared]
    if shared.state is not None:
        raise InputError("give either state, for every cell, or states, for rows of each.")
    each = (replace(shared, state=state) for state in _listed("states", states))
    return list({options.state: options for options in each}.values())


def _variants(shared: Options, methods: object, mappers: object, gauges: object) -> list[Options]:
    variants: list[Options] = []
    axes = _listed("gauges", gauges), _listed("methods", methods), _listed("mappers", mappers)
    for gauge, method, mapper in itertools.product(*axes):
        check_mapper(mapper)
        variant = replace(shared, gauge=gauge, method=method, mapper=mapper)
        variant = replace(variant, mapper=variant.chosen_mapper)
        if variant not in variants:
            if any(variant.to_dict() == other.to_dict() for other in variants):
                raise InputError(f"two mappers are called {name_of(mapper)}. Give the functions different names.")
            variants.append(variant)
    return variants


def _orders_by_code(
    requests: Sequence[object], codes: Mapping[str, Code], options: Options
) -> dict[str, dict[int | None, str]]:
    """Each code's orders, with the reason if it cannot have one. An order that no code can have is refused."""
    orders: dict[str, dict[int | None, str]] = {name: {} for name in codes}
    for request in requests:
        faults = []
        for name, code in codes.items():
            try:
                state = () if str(request) == "0" else parse_state(options.state, code.k, code.blocks)
                orders[name].setdefault(resolve_order(request, code, state), "")
            except InputError as fault:
                faults.append(fault)
                orders[name].setdefault(
                    int(str(request)) if re.fullmatch("[0-9]{1,9}", str(request)) else None, str(fault)
                )
        if len(faults) == len(codes):
            raise faults[0]
    return orders


def _shared_options(options: Mapping[str, Any]) -> Options:
    known = [field.name for field in fields(Options) if field.name not in _AXES]
    for name in options:
        if name == "reset":
            raise InputError("--reset is for the cycles of --memory: an encoder measures nothing before its end.")
        if name not in known:
            advice = f"Use {name}s, which takes a list." if name in _AXES else f"Choose among {', '.join(known)}."
            raise InputError(f"compare has no option {name!r}. {advice}")
    shared = Options(**options)
    pass_names(shared.passes)
    return shared


def _check_state(options: Options, codes: Iterable[Code]) -> None:
    """A state that suits some of the codes only makes the others' cells impossible."""
    faults = []
    for code in codes:
        try:
            parse_state(options.state, code.k, code.blocks)
            return
        except InputError as fault:
            faults.append(fault)
    raise faults[0]


def _listed(name: str, values: object) -> list[Any]:
    many = isinstance(values, list | tuple | Set | MappingView | Iterator | range)
    listed = list(values) if many and isinstance(values, Iterable) else [values]
    if not listed:
        raise InputError(f"the list of {name} is empty. Give at least one.")
    return listed


def refuse_rows_of_one_code(sources: Sequence[object]) -> None:
    """Each item is a code, so XXXX and ZZZZ would silently be two codes with one stabilizer each."""
    if len(sources) > 1 and all(isinstance(item, str) and re.fullmatch("[+-]?[IXYZ_]+", item) for item in sources):
        raise InputError(
            f"each item is a whole code, but {sources[0]} and {sources[1]} look like rows of one. "
            f"Join a code's rows with commas: {sources[0]},{sources[1]}."
        )


def _name_apart(kind: str, sources: Sequence[object], items: Iterable[_Named]) -> dict[str, _Named]:
    """Drop repeats, and number different items that share a name."""
    named: dict[str, _Named] = {}
    seen = set()
    for position, (source, item) in enumerate(zip(sources, items, strict=True), start=1):
        is_file = isinstance(source, str | os.PathLike) and os.path.isfile(source)
        stem = item.name or (Path(str(source)).stem if is_file else f"{kind} {position}")
        if (content := digest(item.to_dict())) not in seen:
            seen.add(content)
            names = itertools.chain([stem], (f"{stem} ({number})" for number in itertools.count(2)))
            named[next(name for name in names if name not in named)] = item
    return named


def _unrouted(task: Task) -> Task | None:
    options = task.options
    if (options.method, options.mapper) != ("auto", "resynthesize") or task.device.is_all_to_all:
        return None
    try:
        usable_regions(task.code, task.device, replace(options, inputs=None))
    except InputError:
        return None
    objective = OBJECTIVES[options.objective].without_calibration.name
    return Task(task.code, ALL_TO_ALL, replace(options, outputs=None, inputs=None, objective=objective))
