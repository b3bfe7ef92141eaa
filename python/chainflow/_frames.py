"""Data frames to the library's columns, and back."""
from __future__ import annotations

import ctypes
import itertools
import numbers
import re
from typing import Any, Callable, Collection, Iterable, Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._calls import Error, Handle, encode
from ._library import Values

# In the order in which they can be filled.
TABLES = ("classes", "functions", "nodes", "links", "turns", "demands", "routes", "blocks",
          "variables", "constraints", "terms", "failures", "products")

# The table whose ids a column holds.
_REFERENCES = {"from": "nodes", "to": "nodes", "home": "nodes", "node": "nodes", "link": "links",
               "from_link": "links", "to_link": "links", "reverse_of": "links", "class": "classes",
               "function": "functions", "demand": "demands", "worst_demand": "demands",
               "block": "blocks",
               "variable": "variables", "constraint": "constraints"}

_INTEGER = re.compile(rb"0|-?[1-9][0-9]{0,18}")


def view(address: int, count: int, dtype: Any = np.float64) -> NDArray[Any]:
    """The library's own memory as an array."""
    if count == 0:
        return np.empty(0, dtype)
    size = count * np.dtype(dtype).itemsize
    memory: Any = (ctypes.c_char * size).from_address(address)
    cells: NDArray[Any] = np.frombuffer(memory, dtype)
    return cells


def _ids_in(table: str, column: str) -> str | None:
    column = column.strip().lower()
    if table == "products" and column in ("first", "second"):
        return "variables"
    return table if column == "id" else _REFERENCES.get(column)


def id_text(value: object) -> bytes:
    """An id or a list of them. A column with gaps has its integers as floats."""
    if isinstance(value, (list, tuple, np.ndarray)):
        return b"|".join(map(id_text, value))
    if isinstance(value, (float, np.floating)) and float(value).is_integer():
        value = int(value)
    return encode(value)


def text_array(values: Iterable[object]) -> ctypes.Array[ctypes.c_char_p]:
    texts: list[Any] = [b"%d" % value if type(value) is int else id_text(value) for value in values]
    array = (ctypes.c_char_p * len(texts))()
    array[:] = texts
    return array


def in_native_order(given: Any) -> Any:
    """pandas cannot hash or index big-endian numbers, such as HDF5 and FITS files give."""
    if isinstance(given, pd.DataFrame):
        if not all(getattr(dtype, "isnative", True) for dtype in given.dtypes):
            given = pd.concat([in_native_order(column) for _, column in given.items()], axis=1)
        if not all(getattr(axis.dtype, "isnative", True) for axis in given.axes):
            given = given.set_axis(in_native_order(given.index), axis=0)
            given = given.set_axis(in_native_order(given.columns), axis=1)
        return given
    dtype = getattr(given, "dtype", None)
    if isinstance(dtype, np.dtype) and not dtype.isnative:
        return given.astype(dtype.newbyteorder("="))
    return given


def _as_numbers(column: pd.Series) -> NDArray[np.float64] | None:
    """None for text, and for integers that a float would round, which can only be ids."""
    if column.dtype.kind in "iu" and column.notna().any() and not (
            -2**53 < column.min() and column.max() < 2**53):
        return None
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = column.astype(object)
    if column.dtype.kind in "biuf" or column.isna().all() or (
            column.dtype == object
            and all(isinstance(cell, (numbers.Real, np.bool_)) for cell in column.dropna())):
        if not isinstance(column.dtype, np.dtype) or column.dtype.kind not in "biuf":
            column = column.astype(object).where(column.notna(), np.nan)
        return np.ascontiguousarray(column, dtype=np.float64)
    return None


def _distinct(column: pd.Series) -> tuple[NDArray[np.int32], list[object]]:
    try:
        index, distinct = pd.factorize(column)
    except TypeError:  # lists, which cannot be hashed
        index, distinct = pd.factorize(column.map(id_text, na_action="ignore"))
    return index.astype(np.int32), distinct.tolist()


def _none_if_empty(classes: object) -> object:
    """An empty cell would allow every class."""
    is_empty = isinstance(classes, (list, tuple, np.ndarray)) and len(classes) == 0
    return "none" if is_empty else classes


