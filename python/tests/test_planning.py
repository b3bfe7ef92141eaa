"""Call records, mixed calls and failures."""
import pickle

import pandas as pd
import pytest

import chainflow
from conftest import MODELS


def test_call_records_give_the_traffic_that_pandas_finds():
    path = MODELS / "company-calls.csv.gz"
    sites = pd.DataFrame({"prefix": ["020", "0113", "*"], "node": ["London", "Leeds", "Public"]})
    measured = pickle.loads(pickle.dumps(chainflow.traffic(path, sites=sites)))
    calls = pd.read_csv(path, dtype={"src": str, "dst": str}, parse_dates=["calldate"])
    calls = calls[calls["src"].str.startswith("020") & calls["dst"].str.startswith("077")]
    start = (calls["calldate"] - calls["calldate"].dt.normalize()).dt.total_seconds()
    busy = pd.Timedelta(measured.summary["busy_hour"] + ":00").total_seconds()
    seconds = (start + calls["duration"]).clip(busy, busy + 3600) - start.clip(busy, busy + 3600)
    amounts = measured.demands.set_index(["from", "to"])["amount"]
    assert amounts["London", "Public"] == pytest.approx(seconds.sum() / (4 * 3600))
    assert len(measured.profile) == 96 and 'id="day"' in measured.report()


def test_failures_and_kinds_of_call_are_tables():
    model = chainflow.Model(
        cost="overflow", loss=0.01, alternates=1,
        links={"id": [1, 2], "from": "A", "to": "B", "cost": [1, 2], "installed": [4, 0]},
        demands={"from": ["A"], "to": "B", "amount": 5, "bandwidth": 2},
        failures={"id": ["first"], "links": [[1]], "loss": 0.02})
    design = model.copy().design()
    needed = chainflow.erlang(traffic=5, loss=0.02).summary["whole_circuits"]
    assert design.links["circuits"].tolist() == [4, 2 * needed]
    assert design.links["added"].tolist() == [0, 2 * needed]
    assert design.failures["worst_demand"].tolist() == ["A-B"]
    assert model.evaluate(design).failures["worst_loss"][0] == pytest.approx(0.0184, rel=0.1)
    with pytest.raises(chainflow.Error, match="failure 'first'"):
        model.remove(links=1)


def test_few_callers_and_retries():
    few = chainflow.erlang(traffic=2, circuits=2, sources=4)
    again = chainflow.erlang(traffic=0.75, circuits=1, retry=0.5)
    assert (few.summary["loss"], again.summary["loss"]) == pytest.approx((3 / 11, 0.5))
