"""A model: building, changing and running it."""
from __future__ import annotations

import copy
import ctypes
import logging
import math
import os
import tempfile
from typing import Any, Callable, Union

import pandas as pd

from ._bar import Bar
from ._calls import Error, Handle, Path, Progress, encode, pack
from ._costs import AnyCost, Cost, LinkCost, add_cost
from ._frames import TABLES, Columns, Source, as_frame, text_array
from ._graphs import as_node_link, is_graph
from ._library import lib
from ._matrices import Places, as_table, has_matrices, replacement
from ._result import Result

Watcher = Union[bool, Callable[[Progress], object], None]

# `skim` is here because a column that only a skim needs is otherwise not read.
_READING_OPTIONS = ("format", "demand", "data", "encoding", "skim")

# Past this many demands, listing the generated routes takes more memory than the solve.
_MOST_DEMANDS_WITH_ROUTES = 100_000


class Model:
    """Keywords that name a table give its rows, and the others are settings.

    A table is a data frame, or what makes one. `demands` may instead be a matrix, whose rows and
    columns are the `zones`, or a matrix for each class or busy hour. `cost` may be a `Cost`, a
    `LinkCost` or a function for a `Cost`, and `plugin` names shared objects that have more.

    Each table is an attribute, which gives a copy: `model.links`. The keywords of a run are the
    command's options, for that run alone. Its `progress` is True for a bar, or a function that
    takes a `Progress` and returns True to stop.
    """

    def __init__(self, *, plugin: Path | list[Path] | None = None, zones: object = None,
                 **contents: Any) -> None:
        self._handle = Handle()
        self._text_ids: set[str] = set()
        self._costs: dict[str, AnyCost] = {}
        self._options: dict[str, object] = {}
        calls = lib.cf_model_rows, lib.cf_model_column_name, lib.cf_model_values
        self._source = Source(self._handle, self._handle.pointer, calls, self._text_ids)
        paths = [plugin] if isinstance(plugin, (str, os.PathLike)) else plugin or []
        self._plugins = [os.path.abspath(path) for path in paths]
        for path in self._plugins:
            self._call(lib.cf_model_load_plugin, encode(path))
        self.set(**{key: value for key, value in contents.items() if key not in TABLES})
        self.add(zones=zones, **{key: value for key, value in contents.items() if key in TABLES})

    def _call(self, function: Any, *arguments: object) -> None:
        with self._handle.held():
            self._handle.call(function, self._handle.pointer, *arguments)

    def _rows(self, table: str) -> int:
        with self._handle.held():
            return self._source.rows(table)

    def _add_cost(self, name: str, cost: AnyCost) -> None:
        with self._handle.held():
            add_cost(self._handle, name, cost)
            self._costs[name] = cost

    def _give(self, function: Any, table: str, rows: object) -> None:
        if isinstance(rows, (str, os.PathLike)):
            raise Error(f"the {table} must be a table, not a path; chainflow.read() reads files")
        if is_graph(rows):
            raise Error(f"the {table} must be a table, not a graph; chainflow.read() takes graphs")
        frame = as_frame(table, rows)
        if function is lib.cf_model_set_rows and _is_shuffled(frame):
            raise Error(f"these {table} have no column 'id', and their index is not in order; "
                        "add the ids, or use sort_index() or reset_index(drop=True)")
        columns = Columns(table, frame)
        was_empty = {name for name in columns.text_ids if self._rows(name) == 0}
        self._call(function, encode(table), len(frame), columns.array, len(columns.array))
        self._text_ids |= was_empty

    def set(self, **settings: Any) -> Model:
        """Changes settings; None restores the default. Like the next three, it gives the model."""
        for key, value in settings.items():
            if key == "cost" and (callable(value) or isinstance(value, (Cost, LinkCost))):
                name = f"python{len(self._costs) or ''}"
                self._add_cost(name, Cost(value) if callable(value) else value)
                value = name
            elif is_graph(value):
                raise Error(f"'{key}' is taken as a setting; chainflow.read() takes graphs")
            elif getattr(value, "ndim", 0) > 1 or isinstance(value, pd.Series):
                raise Error(f"'{key}' is taken as a setting, which cannot be a table or column; "
                            f"Model() and add() take the tables {', '.join(TABLES)}")
            self._call(lib.cf_model_set_setting, encode(key),
                       None if value is None else encode(value))
        return self

    def _matrices(self, table: str, given: object,
                  zones: object) -> tuple[pd.DataFrame, list[object]] | None:
        """The table and the zones of demands that are matrices; None for any other."""
        if table != "demands":
            return None
        places = Places(self.nodes, self.table("zones"))
        if has_matrices(given, places):
            return as_table(given, zones, places, self._rows("classes") > 0)
        if zones is not None:
            raise Error("`zones` is for demands that are a matrix")
        return None

    def _mark_zones(self, nodes: list[object]) -> None:
        if nodes:
            self._give(lib.cf_model_set_rows, "nodes", {"id": nodes, "zone": True})

    def add(self, *, zones: object = None, **tables: Any) -> Model:
        """Adds rows to tables."""
        for table in _in_order(tables, zones):
            rows, marked = self._matrices(table, tables[table], zones) or (tables[table], [])
            self._give(lib.cf_model_add_rows, table, rows)
            self._mark_zones(marked)
        return self

    def update(self, *, zones: object = None, **tables: Any) -> Model:
        """Changes cells: in the rows that a column `id` names, or without one in every row. A
        matrix of `demands` takes the place of the amounts of its class or busy hour."""
        for table in _in_order(tables, zones):
            matrices = self._matrices(table, tables[table], zones)
            if matrices is None:
                self._give(lib.cf_model_set_rows, table, tables[table])
                continue
            changes, added = replacement(self.demands, matrices[0], tables[table],
                                         self.classes["id"].tolist(), self._rows("routes") > 0)
            self._give(lib.cf_model_add_rows, table, added)
            self._give(lib.cf_model_set_rows, table, changes)
            self._mark_zones(matrices[1])
        return self

    def remove(self, **ids: Any) -> Model:
        """Removes rows by id, with the routes, turns, terms and products that name them. Those
        four go by their numbers, from 1."""
        for table in reversed(_in_order(ids)):
            given = ids[table]
            if isinstance(given, pd.DataFrame):
                raise Error(f"give the ids of the {table} to remove, not a table")
            texts = text_array(given if pd.api.types.is_list_like(given) else [given])
            self._call(lib.cf_model_remove_rows, encode(table), texts, len(texts))
        return self

    def table(self, name: str) -> pd.DataFrame:
        """A copy of a table."""
        with self._handle.held():
            return self._source.frame(name)

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name not in TABLES:
            raise AttributeError(f"a chainflow.Model has no attribute '{name}'")
        return self.table(name)

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise AttributeError(f"'{name}' cannot be assigned; use set(), update() or add()")
        super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *TABLES]

    @property
    def settings(self) -> dict[str, str]:
        frame = self.table("settings")
        return dict(zip(frame["key"], frame["value"]))

    def __repr__(self) -> str:
        sizes = ", ".join(f"{rows} {table}" for table in TABLES if (rows := self._rows(table)))
        return f"<chainflow.Model: {sizes or 'empty'}>"

    def __getstate__(self) -> tuple[Any, ...]:
        with self._handle.held():
            packed = pack(lib.cf_model_pack, self._handle.pointer)
            return packed, self._plugins, dict(self._costs), {*self._text_ids}, dict(self._options)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        packed, plugins, costs, text_ids, options = state
        Model.__init__(self, plugin=plugins)
        for name, cost in costs.items():
            self._add_cost(name, cost)
        self._text_ids |= text_ids
        self._options = options
        self._call(lib.cf_model_unpack, packed, len(packed), None)

    def copy(self) -> Model:
        """A model of its own, to change or to run on another thread."""
        return copy.copy(self)

    def write(self, path: Path, **options: Any) -> None:
        """Writes the model as a .cfm, .lp or .mps file, or its demands as an .omx file."""
        with self._handle.held(), self._handle.options(options, self._options):
            self._handle.call(lib.cf_model_write, self._handle.pointer, encode(path))

    def _run(self, function: Any, *arguments: object, progress: Watcher = None,
             **options: Any) -> Result:
        handle = self._handle
        with handle.held(), handle.options(options, self._options):
            watcher = progress if callable(progress) else None
            bar = Bar(float(options.get("gap") or 1e-6)) if progress and not watcher else None
            status = None
            try:
                pointer = handle.produce(function, *arguments, progress=bar or watcher)
                result = Result(handle, pointer, self._text_ids)
                status = result.status
                return result
            finally:
                if bar is not None:
                    bar.close(status in ("optimal", "stationary", "feasible", "done"))

    def check(self, **options: Any) -> Result:
        """Validates the model. The summary has its sizes."""
        return self._run(lib.cf_check, **options)

    def solve(self, *, warm_start: Result | Path | None = None, progress: Watcher = None,
              **options: Any) -> Result:
        """Minimises the cost, or under the setting `maximise` maximises it. `warm_start` is an
        earlier result of any model, or its folder."""
        demands = self._rows("demands") or self._rows("nodes") ** 2  # at most, by demand_model
        options.setdefault("write_routes", demands <= _MOST_DEMANDS_WITH_ROUTES)
        if not isinstance(warm_start, Result):
            return self._run(lib.cf_solve_from, None, progress=progress, warm_start=warm_start,
                             **options)
        # Another thread may be using another model, so the run gets a copy of that one's result.
        earlier = warm_start if warm_start._handle is self._handle else copy.copy(warm_start)
        return self._run(lib.cf_solve_from, earlier._pointer, progress=progress, **options)

    def skim(self, *names: str, progress: Watcher = None, **options: Any) -> Result:
        """Skims the empty network: `model.skim("time", "length")`."""
        if names:
            options["skim"] = names
        return self._run(lib.cf_skim, progress=progress, **options)

    def verify(self, folder: Path, **options: Any) -> Result:
        """Recomputes a written result, and raises `Error` if its files are not borne out."""
        return self._run(lib.cf_verify, encode(folder), **options)

    def diff(self, base: Result | Path, other: Result | Path, **options: Any) -> Result:
        """The change on each link between two results, or their folders. The report maps it."""
        with tempfile.TemporaryDirectory() as scratch:
            def folder_of(run: Result | Path, name: str) -> bytes:
                if not isinstance(run, Result):
                    return encode(run)
                folder = os.path.join(scratch, name)
                run.write(folder)
                return encode(folder)

            return self._run(lib.cf_diff, folder_of(base, "base"), folder_of(other, "other"),
                             **options)

    def design(self, *, progress: Watcher = None, **options: Any) -> Result:
        """Finds whole circuits for a telephone network."""
        return self._run(lib.cf_design, progress=progress, **options)

    def _measure(self, function: Any, circuits: Any, **options: Any) -> Result:
        if circuits is None or isinstance(circuits, (str, os.PathLike)):
            return self._run(function, None if circuits is None else encode(circuits), **options)
        model = self.copy()
        links = circuits.links if isinstance(circuits, Result) else as_frame("links", circuits)
        if "circuits" not in links:
            raise Error("the table of circuits has no column 'circuits'")
        model.update(links=links.filter(["id", "from", "to", "circuits", "reserve"]))
        if isinstance(circuits, Result) and circuits.summary.get("routes") == "chosen":
            model.remove(routes=range(1, model._rows("routes") + 1)).set(alternates=None)
            model.add(routes=circuits.routes[["demand", "links"]])
        elif links.attrs.get("routes") == "chosen":
            logging.getLogger("chainflow").warning(
                "these circuits are for the routes that their design chose, but calls will try all "
                "the model's; give the design itself, and not its links")
        return model._run(function, None, **options)

    def evaluate(self, circuits: Result | pd.DataFrame | Path | None = None, *,
                 progress: Watcher = None, **options: Any) -> Result:
        """Each demand's loss, by an analytic model and a brief simulation. `circuits` is a design,
        a table or file with the columns id, circuits and optionally reserve, or None for the
        links' own."""
        return self._measure(lib.cf_evaluate, circuits, progress=progress, **options)

    def simulate(self, circuits: Result | pd.DataFrame | Path | None = None, *,
                 progress: Watcher = None, **options: Any) -> Result:
        """The same by simulating calls."""
        return self._measure(lib.cf_simulate, circuits, progress=progress, **options)


