"""The contract as it is written: its power, its conditions and its settlement."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from trialeval.analysis.contract.settlement import settle
from trialeval.core.uncertain import Uncertain
from trialeval.model.contract import Terms

from .. import format_1
from ..benchmarks.contract import figures
from ..simulation.ballast import CALM_POWER, SAMPLE_SEED, BallastTrial
from ..simulation.cases import controllable_pitch
from ..simulation.ship import KNOT
from ..support import SAMPLES, codes, command, document, evaluated, finding, one_line, read_csv

BALLAST = SAMPLES / "simulated_ballast.yaml"
TEXT = BALLAST.read_text(encoding="utf-8")
DEEP_WATER = format_1.FOLDER / "simulated_particulars.yaml"


def changed(path=BALLAST, **keys):
    return evaluated(path, **{key.replace("__", "."): value for key, value in keys.items()})


def steps(result):
    return {row["step"]: row["change_kn"] for row in result["contract"]["steps"]}


def test_the_sample_finds_her_true_speed_at_the_contracts_conditions():
    result = changed()
    contract = result["contract"]
    assert contract["agreed_power_kw"] == pytest.approx(CALM_POWER / 1e3)
    assert abs(contract["speed_kn"] - BallastTrial(SAMPLE_SEED).truth) < contract["speed_radius_kn"] < 0.22
    assert list(steps(result)) == ["water_depth", "water", "displacement", "draught"]
    assert result["trial_condition"]["speed_kn"] + sum(steps(result).values()) == pytest.approx(contract["speed_kn"])
    assert (contract["verdict"], result["status"]) == ("not-met", "ok")
    assert "wetted area" in finding(result, "particulars-estimated")["message"]


def test_the_interval_holds_for_other_ships_depths_and_days():
    found = figures(range(24))
    assert found["covered [%]"] > 90
    assert found["median error [kn]"] < 0.11


def test_each_runs_own_depth_counts(result_of):
    trial = BallastTrial(SAMPLE_SEED, depths=(90.0, 90.0, 24.0, 24.0, 24.0))
    found = result_of(trial.text())
    assert found["contract"]["speed_kn"] == pytest.approx(trial.truth, abs=0.1)
    assert steps(found)["water_depth"] > 0.15


@pytest.mark.parametrize(
    ("keys", "power"),
    [
        ({"contract__power": "85 % MCR", "contract__sea_margin": None}, 7650 * 0.99),
        ({"contract__power": "7650 kW", "contract__power_at": "brake"}, 7650 * 0.99 / 1.15),
        ({"contract__power": "7650 kW", "contract__power_at": "delivered"}, 7650 / 0.99 / 1.15),
        ({"contract__power": "7650 kW"}, 7650 / 1.15),
    ],
)
def test_the_power(keys, power):
    assert changed(**keys)["contract"]["agreed_power_kw"] == pytest.approx(power)


def test_the_output_shows_the_sum_the_steps_and_one_verdict(tmp_path):
    text = one_line(command("run", BALLAST, "--csv", tmp_path).stdout)
    assert "85 % of the MCR of 9000 kW × 0.99 (shaft efficiency) / 1.15 (sea margin) = 6586 kW" in text
    assert "Deep water, from 32 m +0." in text
    assert text.count(" met ") == 1
    assert [row["step"] for row in read_csv(tmp_path / "steps.csv")] == [
        "water_depth",
        "water",
        "displacement",
        "draught",
    ]


def test_a_condition_that_is_not_named_is_not_corrected_and_warns_with_its_size():
    named, silent = changed(), changed(contract__water_depth=None)
    assert "water_depth" not in steps(silent)
    assert finding(silent, "condition-not-named")["value"] == pytest.approx(steps(named)["water_depth"], abs=0.005)
    kept = changed(contract__water_depth="trial")
    assert (kept["status"], kept["contract"]["speed_kn"]) == ("ok", silent["contract"]["speed_kn"])


def test_format_1_keeps_its_speed_in_shallow_water_and_warns():
    deep, shallow = changed(DEEP_WATER), changed(DEEP_WATER, trial__water_depth=18)
    assert shallow["contract"] == deep["contract"]
    assert "18 m (limit 27.5 m)" in finding(shallow, "outside-limits")["message"]
    assert finding(shallow, "condition-not-named")["severity"] == "warning"


@pytest.mark.parametrize("method", ["raven", "lackenby"])
def test_the_steps_are_the_traditional_corrections(method):
    day = ["trial.water_depth=30", "trial.water_temperature=5", "trial.displacement=55500 m3"]
    day += [f"traditional.shallow_water={method}"]
    clause = ["contract.water_depth=deep", "contract.water_temperature=15", "contract.trial_displacement=56320"]
    per_run, by_steps = (
        document("traditional", DEEP_WATER, *(f"--set={one}" for one in settings)) for settings in (day, day + clause)
    )
    assert list(steps(by_steps)) == ["water_depth", "water", "displacement", "draught"]
    assert by_steps["contract"]["speed_kn"] == pytest.approx(per_run["contract"]["speed_kn"], abs=0.025)


@pytest.mark.parametrize("method", ["raven", "lackenby"])
def test_the_trials_own_depth_and_water_change_nothing(method):
    same = {"contract__water_depth": 32, "contract__water_temperature": 5, "contract__water_density": 1022}
    result = changed(contract__draught="trial", traditional__shallow_water=method, **same)
    assert result["contract"]["speed_kn"] == pytest.approx(result["trial_condition"]["speed_kn"], abs=1e-3)


def test_a_named_wind_costs_what_at_wind_says():
    path = SAMPLES / "simulated_six_runs.yaml"
    named = changed(path, contract__wind="Bft 4")["contract"]["speed_kn"]
    assert named == pytest.approx(changed(path, at_wind__speed="6.688 m/s")["at_wind"]["speed_kn"], abs=1e-4)
    assert named < changed(path)["contract"]["speed_kn"] - 0.1


def test_the_steps_and_the_model_tests_widen_the_interval():
    def radius(**keys):
        return changed(**keys)["contract"]["speed_radius_kn"]

    assert radius(model_tests__radius="5 %") > radius() > radius(model_tests__radius="0 %")
    assert radius(trial__water_depth=20) > radius() + 0.02


STEPS = Terms(0.3 * KNOT, 1.0 * KNOT, 0.1 * KNOT, 50_000.0)
TABLE = Terms(0.3 * KNOT, table=((0.3 * KNOT, 10.0), (0.5 * KNOT, 30.0)))


def settled(speed, terms, radius=0.1):
    return settle(Uncertain.stated(speed * KNOT, radius * KNOT, ""), 14.5 * KNOT, terms)


@pytest.mark.parametrize(
    ("speed", "steps_due", "from_table", "may_cancel"),
    [
        (14.6, 0, 0, False),
        (14.21, 0, 0, False),
        (14.2, 0, 10, False),
        (14.106, 0, 10, False),
        (14.104, 1, 10, False),
        (14.0, 2, 30, False),
        (13.9, 3, 30, False),
        (13.496, 7, 30, False),
        (13.494, 7, 30, True),
    ],
)
def test_the_settlement_at_the_edges(speed, steps_due, from_table, may_cancel):
    found = settled(speed, STEPS)
    assert (found.penalty, found.may_cancel, settled(speed, TABLE).penalty) == (
        50_000 * steps_due,
        may_cancel,
        from_table,
    )


@given(st.integers(1300, 1500))
def test_the_penalty_is_that_of_whole_hundredths(hundredths):
    found = settled(hundredths / 100, STEPS)
    assert found.penalty == 50_000 * max((1450 - hundredths - 30) // 10, 0)
    assert (found.chance_of_penalty > 0.5) == (found.penalty > 0)


def test_who_gets_the_doubt():
    penalties = [settled(14.0, STEPS._replace(doubt_goes_to=who)).penalty for who in ("yard", "middle", "owner")]
    assert penalties == [50_000, 100_000, 150_000]
    assert settled(14.105 + 0.1, STEPS).chance_of_penalty == pytest.approx(0.025, abs=1e-3)


@pytest.mark.parametrize(
    "penalty",
    [
        '{amount: "USD 50,000", per: 0.1 kn}',
        "[{shortfall: 0.4 kn, amount: 50000 USD}, {shortfall: 0.7 kn, amount: 90000 USD}]",
        '"shortfall [kn], amount [USD]\\n0.4, 50000\\n0.7, 90000\\n"',
    ],
)
def test_forms_of_the_penalty(penalty):
    speed = round(changed()["contract"]["speed_kn"], 2) + 0.45
    found = changed(contract__penalty=penalty, contract__speed=round(speed, 2))["contract"]["settlement"]
    assert (found["shortfall_kn"], found["penalty"], found["currency"]) == (pytest.approx(0.45), 50_000, "USD")


def test_the_light_running_margin_and_the_reference_speed_are_true():
    trial, result = BallastTrial(SAMPLE_SEED), changed()
    turning = trial.ballast.steady(trial.ballast.speed_at(CALM_POWER))[0] * 60
    engine = float(TEXT.split("mcr_shaft_speed: ")[1].split()[0]) * (0.85 / 1.15) ** (1 / 3)
    assert result["contract"]["light_running_percent"] == pytest.approx(100 * (turning / engine - 1), abs=0.3)
    eedi = result["eedi"]
    assert abs(eedi["speed_kn"] - trial.design.speed_at(0.75 * 0.99 * 9000e3) / KNOT) < eedi["speed_radius_kn"]
    assert changed(contract__water_depth="trial")["eedi"] == eedi


def test_the_other_commands_give_the_same_answer(tmp_path):
    contract = changed()["contract"]
    command("batch", BALLAST, "--csv", tmp_path / "rows.csv")
    (row,) = read_csv(tmp_path / "rows.csv")
    assert (float(row["speed_kn"]), float(row["penalty"])) == (contract["speed_kn"], contract["settlement"]["penalty"])
    assert document("compare", BALLAST, BALLAST)["speeds"][0]["speed_kn"] == contract["speed_kn"]
    plan = document("plan", BALLAST)
    assert plan["now"]["speed_kn"] == contract["speed_kn"]
    assert 0.7 * contract["speed_radius_kn"] < plan["options"][-1]["speed_radius_kn"] < contract["speed_radius_kn"]
    assert list(steps(document("traditional", BALLAST))) == ["water_depth", "water", "displacement", "draught"]


def test_the_traditional_method_finds_the_settings_of_a_controllable_pitch(write):
    results = [document("traditional", write(text)) for text, _ in map(controllable_pitch, range(5))]
    assert not any("power settings" in str(result["findings"]) for result in results)
    assert {result["current_method"] for result in results} == {"iterative"}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"model_tests": None, "eedi": None}, "11 m is not the trial's 7.20 m"),
        ({"model_tests": None, "eedi": None, "contract.draught": "design"}, "needs model tests"),
        ({"ship.mcr": None}, "needs the engine's MCR"),
        ({"ship.shaft_efficiency": None}, "Add `shaft_efficiency`"),
        ({"contract.power_at": "shaft"}, "is a brake power"),
        ({"contract.sea_margin": "0.15"}, "needs its % sign"),
        ({"trial.water_depth": None}, "depth on trial is not given"),
        ({"trial.water_depth": "5 m"}, "not from the keel"),
        ({"trial.water_temperature": None}, "temperature on trial is not given"),
        ({"contract.trial_displacement": "56000 t"}, "Another draught needs model tests"),
        ({"contract.cancellation": "0.2 kn"}, "below the allowance"),
        ({"contract.penalty": "50000 USD"}, "step of speed is missing"),
        ({"contract.penalty.amount": "50k USD"}, "is no amount"),
        ({"contract.speed": None}, "no guarantee"),
        ({"contract.water_depth": "unlimited"}, "write `deep` or `trial`"),
        ({"contract.water_temperature": "standard"}, "or write `trial`"),
    ],
)
def test_a_contradiction_is_an_error_with_its_remedy(refusal_of, keys, words):
    assert words in refusal_of(TEXT, **keys)


@pytest.mark.parametrize(
    ("keys", "words"),
    [({"sea": {"height": "2.5 m"}}, "wave height"), ({"trial__run_length": "0.5 nmi"}, "too short")],
)
def test_the_trials_limits_are_checked(keys, words):
    assert words in finding(changed(**keys), "outside-limits")["message"]
    assert "outside-limits" not in codes(changed())
