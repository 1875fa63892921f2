"""Every choice in a trial's file has its price, and the one that was not agreed is named."""

import pytest

from trialeval.model.keys import CHOICE, KEYS, Key

from ..support import LOGGED, SAMPLES, codes, command, document, evaluated, finding, one_line, read_csv

BALLAST = SAMPLES / "simulated_ballast.yaml"
TEXT = BALLAST.read_text(encoding="utf-8")
TURNING_CURRENT = f"conventions.current={{values: [{', '.join(['-0.7 kn', '0.7 kn'] * 5)}]}}"


def speed_of(result):
    return result["contract"]["speed_kn"]


def choice(result, key):
    (found,) = [one for one in result["choices"] if one["key"] == key]
    return found


@pytest.fixture(scope="module")
def plain():
    return document("run", BALLAST)


@pytest.mark.parametrize(
    ("flags", "key"),
    [
        (["--set", "conventions.priors={sea_drag: 1.0 ± 0.05}"], "conventions.priors.sea_drag"),
        (["--set", "columns.shaft_power={header: shaft_power, scale: 0.95 kW}"], "columns.shaft_power.scale"),
        (["--set", "traditional.shallow_water=lackenby"], "traditional.shallow_water"),
        (["--set", "conventions.fit=staged"], "conventions.fit"),
        (["--set", "instruments.torque_zero={before: 20 kNm, after: 20 kNm}"], "instruments.torque_zero"),
        (["--set", "ship.entrance_length=15", "--set", "ship.waterplane_area=6200"], "particulars"),
        (["--exclude", "9,10"], "--exclude"),
    ],
)
def test_the_price_is_what_the_choice_has_bought(plain, flags, key):
    result = document("run", BALLAST, *flags)
    bought = speed_of(result) - speed_of(plain)
    assert abs(bought) > 0.005
    assert choice(result, key)["change_kn"] == pytest.approx(bought, abs=1e-6)
    assert result["without_choices"] == plain["without_choices"]
    assert key in command("run", BALLAST, *flags).stdout


def test_the_answer_without_any_choice_is_that_of_the_bare_file(plain):
    bare = document("run", BALLAST, "--set", "instruments=", "--set", "model_tests.radius=")
    assert bare["choices"] == []
    assert plain["without_choices"] == {
        "speed_kn": speed_of(bare),
        "speed_radius_kn": bare["contract"]["speed_radius_kn"],
        "verdict": "not-met",
        "penalty": 100_000,
    }


def test_a_wide_error_that_makes_the_verdict_undecided_is_a_warning(plain):
    result = document("run", BALLAST, "--set", "model_tests.radius=20 %")
    assert result["contract"]["verdict"] == "undecided"
    widened = result["contract"]["speed_radius_kn"] - plain["contract"]["speed_radius_kn"]
    assert choice(result, "model_tests.radius")["radius_change_kn"] == pytest.approx(widened, abs=1e-6)
    assert "changes the verdict" in finding(result, "choices-not-agreed")["message"]


@pytest.mark.parametrize(("number", "severity"), [(3, "warning"), (2, "note")])
def test_a_choice_that_buys_speed_is_a_warning_from_format_3_on(number, severity):
    flags = ["--set", f"format={number}", "--set", "traditional.shallow_water=lackenby"]
    assert finding(document("run", BALLAST, *flags), "choices-not-agreed")["severity"] == severity


def test_choices_that_move_nothing_are_no_warning(plain):
    assert len(plain["choices"]) == 2 and plain["status"] == "ok"


def test_a_key_is_priced_because_of_its_role(monkeypatch):
    depth = KEYS["trial.water_depth"]
    monkeypatch.setitem(KEYS, "trial.place", Key(CHOICE, depth.help))
    assert choice(document("run", BALLAST), "trial.place")["change_kn"] == 0


def with_runs(change):
    head, _, table = TEXT.partition("runs: |\n")
    return f"{head}runs: |\n" + "".join(change(row, line) + "\n" for row, line in enumerate(table.splitlines()))


