"""Solves a model of variables, as generate_rows.py writes them, with Clarabel.

Prints the objective, and the seconds of Clarabel's own set-up and solve, as JSON.
"""
import csv
import json
import sys
import time

import clarabel
import numpy as np
from numpy.typing import NDArray
from scipy import sparse


def read_tables(path: str) -> dict[str, list[dict[str, str]]]:
    with open(path, encoding="utf-8") as file:
        sections = [section.partition("]\n") for section in file.read().split("[")[1:]]
    return {name: list(csv.DictReader(body.splitlines())) for name, _, body in sections}


def main(path: str) -> None:
    tables = read_tables(path)

    def column(table: str, name: str) -> NDArray[np.float64]:
        return np.array([float(row[name]) for row in tables[table]])

    def index(table: str, name: str) -> list[int]:
        return [int(row[name]) for row in tables[table]]

    count = len(tables["variables"])
    blocks = sparse.csc_matrix((np.ones(count), (index("variables", "block"), range(count))))
    rows = sparse.csc_matrix(
        (column("terms", "coefficient"),
         (index("terms", "constraint"), index("terms", "variable"))),
        shape=(len(tables["constraints"]), count))
    identity = sparse.identity(count)
    matrix = sparse.vstack([blocks, rows, -rows, identity, -identity], format="csc")
    bounds = np.concatenate([
        column("blocks", "total"), column("constraints", "upper"), -column("constraints", "lower"),
        column("variables", "upper"), -column("variables", "lower")])
    cones = [clarabel.ZeroConeT(blocks.shape[0]),
             clarabel.NonnegativeConeT(len(bounds) - blocks.shape[0])]
    curvature = sparse.diags(column("variables", "quadratic"), format="csc")
    linear = column("variables", "linear")
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.tol_gap_rel = 1e-6
    started = time.perf_counter()
    answer = clarabel.DefaultSolver(curvature, linear, matrix, bounds, cones, settings).solve()
    print(json.dumps({"status": str(answer.status), "objective": answer.obj_val,
                      "seconds": time.perf_counter() - started}, indent=1))


if __name__ == "__main__":
    main(sys.argv[1])
