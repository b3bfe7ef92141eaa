"""A programme without a network, from arrays."""
from __future__ import annotations

from typing import Any, Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ._calls import Error
from ._costs import Cost, Objective
from ._model import Model
from ._result import Result
from ._sparse import entries


def _spread(name: str, values: ArrayLike, count: int) -> NDArray[np.float64]:
    array = np.asarray(values, dtype=np.float64)
    if array.shape not in ((), (count,)) or np.isnan(array).any():
        raise Error(f"`{name}` must be one number or {count}, and none of them NaN")
    return np.broadcast_to(array, count)


def _coupling(matrix: Any, lower: ArrayLike, upper: ArrayLike, size: int) -> dict[str, Any]:
    shape, rows, columns, values = entries("constraints", matrix)
    if shape[1:] != (size,):
        raise Error(f"the constraints have the shape {shape}, but there are {size} variables")
    return {"constraints": {"id": np.arange(shape[0]),
                            "lower": _spread("lower", lower, shape[0]),
                            "upper": _spread("upper", upper, shape[0])},
            "terms": {"constraint": rows, "variable": columns,
                      "coefficient": _spread("constraints", values, len(rows))}}


def minimize(f: Objective, blocks: Sequence[Any] | NDArray[Any],
             totals: ArrayLike | Mapping[Any, float], *, lower: ArrayLike = 0,
             upper: ArrayLike = np.inf, coefficients: ArrayLike = 1, x0: ArrayLike | None = None,
             constraints: tuple[Any, ArrayLike, ArrayLike] | None = None, hessian: Any = None,
             convex: bool = False, maximise: bool = False, **options: Any) -> Result:
    """Minimises f, which returns its value and gradient at x. The answer is the result's `x`.

    Variable j is in the block `blocks[j]`, which is a position or key in `totals`, or None. In each
    block the coefficients times the variables add up to the total. `constraints` is (A, low, high),
    for low <= A x <= high, where A may be sparse. `hessian` and `convex` are as in `Cost`: with
    `maximise`, `convex` promises that f is concave. Other keywords are those of `Model.solve`.
    """
    size = len(blocks)
    sums = pd.Series(totals if isinstance(totals, (Mapping, pd.Series)) else np.atleast_1d(totals))
    given = {"lower": lower, "upper": upper, "coefficient": coefficients, "start": x0}
    variables = {"id": np.arange(size),
                 "block": blocks if isinstance(blocks, np.ndarray) else [*blocks],
                 **{name: _spread(name, values, size) for name, values in given.items()
                    if values is not None}}
    model = Model(cost=Cost(f, convex, hessian), maximise=maximise or None,
                  blocks={"id": sums.index, "total": sums.to_numpy()}, variables=variables,
                  **(_coupling(*constraints, size) if constraints else {}))
    return model.solve(**options)
