"""Demands that are given as matrices, as a table."""
from __future__ import annotations

import logging
from typing import Any, Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._calls import Error
from ._frames import id_text, in_native_order


class Places:
    """What the labels of a matrix may name: nodes, and zones that have ids of their own."""

    def __init__(self, nodes: pd.DataFrame, zones: pd.DataFrame) -> None:
        self.nodes = dict(zip(map(id_text, nodes["id"]), nodes["id"]))
        self.zones = {id_text(zone): self.nodes[id_text(node)]
                      for zone, node in zip(zones["id"], zones["node"])}
        self._marked = nodes["id"][nodes["zone"] == 1].tolist() if "zone" in nodes else []

    def has(self, label: object) -> bool:
        return id_text(label) in self.nodes or id_text(label) in self.zones

    def default_labels(self, count: int) -> list[Any]:
        """The zones, in the order of skims; or else 1, 2, ..."""
        labels = [zone.decode() for zone in self.zones] or self._marked
        if not labels and b"0" in self.nodes:
            raise Error("the zones of the matrix could start at node 0 or 1; list them in `zones`")
        if all(str(label).lstrip("-").isdecimal() for label in labels):
            return sorted(labels, key=int) or list(range(1, count + 1))
        return labels

    def meaning(self, labels: set[bytes], are_default: bool) -> dict[bytes, Any]:
        """The node for each label. As in a file, they are zones if every one is a zone's id."""
        if not labels <= self.zones.keys():
            return self.nodes
        if not are_default and labels <= self.nodes.keys() and any(
                self.zones[label] != self.nodes[label] for label in labels):
            logging.getLogger("chainflow").warning(
                "the labels of the matrix are taken as zones, though nodes have those ids too; to "
                "name nodes, give a table with the columns 'from', 'to' and 'amount'")
        return self.zones


def _is_matrix(given: object, places: Places) -> bool:
    """A frame is a matrix if its columns are headed by numbers, or at least half by places."""
    if isinstance(given, pd.DataFrame):
        names = [str(name).strip().lower() for name in given.columns]
        if given.empty or any(name in ("id", "from", "to") or name.startswith("amount")
                              for name in names):
            return False
        return all(name.lstrip("-").replace(".", "", 1).isdecimal() for name in names) or (
            2 * sum(map(places.has, given.columns)) >= len(names))
    if isinstance(given, list):
        return len(given) > 0 and isinstance(given[0], (list, np.ndarray))
    return getattr(given, "ndim", 0) == 2


def has_matrices(given: object, places: Places) -> bool:
    parts = given.values() if isinstance(given, Mapping) and given else [given]
    return all(_is_matrix(part, places) for part in parts)


def _labelled(given: Any, zones: object, places: Places) -> pd.DataFrame:
    if isinstance(given, pd.DataFrame) and zones is None:
        matrix = in_native_order(given)
    else:
        if isinstance(given, np.ma.MaskedArray) and np.any(given.mask):
            raise Error("the matrix of demands has masked cells; if they mean no demand, use "
                        "filled(0)")
        cells = np.asarray(given.toarray() if hasattr(given, "toarray") else given)
        labels = pd.Index(places.default_labels(len(cells)) if zones is None
                          else in_native_order(zones))
        if cells.shape != (len(labels), len(labels)):
            raise Error(f"the matrix of demands has the shape {cells.shape}, but there are "
                        f"{len(labels)} zones; list them in `zones`")
        if isinstance(given, pd.DataFrame) and not isinstance(given.columns, pd.RangeIndex):
            raise Error("the matrix of demands has labels of its own; leave out `zones`")
        matrix = pd.DataFrame(in_native_order(cells), index=labels, columns=labels)
    if any(len({*map(id_text, axis)}) < len(axis) for axis in matrix.axes):
        raise Error("the matrix of demands has a zone twice")
    if not all(dtype.kind in "iuf" for dtype in matrix.infer_objects().dtypes):
        raise Error("the demands are taken as a matrix, but not all their cells are numbers; head "
                    "a list's columns 'from', 'to' and 'amount'")
    return matrix


def _ends(labels: pd.Index, index: NDArray[Any], nodes: dict[bytes, Any]) -> pd.Categorical:
    """A heading that was read as text does not turn the nodes' integer ids into text."""
    unknown = [labels[at] for at in np.unique(index) if id_text(labels[at]) not in nodes]
    if unknown:
        raise Error("the demands are taken as a matrix, with origins as its rows and destinations "
                    f"as its columns, but the model has no node '{unknown[0]}'")
    return pd.Categorical.from_codes(index, [nodes.get(id_text(label), label) for label in labels])


