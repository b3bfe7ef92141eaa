"""Matrices that are dense, or sparse in the manner of SciPy's."""
from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._calls import Error


class Entries(NamedTuple):
    """Repeats add up."""

    shape: tuple[int, ...]
    rows: NDArray[Any]
    columns: NDArray[Any]
    values: NDArray[np.float64]


def is_sparse(matrix: object) -> bool:
    return hasattr(matrix, "tocoo")


def real_array(name: str, given: Any) -> NDArray[np.float64]:
    try:
        cells = np.asarray(given.toarray() if hasattr(given, "toarray") else given)
        if cells.dtype.kind in "biufO" and given is not None:
            return cells.astype(np.float64, copy=False)
    except (TypeError, ValueError):
        pass
    raise Error(f"the {name} must be a matrix of real numbers, not {given!r:.60}")


def entries(name: str, matrix: Any) -> Entries:
    """A vector is one row."""
    if is_sparse(matrix):
        cells = matrix.tocoo()
        return Entries((1, *cells.shape)[-2:], np.asarray(cells.row), np.asarray(cells.col),
                       real_array(name, cells.data))
    cells = np.atleast_2d(real_array(name, matrix))
    places = np.nonzero(cells)
    return Entries(cells.shape, places[0], places[1], cells[places])
