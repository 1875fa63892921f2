"""What the joint fit must do whatever its stored numbers are, and its posterior against another solver."""

import numpy as np
import pytest
from scipy import special, stats

from trialeval.analysis.rational.joint.terms.hull import HULL
from trialeval.analysis.rational.pipeline import evaluate_trial

from .. import format_1
from ..benchmarks.accuracy import loaded
from ..simulation.ship import Ship
from ..simulation.trials import Block, Day, sail, trial_text
from ..support import SAMPLES, column, document, evaluated

JOINT = {"conventions.fit": "joint"}


def test_the_reduced_power_is_the_measured_one_less_the_weather():
    result = evaluated(format_1.JOINT_PATE)
    assert result["runs"][10]["reduced_power_kw"] == pytest.approx(12191, abs=1)
    reduced, nominal, one_sided, residual = (
        np.array(column(result, f"{name}_kw"))
        for name in ("reduced_power", "nominal_power", "one_sided_power", "required_residual")
    )
    assert reduced == pytest.approx(nominal + one_sided + residual, rel=0.005)
    assert np.abs(residual / reduced).max() > 0.02  # so a wrong sign would show


@pytest.mark.parametrize("name", ["pate_02", "iso_15016_example", "simulated_six_runs", "simulated_sisters_1"])
def test_the_typical_residual_is_below_the_largest(name):
    for row in evaluated(SAMPLES / f"{name}.yaml")["residual_summary"]:
        assert 0 < row["typical_residual_kw"] <= row["largest_residual_kw"]


def test_waves_cost_more_from_ahead_than_from_astern(result_of):
    ship = Ship()
    sea = Block("height [m], angle [deg]\n" + "2, 0\n2, 180\n" * 5)
    result = result_of(trial_text(ship, sail(ship, Day(), head_sea_resistance=60e3), sea=sea), **JOINT)
    costs = np.array(column(result, "sea_power_kw"))
    assert (costs[::2] > 4 * np.abs(costs[1::2])).all()


def test_a_peak_period_is_longer_than_the_mean_period():
    def resistance(period, kind):
        settings = ["traditional.waves=stawave_2", f"traditional.wave_periods={kind}"]
        settings.append(f"sea={{height: 1, angle: 0, period: {period}}}")
        words = [word for setting in settings for word in ("--set", setting)]
        result = document("traditional", SAMPLES / "simulated_particulars.yaml", *words)
        return result["runs"][0]["waves_resistance_kilonewton"]

    assert resistance(9.1, "peak") == pytest.approx(resistance(7, "mean"))
    assert resistance(9.1, "peak") != pytest.approx(resistance(9.1, "mean"), rel=0.05)


def log_posterior(mixture, points):
    """Of the laws as they are, with the covariance of each run written out. It shares no algebra with the solver."""
    laws = mixture.linear.laws
    state = mixture.linear.state
    misses = np.array([laws.at(laws.mean + laws.root @ point).residuals.T for point in points])
    by_noise = []
    for (power, resistance, speed, absorbed), weight in zip(*mixture.linear.noises):
        total = weight
        for run, slopes in enumerate(state.by_speed.T):
            covariance = power * laws.power_noise[run] ** 2 + speed * np.outer(slopes, slopes)
            covariance += np.diag([absorbed, resistance + state.weather_noise[run]])
            total = total + stats.multivariate_normal(cov=covariance).logpdf(misses[:, run])
        by_noise.append(total)
    sides = [w + stats.norm.logpdf(points[:, -2:], 0, v**0.5).sum(axis=1) for v, w in zip(*mixture.linear.sides)]
    return special.logsumexp(by_noise, 0) + special.logsumexp(sides, 0) + stats.norm.logpdf(points[:, :-2]).sum(axis=1)


def test_the_posterior_agrees_with_importance_sampling():
    """One course is held back so much that a one-sided effect is possible: the posterior has two peaks."""
    ship = Ship()
    text = trial_text(ship, sail(ship, Day(wind=1), head_sea_resistance=22e3), sea={"height": 0})
    mixture = evaluate_trial(loaded(text, JOINT)).solution.posterior.mixture
    kept = mixture.kept
    parts = [
        stats.multivariate_normal(m, 1.1 * c, seed=n) for n, (m, c) in enumerate(zip(kept.means, kept.covariances))
    ]
    counts = np.maximum(np.rint(6000 * kept.weights), 2).astype(int)
    points = np.concatenate([part.rvs(count) for part, count in zip(parts, counts)])
    proposed = special.logsumexp([part.logpdf(points) + np.log(count) for part, count in zip(parts, counts)], 0)
    weights = special.softmax(log_posterior(mixture, points) - proposed)
    assert 1 / (weights @ weights) > 500
    mean = weights @ points
    deviation = np.sqrt(weights @ (points - mean) ** 2)
    shifts = np.abs(mean - mixture.mean) / deviation
    assert shifts.max() < 0.7  # the solver finds the peak, and the propeller's elasticity is skewed
    rows = [mixture.linear.laws.index[name] for name in (*HULL, "wind_drag", "resistance_one_sided")]
    assert shifts[rows].max() < 0.2
    assert np.sqrt(mixture.covariance.diagonal())[rows] == pytest.approx(deviation[rows], rel=0.1)
