"""The screen of `run`, and the names by which it calls runs and speeds."""

import re

import pytest

from tests.support import PATE, PATE_TEXT, SAMPLES, codes, command, document, finding, one_line

BALLAST = SAMPLES / "simulated_ballast.yaml"
RUNS = """\
format: 3
ship: {propeller_diameter: 6.8 m, length: 200 m, beam: 32 m}
contract: {power: 6500 kW, speed: 14 kn, water_depth: deep}
trial: {water_depth: 30 m, draught_aft: 8 m, draught_fore: 7 m}
sea: {height: 0 m}
runs: |
  Run No., time, heading, SOG [kn], rpm, shaft power [kW], wind_speed [m/s], wind_angle, Remarks, Observer
  1-1, 08:00, 70,  11.802, 75.538, 4412.5, 12.72, 6.5,   ,  A
  1-2, 08:47, 250, 13.336, 75.538, 4232.1, 1.14,  -87.2, ,  A
  2-1, 09:38, 70,  13.316, 83.025, 5885.7, 13.75, 4.6,   tug <b>ahead</b>, A
  2-2, 10:24, 250, 13.965, 83.025, {power}, 1.28,  -85.7, meter reset [bold], A
  3-1, 11:14, 70,  14.795, 89.251, 7353.6, 14.76, 2.1,   ,  A
  3-2, 12:02, 250, 14.337, 89.251, 7124.7, 1.28,  -65.2, ,  A
  4-1, 12:44, 70,  15.870, 94.328, 8728.5, 15.63, 5.1,   ,  A
  4-2, 13:32, 250, 14.816, 94.328, 8484.6, 1.42,  -56.8, rudder 8 deg, A
  Mean, , , 14.03, 85.5, 6475, , , ,
"""
SOUND = RUNS.replace("{power}", "5679.5")
FAULTY = RUNS.replace("{power}", "6679.5")


def rows_of_runs(screen):
    table = screen.split("─\n")[1].split("Residual summary")[0]
    return [row.split() for row in table.splitlines()]


def test_every_run_is_shown_with_its_two_residuals_and_their_summary():
    screen = command("run", PATE).stdout
    result = document("run", PATE)
    rows = rows_of_runs(screen)
    assert [row[0] for row in rows] == ["*1", "*2", *map(str, range(3, 13))]
    for row, run in zip(rows, result["runs"]):
        assert [float(cell) for cell in row[7:9]] == [
            round(run[f"{law}_residual_kw"]) for law in ("supplied", "required")
        ]
    for law in result["residual_summary"][:2]:
        words = (
            f"{law['solve']}: typically {law['typical_residual_kw']:.0f} kW, at most {law['largest_residual_kw']:.0f}"
        )
        assert words in one_line(screen)


def test_a_clean_trial_takes_60_lines_and_ends_with_the_answer():
    lines = command("run", BALLAST).stdout.splitlines()
    assert len(lines) <= 60 and lines[-1] == "No warnings."
    assert any(line.startswith("Speed at 6586 kW") for line in lines[-12:])
    assert not any(line.startswith("Method") for line in lines[-12:])


def test_another_method_is_shown_only_with_another_verdict_or_in_full():
    staged = document("run", BALLAST)["fits"]["staged"]["contract_speed_kn"]
    assert "staged fit" not in command("run", BALLAST).stdout
    assert re.search(rf"staged fit, which is not agreed +{staged:.2f} ±", command("run", BALLAST, "--full").stdout)
    screen = one_line(command("run", BALLAST, "--set", "contract.speed=14.05 kn").stdout)
    assert re.search(rf"gives {staged:.2f} ± \S+ kn at the contract's conditions: undecided", screen)


def test_a_choice_that_is_worth_nothing_needs_full():
    assert "model_tests.radius" not in command("run", BALLAST).stdout
    assert "model_tests.radius" in command("run", BALLAST, "--full").stdout


def test_rows_and_columns_that_are_not_needed_are_counted(write):
    screen = command("run", write(SOUND)).stdout
    assert "Not needed, and not read: 1 column and 1 row." in screen and "Observer" not in screen
    assert "Observer" in command("run", write(SOUND), "--full").stdout


def test_unread_wind_is_a_warning_under_a_header_that_could_be_a_remarks(write):
    text = SOUND.replace("wind_speed [m/s], wind_angle", "Wind observation A, Other")
    findings = document("run", write(text))["findings"]
    (unread,) = [one for one in findings if (one["code"], one["severity"]) == ("unused-columns", "warning")]
    assert "Wind observation A" in unread["message"]


