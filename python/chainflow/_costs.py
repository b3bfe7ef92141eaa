"""Costs that are written in Python."""
from __future__ import annotations

import ctypes
import inspect
import math
from dataclasses import dataclass, field
from typing import Any, Callable, Tuple, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._calls import Error, Guard, Handle, encode
from ._frames import view
from ._hessians import Hessian
from ._library import (COST_VERSION, Corner, CostFields, Create, Evaluate, EvaluateHessian,
                       EvaluateLinks, Parameter, lib)
from ._sparse import real_array

Vector = NDArray[np.float64]
Objective = Callable[[Vector], Tuple[float, ArrayLike]]

_RANGE_ANY, _RANGE_FLAG = 6, 8

# The first parameter of every cost.
_MAXIMISE = Parameter(b"model", b"maximise", 0, _RANGE_FLAG)


@dataclass(frozen=True)
class Cost:
    """A cost of the whole vector: `function(x)` returns its value and its gradient.

    x holds the variables in the model's order, or the listed routes grouped by demand. A value of
    inf marks a point outside the domain. A solve can end as "optimal" only with `convex`, the
    promise that the problem is convex: that the function is, or under `maximise` that it is
    concave. `hessian` is the symmetric matrix of second derivatives, dense or sparse, or a function
    of x that gives it.
    """

    function: Objective
    convex: bool = False
    hessian: Any = field(default=None, compare=False)


@dataclass(frozen=True)
class LinkCost:
    """A sum over links: `function(flow, ...)` returns each link's cost, and its first and second
    derivatives.

    It gets arrays for some of the links at a time. Each argument after the first is the link column
    of that name, with its default for empty cells; `link` is the links' positions in their table.
    `ceiling` names the argument at whose value the cost becomes infinite, if there is one.
    `corners` has a row (link's position, flow, rise) for each further cost of `rise` a unit above
    that flow, which `function` leaves out. `convex` is as in `Cost`.
    """

    function: Callable[..., tuple[ArrayLike, ArrayLike, ArrayLike]]
    convex: bool = False
    ceiling: str | None = None
    corners: ArrayLike | None = field(default=None, compare=False)


AnyCost = Union[Cost, LinkCost]


def _parts(answer: Any, count: int, names: str) -> Any:
    if not isinstance(answer, (tuple, list)) or len(answer) != count:
        raise Error(f"the cost's function must return ({names})")
    return answer


def _numbers(name: str, part: Any, count: int) -> Vector:
    """One number or `count` of them, in whatever shape."""
    cells = np.asarray(part)
    try:
        if cells.size in (1, count) and cells.dtype.kind in "biufO" and part is not None:
            return cells.astype(np.float64, copy=False).ravel()
    except (TypeError, ValueError):
        pass
    wanted = "one real number" + (f" or {count}" if count > 1 else "")
    raise Error(f"the cost's {name} must be {wanted}, not {part!r:.60}")


def _promise(cost: AnyCost, setup: Any) -> None:
    maximises = view(setup.parameters[0], 1)[0] != 0
    setup.convex = bool(cost.convex and not maximises)
    setup.concave = bool(cost.convex and maximises)


def _vector_fields(cost: Cost, guard: Guard) -> CostFields:
    size = 0
    latest: Hessian | None = None

    def create(setup: Any) -> None:
        nonlocal size, latest
        size = setup[0].variables
        _promise(cost, setup[0])
        if cost.hessian is not None and not callable(cost.hessian):
            latest = Hessian(cost.hessian, size)

    def differentiate(x: int, hessian: Any) -> None:
        nonlocal latest
        if latest is None or callable(cost.hessian):
            latest = Hessian(cost.hessian(view(x, size).copy()), size)
        hessian[0] = latest.fields

    def evaluate(x: int, value: Any, gradient: int) -> None:
        total, slopes = _parts(cost.function(view(x, size).copy()), 2, "value, gradient")
        value[0] = _numbers("value", total, 1).item()
        if value[0] == math.inf:
            return
        if np.shape(slopes) != (size,):
            raise Error(f"the gradient has the shape {np.shape(slopes)}, but there are {size} "
                        "variables")
        view(gradient, size)[:] = _numbers("gradient", slopes, size)

    fields = CostFields(parameters=(Parameter * 2)(_MAXIMISE),
                        create=Create(lambda setup, _: guard.run(create, setup)),
                        evaluate=Evaluate(lambda _, *rest: guard.run(evaluate, *rest)))
    if cost.hessian is not None:
        fields.hessian = EvaluateHessian(lambda _, *rest: guard.run(differentiate, *rest))
    return fields


