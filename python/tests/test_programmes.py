"""Second derivatives, sparse matrices, maxima and products."""
import pickle
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import chainflow

# On x + y = 4, half of x'Qx is least at (3, 1), where it is 14.
Q = np.array([[2.0, 1.0], [1.0, 4.0]])


def bowl(x):
    return x @ Q @ x / 2, Q @ x


def bowl_hessian(x):
    return Q


class Sparse:
    """All that chainflow needs of a sparse matrix."""

    def __init__(self, shape, rows, columns, values):
        self.cells = SimpleNamespace(shape=shape, row=rows, col=columns, data=values)

    def tocoo(self):
        return self.cells


def diagonal(values):
    places = np.arange(len(values))
    return Sparse((len(values),) * 2, places, places, values)


def entropy(costs, with_hessian):
    """The keywords for the sum of c x + 0.01 x log x."""
    def f(x):
        with np.errstate(divide="ignore", invalid="ignore"):
            logs = np.log(x)
            return costs @ x + 0.01 * np.where(x > 0, x * logs, 0).sum(), costs + 0.01 * (logs + 1)

    return {"f": f, "hessian": (lambda x: diagonal(0.01 / x)) if with_hessian else None,
            "convex": True, "gap": 1e-9}


@pytest.mark.parametrize("hessian", [
    Q, Q.tolist(), Q.astype(">i4"), pd.DataFrame(Q), bowl_hessian,
    Sparse((2, 2), [0, 0, 1, 1, 1], [0, 1, 0, 1, 1], [2, 1, 1, 3, 1])])
def test_the_forms_of_a_hessian(hessian):
    model = chainflow.Model(cost=chainflow.Cost(bowl, convex=True, hessian=hessian),
                            blocks={"id": "b", "total": 4}, variables={"id": [1, 2], "block": "b"})
    for one in model, pickle.loads(pickle.dumps(model)):
        best = one.solve(gap=1e-12)
        assert best.status == "optimal"
        assert best.x == pytest.approx([3, 1])


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "dia", "lil", "dok", "bsr"])
def test_scipys_matrices(form):
    sparse = pytest.importorskip("scipy.sparse")
    best = chainflow.minimize(bowl, [0, 0], [4], hessian=sparse.coo_matrix(Q).asformat(form),
                              constraints=(sparse.coo_matrix([[0, 2]]).asformat(form), 4, 9),
                              gap=1e-10)
    assert best.x == pytest.approx([2, 2])


@pytest.mark.parametrize("hessian, cause", [
    (np.eye(99), r"shape \(99, 99\), but there are 100"), (np.ones(100), r"shape \(100,\)"),
    (diagonal(np.ones(3)), "shape"), (np.tri(100), "not symmetric"),
    (Sparse((100, 100), [0], [1], [1]), "not symmetric"), ("exact", "real numbers"),
    (1j * np.eye(100), "real numbers"), ([[1], [1, 2]], "real numbers")])
@pytest.mark.filterwarnings("ignore:.*ragged")
def test_a_faulty_hessian_is_refused(hessian, cause):
    problem = entropy(np.linspace(0, 1, 100), False)
    for given in hessian, lambda x: hessian:
        with pytest.raises(chainflow.Error, match=cause):
            chainflow.minimize(blocks=[0] * 100, totals=1, **{**problem, "hessian": given})


