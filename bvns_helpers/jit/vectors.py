"""Blocks: 64 bytes of integers that a kernel treats as one value.

`+`, `-`, `&` and `^` work on every lane of a block at once, and `>` gives -1 (all bits set) in the lanes
where it holds and 0 in the others. Blocks are LLVM's portable vectors: an operation is one instruction with
AVX-512, and two or four narrower ones on any other CPU. Nothing is bounds-checked; `blocks` pads arrays.

Each `@intrinsic` returns its signature, and a function that writes its instructions: numba's documented way
to add an operation.
"""

import math
import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numpy.typing import DTypeLike

BLOCK_BYTES = 64
intrinsic: Any = extending.intrinsic


def count_blocks(length: int, dtype: DTypeLike) -> int:
    """How many blocks this many numbers need."""
    return math.ceil(length * np.dtype(dtype).itemsize / BLOCK_BYTES)


def blocks(length: int, dtype: DTypeLike) -> np.ndarray:
    """Zeros, at least `length` of them, in whole blocks that each fill one cache line."""
    size = count_blocks(length, dtype) * BLOCK_BYTES
    raw = np.zeros(size + BLOCK_BYTES, dtype=np.uint8)
    start = -raw.ctypes.data % BLOCK_BYTES
    return raw[start : start + size].view(dtype)


def block_rows(count: int, length: int, dtype: DTypeLike) -> np.ndarray:
    """A table of zeros, each of whose `count` rows is as `blocks(length, dtype)` would make it."""
    width = count_blocks(length, dtype) * BLOCK_BYTES // np.dtype(dtype).itemsize
    return blocks(count * width, dtype).reshape(count, width)


class Block(types.Type):
    def __init__(self, bits: int) -> None:
        self.bits = bits
        super().__init__(f"Block(int{bits})")


@extending.register_model(Block)
class BlockModel(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Block) -> None:
        super().__init__(manager, kind, ir.VectorType(ir.IntType(kind.bits), 8 * BLOCK_BYTES // kind.bits))


def _address(context: Any, builder: Any, kind: Any, array: Any, at: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    vector = context.get_value_type(Block(kind.dtype.bitwidth))
    return builder.bitcast(builder.gep(data, [at]), vector.as_pointer())


@intrinsic
def lanes_in(typing: Any, array: Any) -> Any:
    """How many of this array's numbers make a block, as a constant for the compiler."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return ir.IntType(64)(8 * BLOCK_BYTES // array.dtype.bitwidth)

    return types.int64(array), build


@intrinsic
def load_block(typing: Any, array: Any, at: Any) -> Any:
    """The block that starts at array[at]."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, array, *arguments), align=1)

    return Block(array.dtype.bitwidth)(array, types.int64), build


@intrinsic
def store_block(typing: Any, array: Any, at: Any, block: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, array, *arguments[:2]), align=1)

    return types.none(array, types.int64, Block(array.dtype.bitwidth)), build


@intrinsic
def repeat(typing: Any, number: Any, array: Any) -> Any:
    """A block like those of `array`, with `number` in every lane."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = context.get_value_type(signature.return_type)
        index = ir.IntType(32)
        first = builder.insert_element(vector(None), arguments[0], index(0))
        return builder.shuffle_vector(first, first, ir.VectorType(index, vector.count)(None))

    return Block(array.dtype.bitwidth)(array.dtype, array), build


@intrinsic
def as_word(typing: Any, mask: Any) -> Any:
    """The outcome of a comparison as an integer, with one bit per lane."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        flags = builder.icmp_signed("<", arguments[0], arguments[0].type(None))
        return builder.zext(builder.bitcast(flags, ir.IntType(flags.type.count)), ir.IntType(64))

    return types.int64(mask), build


@intrinsic
def lowest_set_bit(typing: Any, word: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), build


@intrinsic
def count_set_bits(typing: Any, word: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.int64), build


def _define(symbol: Any, instruction: Any) -> None:
    @extending.type_callable(symbol)
    def result_type(context: Any) -> Any:
        return lambda a, b: a if isinstance(a, Block) and a == b else None

    @extending.lower_builtin(symbol, Block, Block)
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return instruction(builder, *arguments)


_define(operator.add, ir.IRBuilder.add)
_define(operator.sub, ir.IRBuilder.sub)
_define(operator.and_, ir.IRBuilder.and_)
_define(operator.xor, ir.IRBuilder.xor)
_define(operator.gt, lambda builder, a, b: builder.sext(builder.icmp_signed(">", a, b), a.type))