def _is_shuffled(frame: pd.DataFrame) -> bool:
    """Rows without ids go by position, where pandas would go by the index."""
    return "id" not in (str(name).strip().lower() for name in frame.columns) and (
        frame.index.dtype.kind in "iu" and not frame.index.is_monotonic_increasing)


def _in_order(tables: dict[str, Any], zones: object = None) -> list[str]:
    if zones is not None and tables.get("demands") is None:
        raise Error("`zones` is for demands that are a matrix")
    for name in tables:
        if name not in TABLES:
            raise Error(f"unknown table '{name}'; it must be one of {', '.join(TABLES)}")
    return [name for name in TABLES if tables.get(name) is not None]


def read(path: Path | Any, *, plugin: Path | list[Path] | None = None, **keywords: Any) -> Model:
    """Reads a model in any supported format, or a NetworkX graph. The keywords are settings, and
    the options `format`, `demand`, `data`, `encoding` and `skim`."""
    model = Model(plugin=plugin)
    for key in _READING_OPTIONS:
        if (value := keywords.pop(key, None)) is not None:
            model._call(lib.cf_model_set_option, encode(key), encode(value))
            model._options[key] = value
    model.set(**keywords)
    if not is_graph(path):
        model._call(lib.cf_model_read, encode(path))
        return model
    graph: Any = path
    model._call(lib.cf_model_read_text, b"graph", as_node_link(graph))
    if any(isinstance(node, str) for node, _ in graph.nodes(data=True)):
        model._text_ids.add("nodes")
    return model


