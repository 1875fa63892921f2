"""Each correction has the right size and sign, by a sum that is done here by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest

from tests.support import SAMPLES
from trialeval.analysis.contract.limits import wind_of_double_runs
from trialeval.analysis.contract.on_trial import speed_between_settings
from trialeval.analysis.rational.pipeline import evaluate_trial
from trialeval.core.findings import warning
from trialeval.model.hull import wave_hull
from trialeval.physics.waves import in_spectrum

from ..benchmarks.accuracy import loaded
from ..simulation.ship import KNOT

BALLAST = SAMPLES / "simulated_ballast.yaml"
TEXT = BALLAST.read_text(encoding="utf-8").replace("    displacement: 35481 m3\n", "")


def result_with(**keys):
    return evaluate_trial(loaded(TEXT, {key.replace("__", "."): value for key, value in keys.items()}))


def test_a_named_depth_is_taken_at_the_contracts_draught():
    """Lackenby's loss of speed needs only the midship area, which is 0.98 B T."""
    step = result_with(contract__water_depth="25 m", traditional__shallow_water="lackenby").answer.steps[-1]
    slow, fast = step.speed.value, step.before.speed.value
    blockage = 0.98 * 32 * 11 / 25**2
    loss = 0.1242 * (blockage - 0.05) + 1 - math.sqrt(math.tanh(9.81 * 25 / slow**2))
    assert (step.name, fast / slow - 1) == ("contract_depth", pytest.approx(loss, rel=1e-3))


def test_ravens_depth_at_the_trials_own_draught_undoes_the_step_to_deep_water():
    answer = result_with(
        contract__water_depth="32 m",
        contract__draught="trial",
        contract__water_temperature="trial",
        contract__water_density="trial",
    ).answer
    assert answer.steps[0].change > 0.1 * KNOT
    assert answer.deciding.speed.value == pytest.approx(answer.at_trial.speed.value, abs=1e-6)


def test_no_settlement_is_made_where_the_verdict_is_withheld():
    trial = loaded(TEXT, {})
    assert evaluate_trial(trial).answer.settlement.penalty > 0
    doubt = warning("unit-assumed", "A doubt.", "None.", withholds_verdict=True)
    answer = evaluate_trial(replace(trial, notes=(doubt,))).answer
    assert (answer.verdict, answer.settlement) == ("undecided", None)


@pytest.mark.parametrize("system", ["sea", "swell"])
def test_the_waves_drag_starts_from_snnm(system):
    """With every prior at its mean, and against the fine integration that `traditional` uses."""
    waves = {"height": "1.5 m", "period": "7 s", "angle": "0 deg"}
    laws = result_with(format=2, **{system: waves}).solution.laws
    state = laws.at(laws.mean)
    speed = state.speed[4]
    drag = 1022 * 1.5**2 * in_spectrum("snnm", wave_hull(laws.trial, speed), speed, system, 7.0, 0.0, system == "sea")
    assert state.parts[system][4] == pytest.approx(1.1 * drag * speed / 0.54, rel=0.12)


def test_the_winds_drag_starts_from_the_area_and_the_wind_at_ten_metres():
    laws = result_with(format=2, ship__transverse_area="700 m2", ship__anemometer_height="40 m").solution.laws
    state = laws.at(laws.mean)
    gain = laws.priors["anemometer_gain"].mean
    true = (15.66 / gain - 13.36 * KNOT) * (10 / 40) ** (1 / 9)  # run 1, with the wind from ahead
    speed = state.speed[0]
    drag = 0.5 * 1.225 * 0.85 * 700 * ((true + 13.36 * KNOT) ** 2 - speed**2)
    assert state.parts["wind"][0] == pytest.approx(drag * speed / 0.54, rel=0.01)


def test_a_higher_anemometer_means_less_wind_for_the_limits():
    low, high = (wind_of_double_runs(loaded(TEXT, {"ship.anemometer_height": height})) for height in (10, 40))
    assert np.abs(high) == pytest.approx(np.abs(low) * 0.25 ** (1 / 9))


def test_denser_water_takes_more_power_and_turns_the_shaft_more_slowly():
    keys = {"contract__water_temperature": "trial", "contract__water_depth": "trial", "contract__draught": "trial"}
    answer = result_with(trial__water_density="1000 kg/m3", **keys).answer
    (step,) = answer.steps
    speed = step.speed.value
    assert step.curve.power_value(speed) / step.before.curve.power_value(speed) == pytest.approx(1.026, abs=1e-3)
    # At one speed, the same shaft speed absorbs as much more as the hull needs.
    power = step.curve.power(speed) / 1.026
    assert answer.deciding.shaft_speed.value == pytest.approx(answer.at_trial.shaft_speed_law(power, step.speed).value)
    assert answer.deciding.shaft_speed.value < answer.at_trial.shaft_speed.value


def test_a_lighter_ship_on_trial_is_slower_at_the_contracts_displacement():
    step = next(
        one for one in result_with(contract__trial_displacement="37000 m3").answer.steps if one.name == "displacement"
    )
    speed = step.speed.value
    ratio = step.curve.power_value(speed) / step.before.curve.power_value(speed)
    assert ratio == pytest.approx((37000 / (36262 / 1.022)) ** (2 / 3))


def test_the_waters_correction_carries_its_error():
    """The density alone: 60 % of the correction, at 95 %."""
    keys = {"contract__water_temperature": "trial", "contract__water_depth": "trial", "contract__draught": "trial"}
    (step,) = result_with(trial__water_density="1000 kg/m3", **keys).answer.steps
    added = math.sqrt(step.speed.radius**2 - step.before.speed.radius**2)
    assert added == pytest.approx(0.6 * abs(step.change), rel=0.1)


def test_one_setting_is_carried_to_the_power_by_the_cube_root():
    assert speed_between_settings(np.array([10.0]), np.array([1000.0]), 8000.0) == pytest.approx(20)


def test_a_peak_period_is_thirty_per_cent_longer_than_the_mean_one():
    def speed(period, kind):
        swell = {"height": "1.5 m", "period": period, "angle": "0 deg"}
        return result_with(swell=swell, trial__wave_periods=kind, sea={"height": 0}).answer.deciding.speed.value

    assert speed(9.1, "peak") == pytest.approx(speed(7, "mean"), abs=1e-6)
    assert abs(speed(9.1, "mean") - speed(7, "mean")) > 0.005
