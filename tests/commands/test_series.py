"""`batch --series`, `batch --report`, and the same from Python."""

import json
import math
import pickle

import numpy as np
import openpyxl
import pytest

import trialeval
from trialeval.analysis.comparison.sisters import Measured, Pooled, SisterSeries, interval_test
from trialeval.analysis.evaluation import evaluate_for_parties
from trialeval.commands.batch.archive import Collected, archive_page
from trialeval.commands.batch.rows import entry_of
from trialeval.render.report.html import report_html

from ..ballast import BALLAST, KEYS, POWER, SPEED, runs, trial_text
from ..support import PATE, command, document, evaluated, one_line, read_csv


def figures(values, own=0.1, shared=0.0):
    return [Measured(value, one, shared, 0.0) for value, one in np.broadcast(values, own)]


def test_a_noisy_day_counts_for_less_and_a_shared_error_does_not_shrink():
    pooled = Pooled(figures([14.0, 14.1], own=[0.1, 0.2], shared=0.05))
    assert pooled.value == pytest.approx(14.02)
    assert pooled.mean.radius == pytest.approx(1.96 * math.sqrt(0.008 + 0.0025), rel=1e-4)
    assert Pooled(figures([14.0] * 400, shared=0.05)).mean.radius == pytest.approx(0.098, abs=0.001)


def test_more_scatter_than_foretold_widens_the_mean():
    pooled = Pooled(figures([13.7, 14.0, 14.3]))
    assert (pooled.scatter, pooled.expected_scatter) == pytest.approx((0.3, 0.1))
    assert pooled.mean.radius == pytest.approx(1.96 * 0.3 / math.sqrt(3), rel=1e-4)


def test_a_sound_ship_stands_out_in_one_series_of_twenty():
    random = np.random.default_rng(0)
    own = [0.05, 0.1, 0.1, 0.1, 0.2]
    found = [bool(Pooled(figures(random.normal(14, own), own)).standing_out) for _ in range(2000)]
    assert np.mean(found) == pytest.approx(0.05, abs=0.015)
    assert Pooled(figures([14, 13.2, 14, 14.7, 14, 14])).standing_out == [1, 3]


@pytest.mark.parametrize("factor", [1, 2])
def test_the_archive_tells_whether_the_intervals_hold(factor):
    random = np.random.default_rng(1)
    ship = entry_of(str(BALLAST), (), False, False).ship
    series = [
        SisterSeries("", [ship._replace(speed=one) for one in figures(random.normal(14, 0.1 * factor, 5))])
        for _ in range(50)
    ]
    test = interval_test(series)
    assert (test.series, test.ships) == (50, 250)
    assert 0.85 * factor < test.lowest < factor < test.highest < 1.2 * factor


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    """Four sisters, of which the last is 0.6 kn slow; another ship; a copy of the first; and a broken file."""
    folder = tmp_path_factory.mktemp("archive")
    for number, change in enumerate((0.0, 0.04, -0.03, -0.6), 1):
        ship = KEYS["ship"] | {"name": f"<b>Sister</b> {number}", "hull_number": f"10{number}"}
        text = trial_text(ship=ship, date=f"202{number}-02-12", runs=runs(SPEED + change, POWER + number - 1))
        (folder / f"s{number}.yaml").write_text(text, encoding="utf-8")
    (folder / "t1_again.yaml").write_bytes((folder / "s1.yaml").read_bytes())
    (folder / "other.yaml").write_bytes(PATE.with_name("simulated_six_runs.yaml").read_bytes())
    (folder / "broken.yaml").write_text("ship: {}")
    return folder


@pytest.fixture(scope="module")
def from_python(archive):
    return trialeval.evaluate_all(archive)


def test_a_row_for_each_series(archive, from_python):
    (row,) = map(json.loads, command("batch", archive, "--series", "--jsonl", exit_code=1).stdout.splitlines())
    assert [row] == from_python.series
    assert (row["ships"], row["standing_out"], row["left_out"]) == (4, ["s4"], ["t1_again"])
    own = [one for one in from_python.trials if one["id"] in row["ids"]]
    assert row["speed_kn"] == pytest.approx(np.mean([one["deciding_speed_kn"] for one in own]), abs=0.03)
    assert row["cp"] == pytest.approx(np.mean([one["cp"] for one in own]), abs=0.015)
    assert own[0]["deciding_speed_kn"] == pytest.approx(evaluated(BALLAST)["contract"]["speed_kn"])
    assert (own[0]["hull_number"], own[0]["draught_m"], own[0]["trial_draught_m"]) == ("101", 11, 7.2)


