"""Lending many shapes' arrays to one compiled call, by their addresses.

numba's own lists are slow to fill, and a copy of every shape for every row would be slower still.
The lender must hold the arrays until the call returns, and they must be contiguous.
"""

import ctypes
import struct
from collections.abc import Iterable
from typing import Any

import numba
import numpy as np
from numba.extending import intrinsic

from hourglass.jit.compiled import Records, config


def loan_of(*fields: Records | int) -> bytes:
    """Return a record of whole numbers, in which an array stands as its address."""
    numbers = [each.ctypes.data if isinstance(each, np.ndarray) else each for each in fields]
    return struct.pack(f"{len(numbers)}q", *numbers)


def loan_table(loans: Iterable[bytes], kind: np.dtype[Any]) -> Records:
    return np.frombuffer(b"".join(loans), kind)


@intrinsic
def _native_pointer(_: Any, address: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(numba.types.voidptr))

    return numba.types.voidptr(numba.int64), emit


# `borrowed(pointer(address), shape, dtype)` is the array again.
pointer: Any = (
    (lambda address: ctypes.c_void_p(int(address))) if config.DISABLE_JIT else _native_pointer
)
borrowed: Any = numba.carray
