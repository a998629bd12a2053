"""How compiled code sees an array: as an address and a length, with every index checked.

numba could take the arrays as they are. But it then counts references to each at every call of a helper, which adds a
fifth to `verify` on bmc-ibm-1. So this adds a type, as numba's manual does in "Example: an interval type". Importing
this module imports numba.
"""

import operator
from array import array
from functools import cache
from typing import Any

from numba import extending, types
from numba.core import cgutils


class ArrayType(types.Type):  # type: ignore[misc]  # numba has no types
    def __init__(self, item: Any) -> None:
        self.item = item
        super().__init__(name=f"IntArray({item})")


class Typed(tuple[Any, ...]):
    """An argument in the form that compiled code takes, with its type: an array, or a named tuple that holds some."""

    type: Any


_ARRAYS = {"b": ArrayType(types.int8), "i": ArrayType(types.int32), "q": ArrayType(types.int64)}


def borrowed(value: Any) -> Any:
    """Prepare a kernel's argument. It is valid while the caller holds the arrays, and does not resize them."""
    if isinstance(value, int):
        return int(value)
    if isinstance(value, array):
        typed = Typed(value.buffer_info())
        typed.type = _ARRAYS[value.typecode]
    elif isinstance(value, tuple):
        typed = Typed(map(borrowed, value))
        typed.type = _tuple_type(type(value), *map(type_of, typed))
    else:
        raise TypeError(f"a kernel cannot take a {type(value).__name__}")
    return typed


def type_of(argument: Any) -> Any:
    return argument.type if isinstance(argument, Typed) else types.int64


@cache
def _tuple_type(kind: type, *members: Any) -> Any:
    return types.BaseTuple.from_types(members, kind)


class _Fields(extending.models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: ArrayType) -> None:
        super().__init__(manager, kind, [("data", types.CPointer(kind.item)), ("size", types.int64)])


def _unbox(kind: ArrayType, given: Any, call: Any) -> Any:
    """Turn the pair (address, length) into those two fields."""
    pair = call.unbox(types.UniTuple(types.int64, 2), given)
    fields = cgutils.create_struct_proxy(kind)(call.context, call.builder)
    fields.data = call.builder.inttoptr(call.builder.extract_value(pair.value, 0), fields.data.type)
    fields.size = call.builder.extract_value(pair.value, 1)
    return extending.NativeValue(fields._getvalue(), is_error=pair.is_error)


def _get(table: Any, index: int) -> int:
    if not 0 <= index < table.size:
        raise IndexError("array index out of range")
    return types.int64(table.data[index])  # type: ignore[no-any-return]


def _set(table: Any, index: int, item: int) -> None:
    if not 0 <= index < table.size:
        raise IndexError("array index out of range")
    table.data[index] = item


extending.typeof_impl.register(Typed)(lambda argument, _: argument.type)
extending.register_model(ArrayType)(_Fields)
extending.unbox(ArrayType)(_unbox)
for field in ("data", "size"):
    extending.make_attribute_wrapper(ArrayType, field, field)
extending.overload(operator.getitem, strict=False)(lambda table, index: _get if isinstance(table, ArrayType) else None)
extending.overload(operator.setitem, strict=False)(
    lambda table, index, item: _set if isinstance(table, ArrayType) else None
)
extending.overload(len)(lambda table: (lambda table: table.size) if isinstance(table, ArrayType) else None)