def test_an_exception_in_a_hessian_comes_out_as_itself():
    problem = {**entropy(np.linspace(0, 1, 100), False), "hessian": lambda x: 1 // 0}
    with pytest.raises(ZeroDivisionError):
        chainflow.minimize(blocks=[0] * 100, totals=1, **problem)


def test_large_constraints_stay_sparse():
    size = 200_000
    wanted = np.tile([3.0, 1.0], size // 2)
    best = chainflow.minimize(lambda x: ((x - wanted) @ (x - wanted), 2 * (x - wanted)),
                              np.arange(size) // 2, np.full(size // 2, 4), convex=True,
                              constraints=(diagonal(np.full(size, 2)), 0, 5))
    assert best.status == "optimal"
    assert np.abs(best.x - np.tile([2.5, 1.5], size // 2)).max() < 1e-4


@pytest.mark.parametrize("convex, status", [(True, "optimal"), (False, "stationary")])
@pytest.mark.parametrize("hessian", [None, -Q])
def test_a_maximum(convex, status, hessian):
    best = chainflow.minimize(lambda x: (-bowl(x)[0], -Q @ x), [0, 0], [4], maximise=True,
                              convex=convex, hessian=hessian, gap=1e-12)
    assert (best.status, best.objective) == (status, pytest.approx(-14))
    assert best.x == pytest.approx([3, 1])


def test_a_maximum_of_a_link_cost():
    def utility(flow, weight):
        return weight * np.log1p(flow), weight / (1 + flow), -weight / (1 + flow)**2

    model = chainflow.Model(cost=chainflow.LinkCost(utility, convex=True), maximise=True,
                            blocks={"id": 0, "total": 6},
                            variables={"id": [0, 1], "block": 0, "weight": [1, 3]})
    best = model.solve(gap=1e-12)
    assert best.status == "optimal"
    assert best.x == pytest.approx([1, 5])


def test_a_link_cost_ends_at_a_corner(roads):
    def tariff(flow, linear, link):
        """With its corner, the direct link's marginal cost rises from 10 to 40 at a flow of 7."""
        price = np.where(link == 0, linear, 15)
        return price * flow, price, 0

    best = roads.set(cost=chainflow.LinkCost(tariff, convex=True, corners=[(0, 7, 30)])).solve()
    assert (best.status, best.objective) == ("optimal", pytest.approx(460))
    assert best.links["flow"].tolist() == pytest.approx([7, 13, 13], rel=1e-5)
    for corners in [(3, 7, 30)], [(0.5, 7, 30)], [(0, np.nan, 30)], [0, 7, 30]:
        with pytest.raises(chainflow.Error, match="each of the corners"):
            roads.set(cost=chainflow.LinkCost(tariff, corners=corners)).solve()


def test_products_are_a_table():
    products = pd.DataFrame({"first": [7, 7, 9], "second": [7, 9, 9], "coefficient": [1., 1, 2]})
    model = chainflow.Model(cost="linear", linear=0, blocks={"id": 0, "total": 4},
                            variables={"id": [7, 9], "block": 0}, products=products)
    pd.testing.assert_frame_equal(model.products, products)
    model.write("bowl.lp")
    for one in model.copy(), chainflow.read("bowl.lp"):
        best = one.solve(gap=1e-12)
        assert (best.status, best.objective) == ("optimal", pytest.approx(14))
    assert model.update(products={"coefficient": [1, 1, 1]}).solve().objective == pytest.approx(12)
    assert model.remove(variables=7).solve().objective == pytest.approx(16)


@pytest.mark.parametrize("scale", [1, 0.01])
@pytest.mark.parametrize("with_hessian", [False, True])
def test_least_squares_with_overlapping_columns(scale, with_hessian):
    """The data are made so that a chosen mixture meets the conditions for the optimum: the noise
    is at right angles to its columns, and the gradient is positive for all the others."""
    random = np.random.default_rng(1)
    bumps = np.exp(-(np.linspace(0, 1, 200)[:, None] - np.linspace(0, 1, 50))**2 / (2 * 0.05**2))
    mixture = np.zeros(50)
    mixture[[5, 17, 30, 44]] = 0.1, 0.4, 0.3, 0.2
    grid = np.linspace(0, 1, 50)
    gradient = 1e-3 * np.prod((grid[:, None] - grid[mixture > 0])**2, axis=1)
    noise = 1e-3 * random.standard_normal(200)
    noise += np.linalg.lstsq(bumps.T, gradient - bumps.T @ noise, rcond=None)[0]
    columns, data = scale * bumps, scale * (bumps @ mixture - noise)

    def misfit(x):
        residual = columns @ x - data
        return residual @ residual / 2, columns.T @ residual

    least, slopes = misfit(mixture)
    assert slopes @ mixture - slopes.min() < 1e-8 * least
    best = chainflow.minimize(misfit, [0] * 50, 1, convex=True,
                              hessian=columns.T @ columns if with_hessian else None)
    assert best.status == "optimal"
    assert best.objective == pytest.approx(least, rel=1e-5, abs=0)


@pytest.mark.parametrize("with_hessian", [False, True])
def test_entropy_on_a_simplex(with_hessian):
    costs = np.linspace(0, 1, 100)
    best = chainflow.minimize(blocks=[0] * 100, totals=1, **entropy(costs, with_hessian))
    assert best.status == "optimal"
    assert best.objective == pytest.approx(-0.01 * np.log(np.exp(-100 * costs).sum()), rel=1e-7)


@pytest.mark.parametrize("with_hessian", [False, True])
def test_entropic_transport(with_hessian):
    random = np.random.default_rng(2)
    costs = random.random((30, 30))
    supply, demand = random.dirichlet(np.full(30, 5), 2)
    plan = np.exp(-100 * costs)
    for _ in range(20_000):  # Sinkhorn's iteration
        plan *= demand / plan.sum(axis=0)
        plan *= (supply / plan.sum(axis=1))[:, None]
    assert plan.sum(axis=0) == pytest.approx(demand, rel=1e-10)
    problem = entropy(costs.ravel(), with_hessian)
    best = chainflow.minimize(blocks=np.arange(900) // 30, totals=supply, **problem,
                              constraints=(np.tile(np.eye(30), 30), demand, demand))
    assert best.status == "optimal"
    assert best.objective == pytest.approx(problem["f"](plan.ravel())[0], rel=1e-6)
