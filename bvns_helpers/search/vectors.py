"""Vector instructions for kernels, each on one 64-byte block of an integer array.

They are written in LLVM's portable vector types: one instruction with AVX-512, and two or four narrower
ones on any other CPU. Blocks start at element `at` and are not bounds-checked; `blocks` pads arrays to fit.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

BLOCK_BYTES = 64
WORD = ir.IntType(64)


def blocks(length: int, dtype: Any) -> np.ndarray:
    """Zeros, at least `length` of them, in whole blocks that each fill one cache line."""
    size = -(-length * np.dtype(dtype).itemsize // BLOCK_BYTES) * BLOCK_BYTES
    raw = np.zeros(size + BLOCK_BYTES, dtype=np.uint8)
    start = -raw.ctypes.data % BLOCK_BYTES
    return raw[start : start + size].view(dtype)


def _address(context: Any, builder: Any, kind: Any, array: Any, at: Any) -> Any:
    bits = kind.dtype.bitwidth
    vector = ir.VectorType(ir.IntType(bits), 8 * BLOCK_BYTES // bits)
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [at]), vector.as_pointer())


def _load(*where: Any) -> Any:
    return where[1].load(_address(*where), align=1)


def _repeat(builder: Any, scalar: Any, vector: Any) -> Any:
    """A vector with `scalar` in every lane."""
    if vector.element.width < scalar.type.width:
        scalar = builder.trunc(scalar, vector.element)
    first = builder.insert_element(vector(None), scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), vector.count)(None))


def _as_word(builder: Any, flags: Any) -> Any:
    return builder.zext(builder.bitcast(flags, ir.IntType(flags.type.count)), WORD)


@intrinsic
def lowest_set_bit(typing: Any, word: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), build


@intrinsic
def improving(typing: Any, field: Any, bits: Any, at: Any) -> Any:
    """A word whose bit k says whether flipping variable at + k would gain."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        fields, values = (_load(context, builder, field, array, arguments[2]) for array in arguments[:2])
        zero = fields.type(None)
        gains = builder.select(builder.icmp_signed("==", values, zero), fields, builder.neg(fields))
        return _as_word(builder, builder.icmp_signed(">", gains, zero))

    return types.int64(field, field, types.int64), build


@intrinsic
def add_block(typing: Any, target: Any, at: Any, source: Any, source_at: Any, factor: Any) -> Any:
    """target[at + k] += factor * source[source_at + k], for each k of a block."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _address(context, builder, target, *arguments[:2])
        values = _load(context, builder, target, *arguments[2:4])
        change = builder.mul(values, _repeat(builder, arguments[4], values.type))
        builder.store(builder.add(builder.load(address, align=1), change), address, align=1)

    return types.none(target, types.int64, target, types.int64, types.int64), build
