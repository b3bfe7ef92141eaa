"""Writes a seeded telephone network of one of several shapes to the standard output.

    generate_shapes.py ring|chain|dual|uneven EXCHANGES ERLANGS LOSS SEED

ERLANGS is the mean for a pair of exchanges.
"""
import itertools
import math
import random
import sys

from generate_rows import table

Route = list[str]


def routes_of(shape: str, a: int, b: int, count: int, first: int) -> list[Route]:
    """The nodes of each route from exchange a to b, for a < b. `first` is 0 or 1."""
    along = [f"E{n}" for n in range(a, b + 1)]
    if shape == "chain":
        return [along]
    if shape == "ring":
        return sorted([along, [f"E{n % count}" for n in range(a + count, b - 1, -1)]], key=len)
    if shape == "dual":
        return [[f"E{a}", f"T{(first + t) % 2}", f"E{b}"] for t in range(2)]
    return [[f"E{a}", f"E{b}"], [f"E{a}", "T0", f"E{b}"]]


def main(shape: str, count: int, erlangs: float, loss: float, seed: int) -> None:
    draw = random.Random(seed)
    sizes = [math.exp(draw.gauss(0, 1.3 if shape == "uneven" else 0.4)) for _ in range(count)]
    pairs = list(itertools.combinations(range(count), 2))
    weights = [sizes[a] * sizes[b] * draw.uniform(0.5, 1.5) for a, b in pairs]
    scale = erlangs * len(pairs) / sum(weights)
    routes = [(f"{a}-{b}", route) for a, b in pairs
              for route in routes_of(shape, a, b, count, draw.randrange(2))]
    links = sorted({tuple(sorted(hop)) for _, route in routes for hop in zip(route, route[1:])})
    print(f"[model]\ncost = overflow\nloss = {loss}\ntwo_way = true")
    table("links", "id,from,to,cost",
          [("-".join(link), *link, draw.randrange(80, 200)) for link in links])
    table("demands", "id,from,to,amount",
          [(f"{a}-{b}", f"E{a}", f"E{b}", scale * w) for (a, b), w in zip(pairs, weights)])
    table("routes", "demand,nodes", [(name, "|".join(route)) for name, route in routes])


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), float(sys.argv[3]), float(sys.argv[4]), int(sys.argv[5]))
