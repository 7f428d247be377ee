"""Rough tests on many vectors at once, with a bit for each answer."""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from hourglass.jit.compiled import Records, config

BATCH = 32
# For vectors under 2⁵¹ and a direction with |x| + |y| ≤ 1, the eight roundings to 24 bits in a test
# add up to less than this.
COARSE_ROUNDING = 2.0**30


def _plain_at_least(rows: Records, pair: int, at: int, x: float, y: float, bound: float) -> int:
    first, second = rows[pair : pair + 2, at : at + BATCH]
    passed = first * np.float32(x) + second * np.float32(y) >= np.float32(bound)
    return sum(1 << int(k) for k in np.flatnonzero(passed))


@intrinsic
def _native_at_least(_: Any, rows: Any, pair: Any, at: Any, x: Any, y: Any, bound: Any) -> Any:
    """The compiler does not find these vector instructions by itself."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        array = context.make_array(rows)(context, builder, arguments[0])
        lanes = ir.VectorType(ir.FloatType(), BATCH)
        width = builder.extract_value(array.shape, 1)
        start = builder.add(builder.mul(arguments[1], width), arguments[2])

        def load(offset: Any) -> Any:
            place = builder.bitcast(builder.gep(array.data, [offset]), lanes.as_pointer())
            return builder.load(place, align=4, typ=lanes)

        def repeat(number: Any) -> Any:
            single = builder.fptrunc(number, ir.FloatType())
            zero = ir.IntType(32)(0)
            one = builder.insert_element(lanes(None), single, zero)
            return builder.shuffle_vector(one, one, ir.VectorType(zero.type, BATCH)(None))

        x, y, bound = map(repeat, arguments[3:])
        value = builder.fadd(
            builder.fmul(load(start), x), builder.fmul(load(builder.add(start, width)), y)
        )
        bits = builder.bitcast(builder.fcmp_ordered(">=", value, bound), ir.IntType(BATCH))
        return builder.zext(bits, ir.IntType(64))

    return numba.int64(rows, numba.int64, numba.int64, *[numba.float64] * 3), emit


@intrinsic
def _native_lowest_bit(_: Any, bits: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return numba.int64(numba.int64), emit


# Bit k says whether column `at` + k of a pair of rows, as a vector v, has ⟨v, (x, y)⟩ ≥ bound.
at_least: Any = _plain_at_least if config.DISABLE_JIT else _native_at_least
lowest_bit: Any = (
    (lambda bits: (int(bits) & -int(bits)).bit_length() - 1)
    if config.DISABLE_JIT
    else _native_lowest_bit
)
