"""Eight 32-bit integers at once, for the rows of alignment tables.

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
_VECTOR = ir.VectorType(_WORD, LANES)


class _LanesType(types.Type):  # type: ignore[misc]
    pass


_LANES = _LanesType("lanes")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _picked(builder: Any, first: Any, second: Any, places: list[int]) -> Any:
    """Places from LANES on are those of the second."""
    return builder.shuffle_vector(first, second, _VECTOR(places))


def _larger(builder: Any, first: Any, second: Any) -> Any:
    return builder.select(builder.icmp_signed(">", first, second), first, second)


def _running_maximum(builder: Any, lanes: Any) -> Any:
    """The first two steps stay within halves, which costs less."""
    for places in ([0, 0, 2, 2, 4, 4, 6, 6], [0, 1, 1, 1, 4, 5, 5, 5], [0, 1, 2, 3, 3, 3, 3, 3]):
        lanes = _larger(builder, lanes, _picked(builder, lanes, lanes, places))
    return lanes


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    first = builder.gep(context.make_array(kind)(context, builder, array).data, [index])
    return builder.bitcast(first, ir.VectorType(ir.IntType(kind.dtype.bitwidth), LANES).as_pointer())


def _typed_load(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        loaded = builder.load(_address(context, builder, array, *args), align=1)
        return loaded if array.dtype.bitwidth == _WORD.width else builder.sext(loaded, _VECTOR)

    return (_LANES(array, types.int64), generate) if array.layout == "C" else None


def _typed_store(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, array, *args[:2]), align=1)
        return context.get_dummy_value()

    return (types.none(array, types.int64, _LANES), generate) if array.layout == "C" else None


def _typed_spread(_: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first = builder.insert_element(_VECTOR(None), builder.trunc(args[0], _WORD), _WORD(0))
        return _picked(builder, first, first, [0] * LANES)

    return _LANES(types.int64), generate


def _unary(emit: Callable[[Any, Any], Any]) -> Callable[[Lanes], Lanes]:
    def typed(_: Any, lanes: Any) -> Any:
        return _LANES(_LANES), lambda context, builder, signature, args: emit(builder, *args)

    return intrinsic(typed)


def _binary(emit: Callable[[Any, Any, Any], Any]) -> Callable[[Lanes, Lanes], Lanes]:
    def typed(_: Any, left: Any, right: Any) -> Any:
        return _LANES(_LANES, _LANES), lambda context, builder, signature, args: emit(builder, *args)

    return intrinsic(typed)


# Neither checks its bounds. `load` takes 16 or 32 bits, and `store` 32.
load: Callable[[Array, int], Lanes] = intrinsic(_typed_load)
store: Callable[[Array, int, Lanes], None] = intrinsic(_typed_store)
spread: Callable[[int], Lanes] = intrinsic(_typed_spread)
spread_last = _unary(lambda builder, lanes: _picked(builder, lanes, lanes, [LANES - 1] * LANES))
running_maximum = _unary(_running_maximum)
larger = _binary(_larger)
added = _binary(lambda builder, first, second: builder.add(first, second))
# The last of the first, and then all but the last of the second.
shifted = _binary(lambda builder, first, second: _picked(builder, first, second, [*range(LANES - 1, 2 * LANES - 1)]))
