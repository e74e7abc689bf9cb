"""SIMD vectors of eight 32-bit or 64-bit integers, for the rows of alignment tables.

The compiler does not vectorise a running maximum, and turns a scalar one into branches that are mispredicted.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

from specialized.types import Array

LANES = 8
Lanes = Any
_WORD = ir.IntType(32)
_PLACES = ir.VectorType(_WORD, LANES)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, bits: int) -> None:
        super().__init__(f"lanes{bits}")
        self.vector = ir.VectorType(ir.IntType(bits), LANES)


_NARROW, _WIDE = _LanesType(32), _LanesType(64)
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.vector))


def _lanes_for(array: Any) -> _LanesType:
    return _WIDE if array.dtype.bitwidth == 64 else _NARROW


def _shuffle(builder: Any, first: Any, second: Any, places: list[int]) -> Any:
    """The lanes with these indices. Indices from LANES on refer to the second vector."""
    return builder.shuffle_vector(first, second, _PLACES(places))


def _maximum(builder: Any, first: Any, second: Any) -> Any:
    return builder.select(builder.icmp_signed(">", first, second), first, second)


def _running_maximum(builder: Any, lanes: Any) -> Any:
    """A prefix maximum in three shuffles. The first two stay within the vector's halves, which is cheaper."""
    for places in ([0, 0, 2, 2, 4, 4, 6, 6], [0, 1, 1, 1, 4, 5, 5, 5], [0, 1, 2, 3, 3, 3, 3, 3]):
        lanes = _maximum(builder, lanes, _shuffle(builder, lanes, lanes, places))
    return lanes


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    first = builder.gep(context.make_array(kind)(context, builder, array).data, [index])
    return builder.bitcast(first, ir.VectorType(ir.IntType(kind.dtype.bitwidth), LANES).as_pointer())


def _typed_load_lanes(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        loaded = builder.load(_address(context, builder, array, *args), align=1)
        return builder.sext(loaded, signature.return_type.vector)

    return (_lanes_for(array)(array, types.int64), generate) if array.layout == "C" else None


def _typed_store_lanes(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, array, *args[:2]), align=1)
        return context.get_dummy_value()

    return (types.none(array, types.int64, _lanes_for(array)), generate) if array.layout == "C" else None


def _splat(builder: Any, kind: _LanesType, number: Any) -> Any:
    first = builder.insert_element(kind.vector(None), builder.trunc(number, kind.vector.element), _WORD(0))
    return _shuffle(builder, first, first, [0] * LANES)


def _typed_broadcast(_: Any, number: Any) -> Any:
    return _NARROW(types.int64), lambda context, builder, signature, args: _splat(builder, _NARROW, args[0])


def _typed_broadcast_entry(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        entry = builder.gep(context.make_array(array)(context, builder, args[0]).data, [args[1]])
        return _splat(builder, signature.return_type, builder.load(entry))

    return (_lanes_for(array)(array, types.int64), generate) if array.layout == "C" else None


def _unary(emit: Callable[[Any, Any], Any]) -> Callable[[Lanes], Lanes]:
    def typed(_: Any, lanes: Any) -> Any:
        return lanes(lanes), lambda context, builder, signature, args: emit(builder, *args)

    return intrinsic(typed)


def _binary(emit: Callable[[Any, Any, Any], Any]) -> Callable[[Lanes, Lanes], Lanes]:
    def typed(_: Any, left: Any, right: Any) -> Any:
        return left(left, left), lambda context, builder, signature, args: emit(builder, *args)

    return intrinsic(typed)


# None of these checks array bounds. `load_lanes` widens 16 bits to 32, and `broadcast` gives 32 bits.
load_lanes: Callable[[Array, int], Lanes] = intrinsic(_typed_load_lanes)
store_lanes: Callable[[Array, int, Lanes], None] = intrinsic(_typed_store_lanes)
broadcast: Callable[[int], Lanes] = intrinsic(_typed_broadcast)
broadcast_entry: Callable[[Array, int], Lanes] = intrinsic(_typed_broadcast_entry)
broadcast_last = _unary(lambda builder, lanes: _shuffle(builder, lanes, lanes, [LANES - 1] * LANES))
running_maximum = _unary(_running_maximum)
maximum = _binary(_maximum)
add = _binary(lambda builder, first, second: builder.add(first, second))
subtract = _binary(lambda builder, first, second: builder.sub(first, second))
# The last lane of the first vector, followed by all but the last lane of the second.
shifted = _binary(lambda builder, first, second: _shuffle(builder, first, second, [*range(LANES - 1, 2 * LANES - 1)]))
both = _binary(lambda builder, first, second: builder.and_(first, second))
either = _binary(lambda builder, first, second: builder.or_(first, second))
differing = _binary(lambda builder, first, second: builder.xor(first, second))
# All bits in the negative lanes, and none in the others.
signs = _unary(lambda builder, lanes: builder.sext(builder.icmp_signed("<", lanes, lanes.type(None)), lanes.type))
