"""Writes a data network with gravity traffic between all its nodes, as a .cfm model.

    generate_backbone.py TOPOLOGY|NODES SEED [HOURS]

A topology is GraphML or node-link JSON; a link without a capacity gets 1,000. A number makes a
network of that many nodes in a square: a shortest spanning tree, half as many links again
between near nodes, and capacities of 400, 1,000 or 4,000. A node's mass is its capacity times an
exponential random number. With HOURS, each further matrix differs from the first by 5% (standard
deviation) in each demand.
"""
import gzip
import json
import sys
from xml.etree import ElementTree

import numpy as np

Link = tuple[int, int, float]


def both_ways(links: list[Link]) -> list[Link]:
    return [way for a, b, size in links for way in ((a, b, size), (b, a, size))]


def read(path: str) -> tuple[int, list[Link]]:
    if path.endswith(".graphml"):
        root = ElementTree.parse(path).getroot()
        nodes = {node.get("id"): i for i, node in enumerate(root.iterfind(".//{*}node"))}
        return len(nodes), both_ways([(nodes[edge.get("source")], nodes[edge.get("target")], 1000)
                                      for edge in root.iterfind(".//{*}edge")])
    with gzip.open(path) if path.endswith(".gz") else open(path, "rb") as file:
        graph = json.load(file)
    nodes = {node["id"]: i for i, node in enumerate(graph["nodes"])}
    links = [(nodes[link["source"]], nodes[link["target"]], link.get("capacity", 1000))
             for link in graph.get("links", graph.get("edges"))]
    return len(nodes), links if graph["directed"] else both_ways(links)


def generate(count: int, random: np.random.Generator) -> tuple[int, list[Link]]:
    place = random.random((count, 2))
    distance = np.linalg.norm(place[:, None] - place, axis=2)
    pairs, joined = set(), np.arange(count) == 0
    while not joined.all():
        a, b = divmod(int(np.where(joined[:, None] & ~joined, distance, np.inf).argmin()), count)
        pairs.add((min(a, b), max(a, b)))
        joined[b] = True
    while len(pairs) < count * 3 // 2:
        a = int(random.integers(count))
        b = int(distance[a].argsort()[random.integers(1, 9)])
        pairs.add((min(a, b), max(a, b)))
    return count, both_ways([(a, b, random.choice([400, 1000, 4000])) for a, b in sorted(pairs)])


def main() -> None:
    random = np.random.default_rng(int(sys.argv[2]))
    hours = int(sys.argv[3]) if len(sys.argv) > 3 else 0
    source = sys.argv[1]
    count, links = generate(int(source), random) if source.isdigit() else read(source)
    links = [link for link in links if link[0] != link[1]]
    attached = np.bincount([a for a, _, _ in links], [size for _, _, size in links], count)
    mass = attached * random.exponential(size=count)
    print("[model]\ncost = utilisation\n[links]\nfrom,to,id,capacity")
    print("\n".join(f"{a},{b},{i},{size:g}" for i, (a, b, size) in enumerate(links)))
    print("[demands]\nfrom,to," + (",".join(f"amount:{h}" for h in range(hours)) or "amount"))
    for a in range(count):
        amounts = np.outer(mass[a] * mass / mass.sum() / 100, np.ones(max(hours, 1)))
        amounts[:, 1:] *= np.maximum(random.normal(1, 0.05, amounts[:, 1:].shape), 0)
        print("\n".join(f"{a},{b}," + ",".join(f"{amount:.5g}" for amount in amounts[b])
                        for b in range(count) if b != a))


if __name__ == "__main__":
    main()