def _corners(given: ArrayLike, links: int) -> ctypes.Array[Corner]:
    rows = real_array("corners", given)
    if rows.size > 0 and (rows.shape[1:] != (3,) or not np.isfinite(rows).all()
                          or not np.isin(rows[:, 0], np.arange(links)).all()):
        raise Error("each of the corners must be (link, flow, rise), all finite, where the link is "
                    f"a position from 0 to {links - 1}")
    ordered = sorted(rows.reshape(-1, 3).tolist())
    return (Corner * len(ordered))(*(Corner(int(link), flow, rise) for link, flow, rise in ordered))


def _link_fields(cost: LinkCost, guard: Guard) -> CostFields:
    arguments = [argument for argument in inspect.signature(cost.function).parameters.values()
                 if argument.kind not in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD)][1:]
    defaults = {argument.name: math.nan if argument.default is argument.empty else argument.default
                for argument in arguments}
    wants_link = defaults.pop("link", None) is not None
    if cost.ceiling is not None and cost.ceiling not in defaults:
        raise Error(f"the ceiling '{cost.ceiling}' is no argument of the cost's function")
    parameters = (Parameter * (len(defaults) + 2))(_MAXIMISE, *(
        Parameter(b"links", encode(name.lower()), float(default), _RANGE_ANY)
        for name, default in defaults.items()))
    columns: dict[str, Vector] = {}
    least = -math.inf
    corners = None

    def create(setup: Any) -> None:
        nonlocal least, corners
        _promise(cost, setup[0])
        # Rounding may leave a network's flow just below 0, where a fractional power has no value.
        least = 0 if setup[0].demands else -math.inf
        for number, name in enumerate(defaults, 1):
            columns[name] = view(setup[0].parameters[number], setup[0].links)
        if cost.ceiling is not None:
            setup[0].ceilings = columns[cost.ceiling].ctypes.data
        if cost.corners is not None:
            corners = _corners(cost.corners, setup[0].links)
            setup[0].corners, setup[0].corner_count = corners, len(corners)

    def evaluate(count: int, links: int, flow: int, *outputs: int | None) -> None:
        link = view(links, count, np.uint32).astype(np.intp)
        given: dict[str, Any] = {name: column[link] for name, column in columns.items()}
        if wants_link:
            given["link"] = link
        flows = np.maximum(view(flow, count), least)
        answer = _parts(cost.function(flows, **given), 3, "value, marginal, slope")
        for name, output, part in zip(("value", "marginal", "slope"), outputs, answer):
            if output:
                view(output, count)[:] = _numbers(name, part, count)

    return CostFields(parameters=parameters,
                      create=Create(lambda setup, _: guard.run(create, setup)),
                      evaluate_links=EvaluateLinks(lambda _, *rest: guard.run(evaluate, *rest)))


def add_cost(handle: Handle, name: str, cost: AnyCost) -> None:
    fields = (_link_fields(cost, handle.guard) if isinstance(cost, LinkCost)
              else _vector_fields(cost, handle.guard))
    fields.version, fields.convex, fields.name = COST_VERSION, bool(cost.convex), encode(name)
    handle.kept.append(fields)
    handle.check(lib.cf_model_add_cost(handle.pointer, ctypes.byref(fields)))