def test_compare_has_the_same_rule_and_no_second_one(archive):
    paths = sorted(archive.glob("s?.yaml"))
    assert document("compare", *paths)["series"]["standing_out"] == ["s4"]
    output = one_line(command("compare", *paths[:3], "--together", "--as=sisters").stdout)
    assert "No ship stands out" in output and "significant" not in output and "draught of 11.0 m" in output


def test_a_design_is_one_series_for_each_power(archive, tmp_path):
    other = tmp_path / "derated.yaml"
    other.write_text(trial_text(contract=KEYS["contract"] | {"power": "75 %"}), encoding="utf-8")
    command(
        "batch",
        archive / "s2.yaml",
        archive / "s3.yaml",
        other,
        "--set=ship.design=K82",
        "--series",
        "--csv",
        tmp_path / "s.csv",
    )
    rows = read_csv(tmp_path / "s.csv")
    assert [(row["series"], row["ships"]) for row in rows] == [
        ("K82, 6586 kW, 11.0 m", "2"),
        ("K82, 5811 kW, 11.0 m", "1"),
    ]


def test_the_report_and_the_workbook(archive, tmp_path):
    flags = "--series", "--report", tmp_path / "a.html", "--xlsx", tmp_path / "a.xlsx"
    assert "too few ships" not in command("batch", archive, *flags, exit_code=1).stdout  # the slow one shows
    html = (tmp_path / "a.html").read_text("utf-8")
    for words in (
        "&lt;b&gt;Sister&lt;/b&gt; 4",
        "2024-02-12",
        "USD",
        "broken.yaml",
        "over the years",
        "In 1 series with 4",
    ):
        assert words in html
    assert "<b>Sister" not in html
    assert openpyxl.load_workbook(tmp_path / "a.xlsx").sheetnames == ["series", "answers", "trials"]


def test_the_report_of_2000_trials_is_small(archive):
    entry = entry_of(str(archive / "s1.yaml"), (), False, False)
    collected = Collected()
    for number in range(2000):
        identity = {"name": f"Ship {number}", "design": f"Design {number // 100}"}
        collected.add(entry._replace(ship=entry.ship._replace(identity=identity, runs=str(number))))
    page = archive_page(collected)
    html = report_html(page, page.appendix(), "")
    assert len(html.encode()) < 4e6 and "Ship 1999" in html


def test_named_results_are_those_of_the_json_and_survive_a_pickle():
    trial = trialeval.load(BALLAST)
    assert repr(trial) == "<Trial simulated_ballast Simulated Carrier: 10 runs, 10 in use>"
    whole = trialeval.evaluate(trial).to_dict()
    found = pickle.loads(pickle.dumps(trialeval.evaluate(trial)))
    assert (found.runs, found.correlation) == (whole["runs"], whole["correlation"])
    assert found.settlement == whole["contract"]["settlement"]
    assert found.corrections == whole["trial_condition"]["steps"] + whole["contract"]["steps"]
    assert "14.32 ± 0.21 kn" in found._repr_html_()
    assert found.figure("speed_power").axes[0].get_xlabel() == "speed through water [kn]"
    with pytest.raises(trialeval.InputError, match="speed_power"):
        found.figure("speed")


@pytest.mark.parametrize("name", ["simulated_logged_trial", "simulated_trim_light", "iso_15016_example"])
def test_any_trial_can_be_pickled(name):
    found = trialeval.evaluate(PATE.with_name(f"{name}.yaml"))
    assert pickle.loads(pickle.dumps(found)).curve(15) == found.curve(15)


@pytest.mark.parametrize("guaranteed", [14.1, 14.54, 14.72, 14.78])
@pytest.mark.parametrize("zero", [2, 25])
def test_an_archives_quick_check_of_the_choices_warns_as_the_whole_one_does(guaranteed, zero):
    overrides = {
        "contract.speed": guaranteed,
        "instruments.torque_zero": {"before": zero, "after": zero},
        "ship.transverse_area": 40 * zero + 500,
    }
    trial = trialeval.load(BALLAST, overrides=overrides)
    quick, whole = (evaluate_for_parties(trial, is_in_bulk=is_in_bulk) for is_in_bulk in (True, False))
    assert quick.findings == whole.findings
