"""Arithmetic on several singles at once, for estimates. The compiler does not find it by itself.

Each lane is rounded as a lone single would be, so every processor gives the same bits.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from hourglass.jit.compiled import Records, config, kernel

LANES = 16
# LANES singles, which take +, −, * and abs. Without the compiler, they are an array.
Lanes: TypeAlias = Any
SINGLES = ir.VectorType(ir.FloatType(), LANES)
NUMBER = ir.IntType(32)


class LanesType(numba.types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(LanesType)
class LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, SINGLES)


LANES_TYPE = LanesType()


def _plain_spread(number: float) -> Lanes:
    """Put one number in every lane."""
    return np.full(LANES, number, np.float32)


def _plain_load(rows: Records, row: int, at: int) -> Lanes:
    """Read from a contiguous table of singles, from column `at` on."""
    return rows[row, at : at + LANES].copy()


def _plain_store(rows: Records, row: int, at: int, lanes: Lanes) -> None:
    rows[row, at : at + LANES] = lanes


def _plain_backwards(lanes: Lanes) -> Lanes:
    return lanes[::-1]


def _plain_if_under(p: Lanes, q: Lanes, then: Lanes, otherwise: Lanes) -> Lanes:
    """Take `then` in the lanes where p < q, and `otherwise` in the rest."""
    return np.where(p < q, then, otherwise)


def _plain_under(p: Lanes, q: Lanes) -> int:
    """Return a bit for each lane, which says whether p < q there."""
    return sum(1 << int(lane) for lane in np.flatnonzero(p < q))


def _shuffled(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(NUMBER, LANES)(order))


def _place(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    rows, row, at = arguments[:3]
    array = context.make_array(signature.args[0])(context, builder, rows)
    start = builder.add(builder.mul(row, builder.extract_value(array.shape, 1)), at)
    return builder.bitcast(builder.gep(array.data, [start]), SINGLES.as_pointer())


@intrinsic
def _native_spread(_: Any, number: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(SINGLES(None), arguments[0], NUMBER(0))
        return _shuffled(builder, first, [0] * LANES)

    return LANES_TYPE(numba.float32), emit


@intrinsic
def _native_load(_: Any, rows: Any, row: Any, at: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_place(context, builder, signature, arguments), align=4, typ=SINGLES)

    return LANES_TYPE(numba.float32[:, ::1], numba.int64, numba.int64), emit


@intrinsic
def _native_store(_: Any, rows: Any, row: Any, at: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[3], _place(context, builder, signature, arguments), align=4)
        return context.get_dummy_value()

    return numba.none(numba.float32[:, ::1], numba.int64, numba.int64, LANES_TYPE), emit


@intrinsic
def _native_backwards(_: Any, lanes: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return _shuffled(builder, arguments[0], list(reversed(range(LANES))))

    return LANES_TYPE(LANES_TYPE), emit


@intrinsic
def _native_if_under(_: Any, p: Any, q: Any, then: Any, otherwise: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", *arguments[:2]), *arguments[2:])

    return LANES_TYPE(*[LANES_TYPE] * 4), emit


@intrinsic
def _native_under(_: Any, p: Any, q: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered("<", *arguments), ir.IntType(LANES))
        return builder.zext(bits, ir.IntType(64))

    return numba.int64(LANES_TYPE, LANES_TYPE), emit


def _without_sign(builder: Any, lanes: Any) -> Any:
    numbers = ir.VectorType(NUMBER, LANES)
    bits = builder.and_(builder.bitcast(lanes, numbers), numbers([2**31 - 1] * LANES))
    return builder.bitcast(bits, SINGLES)


def _extend(function: Callable[..., Any], count: int, instruction: Callable[..., Any]) -> None:
    """Let a built-in function of `count` arguments take lanes."""

    def of_one(p: Any) -> Any:
        return LANES_TYPE if p == LANES_TYPE else None

    def of_two(p: Any, q: Any) -> Any:
        return LANES_TYPE if p == q == LANES_TYPE else None

    type_callable(function)(lambda _: of_one if count == 1 else of_two)
    lower_builtin(function, *[LanesType] * count)(
        lambda _context, builder, _signature, arguments: instruction(builder, *arguments)
    )


_extend(operator.add, 2, ir.IRBuilder.fadd)
_extend(operator.sub, 2, ir.IRBuilder.fsub)
_extend(operator.mul, 2, ir.IRBuilder.fmul)
_extend(abs, 1, _without_sign)
spread: Any = _plain_spread if config.DISABLE_JIT else _native_spread
load: Any = _plain_load if config.DISABLE_JIT else _native_load
store: Any = _plain_store if config.DISABLE_JIT else _native_store
backwards: Any = _plain_backwards if config.DISABLE_JIT else _native_backwards
if_under: Any = _plain_if_under if config.DISABLE_JIT else _native_if_under
under: Any = _plain_under if config.DISABLE_JIT else _native_under


@kernel
def least(p: Lanes, q: Lanes) -> Lanes:
    return if_under(p, q, p, q)


@kernel
def most(p: Lanes, q: Lanes) -> Lanes:
    return if_under(q, p, p, q)