def test_a_suspect_run_has_its_label_its_remark_and_a_speed_at_the_contracts_conditions(write):
    path = write(FAULTY)
    result = document("run", path)
    outlier = finding(result, "outlier")
    assert outlier["runs"] == [4] and outlier["message"].startswith("Run 2-2 does not fit")
    assert 'says of run 2-2: "meter reset [bold]"' in outlier["message"] and "tug" not in outlier["message"]
    kept = document("run", path, "--set", "conventions.suspects=kept")
    assert kept["contract"]["speed_kn"] - kept["trial_condition"]["speed_kn"] > 0.1
    shown = re.search(r"at the contract's conditions would be (\S+) kn", outlier["message"])
    assert float(shown[1]) == pytest.approx(kept["contract"]["speed_kn"], abs=0.02)


def test_labels_stand_in_tables_and_figures_and_the_report_verifies(write, tmp_path):
    path = write(SOUND + "exclude: [{runs: [1-1, 1-2], reason: rudder moved}]\n")
    report = tmp_path / "report.html"
    screen = command("run", path, "--report", report, "--plots", tmp_path / "plots").stdout
    assert [row[0] for row in rows_of_runs(screen)] == ["*1-1", "*1-2", "2-1", "2-2", "3-1", "3-2", "4-1", "4-2"]
    assert "Runs 1-1 and 1-2 left out: rudder moved." in screen
    for name in ("speed_power", "current", "power_split"):
        assert ">3-2<" in (tmp_path / "plots" / f"{name}.svg").read_text(encoding="utf-8")
    assert "tug &lt;b&gt;ahead" in report.read_text(encoding="utf-8")
    assert [run["run"] for run in document("run", path)["runs"]] == list(range(1, 9))
    command("verify", report)


def test_the_advised_exclusion_can_be_typed_as_it_is_shown(write):
    path = write(FAULTY)
    remedy = finding(document("run", path, "--set", "conventions.fit=staged", exit_code=None), "outlier")["remedy"]
    runs = re.search(r"--exclude (\S+)\.", remedy)[1]
    assert "2-2" in runs and not document("run", path, "--exclude", runs)["runs"][3]["used"]


def test_plan_shows_the_remark_on_the_last_run(write):
    assert 'the last run, 4-2: "rudder 8 deg"' in one_line(command("plan", write(SOUND)).stdout)


def test_no_yaml_is_shown_and_no_reason_is_cut(write, tmp_path):
    reason = "the pilot boat crossed our bow, " * 15 + "and we gave way"
    text = PATE_TEXT.replace("off the propeller line", f'"{reason}"')
    path = write(text + "conventions: {priors: {wind_drag: {value: 15, radius: 4}}}\n")
    agreed = write(
        "format: 3\nship: {propeller_diameter: 7.05 m}\ncontract: {power: 10000 kW, speed: 14.5 kn}\n", "a.yaml"
    )
    report = tmp_path / "report.html"
    screen = one_line(command("run", path, "--full", "--agreed", agreed, "--report", report).stdout)
    shown = report.read_text(encoding="utf-8").split("<body>")[1].split("<pre hidden")[0]
    for text in (screen, shown):
        assert f"Used: Runs 1 and 2 left out: {reason}." in text and "value 15, radius 4" in text
        assert "{runs" not in text and "{value" not in text and "…" not in text
    assert document("run", path)["choices"][0]["value"].startswith("[{runs: [1, 2]")  # as scripts know it


def test_one_sided_power_is_no_warning_where_its_interval_holds_zero():
    result = document("run", PATE)
    (found,) = [one for one in result["joint"]["parameters"] if one["parameter"] == "resistance_one_sided"]
    assert 5 < abs(found["value"]) < found["value_radius"]
    assert "one-sided" not in codes(result)


def test_page_1_has_the_runs_the_figure_and_the_waves(tmp_path):
    for path in (BALLAST, PATE):
        command("run", path, "--report", tmp_path / "report.html")
        page = (tmp_path / "report.html").read_text(encoding="utf-8").split('class="signatures"')[0]
        runs = len(document("run", path)["runs"])
        assert page.count(".shaft_power_kw") == runs and page.count("<svg") == 1
    command("run", BALLAST, "--report", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "sea 0.8 to 1.0 m, 3.6 s, from 294°; swell 0.6 to 0.8 m, 11.9 s, from 078°" in page


def test_a_reason_that_is_too_long_for_page_1_is_whole_on_page_2(write, tmp_path):
    reason = "we gave way to a fishing boat, " * 80 + "twice"
    command("run", write(PATE_TEXT.replace("off the propeller line", f'"{reason}"')), "--report", tmp_path / "r.html")
    first, rest = (tmp_path / "r.html").read_text(encoding="utf-8").split('class="signatures"')
    assert "The next page has the choices" in first and reason not in first and reason in rest
    command("verify", tmp_path / "r.html")
