"""Eight points side by side: `z[i]` holds variable i of each, so a formula is written once."""

import operator
from collections.abc import Sequence
from typing import Any

from numba.core import cgutils, types
from numba.extending import models, register_model

from bbolab.numerics.chunks import CHUNK, chunks, load
from bbolab.numerics.jit import Floats, inlined
from bbolab.numerics.primitives import (
    I64,
    REALS,
    WIDTH,
    Ruling,
    convert,
    extend,
    indices,
    primitive,
    vector,
)

Block = Any
ALIGNMENT = 8 * WIDTH
SPARE = 10  # entries past a block's end that a tile or a bundle may write


class BlockType(types.Type):
    """A row of lanes in a workspace, followed by more of its size."""


BLOCK = BlockType("block")


@register_model(BlockType)
class _BlockModel(models.StructModel):
    def __init__(self, manager: Any, block: BlockType) -> None:
        super().__init__(manager, block, [("data", types.CPointer(REALS)), ("size", types.int64)])


def workspace_size(blocks: int, size: int) -> int:
    """The reals that a workspace needs, with room to align it."""
    return WIDTH * (blocks * (size + SPARE) + 1)


def _make(context: Any, builder: Any, data: Any, size: Any) -> Any:
    block = cgutils.create_struct_proxy(BLOCK)(context, builder)
    block.data, block.size = data, size
    return block._getvalue()


def entry(builder: Any, block: Any, i: Any) -> Any:
    """Emit the address of a block's ith lanes."""
    return builder.gep(builder.extract_value(block, 0), [i])


@primitive
def first_block(workspace: Any, size: Any) -> Ruling:
    """The first block of a workspace."""

    def emit(context: Any, builder: Any, values: Sequence[Any]) -> Any:
        data = context.make_array(workspace)(context, builder, values[0]).data
        raised = builder.add(builder.ptrtoint(data, I64), I64(ALIGNMENT - 1))
        start = builder.inttoptr(builder.and_(raised, I64(-ALIGNMENT)), vector("real").as_pointer())
        return _make(context, builder, start, values[1])

    return BLOCK, emit


@primitive
def behind(block: Any, k: Any) -> Ruling:
    """The kth block after this one."""

    def emit(context: Any, builder: Any, values: Sequence[Any]) -> Any:
        size = builder.extract_value(values[0], 1)
        offset = builder.mul(values[1], builder.add(size, I64(SPARE)))
        return _make(context, builder, entry(builder, values[0], offset), size)

    return BLOCK, emit


def _length(block: Any) -> Ruling:
    return (types.int64, lambda c, b, v: b.extract_value(v[0], 1)) if block == BLOCK else None


def _is_entry(block: Any, i: Any) -> bool:
    return block == BLOCK and isinstance(i, types.Integer)


def _get(block: Any, i: Any) -> Ruling:
    return (REALS, lambda c, b, v: b.load(entry(b, *v))) if _is_entry(block, i) else None


def _set(block: Any, i: Any, value: Any) -> Ruling:
    def emit(context: Any, builder: Any, values: Sequence[Any]) -> None:
        lanes = convert(context, builder, values[2], value, "real", WIDTH)
        builder.store(lanes, entry(builder, *values[:2]))

    return (types.none, emit) if _is_entry(block, i) else None


extend(len, _length)
extend(operator.getitem, _get)
extend(operator.setitem, _set)


@primitive
def _transpose_tile(points: Any, first: Any, chunk: Any, block: Any) -> Ruling:
    def emit(context: Any, builder: Any, values: Sequence[Any]) -> None:
        fields = context.make_array(points)(context, builder, values[0])
        count, size = cgutils.unpack_tuple(builder, fields.shape)
        j = cgutils.create_struct_proxy(CHUNK)(context, builder, value=values[2])
        rows = []
        for k in range(WIDTH):
            row = builder.add(values[1], I64(k))
            row = builder.select(builder.icmp_signed("<", row, count), row, values[1])
            address = builder.gep(fields.data, [builder.add(builder.mul(row, size), j.start)])
            address = builder.bitcast(address, vector("real").as_pointer())
            rows.append(load(context, builder, "real", address, j))
        for bit in (2, 1, 4):  # swap this bit of the row's number with that of the lane's
            low = [k if k & bit == 0 else WIDTH + k - bit for k in range(WIDTH)]
            masks = indices(low), indices([k + bit for k in low])
            rows = [
                builder.shuffle_vector(rows[k & ~bit], rows[k | bit], masks[k & bit > 0])
                for k in range(WIDTH)
            ]
        for k, column in enumerate(rows):
            builder.store(column, entry(builder, values[3], builder.add(j.start, I64(k))))

    return types.none, emit


@inlined
def load_points(points: Floats, first: int, block: Block) -> None:
    """Fill a block with eight rows of `points`; missing rows repeat the first."""
    for j in chunks(len(block)):
        _transpose_tile(points, first, j, block)


@inlined
def copy_block(source: Block, target: Block) -> None:
    """Copy one block into another."""
    for i in range(len(source)):
        target[i] = source[i]
