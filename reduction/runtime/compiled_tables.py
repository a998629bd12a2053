"""How compiled code sees a table: as an address and a length, with every index checked.

numba could take the arrays as they are. But it then counts references to each table at every call of a helper, which
adds a fifth to `verify` on bmc-ibm-1. Importing this module imports numba.
"""

import operator
from array import array
from typing import Any

from numba import extending, types
from numba.core import cgutils


class TableType(types.Type):  # type: ignore[misc]  # numba has no types
    def __init__(self, item: Any) -> None:
        self.item = item
        super().__init__(name=f"Table({item})")


_TABLES = {"b": TableType(types.int8), "i": TableType(types.int32), "q": TableType(types.int64)}


def type_of(value: Any) -> Any:
    """Return numba's type for an argument of a pass: an integer, a table, or a named tuple of such."""
    if isinstance(value, array):
        return _TABLES[value.typecode]
    if isinstance(value, tuple):
        return types.BaseTuple.from_types(list(map(type_of, value)), type(value))
    if not isinstance(value, int):
        raise TypeError(f"a compiled pass cannot take a {type(value).__name__}")
    return types.int64


class _Fields(extending.models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, table: TableType) -> None:
        super().__init__(manager, table, [("data", types.CPointer(table.item)), ("size", types.intp)])


def _unbox(table: TableType, given: Any, call: Any) -> Any:
    """Hand an array to compiled code, which borrows it for the length of the call."""
    borrowed = call.unbox(buffer := types.Buffer(table.item, 1, "C"), given)
    view = call.context.make_array(buffer)(call.context, call.builder, borrowed.value)
    value = call.context.make_helper(call.builder, table)
    value.data, value.size = view.data, view.nitems

    def give_back() -> None:
        call.context.nrt.decref(call.builder, buffer, borrowed.value)
        borrowed.cleanup()

    return extending.NativeValue(value._getvalue(), is_error=borrowed.is_error, cleanup=give_back)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    table = context.make_helper(builder, signature.args[0], values[0])
    index = context.cast(builder, values[1], signature.args[1], types.intp)
    with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", index, table.size)):
        context.call_conv.return_user_exc(builder, IndexError, ("table index out of range",))
    return builder.gep(table.data, [index])


def _read(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    item = builder.load(_address(context, builder, signature, values))
    return context.cast(builder, item, signature.args[0].item, types.int64)


def _write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    item = context.cast(builder, values[2], signature.args[2], signature.args[0].item)
    builder.store(item, _address(context, builder, signature, values))
    return context.get_dummy_value()


def _length(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return context.make_helper(builder, signature.args[0], values[0]).size


extending.register_model(TableType)(_Fields)
extending.unbox(TableType)(_unbox)
extending.type_callable(operator.getitem)(
    lambda _: lambda table, index: types.int64 if isinstance(table, TableType) else None
)
extending.type_callable(operator.setitem)(
    lambda _: lambda table, index, item: types.none if isinstance(table, TableType) else None
)
extending.type_callable(len)(lambda _: lambda table: types.intp if isinstance(table, TableType) else None)
extending.lower_builtin(operator.getitem, TableType, types.Integer)(_read)
extending.lower_builtin(operator.setitem, TableType, types.Integer, types.Integer)(_write)
extending.lower_builtin(len, TableType)(_length)