def as_frame(table: str, given: object) -> pd.DataFrame:
    """An index counts as columns only if it is named like a column of ids."""
    if isinstance(given, Mapping) and not any(map(pd.api.types.is_list_like, given.values())):
        given = [given]
    if isinstance(given, Mapping) and any(isinstance(one, pd.DataFrame) for one in given.values()):
        raise Error(f"the {table} must be one table; join the frames, with a column 'class' for "
                    "their classes")
    if isinstance(given, Mapping):
        given = {name: in_native_order(column) for name, column in given.items()}
    frame = in_native_order(given if isinstance(given, pd.DataFrame) else pd.DataFrame(given))
    levels = [name for name in frame.index.names
              if isinstance(name, str) and _ids_in(table, name) and name not in frame.columns]
    return frame.reset_index(levels) if levels else frame


class Columns:
    """A frame as an array of cf_values. `text_ids` are the tables whose ids it gave as text."""

    def __init__(self, table: str, frame: pd.DataFrame) -> None:
        self.array = (Values * len(frame.columns))()
        self.text_ids: set[str] = set()
        self._kept: list[object] = []
        for values, (name, column) in zip(self.array, frame.items()):
            values.name = encode(name)
            target = _ids_in(table, str(name))
            # The library turns whole numbers into ids far faster than Python does.
            is_whole = isinstance(column.dtype, np.dtype) and column.dtype.kind in "iu"
            cells = _as_numbers(column) if target is None or is_whole else None
            if cells is not None:
                values.numbers = cells.ctypes.data
                self._kept.append(cells)
                continue
            if str(name).strip().lower() == "allowed":
                column = column.map(_none_if_empty)
            index, distinct = _distinct(column)
            texts = text_array(distinct)
            values.texts, values.text_count = ctypes.addressof(texts), len(texts)
            values.index = index.ctypes.data
            self._kept += [texts, index]
            if target is not None and any(isinstance(item, str) and item for item in distinct):
                self.text_ids.add(target)


def _text_column(values: Values, rows: int, may_be_integers: bool, own_set: bool) -> Any:
    """With `own_set`, the texts are all the ids of a table, so all its columns get one type."""
    count = values.text_count if values.index else rows
    texts = list((ctypes.c_char_p * count).from_address(values.texts)[:]) if count else []
    index = view(values.index, rows, np.int32) if values.index else np.arange(rows)
    if not own_set:
        used = np.unique(index[index >= 0])
        texts = [texts[at] for at in used]
        index = np.where(index >= 0, np.searchsorted(used, index), -1)
    if may_be_integers and texts and all(map(_INTEGER.fullmatch, texts)):
        integers = list(map(int, texts))
        if -2**63 < min(integers) and max(integers) < 2**63:
            cells = np.array(integers, dtype=np.int64)[index]
            return pd.arrays.IntegerArray(cells, index < 0) if (index < 0).any() else cells
    return np.array([text.decode(errors="replace") for text in texts] + [None], dtype=object)[index]


def listing(name_at: Callable[[int], Any]) -> list[str]:
    """The names that a call of the library gives for 0, 1, ..., until it has none."""
    return [name.decode() for name in itertools.takewhile(bool, map(name_at, itertools.count()))
            if name]


class Source:
    """The tables of a model or of a result, through the three calls that read them."""

    def __init__(self, handle: Handle, pointer: int, calls: tuple[Any, Any, Any],
                 text_ids: Collection[str]) -> None:
        self._handle, self._pointer, self._text_ids = handle, pointer, text_ids
        self._rows, self._column_name, self._values = calls

    def rows(self, table: str) -> int:
        return int(self._rows(self._pointer, encode(table)))

    def names(self, table: str) -> list[str]:
        return listing(lambda number: self._column_name(self._pointer, encode(table), number))

    def column(self, table: str, name: str, rows: int | None = None) -> Any:
        """A copy of a column, or of its first rows."""
        values = Values()
        rows = self.rows(table) if rows is None else rows
        self._handle.check(
            self._values(self._pointer, encode(table), encode(name), ctypes.byref(values)))
        if not values.texts:
            return view(values.numbers, rows).copy()
        target = _ids_in(table, name)
        # These come from a set that has more: a model's formulas, or the ids of reverse links.
        is_free = name in ("id", "class", "function", "node", "reverse_of")
        return _text_column(values, rows, target is not None and target not in self._text_ids,
                            not is_free)

    def frame(self, table: str) -> pd.DataFrame:
        names = self.names(table)
        if not names:
            raise Error(f"there is no table '{table}'")
        return pd.DataFrame({name: self.column(table, name) for name in names})
