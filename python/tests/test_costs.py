"""Costs that are written in Python."""
import numpy as np
import pytest
from conftest import MODELS

import chainflow

WEIGHTS = np.array([1.0, 3.0, 1.0, 1.0])


def log_utility(x):
    if (x <= 0).any():
        return np.inf, None
    return -WEIGHTS @ np.log(x), -WEIGHTS / x


def squares(x):
    return x @ x, 2 * x


def bpr(flow, time, capacity, alpha=0.15, beta=4):
    delay = time * alpha * (flow / capacity) ** beta
    return (flow * (time + delay / (beta + 1)), time + delay,
            time * alpha * beta * (flow / capacity) ** (beta - 1) / capacity)


def test_minimize():
    best = chainflow.minimize(log_utility, blocks=[0, 0, 1, 1], totals=[100, 8], gap=1e-12)
    assert best.status == "stationary"
    assert best.x == pytest.approx([25, 75, 4, 4], rel=1e-5)
    assert best.blocks["marginal_cost"].tolist() == pytest.approx([-0.04, -0.25], rel=1e-5)


def test_minimize_with_bounds_and_constraints():
    best = chainflow.minimize(
        squares, ["b", "b", "b", None], {"b": 12}, coefficients=[1, 1, 2, 1], convex=True,
        lower=[0, 0, 0, -5], upper=[np.inf, 1, np.inf, -2], x0=[12, 0, 0, -3], gap=1e-10,
        constraints=([[1, 0, -1, 0]], 2, np.inf))
    assert best.status == "optimal"
    assert best.x == pytest.approx([5, 1, 3, -2], rel=1e-5)


def test_an_exception_comes_out_as_itself(roads):
    mine = LookupError("mine")

    def failing(*arguments):
        raise mine

    with pytest.raises(LookupError) as caught:
        chainflow.minimize(failing, [0, 0], [1])
    assert caught.value is mine
    with pytest.raises(LookupError) as caught:
        roads.set(cost=chainflow.LinkCost(failing)).solve()
    assert caught.value is mine
    assert roads.set(cost="quadratic").solve().status == "optimal"


@pytest.mark.parametrize("function, blocks, cause", [
    (lambda x: 1.0, [0, 0], "must return"),
    (lambda x: (1.0, 1.0), [0, 0], "shape"),
    (lambda x: (np.nan, x), [0, 0], "NaN|not a number"),
    (squares, [0, -1], "no block '-1'"),
])
def test_a_faulty_programme_is_refused(function, blocks, cause):
    with pytest.raises(chainflow.Error, match=cause):
        chainflow.minimize(function, blocks, [1])


def test_a_function_may_keep_or_spoil_its_argument():
    kept = []

    def careless(x):
        kept.append(x)
        x -= [1, 0]
        return squares(x)

    assert chainflow.minimize(careless, [0, 0], [3], gap=1e-12).x == pytest.approx([2, 1])
    assert kept[0].tolist() == [0.5, 1.5]


def test_a_link_cost_agrees_with_the_built_in_one():
    built_in = chainflow.read(MODELS / "braess.cfm").solve(gap=1e-10)
    model = chainflow.read(MODELS / "braess.cfm", cost=chainflow.LinkCost(bpr, convex=True))
    result = model.solve(gap=1e-10)
    assert result.status == "optimal"
    assert result.links["flow"].to_numpy() == pytest.approx(built_in.links["flow"], rel=1e-6)
    assert model.copy().solve(gap=1e-10).objective == result.objective


def test_a_link_cost_with_a_ceiling_and_data_of_its_own():
    weights = np.array([1.0, 4.0])

    def queue(flow, capacity, link):
        spare, weight = capacity - flow, weights[link]
        if (spare <= 0).any():
            return np.inf, np.inf, np.inf
        return weight / spare, weight / spare**2, 2 * weight / spare**3

    model = chainflow.Model(links={"from": ["A", "A"], "to": "B"}, capacity=10,
                            demands={"from": "A", "to": "B", "amount": 17},
                            cost=chainflow.LinkCost(queue, convex=True, ceiling="capacity"))
    assert model.solve(gap=1e-10).links["flow"].tolist() == pytest.approx([9, 8], rel=1e-5)
    assert model.set(demand_scale=2).solve().status == "infeasible"


def test_a_vector_cost_on_listed_routes(roads):
    roads.add(routes={"demand": "10-30", "links": [[7], None], "nodes": [None, [10, 20, 30]]})
    result = roads.set(cost=lambda x: (x[0]**2 + 3 * x[1]**2, [2 * x[0], 6 * x[1]])).solve()
    assert result.routes["flow"].tolist() == pytest.approx([15, 5], rel=1e-3)


def test_a_formula_with_a_column_of_its_own(links):
    model = chainflow.Model(
        functions={"id": "line", "formula": "time + steep * flow"}, cost="bpr", capacity=1,
        links=links.rename(columns={"linear": "time", "quadratic": "steep"}).assign(
            function="line"), demands={"from": 10, "to": 30, "amount": 20})
    assert model.solve(gap=1e-12).links["flow"].tolist() == pytest.approx([6, 14, 14])


@pytest.mark.filterwarnings("error::DeprecationWarning")
@pytest.mark.parametrize("shape", [(), (1,), (1, 1)])
def test_a_value_may_be_an_array_of_one_number(shape):
    best = chainflow.minimize(lambda x: (np.reshape(x @ x, shape), 2 * x), [0, 0], [4], gap=1e-12)
    assert best.objective == pytest.approx(8)


@pytest.mark.parametrize("value", [np.ones(2), None, "1", 1j])
def test_any_other_value_is_refused(value):
    with pytest.raises(chainflow.Error, match="value must be one real number"):
        chainflow.minimize(lambda x: (value, 2 * x), [0, 0], [4])


def test_a_link_cost_of_the_wrong_size_is_refused(roads):
    roads.set(cost=chainflow.LinkCost(lambda flow: (flow, np.ones(50), 0)))
    with pytest.raises(chainflow.Error, match="marginal must be one real number"):
        roads.solve()
