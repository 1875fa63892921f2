"""Format 3: intervals that mean what they say, an answer that never jumps, and what older files are told of it."""

import math
from dataclasses import replace

import numpy as np
import pytest

from tests.support import SAMPLES, codes, command, evaluated, one_line
from trialeval.analysis.rational.joint.fit import fit_jointly, laws_of
from trialeval.analysis.rational.pipeline import evaluate_trial
from trialeval.analysis.rational.result import Borrowed

from ..benchmarks.accuracy import loaded
from ..simulation.drawn import SPEED, drawn_trial
from ..simulation.ship import KNOT
from ..support import finding

BALLAST = SAMPLES / "simulated_ballast.yaml"
TEXT = BALLAST.read_text(encoding="utf-8")


def misses(settings, count, number=3, **scatter):
    """For each drawn trial: the errors of the speed, the exponent and the elasticity, over their radii."""
    rows = []
    for seed in range(count):
        text, ship = drawn_trial(seed, settings, **scatter)
        solution = fit_jointly(loaded(text, {"format": number}), Borrowed(None, None))
        middle = solution.laws.middle
        advance = middle.speed / SPEED / (middle.shaft_speed * 60 / 85)
        elasticity = ship.elasticity * advance / (1 + ship.elasticity * (1 - advance))
        found = (
            solution.reference_speed,
            solution.estimates["hull_exponent"],
            solution.estimates["propeller_elasticity"].log(),
        )
        truths = (SPEED, ship.hull.deriv()(math.log(middle.speed / SPEED)), math.log(elasticity))
        rows.append([(one.value - truth) / one.radius if one else np.nan for one, truth in zip(found, truths)])
    return np.array(rows)


@pytest.mark.parametrize("settings", [1, 4])
def test_the_intervals_cover_as_they_claim_on_trials_drawn_from_the_fits_own_model(settings):
    found = misses(settings, 200)
    covered = (np.abs(found) < 1).mean(axis=0)
    assert (covered > 0.905).all() and (covered < 0.99).all(), covered  # 95 %, within three deviations of chance
    assert np.abs(found.mean(axis=0)).max() < 0.15


def test_a_noisy_day_flattens_the_curve_in_format_2_and_not_in_format_3():
    old, new = (misses(1, 40, number, resistance=0.06)[:, 1] for number in (2, 3))
    assert old.mean() < -0.5
    assert abs(new.mean()) < 0.2


def test_no_step_of_a_hundredth_of_a_knot_moves_the_answer_by_five():
    """Format 2's search changes its mind within this range, and the run leaves the model test's speeds in it."""
    trial = loaded(TEXT, {})
    answers = []
    for speed in [*np.arange(11.66, 11.82, 0.01), *np.arange(11.93, 11.98, 0.01)]:
        runs = trial.runs._replace(speed_over_ground=np.append(speed * KNOT, trial.runs.speed_over_ground[1:]))
        answers.append(fit_jointly(replace(trial, runs=runs), Borrowed(None, None)).answer.deciding.speed.value / KNOT)
    assert np.abs(np.diff(answers)).max() < 0.02


def test_a_power_meter_and_the_model_tests_err_by_two_per_cent_unless_the_file_says_otherwise():
    def radius(error):
        return evaluated(BALLAST, **{"instruments.shaft_power": error, "model_tests.radius": error})["contract"][
            "speed_radius_kn"
        ]

    assert radius("0 %") + 0.02 < radius("2 %") == pytest.approx(radius(None))
    assert "allows for a usual 2 %" in one_line(command("run", BALLAST, "--set", "instruments=").stdout)


@pytest.mark.parametrize(
    ("keys", "efficiency"),
    [
        ({}, 0.7 / 1.2),
        ({"ship.propulsive_efficiency": 0.78}, 0.65),
        ({"ship.propulsive_efficiency": 0.77, "ship.load_variation.power": -0.1}, 0.7),
    ],
)
def test_the_ships_own_efficiency_turns_the_drag_into_power(keys, efficiency):
    old, new = (laws_of(loaded(TEXT, keys | {"format": number}), Borrowed(None, None)) for number in (2, 3))
    for part in ("wind", "sea"):
        assert new.at(new.mean).parts[part] == pytest.approx(old.at(old.mean).parts[part] * 0.54 / efficiency)


def test_a_prior_is_a_warning_only_where_a_wider_one_would_move_the_answer():
    def findings(lowest):
        """A hull with an exponent of 7, whose contract power is in the middle of her runs, or beyond them."""
        rows = "".join(
            f"  {hour}:00, {180 * (hour % 2)}, {15 * x:.3f}, {85 * turning:.2f}, {8000 * x**7:.0f}, {15 * x:.2f}, 0\n"
            for hour, x in enumerate(np.repeat([lowest, lowest + 0.03, lowest + 0.06], 2))
            for turning in [np.roots([1.9, -0.9 * x, 0, -(x**7)])[0].real]
        )
        head = "format: 3\nship: {propeller_diameter: 7.2 m}\ncontract: {power: 8000 kW}\nsea: {height: 0 m}\n"
        text = f"{head}runs: |\n  time, heading, SOG, rpm, power [kW], wind speed [kn], wind angle\n{rows}"
        return [one.code for one in evaluate_trial(loaded(text, {})).findings]

    assert "prior-contradicted" not in findings(0.97)
    assert "prior-contradicted" in findings(0.85)


def test_an_older_file_is_told_where_format_3_gives_another_verdict():
    settings = {"format": 2, "instruments": None, "model_tests.radius": None}
    assert "newer-format" not in codes(evaluated(BALLAST, **settings))
    old = evaluated(BALLAST, **settings, **{"contract.speed": "14.51 kn"})
    assert old["contract"]["verdict"] == "not-met"
    new = evaluated(BALLAST, **settings | {"format": 3, "contract.speed": "14.51 kn"})["contract"]
    words = f"Format 3 gives {new['speed_kn']:.2f} ± {new['speed_radius_kn']:.2f} kn: undecided"
    assert words in finding(old, "newer-format")["message"]
    flags = [
        word
        for key in ("format=2", "instruments=", "model_tests.radius=", "contract.speed=14.51")
        for word in ("--set", key)
    ]
    assert words in one_line(command("run", BALLAST, "--brief", *flags).stdout)