def erlang(*, traffic: float | None = None, circuits: float | None = None,
           loss: float | None = None, peakedness: float = 1,
           carried: float | None = None, sources: int | None = None,
           retry: float | None = None) -> Result:
    """Erlang's loss formula: give two of traffic, circuits and loss, and the summary has all three.
    `carried` may take the place of `traffic`. `sources` is the number of callers, for Engset's
    formula, and `retry` the chance that a blocked call tries again."""
    if carried is not None and traffic is not None:
        raise Error("give the traffic as offered or as carried, not both")
    function, amount = (lib.cf_erlang, traffic) if carried is None else (
        lib.cf_erlang_carried, carried)
    return Model()._run(function, *(ctypes.c_double(math.nan if value is None else value)
                                    for value in (amount, circuits, loss, peakedness)),
                        sources=sources, retry=retry)


def traffic(records: Path, *, sites: Path | pd.DataFrame, csv_columns: str | None = None,
            **options: Any) -> Result:
    """Turns a file of call records into busy-hour `demands`, and the `profile` of the day. `sites`
    has the columns prefix, which must be text, and node. The other keywords are the command's."""
    model = Model(csv_columns=csv_columns)
    if not isinstance(sites, pd.DataFrame):
        return model._run(lib.cf_traffic, encode(records), sites=sites, **options)
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "sites")
        sites.to_csv(path, index=False)
        return model._run(lib.cf_traffic, encode(records), sites=path, **options)
