import pytest

from .. import format_1
from ..render.test_report import Report
from ..simulation.ship import KNOT
from ..support import AS_PUBLISHED, DEEP, ISO, PATE, codes, column, command, document, evaluated, one_line, read_csv


def audit_of(rows):
    items = ", ".join("{" + ", ".join(f"{key}: {value}" for key, value in row.items()) + "}" for row in rows)
    return document("audit", DEEP, "--set", f"reported=[{items}]")


def test_the_published_figures():
    result = document("audit", AS_PUBLISHED)
    figures = [result["reported"][f"current_{name}_kn"] for name in ("amplitude", "mean", "difference")]
    assert figures == pytest.approx([0.842, -0.378, 0.374], abs=0.0005)
    assert "Current: +0.374 ± 0.094 kn, outside our interval on runs 5, 7" in command("audit", AS_PUBLISHED).stdout
    speed, c_pv = 13.39 * KNOT, evaluated(AS_PUBLISHED)["required"]["c_pv"]
    assert result["runs"][4]["resistance_kilonewton"] == pytest.approx(0.79025 * c_pv * speed**2 * 1000)


def test_a_current_that_is_reported_outright_is_used(tmp_path):
    result = document("audit", ISO, "--csv", tmp_path, "--report", tmp_path / "report.html")
    assert result["runs"][0]["reported_current_kn"] == pytest.approx(-0.494 / KNOT)
    assert (result["reported"]["current_is_implied"], result["reported"]["propulsive_efficiency"]) == (False, None)
    assert len(read_csv(tmp_path / "runs.csv")) == 10
    assert Report(tmp_path / "report.html").tags.count("svg") == 4


def test_our_own_results_do_not_differ_and_a_flattered_power_does():
    rows = [
        {
            "speed_through_water": run["speed_through_water_kn"],
            "shaft_power": run["nominal_power_kw"],
            "shaft_speed": run["nominal_shaft_speed_rpm"],
        }
        for run in evaluated(format_1.DEEP)["runs"]
    ]
    assert "reported-differs" not in codes(audit_of(rows))
    rows[3]["shaft_power"] *= 0.97
    result = audit_of(rows)
    assert column(result, "speed_exceeds") == column(result, "power_exceeds") == [index == 3 for index in range(12)]
    assert result["runs"][3]["speed_difference_kn"] > 0.1
    assert not any(column(result, "current_exceeds"))


def test_a_table_of_two_speeds_gives_what_it_can():
    result = audit_of([{"run": 1, "speed_through_water": 12}, {"run": 2, "speed_through_water": 12}])
    assert result["reported"]["current_difference_kn"] is not None
    assert (result["reported"]["current_mean_kn"], result["reported"]["power_difference_kw"]) == (None, None)


def test_nothing_to_audit():
    assert "Add `reported" in one_line(command("audit", PATE, exit_code=2).stderr)
