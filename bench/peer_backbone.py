"""Solves a model of generate_backbone.py with HiGHS's interior-point method, or Clarabel.

    peer_backbone.py utilisation|throughput|fair MODEL.cfm DEMAND_SCALE SECONDS [ROUTES.csv]

With the routes of a chainflow run there is a variable for each. Without, there is one for each
origin and link, which is the smallest programme that allows all routes. Prints the objective and
the seconds of the solver alone, as JSON. HiGHS is asked for a gap of 1e-6, and for no crossover.
"""
import io
import json
import re
import sys
import time
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

Vector = NDArray[np.float64]


@dataclass
class Flows:
    """Flows x load the links by `loads` x, and carry c if `balance` x = `ends` c."""

    loads: Any
    balance: Any
    ends: Any


def ones_at(rows: Any, columns: Any, shape: tuple[int, int]) -> Any:
    return sparse.csc_array((np.ones(len(rows)), (rows, columns)), shape=shape)


def on_routes(path: str, links: pd.DataFrame, demands: pd.DataFrame) -> Flows:
    routes = pd.read_csv(path, dtype=str)
    names = pd.Index(demands["from"].astype(str) + "-" + demands["to"].astype(str))
    taken = routes["links"].str.split("|").explode()
    return Flows(ones_at(taken.astype(int), taken.index, (len(links), len(routes))),
                 ones_at(names.get_indexer(routes["demand"]), routes.index,
                         (len(demands), len(routes))), sparse.identity(len(demands)))


def on_links(links: pd.DataFrame, demands: pd.DataFrame) -> Flows:
    nodes = int(links["from"].max()) + 1
    shape = (nodes, len(links))
    incidence = (ones_at(links["to"], links.index, shape)
                 - ones_at(links["from"], links.index, shape))
    # An origin's own row follows from the others, and is left out.
    rows = np.flatnonzero(~np.identity(nodes, dtype=bool))
    ends = ones_at(demands["from"] * nodes + demands["to"], demands.index,
                   (nodes * nodes, len(demands)))
    return Flows(sparse.hstack([sparse.identity(len(links))] * nodes),
                 sparse.kron(sparse.identity(nodes), incidence, "csr")[rows], ends.tocsr()[rows])


def highs(cost: Vector, upper: Vector, rows: Any, low: Vector, high: Vector,
          seconds: float) -> tuple[str, float, float]:
    import highspy
    lp, solver = highspy.HighsLp(), highspy.Highs()
    lp.num_row_, lp.num_col_ = rows.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = cost, np.zeros(len(cost)), upper
    lp.row_lower_, lp.row_upper_ = low, high
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = \
        rows.indptr, rows.indices, rows.data
    for option in (("output_flag", False), ("solver", "ipm"), ("run_crossover", "off"),
                   ("ipm_optimality_tolerance", 1e-6), ("time_limit", seconds)):
        solver.setOptionValue(*option)
    solver.passModel(lp)
    started = time.perf_counter()
    solver.run()
    return (solver.modelStatusToString(solver.getModelStatus()),
            abs(solver.getInfo().objective_function_value), time.perf_counter() - started)


def linear(goal: str, flows: Flows, capacity: Vector, amount: Vector,
           seconds: float) -> tuple[str, float, float]:
    count, endless = flows.loads.shape[1], np.full(len(capacity), -np.inf)
    if goal == "utilisation":
        wanted = flows.ends @ amount
        rows = sparse.bmat([[flows.loads, -capacity[:, None]], [flows.balance, None]], "csc")
        return highs(np.r_[np.zeros(count), 1], np.full(count + 1, np.inf), rows,
                     np.r_[endless, wanted], np.r_[0 * capacity, wanted], seconds)
    nothing = np.zeros(flows.balance.shape[0])
    rows = sparse.bmat([[flows.loads, None], [flows.balance, -flows.ends]], "csc")
    return highs(np.r_[np.zeros(count), -np.ones(len(amount))],
                 np.r_[np.full(count, np.inf), amount], rows, np.r_[endless, nothing],
                 np.r_[capacity, nothing], seconds)


def fair(flows: Flows, capacity: Vector, amount: Vector,
         seconds: float) -> tuple[str, float, float]:
    """The variables are the listed routes' flows, the shares s carried, and t <= log(s)."""
    import clarabel
    count, demands = flows.loads.shape[1], len(amount)
    cone, each = 3 * np.arange(demands), np.arange(demands)
    # Unless flows are shares too, Clarabel stops short of the optimum.
    row_size = flows.ends @ amount
    unit = sparse.diags(abs(flows.balance).T @ row_size)
    per_row = sparse.diags(1 / row_size)
    rows = sparse.bmat([[per_row @ flows.balance @ unit, -sparse.identity(demands), None],
                        [sparse.diags(1 / capacity) @ flows.loads @ unit, None, None],
                        [-sparse.identity(count), None, None],
                        [None, sparse.identity(demands), None],
                        [None, -ones_at(cone + 2, each, (3 * demands, demands)),
                         -ones_at(cone, each, (3 * demands, demands))]], "csc")
    right = np.r_[np.zeros(demands), np.ones(len(capacity)), np.zeros(count), np.ones(demands),
                  np.tile([0, 1, 0], demands)]
    cones = [clarabel.ZeroConeT(flows.balance.shape[0]),
             clarabel.NonnegativeConeT(len(capacity) + count + demands)]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.time_limit = False, seconds
    settings.tol_gap_rel = settings.tol_gap_abs = 1e-6
    started = time.perf_counter()
    answer = clarabel.DefaultSolver(
        sparse.csc_matrix((rows.shape[1],) * 2),
        np.r_[np.zeros(count + demands), -np.ones(demands)],
        sparse.csc_matrix(rows), right, cones + [clarabel.ExponentialConeT()] * demands,
        settings).solve()
    return (str(answer.status), float(np.log(amount).sum()) - answer.obj_val,
            time.perf_counter() - started)


def main() -> None:
    goal, path, scale, seconds = sys.argv[1], sys.argv[2], float(sys.argv[3]), float(sys.argv[4])
    with open(path, encoding="utf-8") as file:
        parts = re.split(r"^\[\w+\]\n", file.read(), flags=re.M)
    links, demands = (pd.read_csv(io.StringIO(text)) for text in parts[2:])
    flows = (on_routes(sys.argv[5], links, demands) if len(sys.argv) > 5
             else on_links(links, demands))
    capacity, amount = links["capacity"].to_numpy(float), scale * demands["amount"].to_numpy(float)
    answer = (fair(flows, capacity, amount, seconds) if goal == "fair"
              else linear(goal, flows, capacity, amount, seconds))
    print(json.dumps(dict(zip(("status", "objective", "seconds"), answer)), indent=1))


if __name__ == "__main__":
    main()
