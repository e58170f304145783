"""A NumPy record that kernels reach through one pointer.

Numba's own records cannot hold masks, and its arrays travel as seven words each. Here a nested record or array is
a bare address whose layout is known at compile time. Indices are not checked and do not wrap around.
"""

from __future__ import annotations

import operator
from functools import cache
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import (
    NativeValue,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    overload_attribute,
    register_model,
    type_callable,
    typeof_impl,
    unbox,
)

from qcompile._kernels.jit import TAKES_SHORTCUTS, intrinsic
from qcompile._kernels.masks import MaskType

_OFFSET = ir.IntType(64)


class Memory:
    """Zeroed memory of a structured dtype, in which plain void fields are masks. Python uses `fields`."""

    def __init__(self, dtype: np.dtype[Any], name: str) -> None:
        self.fields: Any = np.zeros((), dtype)
        self.address = self.fields.ctypes.data
        self.dtype, self.numba_type = dtype, _type_of(dtype, name)


class _Record(types.Type):
    def __init__(self, name: str, fields: dict[str, tuple[Any, int]]) -> None:
        self.fields = fields
        super().__init__(name)


class _Array(types.Type):
    def __init__(self, item: Any, stride: int) -> None:
        self.item, self.stride = item, stride
        super().__init__(f"ArrayOf{stride}{item}")


register_model(_Record)(models.OpaqueModel)
register_model(_Array)(models.OpaqueModel)
typeof_impl.register(Memory)(lambda memory, _: memory.numba_type)


def _type_of(dtype: Any, name: str) -> Any:
    if dtype.names:
        kind = dtype.metadata["name"]
        for key in () if TAKES_SHORTCUTS else dtype.names:
            _declare_field(key)
        return _Record(f"{name}{kind}", {key: (_type_of(field, name), at) for key, (field, at) in dtype.fields.items()})
    if dtype.shape:
        item = np.dtype((dtype.base, dtype.shape[1:]))
        return _Array(_type_of(item, name), item.itemsize)
    return MaskType(dtype.itemsize // 8) if dtype.kind == "V" else numba.from_dtype(dtype)


def _seen_as(kind: Any) -> Any:
    """Kernels see every number as 64 bits wide, so that each is compiled once."""
    return types.int64 if isinstance(kind, types.Integer) else types.float64 if isinstance(kind, types.Float) else kind


def _read(context: Any, builder: Any, address: Any, kind: Any) -> Any:
    if isinstance(kind, _Record | _Array):
        return address
    value = builder.load(builder.bitcast(address, context.get_value_type(kind).as_pointer()), align=1)
    return context.cast(builder, value, kind, _seen_as(kind))


def _write(context: Any, builder: Any, address: Any, kind: Any, value: Any) -> None:
    value = context.cast(builder, value, _seen_as(kind), kind)
    builder.store(value, builder.bitcast(address, value.type.as_pointer()), align=1)


def _item_address(builder: Any, array: _Array, base: Any, index: Any) -> Any:
    return builder.gep(base, [builder.mul(index, index.type(array.stride))], inbounds=True)


@unbox(_Record)
def _unbox(_: Any, memory: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(memory, "address")
    pointer = c.pyapi.long_as_voidptr(address)
    c.pyapi.decref(address)
    return NativeValue(pointer)


def _field_type(record: _Record, name: str) -> Any:
    return _seen_as(record.fields[name][0]) if name in record.fields else None


@cache
def _declare_field(name: str) -> None:
    """Let kernels read the field of this name, in every record that has one."""

    @intrinsic
    def read(_: Any, record: _Record) -> Any:
        def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
            return _get_field(context, builder, record, arguments[0], name)

        return _field_type(record, name)(record), generate

    overload_attribute(_Record, name)(lambda record: (lambda record: read(record)) if name in record.fields else None)


def _get_field(context: Any, builder: Any, record: _Record, base: Any, name: str) -> Any:
    kind, offset = record.fields[name]
    return _read(context, builder, builder.gep(base, [_OFFSET(offset)], inbounds=True), kind)


if TAKES_SHORTCUTS:
    from qcompile._kernels.shortcuts import type_attributes

    type_attributes(_Record, _field_type)
    lower_getattr_generic(_Record)(_get_field)


@lower_setattr_generic(_Record)
def _set_field(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    kind, offset = signature.args[0].fields[name]
    _write(context, builder, builder.gep(arguments[0], [_OFFSET(offset)], inbounds=True), kind, arguments[1])


@type_callable(operator.getitem)
def _type_get_item(_: Any) -> Any:
    return lambda array, index: _seen_as(array.item)(array, types.int64) if isinstance(array, _Array) else None


@type_callable(operator.setitem)
def _type_set_item(_: Any) -> Any:
    def signature(array, index, value):  # type: ignore[no-untyped-def]
        return types.none(array, types.int64, _seen_as(array.item)) if isinstance(array, _Array) else None

    return signature


@lower_builtin(operator.getitem, _Array, types.int64)
def _get_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = signature.args[0]
    return _read(context, builder, _item_address(builder, array, *arguments), array.item)


@lower_builtin(operator.setitem, _Array, types.int64, types.Any)
def _set_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = signature.args[0]
    _write(context, builder, _item_address(builder, array, *arguments[:2]), array.item, arguments[2])
    return context.get_dummy_value()


@intrinsic
def copy_items(_: Any, target: Any, source: Any, count: Any) -> Any:
    """Copy the first items of one array to another."""

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        to, start, size = arguments[0], arguments[1], builder.mul(arguments[2], _OFFSET(target.stride))
        copy = builder.module.declare_intrinsic("llvm.memcpy", [to.type, start.type, _OFFSET])
        builder.call(copy, [to, start, size, ir.IntType(1)(0)])
        return context.get_dummy_value()

    return types.none(target, source, types.int64), generate


@intrinsic
def number_at(_: Any, address: Any) -> Any:
    """The 64-bit number at an address, read anew each time, since another thread may write it."""

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return builder.load_atomic(builder.inttoptr(arguments[0], arguments[0].type.as_pointer()), "monotonic", 8)

    return types.int64(types.int64), generate