def test_a_factor_in_a_header_is_a_choice(write, plain):
    result = document("run", write(TEXT.replace("shaft_power [kW]", "shaft_power [0.95 × kW]")))
    price = choice(result, "runs.shaft_power.scale")["change_kn"]
    assert price == pytest.approx(speed_of(result) - speed_of(plain), abs=1e-6) and price > 0.15


def test_runs_that_a_column_sets_aside_are_a_choice(write, plain):
    cells = {0: "set_aside", 9: "unsteady", 10: "unsteady"}
    result = document("run", write(with_runs(lambda row, line: f"{line}, {cells.get(row, '')}")))
    found = choice(result, "runs.set_aside")
    assert found["value"] == "9, 10"
    assert found["change_kn"] == pytest.approx(speed_of(result) - speed_of(plain), abs=1e-6)


def test_a_choice_without_which_there_is_no_answer_has_no_price(write):
    text = TEXT.replace("4753.7", "n/a") + "exclude: [{runs: [1], reason: the meter failed}]\n"
    result = document("run", write(text))
    assert (choice(result, "exclude")["change_kn"], result["without_choices"]["speed_kn"]) == (None, None)
    assert "its effect is not known" in finding(result, "choices-not-agreed")["message"]


def test_a_choice_in_the_reduction_of_a_log_is_priced_and_verified(tmp_path):
    flags = ["--set", "log.shaft_speed_tolerance=0.4 %"]
    result = document("run", LOGGED, *flags, "--report", tmp_path / "report.html")
    bought = speed_of(result) - speed_of(document("run", LOGGED))
    assert choice(result, "log.shaft_speed_tolerance")["change_kn"] == pytest.approx(bought, abs=1e-6)
    assert document("verify", tmp_path / "report.html")["holds"]


@pytest.mark.parametrize("number", [1, 2, 3])
def test_a_given_current_that_turns_with_the_ship_is_a_warning(number):
    result = document("run", BALLAST, "--set", f"format={number}", "--set", TURNING_CURRENT)
    assert finding(result, "current-turns")["severity"] == "warning"


def test_a_given_tide_does_not_turn_with_the_ship(plain):
    tide = ", ".join(f"{run['current_kn']:.2f} kn" for run in plain["runs"])
    result = document("run", BALLAST, "--set", f"conventions.current={{values: [{tide}]}}")
    assert "current-turns" not in codes(result)


def test_batch_lists_the_choices_and_warns_as_run_does(tmp_path):
    command("batch", BALLAST, "--set", "traditional.shallow_water=lackenby", "--csv", tmp_path / "all.csv")
    (row,) = read_csv(tmp_path / "all.csv")
    assert "traditional.shallow_water" in row["choices"] and row["status"] == "doubtful"


def test_compare_says_where_the_choices_differ(write):
    other = write(TEXT + "traditional: {shallow_water: lackenby}\n", "other.yaml")
    assert "traditional.shallow_water" in one_line(command("compare", BALLAST, other).stdout)


def test_a_choice_that_changes_only_the_penalty_is_a_warning():
    """With the stated meter, the lower end is 14.11 kn and four steps are due. Else it is 14.10 kn, and five."""
    result = evaluated(SAMPLES / "simulated_ballast.yaml", **{"contract.undecided": "owner"})
    assert (result["contract"]["settlement"]["penalty"], result["without_choices"]["penalty"]) == (200_000, 250_000)
    assert finding(result, "choices-not-agreed")["message"].endswith("That changes the penalty.")


def test_a_choice_that_lowers_the_speed_is_a_warning_too():
    """A zero of −30 kNm adds 2π × 1.42 Hz × 30 kNm = 268 kW to 6586 kW. That is 4.1 %, and 1 % costs 0.04 kn."""
    zero = {"before": "-30 kNm", "after": "-30 kNm"}
    result = evaluated(SAMPLES / "simulated_ballast.yaml", **{"instruments.torque_zero": zero, "contract.penalty": ""})
    found = finding(result, "choices-not-agreed")
    assert (found["severity"], found["value"]) == ("warning", pytest.approx(0.16, abs=0.02))
    assert "moves the speed by -0.1" in found["message"]
