"""Frames and matrices in and out."""
import logging

import numpy as np
import pandas as pd
import pytest
from conftest import MODELS
from pandas.testing import assert_frame_equal

import chainflow


def test_integer_ids_come_back_for_a_merge(roads, links):
    result = roads.solve(gap=1e-12)
    assert (result.status, result.objective) == ("optimal", pytest.approx(204))
    merged = links.merge(result.links, on=["id", "from", "to"])
    assert merged["flow"].tolist() == pytest.approx([6, 14, 14])
    assert result.demands[["id", "from", "marginal_cost"]].values.tolist() == [
        ["10-30", 10, pytest.approx(16)]]
    assert dict(zip(result.routes["links"], result.routes["flow"])) == pytest.approx(
        {"7": 6, f"5|{2**60 + 1}": 14})


@pytest.mark.parametrize("ids", [["7", "5", "1"], ["07", "12.0", "=é,\"x"]])
def test_text_ids_stay_text(links, ids):
    links = links.assign(id=ids).astype({"from": str, "to": "string"})
    model = chainflow.Model(links=links.set_index("id"), cost="quadratic",
                            demands=[{"from": 10.0, "to": 30, "amount": 20}])
    assert model.solve().links[["id", "from"]].values.tolist() == links[
        ["id", "from"]].values.tolist()


@pytest.mark.parametrize("name", ["city_net.tntp", "triangle.cfm", "town.cfm", "blend.lp"])
def test_a_model_made_of_anothers_frames_is_the_same(name):
    model = chainflow.read(MODELS / name)
    tables = {table: model.table(table) for table in (
        "nodes", "links", "demands", "routes", "blocks", "variables", "constraints", "terms")}
    settings = {key: value for key, value in model.settings.items() if key not in tables}
    rebuilt = chainflow.Model(**tables, **settings)
    assert rebuilt.solve().objective == model.solve().objective
    for table, frame in tables.items():
        assert_frame_equal(rebuilt.table(table), frame)


def test_frames_are_the_result_files(city):
    result = city.solve(select_link=[3, 4], write_demands=True)
    result.write("out")
    assert len(result.tables) == 6
    for table in result.tables:
        written = pd.read_csv(f"out/{table}.csv", float_precision="round_trip",
                              dtype={"links": str})
        assert_frame_equal(result.table(table), written, check_dtype=False, check_exact=True)
    assert city.verify("out").status == "done"
    with pytest.raises(chainflow.Error) as caught:
        city.set(demand_scale=2).verify("out")
    assert caught.value.code == "mismatch"


def test_other_kinds_of_column(links):
    links["limit"] = pd.array([None, 4, None], dtype="Int64")
    links["two_way"] = [None, True, False]
    links["linear"] = links["linear"].astype("category")
    links["allowed"] = None
    model = chainflow.Model(links=links[::-1], cost="quadratic",
                            demands={"from": [10], "to": [30], "amount": np.float32([20])})
    assert model.solve(gap=1e-10).links["flow"].tolist() == pytest.approx([4, 4, 16])


def test_matrices_of_demands(links):
    cells = np.array([[0, 0, 20], [0, np.nan, 0], [0, 0, 0]])
    labelled = pd.DataFrame(cells, index=[10, 20, 30], columns=["10", "20", "30"])
    nodes = {"id": [30, 10, 20], "zone": True}
    for given in ({"demands": cells, "zones": [10, 20, 30]}, {"demands": labelled},
                  {"demands": cells.tolist(), "nodes": nodes}):
        result = chainflow.Model(links=links, cost="quadratic", **given).solve(
            gap=1e-12, skim="cost")
        assert result.zones.tolist() == [10, 20, 30]
        assert result.skims["cost"] == pytest.approx(
            np.array([[0, 8, 16], [np.inf, 0, 8], [np.inf, np.inf, 0]]))


@pytest.mark.parametrize("given, cause", [
    ({"demands": np.ones((2, 2))}, "could start at node 0 or 1"),
    ({"demands": np.ones((2, 3)), "zones": [0, 1]}, r"shape \(2, 3\)"),
    ({"demands": np.full((2, 2), np.nan), "zones": [0, 1]}, "NaN from '0' to '1'"),
    ({"demands": np.ones((2, 2)), "zones": [0, 0]}, "twice"),
    ({"demands": np.ones((2, 2)), "zones": [0, 9]}, "no node '9'"),
    ({"demands": {"from": [0, 0], "to": [1, None], "amount": 1}}, "row 2 of 2: a node id is empty"),
    ({"demands": {"from": [0], "to": [1], "amount": "1,5"}}, "must hold numbers"),
    ({"demands": {"from": [0], "to": ["1\0"], "amount": 1}}, "NUL"),
    ({"demands": pd.DataFrame({"von": [0], "nach": [1], "n": [1]})}, "'from'.*taken as a list"),
    ({"demands": pd.DataFrame({"1": [0], "7": [1]})}, "taken as a matrix.*no node '7'"),
    ({"demand": pd.DataFrame({"from": [0]})}, "taken as a setting"),
    ({"demands": "trips.csv"}, "not a path"),
])
def test_bad_tables_are_refused(given, cause):
    with pytest.raises(chainflow.Error, match=cause):
        chainflow.Model(links={"from": [0, 1], "to": [1, 2]}, **given)


