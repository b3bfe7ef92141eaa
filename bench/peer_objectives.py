"""Solves a model of variables, as the generators write them, with Clarabel, HiGHS or Ipopt.

    peer_objectives.py clarabel|highs|ipopt MODEL.cfm SECONDS

Prints the objective, and the seconds of the peer's own set-up and solve, as JSON. A model with
[functions] is taken for water-filling. Each peer is asked for a relative gap of 1e-6.
"""
import io
import json
import re
import sys
import time
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

Vector = NDArray[np.float64]


@dataclass
class Programme:
    """The least linear x + x curvature x / 2 - sum(log(1 + gain x)), for low <= rows x <= high."""

    linear: Vector
    curvature: Any
    gain: Vector | None
    rows: Any
    low: Vector
    high: Vector
    lower: Vector
    upper: Vector
    constant: float


def read(path: str) -> Programme:
    with open(path, encoding="utf-8") as file:
        parts = re.split(r"^\[(\w+)\]\n", file.read(), flags=re.M)
    texts = dict(zip(parts[1::2], parts[2::2]))
    tables = {name: pd.read_csv(io.StringIO(text)) for name, text in texts.items()
              if name != "model"}
    count = len(tables["variables"])

    def column(table: str, name: str, usual: float = 0) -> Vector:
        frame = tables.get(table, pd.DataFrame())
        cells = frame[name].fillna(usual) if name in frame else [usual] * len(frame)
        return np.array(cells, dtype=np.float64)

    def matrix(table: str, row: str, rows: str, variable: str) -> Any:
        frame = tables.get(table, pd.DataFrame({row: [], variable: []}))
        ids = pd.Index(tables[rows]["id"] if rows in tables else [])
        cells = ids.get_indexer(frame[row]), pd.Index(tables["variables"]["id"]).get_indexer(
            frame[variable])
        known = cells[0] >= 0
        return sparse.csc_matrix(
            (column(table, "coefficient", 1)[known], (cells[0][known], cells[1][known])),
            shape=(len(ids), count))

    products = matrix("products", "first", "variables", "second")
    offset = re.search(r"objective_offset = (\S+)", texts["model"])
    totals = column("blocks", "total")
    return Programme(
        column("variables", "linear"),
        (products + products.T + sparse.diags(column("variables", "quadratic"))).tocsc(),
        column("variables", "gain") if "functions" in tables else None,
        sparse.vstack([matrix("variables", "block", "blocks", "id"),
                       matrix("terms", "constraint", "constraints", "variable")], format="csr"),
        np.concatenate([totals, column("constraints", "lower", -np.inf)]),
        np.concatenate([totals, column("constraints", "upper", np.inf)]),
        column("variables", "lower"), column("variables", "upper", np.inf),
        float(offset[1]) if offset else 0)


def with_clarabel(given: Programme, seconds: float) -> tuple[str, Vector, float]:
    import clarabel
    count = len(given.linear)
    rows = sparse.vstack([given.rows, sparse.identity(count)], format="csr")
    low, high = np.append(given.low, given.lower), np.append(given.high, given.upper)
    equal = low == high
    above, below = ~equal & (high < np.inf), ~equal & (low > -np.inf)
    matrix = sparse.vstack([rows[equal], rows[above], -rows[below]], format="csc")
    sides = np.concatenate([low[equal], high[above], -low[below]])
    cones = [clarabel.ZeroConeT(int(equal.sum())),
             clarabel.NonnegativeConeT(int(above.sum() + below.sum()))]
    curvature, linear = sparse.triu(given.curvature, format="csc"), given.linear
    if given.gain is not None:  # (t, 1, 1 + gain x) is in the exponential cone
        each = np.arange(count)
        cells = np.append(3 * each, 3 * each + 2), np.append(count + each, each)
        logs = sparse.csc_matrix((np.append(-np.ones(count), -given.gain), cells))
        matrix.resize(matrix.shape[0], 2 * count)
        matrix = sparse.vstack([matrix, logs], format="csc")
        sides = np.append(sides, np.tile([0, 1, 1], count))
        cones += [clarabel.ExponentialConeT()] * count
        curvature = sparse.csc_matrix((2 * count, 2 * count))
        linear = np.append(linear, -np.ones(count))
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.time_limit, settings.tol_gap_rel = False, seconds, 1e-6
    started = time.perf_counter()
    answer = clarabel.DefaultSolver(curvature, linear, matrix, sides, cones, settings).solve()
    return str(answer.status), np.array(answer.x)[:count], time.perf_counter() - started


def with_highs(given: Programme, seconds: float) -> tuple[str, Vector, float]:
    import highspy
    count, rows = len(given.linear), given.rows
    triangle = sparse.tril(given.curvature, format="csc")
    if given.gain is not None:
        return "no logarithms", np.zeros(count), np.inf
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", seconds)
    started = time.perf_counter()
    highs.addVars(count, given.lower, given.upper)
    highs.changeColsCost(count, np.arange(count, dtype=np.int32), given.linear)
    highs.addRows(len(given.low), given.low, given.high, rows.nnz, rows.indptr, rows.indices,
                  rows.data)
    highs.passHessian(count, triangle.nnz, 1, triangle.indptr, triangle.indices, triangle.data)
    highs.run()
    return (highs.modelStatusToString(highs.getModelStatus()),
            np.resize(highs.getSolution().col_value, count), time.perf_counter() - started)


def cost_at(given: Programme, x: Vector) -> float:
    logs = 0 if given.gain is None else np.log1p(given.gain * x).sum()
    return float(given.linear @ x + x @ (given.curvature @ x) / 2 - logs)


def with_ipopt(given: Programme, seconds: float) -> tuple[str, Vector, float]:
    import cyipopt
    count, rows, gain = len(given.linear), given.rows.tocoo(), given.gain
    triangle = sparse.tril(given.curvature if gain is None else sparse.identity(count)).tocoo()

    def rates(x: Vector) -> Any:
        return 0 if gain is None else gain / (1 + gain * x)

    callbacks = SimpleNamespace(**{
        "objective": lambda x: cost_at(given, x),
        "gradient": lambda x: given.linear + given.curvature @ x - rates(x),
        "constraints": lambda x: given.rows @ x,
        "jacobian": lambda x: rows.data,
        "jacobianstructure": lambda: (rows.row, rows.col),
        "hessian": lambda x, _, factor: factor * (triangle.data if gain is None else rates(x) ** 2),
        "hessianstructure": lambda: (triangle.row, triangle.col)})
    started = time.perf_counter()
    problem = cyipopt.Problem(count, len(given.low), callbacks, given.lower, given.upper,
                              given.low, given.high)
    for key, value in {"print_level": 0, "sb": "yes", "tol": 1e-6, "max_wall_time": seconds,
                       "mu_strategy": "adaptive", "jac_c_constant": "yes", "jac_d_constant": "yes",
                       "hessian_constant": "yes" if gain is None else "no"}.items():
        problem.add_option(key, value)
    x, outcome = problem.solve(np.clip(1, given.lower, given.upper))
    return "Solved" if outcome["status"] == 0 else "unfinished", x, time.perf_counter() - started


def main(peer: str, path: str, seconds: str) -> None:
    given = read(path)
    solve = {"clarabel": with_clarabel, "highs": with_highs, "ipopt": with_ipopt}[peer]
    status, x, taken = solve(given, float(seconds))
    objective = given.constant + cost_at(given, x) * (1 if given.gain is None else -1)
    print(json.dumps({"status": status, "objective": objective, "seconds": taken}, indent=1))


if __name__ == "__main__":
    main(*sys.argv[1:])
