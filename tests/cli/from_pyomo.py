"""Solves Pyomo models whose answers are known in closed form."""
import math
import unittest

import pyomo.environ as pyo

SOLVER = pyo.SolverFactory("asl:chainflow")


def simplex(size, total=1):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(size), bounds=(0, None))
    model.total = pyo.Constraint(expr=pyo.quicksum(model.x.values()) == total)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


class FromPyomo(unittest.TestCase):
    def solve(self, model, number=0, **options):
        results = SOLVER.solve(model, options={"gap": 1e-11, **options}, load_solutions=False,
                               symbolic_solver_labels=True)
        self.assertEqual(results.solver.id, number, results.solver.message)
        if number < 100:
            model.solutions.load_from(results)
        return results.solver

    def close(self, found, wanted):
        for one, other in zip(found, wanted, strict=True):
            self.assertAlmostEqual(pyo.value(one), other, delta=1e-5)

    def test_version(self):
        self.assertTrue(SOLVER.available())
        self.assertGreaterEqual(SOLVER.version(), (1, 1))

    def test_linear_duals_in_both_senses(self):
        for sign, sense in (1, pyo.minimize), (-1, pyo.maximize):
            model = simplex(3, 10)
            x = model.x
            model.spread = pyo.Constraint(expr=(1, x[0] - x[1], 2))
            model.cap = pyo.Constraint(expr=x[2] <= 4)
            model.cost = pyo.Objective(expr=sign * (2 * x[0] + 3 * x[1] + x[2] + 7), sense=sense)
            self.assertEqual(self.solve(model).termination_condition, "optimal")
            self.close(x.values(), [4, 2, 4])
            self.close([model.dual[row] for row in (model.total, model.spread, model.cap)],
                       [2.5 * sign, -0.5 * sign, -1.5 * sign])

    def test_portfolio_with_a_named_expression(self):
        model, risks = simplex(3), [1, 2, 4]
        model.market = pyo.Expression(expr=(model.x[0] + model.x[1] + model.x[2]) ** 2)
        model.risk = pyo.Objective(
            expr=model.market + sum(risk * model.x[i] ** 2 for i, risk in enumerate(risks)))
        self.solve(model)
        self.close(model.x.values(), [4 / 7, 2 / 7, 1 / 7])
        self.close([model.dual[model.total]], [2 + 8 / 7])

    def test_entropy(self):
        model, costs = simplex(20), [i / 5 for i in range(20)]
        model.cost = pyo.Objective(
            expr=sum(c * x + x * pyo.log(x) for c, x in zip(costs, model.x.values())))
        self.assertIn("stationary", self.solve(model, 1).message)
        self.assertIn("optimal", self.solve(model, convex=1).message)
        total = sum(math.exp(-c) for c in costs)
        self.close(model.x.values(), [math.exp(-c) / total for c in costs])
        self.close([model.dual[model.total]], [1 - math.log(total)])

    def test_water_filling(self):
        model = simplex(3, 3)
        model.rate = pyo.Objective(
            expr=sum(pyo.log(noise + model.x[i]) for i, noise in enumerate([1, 2, 5])),
            sense=pyo.maximize)
        self.solve(model, convex=1)
        self.close(model.x.values(), [2, 1, 0])
        self.close([model.dual[model.total]], [1 / 3])

    def test_verdicts(self):
        model = simplex(2)
        model.cost = pyo.Objective(expr=model.x[0])
        model.much = pyo.Constraint(expr=model.x[0] + 2 * model.x[1] >= 3)
        self.assertEqual(self.solve(model, 200).termination_condition, "infeasible")
        model.x[0].setlb(None)
        self.assertEqual(self.solve(model, 300).termination_condition, "unbounded")

    def test_refusals(self):
        model = simplex(2)
        model.cost = pyo.Objective(expr=abs(model.x[0] - 0.5))
        self.assertIn("uses abs", self.solve(model, 500).message)
        model.cost.set_value(model.x[0])
        model.order = pyo.SOSConstraint(var=model.x, sos=1)
        self.assertIn("special ordered sets", self.solve(model, 500).message)
        model.del_component(model.order)
        model.area = pyo.Constraint(expr=model.x[0] * model.x[1] >= 0.1)
        self.assertIn("'area' is nonlinear", self.solve(model, 500).message)
        model.area.deactivate()
        model.x[0].domain = pyo.Binary
        self.assertIn("must be whole", self.solve(model, 500).message)


if __name__ == "__main__":
    unittest.main()
