"""Sets of qubits as machine vectors of 64-bit words, so that one kernel source serves every width.

In a kernel a mask is a value with `&`, `|`, `^`, `~`, truth, and the functions below.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from qcompile._kernels.jit import intrinsic

_WORD, _LANE = ir.IntType(64), ir.IntType(32)


class MaskType(types.Type):
    def __init__(self, words: int) -> None:
        self.words = words
        super().__init__(f"Mask{64 * words}")


@register_model(MaskType)
class _MaskModel(models.PrimitiveModel):
    def __init__(self, manager: Any, mask: MaskType) -> None:
        super().__init__(manager, mask, ir.VectorType(_WORD, mask.words))


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(builder.module.globals.get(name) or ir.Function(builder.module, signature, name), arguments)


def _fold(builder: Any, operation: str, words: Any) -> Any:
    return _call(builder, f"llvm.vector.reduce.{operation}.v{words.type.count}i64", _WORD, words)


def _spread(builder: Any, word: Any, vector: Any) -> Any:
    first = builder.insert_element(vector(None), word, _LANE(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_LANE, vector.count)(None))


def _trailing_zeros(builder: Any, value: Any) -> Any:
    return builder.cttz(value, ir.IntType(1)(1))


@intrinsic
def nothing(_: Any, like: Any) -> Any:
    """The empty mask as wide as `like`."""
    return like(like), lambda _, __, ___, arguments: arguments[0].type(None)


@intrinsic
def only(_: Any, like: Any, index: Any) -> Any:
    """The mask as wide as `like` that holds one index."""

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        vector, position = arguments[0].type, arguments[1]
        bits = _spread(builder, builder.shl(_WORD(1), builder.and_(position, _WORD(63))), vector)
        if like.words == 1:
            return bits
        word = _spread(builder, builder.lshr(position, _WORD(6)), vector)
        return builder.select(builder.icmp_unsigned("==", word, vector(list(range(like.words)))), bits, vector(None))

    return like(like, types.int64), generate


@intrinsic
def size(_: Any, mask: Any) -> Any:
    """The number of members."""

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return _fold(builder, "add", _call(builder, f"llvm.ctpop.v{mask.words}i64", arguments[0].type, arguments[0]))

    return types.int64(mask), generate


@intrinsic
def lowest(_: Any, mask: Any) -> Any:
    """The least member of a mask that is not empty."""

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        words, index = arguments[0], _WORD(0)
        if mask.words > 1:
            filled = builder.bitcast(builder.icmp_unsigned("!=", words, words.type(None)), ir.IntType(mask.words))
            index = _trailing_zeros(builder, builder.zext(filled, _WORD))
        return builder.add(
            builder.shl(index, _WORD(6)), _trailing_zeros(builder, builder.extract_element(words, index))
        )

    return types.int64(mask), generate


@intrinsic
def word_count(_: Any, mask: Any) -> Any:
    """Known at compile time, so that a branch on it costs nothing."""
    return types.int64(mask), lambda *_: _WORD(mask.words)


@intrinsic
def word_at(_: Any, mask: Any, index: Any) -> Any:
    return types.int64(mask, types.int64), lambda _, builder, __, arguments: builder.extract_element(*arguments)


@intrinsic
def fingerprint(_: Any, mask: Any) -> Any:
    """A 64-bit digest, to be scrambled before use."""

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        words = arguments[0]
        if mask.words > 1:
            factors = words.type([pow(0x9E3779B97F4A7C15, word + 1, 2**63) for word in range(mask.words)])
            words = builder.mul(builder.xor(words, builder.lshr(words, words.type([31] * mask.words))), factors)
        return _fold(builder, "add", words)

    return types.int64(mask), generate


def _define(operation: Any, operands: int, result: Any, emit: Callable[..., Any]) -> None:
    """Give masks a Python operator. Without a `result` type, it gives a mask."""

    def of_two(first: Any, second: Any) -> Any:
        return (result or first) if isinstance(first, MaskType) and first == second else None

    type_callable(operation)(lambda _: of_two if operands == 2 else lambda mask: of_two(mask, mask))
    lower_builtin(operation, *[MaskType] * operands)(lambda _, builder, __, arguments: emit(builder, *arguments))


for _operation in (operator.and_, operator.iand):
    _define(_operation, 2, None, ir.IRBuilder.and_)
for _operation in (operator.or_, operator.ior):
    _define(_operation, 2, None, ir.IRBuilder.or_)
for _operation in (operator.xor, operator.ixor):
    _define(_operation, 2, None, ir.IRBuilder.xor)
_define(operator.invert, 1, None, lambda builder, words: builder.xor(words, words.type([-1] * words.type.count)))
for _test, _relation in ((bool, "!="), (operator.not_, "==")):
    _define(
        _test,
        1,
        types.boolean,
        lambda builder, words, relation=_relation: builder.icmp_unsigned(
            relation, _fold(builder, "or", words), _WORD(0)
        ),
    )
