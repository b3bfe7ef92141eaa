"""Second derivatives, as the library takes them."""
from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._calls import Error
from ._library import HessianFields
from ._sparse import entries, is_sparse, real_array


def _check_shape(shape: tuple[int, ...], size: int) -> None:
    if shape != (size, size):
        raise Error(f"the hessian has the shape {shape}, but there are {size} variables, so it "
                    f"must be ({size}, {size})")


def _check_symmetry(product: NDArray[Any], transposed: NDArray[Any]) -> None:
    """Takes the products of the matrix and of its transpose with one vector. It allows for the
    errors of finite differences."""
    if np.linalg.norm(product - transposed) > 1e-3 * np.linalg.norm(product):
        raise Error("the hessian is not symmetric; give both of its triangles")


class Hessian:
    """A matrix as a cf_hessian, whose arrays last as long as this does."""

    def __init__(self, matrix: Any, size: int) -> None:
        probe = np.cos(np.arange(size, dtype=np.float64) ** 2)
        with np.errstate(all="ignore"):
            self._arrays = (self._sparse if is_sparse(matrix) else self._dense)(matrix, probe)
        self.fields = HessianFields(count=self._arrays["values"].size,
                                    **{key: part.ctypes.data for key, part in self._arrays.items()})

    @staticmethod
    def _dense(matrix: Any, probe: NDArray[Any]) -> dict[str, NDArray[Any]]:
        cells = real_array("hessian", matrix)
        _check_shape(cells.shape, len(probe))
        _check_symmetry(cells @ probe, probe @ cells)
        return {"values": np.ascontiguousarray((cells + cells.T) / 2)}

    @staticmethod
    def _sparse(matrix: Any, probe: NDArray[Any]) -> dict[str, NDArray[Any]]:
        size = len(probe)
        shape, rows, columns, values = entries("hessian", matrix)
        _check_shape(shape, size)
        _check_symmetry(np.bincount(rows, values * probe[columns], size),
                        np.bincount(columns, values * probe[rows], size))
        lower = rows >= columns
        return {"rows": rows[lower].astype(np.uint32), "columns": columns[lower].astype(np.uint32),
                "values": values[lower]}