@pytest.mark.parametrize("headings", ["origin destination trips", "o d trips", "Origin Dest Volume",
                                      "o_zone_id d_zone_id volume", "source target value"])
def test_a_list_under_other_headings_is_no_matrix(links, headings):
    trips = pd.DataFrame([[10, 30, 15], [10, 30, 5], [20, 30, 0]], columns=headings.split())
    model = chainflow.Model(links=links, demands=trips, cost="quadratic")
    assert model.solve(gap=1e-12).objective == pytest.approx(204)


def test_a_frame_of_links_means_what_its_file_does():
    links = pd.DataFrame({"link_id": [2**60 + 1, 2], "from_node_id": 1, "to_node_id": 2,
                          "vdf_fftt": [10, 15], "capacity": [50, 100], "lanes": [2, None],
                          "bpr_alpha": 1, "bpr_beta": 2})
    result = chainflow.Model(links=links, demands={"from": 1, "to": 2, "amount": 150},
                             cost="bpr").solve(gap=1e-12)
    assert dict(zip(result.links["id"], result.links["flow"])) == pytest.approx(
        {2**60 + 1: 450 - 250 * 2**0.5, 2: 250 * 2**0.5 - 300})


@pytest.mark.parametrize("kind", [">i4", ">i8", ">u2", ">f8"])
def test_big_endian_numbers(kind):
    def big(*cells):
        return np.array(cells, dtype=kind)

    links = {"id": big(1, 2, 3), "from": big(10, 10, 20), "to": big(30, 20, 30),
             "linear": big(10, 1, 1), "quadratic": np.array([1, 0.5, 0.5], ">f4")}
    cells, zones = big([0, 20], [0, 0]), big(10, 30)
    for given in ({"demands": cells, "zones": zones},
                  {"demands": pd.DataFrame(cells, index=zones, columns=zones)},
                  {"demands": pd.DataFrame({"o": big(10), "d": big(30), "trips": big(20)})}):
        for table in (links, pd.DataFrame(links), pd.DataFrame(links, index=big(1, 2, 3))):
            model = chainflow.Model(links=table, cost="quadratic", **given)
            assert model.solve(gap=1e-12).objective == pytest.approx(204)
    assert model.remove(links=big(1)).links["id"].tolist() == [2, 3]


def test_a_matrix_takes_the_place_of_the_trips(links):
    model = chainflow.Model(links=links, cost="quadratic", demands={
        "id": ["far", "near"], "from": 10, "to": [30, 20], "amount": [1, 2], "max_links": [2, 1]})
    model.update(demands=np.array([[0, 0, 20], [0, 0, 3], [0, 0, 0]]), zones=[10, 20, 30])
    assert model.demands.fillna(-1).values.tolist() == [
        ["far", 10, 30, 20, 2], ["near", 10, 20, 0, 1], ["20-30", 20, 30, 3, -1]]
    before = model.demands
    for given, cause in ((np.ones((2, 2)), "no node '9'"), ({"am": np.eye(2) * 0}, "one matrix")):
        with pytest.raises(chainflow.Error, match=cause):
            model.update(demands=given, zones=[10, 9])
    assert_frame_equal(model.demands, before)
    model.add(demands={"from": 10, "to": 30, "amount": 1})
    with pytest.raises(chainflow.Error, match="several demands from '10' to '30'"):
        model.update(demands=[[0, 1], [0, 0]], zones=[10, 30])


def test_a_matrix_leaves_other_classes_and_hours(links):
    there, back = np.array([[0, 5], [0, 0]]), np.array([[0, 0], [7, 0]])
    model = chainflow.Model(links=links, classes={"id": ["car", "Truck"]}, zones=[10, 30],
                            demands={"car": there, "Truck": there})
    model.update(demands={"truck": back}).update(demands=2 * there)
    assert model.demands[["from", "amount"]].values.tolist() == [[10, 10], [10, 0], [30, 7]]
    with pytest.raises(chainflow.Error, match="no class 'bus'"):
        model.update(demands={"bus": back})
    model = chainflow.Model(links=links, demands={"am": there, "pm": there}, zones=[10, 30])
    model.update(demands={"pm": back})
    assert model.demands[["amount:am", "amount:pm"]].values.tolist() == [[5, 0], [0, 7]]


