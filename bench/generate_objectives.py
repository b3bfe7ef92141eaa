"""Writes a programme of the paper's shape, for bench/objectives.sh.

    generate_objectives.py unmixing PIXELS SPECTRA | portfolio ASSETS | water CHANNELS
"""
import sys
from typing import Iterable

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float64]
RANDOM = np.random.default_rng(1)


def table(name: str, heading: str, rows: Iterable[tuple[object, ...]]) -> None:
    print(f"[{name}]\n{heading}")
    sys.stdout.writelines(",".join(map(str, row)) + "\n" for row in rows)


def simplices(linear: Matrix, curvature: Matrix, constant: float) -> None:
    """A block for each row c of `linear`, with the cost c x + x `curvature` x / 2."""
    blocks, size = linear.shape
    pairs = [(i, j, float(curvature[i, j])) for i in range(size) for j in range(i + 1, size)]
    print(f"[model]\ncost = quadratic\nobjective_offset = {constant}")
    table("blocks", "id,total", ((k, 1) for k in range(blocks)))
    table("variables", "id,block,linear,quadratic",
          ((k * size + i, k, linear[k, i], curvature[i, i])
           for k in range(blocks) for i in range(size)))
    table("products", "first,second,coefficient",
          ((k * size + i, k * size + j, value) for k in range(blocks) for i, j, value in pairs))


def unmixing(pixels: int, count: int) -> None:
    """Least squares on 200 bands. Each spectrum is smooth, and each pixel mixes a few."""
    bands = np.linspace(0, 1, 200)[:, None, None]
    centre, height = RANDOM.random((2, count, 6))
    width = RANDOM.uniform(0.03, 0.3, (count, 6))
    spectra = (height * np.exp(-((bands - centre) / width) ** 2)).sum(axis=2) / 3
    seen = RANDOM.dirichlet(np.full(count, 0.2), pixels) @ spectra.T
    seen += RANDOM.normal(0, 0.01, seen.shape)
    simplices(-seen @ spectra, spectra.T @ spectra, float((seen ** 2).sum() / 2))


def portfolio(assets: int) -> None:
    """Long positions only, under a full covariance from a market and 30 other factors."""
    loadings = np.hstack([RANDOM.normal(0.16, 0.05, (assets, 1)),
                          RANDOM.normal(0, 0.03, (assets, 30))])
    covariance = loadings @ loadings.T + np.diag(RANDOM.uniform(0.1, 0.4, assets) ** 2)
    simplices(-RANDOM.normal(0.06, 0.02, (1, assets)), covariance * np.float64(5), 0)


def water(channels: int) -> None:
    """The most capacity from fading channels, with a mean power of 1."""
    print("[model]\ncost = rate\nmaximise = true")
    table("functions", "id,formula", [("rate", "log(1 + gain * x)")])
    table("blocks", "id,total", [(0, channels)])
    table("variables", "id,block,gain",
          ((j, 0, gain) for j, gain in enumerate(RANDOM.exponential(1, channels))))


if __name__ == "__main__":
    SIZES = [int(size) for size in sys.argv[2:]]
    if sys.argv[1] == "unmixing":
        unmixing(*SIZES)
    else:
        (portfolio if sys.argv[1] == "portfolio" else water)(*SIZES)
