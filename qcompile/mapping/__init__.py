"""Encoder, Device -> Encoder: every two-qubit gate onto a working coupler."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from inspect import signature
from typing import Any

from qcompile._support.control import Control
from qcompile.errors import InputError, quoted
from qcompile.hardware.device import Device
from qcompile.ir.encoder import Encoder
from qcompile.options import AnyMapper, Options, name_of
from qcompile.passes.couplers import obey_couplers
from qcompile.passes.foreign import load_stage, run_foreign
from qcompile.plugins import MAPPER_GROUP, registered, resolve

# Imported on first use: each of these loads Numba, pytket or Cirq.
MAPPERS = {
    "resynthesize": "qcompile.mapping.search:resynthesize",
    "swap": "qcompile.mapping.swap:route_with_swaps",
    "tket": "qcompile.mapping.external.tket_router:route_with_tket",
    "cirq": "qcompile.mapping.external.cirq_router:route_with_cirq",
}
_WITH_FLAGS = "qcompile.mapping.fault_tolerant:prepare_with_flags"
_OFFERED = ("objective", "effort", "time_limit", "seed", "outputs", "inputs")
"""The options that another package's mapper gets, if it has parameters of these names."""


def check_mapper(mapper: AnyMapper) -> None:
    """Refuse anything but a function or the name of a mapper."""
    if not (callable(mapper) or mapper in ("auto", *MAPPERS) or mapper in [*registered(MAPPER_GROUP)]):
        known = ", ".join({"auto": "", **MAPPERS, **registered(MAPPER_GROUP)})
        raise InputError(f"mapper cannot be {quoted(mapper)}. Choose among {known}.")


def map_to_device(encoder: Encoder, device: Device, mapper: AnyMapper, options: Options, control: Control) -> Encoder:
    """Run a mapper. Its gates lie on couplers, but may still run against one-way ones."""
    name = name_of(mapper)
    if options.fault_tolerant:
        name, mapped = "fault-tolerant", resolve(_WITH_FLAGS)(encoder, device, options, control)
    elif isinstance(mapper, str) and mapper in MAPPERS:
        mapped = resolve(MAPPERS[mapper])(encoder, device, options, control)
    else:
        function = mapper if callable(mapper) else load_stage(MAPPER_GROUP, mapper, "mapper")
        call, free = partial(_call, function, encoder, device, options), options.logicals == "free"
        mapped = run_foreign(f"the mapper '{name}'", call, encoder, device, free_logicals=free, repair=obey_couplers)
    result: Encoder = mapped.with_stage("mapper", name)
    return result


def _call(function: Callable[..., Any], encoder: Encoder, device: Device, options: Options) -> object:
    wanted = signature(function).parameters
    return function(encoder, device, **{name: getattr(options, name) for name in _OFFERED if name in wanted})
