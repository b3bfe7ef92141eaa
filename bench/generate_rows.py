"""Writes a seeded model with many coupling rows to the standard output.

    generate_rows.py dispatch UNITS HOURS [SEED]
    generate_rows.py ring NODES [SEED]
    generate_rows.py backbone NODES ROUTES [SEED]     (0 routes: they are generated)
"""
import heapq
import math
import random
import sys

Route = list[int]
Link = tuple[int, int, float]


def table(name: str, heading: str, rows: list[tuple[object, ...]]) -> None:
    print(f"[{name}]\n{heading}")
    for row in rows:
        print(*(f"{cell:.8g}" if isinstance(cell, float) else cell for cell in row), sep=",")


def dispatch(units: int, hours: int, seed: int = 1) -> None:
    """Units share each hour's load, and change by at most a tenth of their size in an hour."""
    draw = random.Random(seed).uniform
    plants = [(draw(50, 400), draw(10, 60), draw(0.005, 0.1)) for _ in range(units)]
    size = sum(plant[0] for plant in plants)
    ramps = range(units * (hours - 1))
    print("[model]\ncost = quadratic")
    table("blocks", "id,total", [
        (t, size * (0.6 + 0.25 * math.sin(t * math.pi / 12) + draw(-0.01, 0.01)))
        for t in range(hours)])
    table("variables", "id,block,lower,upper,linear,quadratic", [
        (t * units + u, t, most / 5, most, linear, quadratic)
        for t in range(hours) for u, (most, linear, quadratic) in enumerate(plants)])
    table("constraints", "id,lower,upper",
          [(r, -plants[r % units][0] / 10, plants[r % units][0] / 10) for r in ramps])
    table("terms", "constraint,variable,coefficient",
          [term for r in ramps for term in ((r, r, -1), (r, r + units, 1))])


def ring(nodes: int, seed: int = 1) -> None:
    """Each demand goes two steps along a cheap ring, whose limits all bind, or takes a chord."""
    draw = random.Random(seed).uniform
    print("[model]\ncost = quadratic")
    table("links", "id,from,to,linear,quadratic,limit", [
        link for n in range(nodes) for link in (
            (f"r{n}", n, (n + 1) % nodes, draw(1, 2), 0.01, draw(8, 12)),
            (f"c{n}", n, (n + 2) % nodes, draw(8, 12), 0.05, ""),
            (f"d{n}", n, (n + 1) % nodes, draw(4, 6), 0.05, ""))])
    table("demands", "id,from,to,amount", [
        demand for n in range(nodes) for demand in (
            (f"a{n}", n, (n + 2) % nodes, draw(8, 12)),
            (f"b{n}", n, (n + 1) % nodes, draw(4, 8)))])
    table("routes", "demand,links", [
        route for n in range(nodes) for route in (
            (f"a{n}", f"r{n}|r{(n + 1) % nodes}"), (f"a{n}", f"c{n}"),
            (f"b{n}", f"r{n}"), (f"b{n}", f"d{n}"))])


def cheapest_routes(leaving: list[list[int]], links: list[Link], costs: list[float],
                    origin: int) -> dict[int, Route]:
    routes: dict[int, Route] = {}
    heap: list[tuple[float, int, Route]] = [(0, origin, [])]
    while heap:
        cost, node, route = heapq.heappop(heap)
        if node not in routes:
            routes[node] = route
            for link in leaving[node]:
                heapq.heappush(heap, (cost + costs[link], links[link][1], route + [link]))
    return routes


def backbone(nodes: int, listed: int, seed: int = 1) -> None:
    """Gravity traffic between scattered cities. The limits are 2% above a flow that avoids the
    busiest links, on up to four routes a demand, and at least that flow's mean."""
    draw = random.Random(seed).uniform
    places = [(draw(0, 100), draw(0, 60)) for _ in range(nodes)]
    edges = set()
    for a in range(nodes):
        near = sorted(range(nodes), key=lambda b: math.dist(places[a], places[b]))[1:]
        for b in near[:3] + [b for b in near if b < a][:1]:
            edges |= {(a, b), (b, a)}
    links = [(a, b, math.dist(places[a], places[b])) for a, b in sorted(edges)]
    leaving = [[i for i, link in enumerate(links) if link[0] == node] for node in range(nodes)]
    weights = [math.exp(draw(-1.5, 1.5)) for _ in range(nodes)]
    routes: dict[tuple[int, int], list[Route]] = {}
    flow = [0.0] * len(links)
    parts = listed or 4
    for part in range(3 * parts):
        for a in range(nodes):
            mean = sum(flow) / len(flow) + 1
            costs = [link[2] * draw(1, 1 + part / 2) * (1 + (flow[i] / mean) ** 2)
                     for i, link in enumerate(links)]
            for b, route in cheapest_routes(leaving, links, costs, a).items():
                known = routes.setdefault((a, b), [])
                if route not in known and len(known) < parts:
                    known.append(route)
                for link in route if part < parts else []:
                    flow[link] += weights[a] * weights[b] / parts
    mean = sum(flow) / len(flow)
    pairs = [pair for pair in routes if pair[0] != pair[1]]
    print("[model]\ncost = linear")
    table("links", "id,from,to,linear,limit",
          [(i, *link, max(1.02 * flow[i], mean)) for i, link in enumerate(links)])
    table("demands", "id,from,to,amount",
          [(f"{a}-{b}", a, b, weights[a] * weights[b]) for a, b in pairs])
    if listed:
        table("routes", "demand,links", [(f"{a}-{b}", "|".join(map(str, route)))
                                         for a, b in pairs for route in routes[a, b]])


if __name__ == "__main__":
    numbers = [int(word) for word in sys.argv[2:]]
    if sys.argv[1] == "dispatch":
        dispatch(*numbers)
    elif sys.argv[1] == "ring":
        ring(*numbers)
    else:
        backbone(*numbers)
