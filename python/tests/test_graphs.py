"""NetworkX's graphs, through a stand-in, and the demands of the setting demand_model."""
import pickle
from decimal import Decimal

import numpy as np
import pytest

import chainflow


class Graph:
    def __init__(self, edges, nodes=None, directed=False, multigraph=False, **graph):
        self._edges, self.graph = edges, graph
        self._nodes = {**{node: {} for edge in edges for node in edge[:2]}, **(nodes or {})}
        self.is_directed, self.is_multigraph = lambda: directed, lambda: multigraph

    def nodes(self, data):
        return self._nodes.items()

    def edges(self, data):
        return self._edges


@pytest.fixture
def line():
    return Graph([(1, 2, {"capacity": 30}), (2, 3, {"capacity": np.int64(20), "weight": 4})],
                 {1: {"pos": np.array([5, 6.5]), "shape": object()}, 2: {"pos": (7, 8)}})


def test_an_undirected_edge_has_its_capacity_each_way(line):
    model = chainflow.read(line)
    assert model.settings["cost"] == "utilisation"
    assert model.links[["from", "to", "capacity"]].values.tolist() == [
        [1, 2, 30], [2, 1, 30], [2, 3, 20], [3, 2, 20]]
    np.testing.assert_equal(model.links["metric"].values, [np.nan, np.nan, 4, 4])
    np.testing.assert_equal(model.nodes[["x", "y"]].values, [[5, 6.5], [7, 8], [np.nan, np.nan]])
    model.set(cost="kleinrock").add(demands={"from": [1, 2], "to": [2, 1], "amount": [20, 15]})
    result = model.solve()
    assert result.objective == pytest.approx(20 / 10 + 15 / 15)
    assert result.links[["flow_ab", "flow_ba"]].values.tolist() == [[20, 15], [0, 0]]


def test_parallel_edges_stay_and_loops_go():
    edges = [("1", "2", {"capacity": Decimal(16), "key": 0}), ("2", "2", {}),
             ("1", "2", {"capacity": 9.0, "key": 0, "source": "survey"})]
    graph = Graph(edges, directed=True, multigraph=True, demands={"1": {"2": np.float32(18)}})
    result = chainflow.read(graph, cost="kleinrock").solve(gap=1e-12)
    assert result.links["id"].tolist() == ["1-2", "1-2#2"]
    assert result.links["from"].tolist() == ["1", "1"]
    assert result.links["flow"].tolist() == pytest.approx([12, 6], rel=1e-5)


def test_any_node_goes_by_its_text():
    graph = Graph([((0, "a"), np.int32(7), {}), (7, 2.5, {})], demands={(0, "a"): {2.5: 3}})
    model = chainflow.read(graph, cost="linear", linear=1)
    assert model.nodes["id"].tolist() == ["(0, 'a')", "7", "2.5"]
    assert model.solve().objective == 6


@pytest.mark.parametrize("capacity, message", [
    (None, "graph:1: link 'a-b' has no capacity"), (float("nan"), "link 'a-b' has no capacity"),
    (-1, "the capacity of link 'a-b' is -1"),
    ([1, 2], r"'\(list\)' in the column 'capacity' is not a number.*from 'a' to 'b'")])
def test_a_faulty_capacity_is_named(capacity, message):
    with pytest.raises(chainflow.Error, match=message):
        chainflow.read(Graph([("a", "b", {"capacity": capacity})]), demand_model="uniform").check()


def test_other_faults(line):
    with pytest.raises(chainflow.Error, match="the node id '1' is repeated"):
        chainflow.read(Graph([(1, 2, {}), ("1", 2, {})], multigraph=True))
    with pytest.raises(chainflow.Error, match="--demand, or set demand_model"):
        chainflow.read(line).check()
    for keyword in "links", "graph":
        with pytest.raises(chainflow.Error, match=r"read\(\) takes graphs"):
            chainflow.Model(**{keyword: line})


def test_made_demands_follow_the_model_and_stay_in_results(line):
    model = chainflow.read(line, cost="linear", linear=1, demand_model="gravity")
    first = model.solve(write_demands=True)
    assert len(model.demands) == 0
    model.set(demand_model="uniform").add(links={"from": 3, "to": 4, "two_way": True})
    assert model.solve(warm_start=first).objective == 20
    model.remove(links=model.links["id"].tolist()[-1:], nodes=[4])
    for result in first, pickle.loads(pickle.dumps(first)):
        assert result.demands["id"].tolist() == ["1-2", "1-3", "2-1", "2-3", "3-1", "3-2"]
        assert result.demands["amount"].tolist() == pytest.approx([1.5, 0.6, 1.5, 1, 0.6, 1])
        assert model.copy().solve(warm_start=result).objective == 8


def test_writing_keeps_the_setting_or_lists_its_demands(line):
    model = chainflow.read(line, cost="linear", linear=1, demand_model="gravity")
    for write_built, rows in (False, 0), (True, 6):
        model.write("copy.cfm", write_built=write_built)
        copy = chainflow.read("copy.cfm")
        assert len(copy.demands) == rows
        assert copy.solve().objective == pytest.approx(7.4)


def test_listed_routes_start_from_those_of_other_made_demands():
    model = chainflow.Model(
        nodes={"id": ["A", "B", "T"], "x": [0, 2, 1], "y": [0, 0, 1], "home": ["T", "T", None]},
        cost="overflow", loss=0.05, demand_model="uniform", demand_scale=9)
    first = model.solve()
    assert model.solve(warm_start=first).objective == pytest.approx(first.objective)
    model.add(nodes={"id": "C", "x": 1, "y": 3, "home": "T"})
    later = model.solve(warm_start=first)
    assert later.objective == pytest.approx(model.solve().objective, rel=1e-4)
    assert first.routes["demand"].unique().tolist() == ["A-B", "A-T", "B-A", "B-T", "T-A", "T-B"]
    model.write("copy.cfm", write_built=True)
    assert chainflow.read("copy.cfm").solve().objective == pytest.approx(later.objective, rel=1e-4)
