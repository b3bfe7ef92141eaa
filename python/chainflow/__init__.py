"""The cheapest way to spread demands over a network's routes.

Read or build a `Model`, run it, and take the `Result`'s tables as data frames. Tables, columns,
settings and options have the names that they have in chainflow's files.
"""
from ._calls import Error, Progress
from ._costs import Cost, LinkCost
from ._library import version
from ._model import Model, erlang, read, traffic
from ._programme import minimize
from ._result import Result

__version__ = version()
__all__ = ["Cost", "Error", "LinkCost", "Model", "Progress", "Result", "erlang", "minimize", "read",
           "traffic"]