def _pairs(matrix: pd.DataFrame, nodes: dict[bytes, Any]) -> pd.DataFrame:
    cells = matrix.astype(np.float64).to_numpy()
    origins, destinations = np.nonzero(cells)
    pairs = pd.DataFrame({"from": _ends(matrix.index, origins, nodes),
                          "to": _ends(matrix.columns, destinations, nodes),
                          "amount": cells[origins, destinations]})
    for origin, destination, _ in pairs[pairs["amount"].isna()].itertuples(index=False):
        if origin != destination:
            raise Error(f"the matrix of demands has NaN from '{origin}' to '{destination}'; "
                        "if that means no demand, use fillna(0)")
    return pairs[pairs["amount"].notna()]


def as_table(given: Any, zones: object, places: Places,
             has_classes: bool) -> tuple[pd.DataFrame, list[object]]:
    """The demands above 0, and the nodes that are zones. A mapping's keys are classes or, in a
    model without any, busy hours."""
    parts = given if isinstance(given, Mapping) else {None: given}
    matrices = {key: _labelled(part, zones, places) for key, part in parts.items()}
    labels = {id_text(label) for matrix in matrices.values() for axis in matrix.axes
              for label in axis}
    nodes = places.meaning(labels, zones is None and not any(
        isinstance(part, pd.DataFrame) for part in parts.values()))
    tables = {key: _pairs(matrix, nodes) for key, matrix in matrices.items()}
    marked = [node for label, node in nodes.items() if label in labels]
    if None in tables:
        return tables[None], marked
    if has_classes:
        return pd.concat([table.assign(**{"class": key}) for key, table in tables.items()]), marked
    hours = {f"amount:{key}": table.astype({"from": object, "to": object}).set_index(
        ["from", "to"])["amount"] for key, table in tables.items()}
    return pd.concat(hours, axis=1).fillna(0).reset_index(), marked


def _keys(demands: pd.DataFrame, first_class: str) -> pd.MultiIndex:
    def texts(column: pd.Series) -> NDArray[Any]:
        index, distinct = pd.factorize(column)
        names = [id_text(one).decode() for one in distinct] + [first_class]
        return np.asarray(np.take(names, index))

    classes = demands.get("class", pd.Series(np.nan, demands.index))
    return pd.MultiIndex.from_arrays(
        [np.char.lower(texts(classes)), texts(demands["from"]), texts(demands["to"])])


def replacement(old: pd.DataFrame, new: pd.DataFrame, given: object, classes: list[object],
                has_routes: bool) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The changes to the `old` demands, and the rows to add, that make their amounts those of
    `new`, which is the table of the matrices `given`. Other classes and hours stay as they are."""
    amounts = [name for name in new if name.startswith("amount")]
    own = {name.lower(): name for name in old if name.startswith("amount")}
    if own and ("amount" in own) != ("amount" in amounts):
        raise Error("the model has busy hours, so give a matrix for each, in a dict" if
                    "amount" in amounts else "the model has no classes or busy hours, so give "
                    "one matrix")
    first_class = id_text(classes[0]).decode() if classes else ""
    named = [id_text(key).decode().lower()
             for key in (given if classes and isinstance(given, Mapping) else [first_class])]
    unknown = {*named} - {id_text(key).decode().lower() for key in classes or [""]}
    if unknown:
        raise Error(f"the model has no class '{min(unknown)}'")
    old = old[_keys(old, first_class).get_level_values(0).isin(named)]
    old_keys, new_keys = _keys(old, first_class), _keys(new, first_class)
    source, is_repeat = new_keys.get_indexer(old_keys), old_keys.duplicated()
    in_doubt = old[is_repeat & (source >= 0)]
    if len(in_doubt) and (has_routes or {*old} - {"id", "from", "to", "class", "amount"}):
        raise Error(f"the model has several demands from '{in_doubt['from'].iloc[0]}' to "
                    f"'{in_doubt['to'].iloc[0]}'; give their amounts by id")
    source[is_repeat] = -1
    changes = pd.DataFrame({"id": old["id"], **{
        name: np.append(new[name], 0)[source] for name in amounts}})
    others = {own[name]: 0 for name in own.keys() - map(str.lower, amounts)}
    return changes, new[~new_keys.isin(old_keys)].assign(**others)