def test_a_matrix_names_zones_as_skims_do(tmp_path, caplog):
    (tmp_path / "node.csv").write_text("node_id,zone_id\n1,2\n2,1\n3,\n")
    (tmp_path / "link.csv").write_text("from_node_id,to_node_id,vdf_fftt,capacity,vdf_alpha\n"
                                       "1,2,3,9,0\n2,1,5,9,0\n")
    (tmp_path / "demand.csv").write_text("o_zone_id,d_zone_id,volume\n2,1,1\n2,1,1\n")
    model = chainflow.read(tmp_path)
    assert model.table("zones").values.tolist() == [[2, 1], [1, 2]]
    assert model.update(demands=[[0, 10], [0, 0]]).solve().objective == pytest.approx(50)
    assert not caplog.records
    labelled = pd.DataFrame([[4]], index=[2], columns=[1])
    assert model.update(demands=labelled).solve().objective == pytest.approx(12)
    assert "taken as zones" in caplog.text


def test_classes_turns_and_skims():
    links = {"id": ["a", "b", "c"], "from": [1, 2, 1], "to": [2, 3, 3], "time": [1, 1, 2.2],
             "allowed": [None, None, ["car"]], "fuel": [1, 2, 7]}
    trips = np.zeros((3, 3))
    trips[0, 2] = 10
    model = chainflow.Model(
        cost="bpr", capacity=1, alpha=0, links=links, demands={"car": trips, "truck": 2 * trips},
        classes={"id": ["car", "truck"], "pce": [1, 2.5]},
        turns={"from_link": "a", "to_link": "b", "penalty": 0.5})
    result = model.solve(skim=["time", "fuel"])
    assert result.links["flow"].tolist() == [50, 50, 10]
    assert result.turns["flow:truck"].tolist() == [20]
    assert {name: skim[0, 2] for name, skim in result.skims.items()} == {
        "time:car": 2.2, "time:truck": 2.5, "fuel:car": 7, "fuel:truck": 3}
    assert model.remove(turns=1).skim("time").skims["time:car"][0, 2] == 2


def test_changes_leave_earlier_results_alone(roads):
    first = roads.solve(gap=1e-12)
    roads.update(links=roads.links.assign(linear=[2, 1, 1]))
    assert roads.solve(gap=1e-12).links["flow"][0] == pytest.approx(10)
    second = roads.remove(links=7).solve(warm_start=first)
    assert second.links["flow"].tolist() == [20, 20]
    del roads
    assert first.links["id"].tolist() == [7, 5, 2**60 + 1]


def test_mistakes_are_named(roads, caplog):
    with pytest.raises(chainflow.Error, match="did you mean 'linear'"):
        roads.update(links={"id": 7, "linaer": 1})
    with pytest.raises(chainflow.Error, match="did you mean 'gap'"):
        roads.solve(gapp=1)
    with pytest.raises(AttributeError, match="update"):
        roads.links = None
    with pytest.raises(AttributeError, match="write_routes"):
        roads.solve(write_routes=False).routes
    with pytest.raises(chainflow.Error, match="absent.cfm"):
        chainflow.read("absent.cfm")
    roads.add(links={"from": 10, "to": 30, "quadratc": 1})
    assert caplog.record_tuples[-1][:2] == ("chainflow", logging.WARNING)
    assert "did you mean 'quadratic'" in caplog.text


def test_an_infeasible_model_is_a_result(roads):
    result = roads.set(limit=1).solve()
    assert result.status == "infeasible" and np.isnan(result.objective)
    assert not hasattr(result, "links")
    assert "infeasible" in result.report()


def test_an_empty_list_allows_no_class(links):
    model = chainflow.Model(links=links.assign(allowed=[[], ["car"], None]), cost="quadratic",
                            classes={"id": ["car"]},
                            demands={"class": "car", "from": 10, "to": 30, "amount": 20})
    assert model.solve().links["flow"].tolist() == [0, 20, 20]


def test_what_pandas_and_numpy_would_read_otherwise_is_refused(roads, links):
    with pytest.raises(chainflow.Error, match="index is not in order"):
        roads.update(links=links.sort_values("linear")[["linear"]])
    with pytest.raises(chainflow.Error, match="masked"):
        roads.add(demands=np.ma.masked_greater([[0, 5], [9, 0]], 6), zones=[10, 30])
    with pytest.raises(chainflow.Error, match="must be one table"):
        roads.add(demands={"car": roads.demands, "truck": roads.demands})
