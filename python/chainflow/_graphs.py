"""A NetworkX graph as node-link JSON, which the library then reads as it would a file."""
from __future__ import annotations

import decimal
import json
import numbers
from typing import Any, Mapping

import numpy as np

from ._frames import id_text


def is_graph(given: object) -> bool:
    return all(hasattr(given, name) for name in ("nodes", "edges", "is_directed", "is_multigraph"))


def _id(node: object) -> str:
    return str(node) if isinstance(node, tuple) else id_text(node).decode(errors="replace")


def _value(value: Any) -> object:
    """Any other object, such as a geometry, stands as its type's name, which is no number."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, (bool, np.bool_)):
        return bool(value)
    if isinstance(value, (numbers.Real, decimal.Decimal)):
        return float(value)
    return f"({type(value).__name__})"


def _attributes(given: Mapping[object, Any]) -> dict[str, object]:
    attributes = {str(name): _value(value) for name, value in given.items()}
    if isinstance(given.get("pos"), (tuple, list, np.ndarray)):
        attributes["pos"] = [_value(coordinate) for coordinate in given["pos"]]
    if given.get("id") is not None:
        attributes["id"] = _id(given["id"])
    return attributes


def _demands(given: object) -> object:
    if not isinstance(given, Mapping):
        return _value(given)
    return {_id(node): _demands(value) for node, value in given.items()}


def as_node_link(graph: Any) -> bytes:
    """The graph has told its parallel edges apart already, so they need no keys."""
    return json.dumps({
        "directed": bool(graph.is_directed()),
        "multigraph": bool(graph.is_multigraph()),
        "graph": {"demands": _demands(getattr(graph, "graph", {}).get("demands"))},
        "nodes": [{**_attributes(data), "id": _id(node)} for node, data in graph.nodes(data=True)],
        "edges": [{**_attributes(data), "source": _id(source), "target": _id(target), "key": None}
                  for source, target, data in graph.edges(data=True)],
    }).encode()
