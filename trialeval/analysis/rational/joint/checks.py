"""Checks of a joint solution: its priors, its one-sided effects, the weather that it has removed, and its width."""

from collections.abc import Iterator

import numpy as np

from trialeval.analysis.rational.checks.fitted import check_current_size, check_means
from trialeval.analysis.rational.checks.wind import check_stuck_anemometer, check_wind_jump, no_wind_data
from trialeval.analysis.rational.joint.faults.bad_runs import LEAST_CHANCE
from trialeval.analysis.rational.joint.terms import agreed_priors
from trialeval.analysis.rational.joint.terms.propeller import open_water_elasticity
from trialeval.analysis.rational.joint.terms.snnm_waves import SnnmWaves
from trialeval.analysis.rational.joint.terms.waves import WavesTerm
from trialeval.analysis.rational.joint.terms.wind import WindTerm
from trialeval.core.distributions import DEVIATIONS
from trialeval.core.findings import Finding, listing, note, warning
from trialeval.core.units import KILOWATT, KNOT, UNITS, knots
from trialeval.model.conventions import STATEABLE_PRIORS
from trialeval.model.particulars import Particulars
from trialeval.model.trial import Trial
from trialeval.physics.waves import FULL_SEA

from .solution import JointSolution

MOST_SURPRISE = 3.2  # deviations of what the trial was expected to make of a prior
LEAST_SHIFT = 1.5  # deviations of the prior itself; less does the answer no harm
WIDER = 3
LEAST_CHANGE_BY_PRIOR = 0.05 * KNOT  # that a prior so much wider must make, for a warning
LEAST_ONE_SIDED = {"propeller_one_sided": 0.005, "resistance_one_sided": 0.02}
MOST_GUESSED_SEA = 0.1 * KNOT


def check_joint(solution: JointSolution) -> Iterator[Finding]:
    trial = solution.laws.trial  # with any slip undone
    wind = solution.wind
    yield from check_current_size(trial, solution.current_at_runs)
    yield from check_means(trial, solution.propeller, solution.speed_through_water, solution.supplied_residuals)
    if wind is None:
        yield no_wind_data(trial)
    else:  # the gain is allowed for, as far as its prior goes
        usual = agreed_priors(trial)["anemometer_gain"]
        gain = np.clip(solution.laws.priors["anemometer_gain"].mean, *usual.mean + np.array([-1.5, 1.5]) * usual.radius)
        over_ground = trial.true_head_wind(gain) * trial.direction
        stuck = list(check_stuck_anemometer(trial))
        yield from stuck or check_wind_jump(trial, over_ground[trial.used])
        yield from _sea_against_wind(solution)
    yield from _unused_evidence(trial)
    yield from _priors(solution)
    yield from _one_sided(solution)
    yield from _waves(solution)
    yield from check_width(solution)
    yield from check_missing_particulars(solution)
    slope = solution.curve.slope(np.linspace(*solution.curve.speed_range, 12)).min()
    if slope <= 0:
        message = "The nominal power falls with the speed somewhere in the measured range."
        figure = (slope * KNOT / KILOWATT, 0, "kW/kn")
        yield warning("curve-not-rising", message, "Check the speeds and the powers.", figure=figure)


def _unused_evidence(trial: Trial) -> Iterator[Finding]:
    given = trial.particulars
    if trial.rules.uses_particulars and given and given.open_water and not open_water_elasticity(trial):
        message = "The open-water curve does not reach the K_Q of the runs, so it was not used."
        yield note("not-applied", message, "Check the diameter, and whether the table holds K_Q or 10 K_Q.")


def _priors(solution: JointSolution) -> Iterator[Finding]:
    mixture = solution.posterior.mixture
    mixing = solution.laws.root / solution.laws.deviation[:, None]
    shifts = np.abs(mixing @ mixture.mean)
    variances = (mixing @ mixture.covariance * mixing).sum(axis=1)
    # Before the trial, a posterior's mean varies by as much as the trial narrows the prior.
    surprises = shifts / np.sqrt(np.maximum(1 - variances, 0.05))
    names = list(solution.laws.priors)
    for index in np.flatnonzero((surprises > MOST_SURPRISE) & (shifts > LEAST_SHIFT)).tolist():
        name = names[index]
        prior = solution.laws.priors[names[index]]
        if (
            name not in STATEABLE_PRIORS
            or prior.source == "current"
            or name in solution.trial.conventions.priors.stated
        ):
            continue
        size = UNITS[prior.unit].size
        found = solution.estimates[name]
        change = _change_by_wider_prior(solution, mixing[index])
        if change is not None and abs(change) < LEAST_CHANGE_BY_PRIOR:
            continue
        effect = (
            "" if change is None else f" A prior {WIDER} times as wide would move the speed by {change / KNOT:+.2f} kn."
        )
        yield warning(
            "prior-contradicted",
            f"The runs contradict what was assumed of {name} ({prior.meaning}): they pull it to "
            f"{found.value / size:.3g}, from {prior.value / size:.3g} ± {prior.radius / size:.2g}.{effect}",
            f"Check the records and units. If the ship is unusual, agree on conventions.priors.{name}.",
            figure=(surprises[index], MOST_SURPRISE, ""),
        )


def _change_by_wider_prior(solution: JointSolution, parameter: np.ndarray) -> float | None:
    """Of the speed at the reference power, in the linearised laws. `parameter` is the row of z that the prior is of."""
    slopes = solution.speed_by_point
    if slopes is None:
        return None
    mixture = solution.posterior.mixture
    lost = 1 - WIDER**-2  # of the prior's precision
    follows = mixture.covariance @ parameter
    return float(slopes @ follows * lost * (parameter @ mixture.mean) / (1 - lost * (parameter @ follows)))


def _one_sided(solution: JointSolution) -> Iterator[Finding]:
    trial = solution.trial
    mixture = solution.posterior.mixture
    sides = mixture.linear.sides.variances
    chances = mixture.weights.sum(axis=0) @ (sides > sides[0])
    for (name, least), chance in zip(LEAST_ONE_SIDED.items(), chances):
        effect = solution.estimates[name]
        is_propeller = name == "propeller_one_sided"
        is_shown_by_runs = chance >= LEAST_CHANCE and abs(effect.value) >= max(least, effect.radius)
        if not is_shown_by_runs or (solution.wind is None and not is_propeller):
            continue
        # The propeller is suspect where it absorbs less, and the hull where it needs more.
        side = trial.used & (trial.direction * effect.value * (-1 if is_propeller else 1) > 0)
        runs = trial.runs.number[side]
        size = 200 * abs(effect.value)
        what = (
            f"the propeller absorbs {size:.1f} % less power than on the opposite course, as when it draws air"
            if is_propeller
            else f"the ship needs {size:.0f} % more power than on the opposite course, beyond what the recorded "
            "wind and waves explain"
        )
        yield warning(
            "one-sided",
            f"On {trial.name_runs(runs)} {what}. The fit takes the mean of both courses.",
            "Look for an unrecorded swell, a sheltered anemometer, or a propeller near the surface.",
            runs=runs,
            figure=(size, 200 * least, "%"),
        )


def _waves(solution: JointSolution) -> Iterator[Finding]:
    trial = solution.trial
    systems = solution.laws.term(WavesTerm).systems
    sea = systems.get("sea")
    speed = solution.reference_speed
    unplaced = [name for name in trial.runs.waves if name not in systems]
    unplaced = [name for name in unplaced if trial.runs.waves[name].height[trial.used].any()]
    if unplaced:
        message = f"The {listing(unplaced)} has no direction, and no wind gives one. The result includes it."
        yield note("waves-not-fitted", message, "Add its angle.")
    if sea is not None and not sea.is_recorded and speed is not None:
        height = sea.height[0] * solution.estimates["sea_growth"].value
        gain = solution.posterior.state.parts["sea"][trial.used].mean() / solution.curve.slope(speed.value)
        yield (warning if gain > MOST_GUESSED_SEA else note)(
            "sea-not-recorded",
            f"No sea was recorded. The wind would raise about {height:.1f} m, and removing that adds "
            f"{knots(gain)}. A swell, if there was one, is still in the result.",
            "Give the height under `sea`; 0 m is flat water.",
            figure=(gain / KNOT, MOST_GUESSED_SEA / KNOT, "kn"),
        )
    elif "swell" not in trial.runs.waves:
        message = "No swell was recorded. If there was one, it is still in the result."
        yield note("swell-not-recorded", message, "Give its height and angle under `swell`; 0 m is none.")


def _sea_against_wind(solution: JointSolution) -> Iterator[Finding]:
    """A sea is seldom above the fully developed one, or below a fifth of it. Then the eye may have erred."""
    trial = solution.laws.trial
    speed = solution.reference_speed
    if "sea" not in trial.runs.waves or speed is None:
        return
    wind = np.median(np.abs(trial.true_wind()[trial.used])) / solution.laws.term(WindTerm).anemometer.profile
    full = FULL_SEA * wind**2
    height = trial.runs.waves["sea"].height[trial.used].mean()
    is_high = height > 1.25 * full + 0.4
    if is_high or height < 0.2 * full - 0.1:
        cost = solution.posterior.state.parts.get("sea", 0 * trial.used)[trial.used].mean()
        gain = cost / solution.curve.slope(speed.value)
        message = (
            f"The sea is recorded as {height:.1f} m, where this wind of {wind:.0f} m/s raises {0.35 * full:.1f} "
            f"to {full:.1f} m."
        )
        if is_high:
            message += f" Removing it adds {knots(gain)}."
            matters = gain > MOST_GUESSED_SEA
        else:
            message += " If it was higher, the speed is too low."
            matters = full > 1.5
        make = warning if matters else note
        remedy = "Check the height. A swell belongs under `swell`, and a near shore explains a low sea."
        yield make("sea-unlike-wind", message, remedy, figure=(height, full if is_high else 0.2 * full, "m"))


def check_stated_priors(solution: JointSolution, unstated: JointSolution) -> Iterator[Finding]:
    """Holds each stated prior against what the runs give without any."""
    for name in solution.trial.conventions.priors.stated:
        if name not in solution.laws.index or name not in unstated.laws.index:
            continue
        prior = agreed_priors(solution.trial)[name]
        found = unstated.estimates.all[unstated.laws.index[name]]
        distance = abs(prior.mean - found.value) / np.hypot(prior.deviation, found.radius / DEVIATIONS)
        if distance > DEVIATIONS:
            size = UNITS[prior.unit].size
            own = unstated.estimates[name]
            yield warning(
                "prior-contradicted",
                f"{name} is stated as {prior.value / size:.3g} ± {prior.radius / size:.2g}, where the runs give "
                f"{own.value / size:.3g} ± {own.radius / size:.2g}.",
                f"Check where conventions.priors.{name} comes from. Widen it, or remove it.",
                figure=(distance, DEVIATIONS, ""),
            )


def _what_narrows(solution: JointSolution, source: str) -> str:
    """Only what this file lacks."""
    trial = solution.trial
    given = trial.particulars or Particulars()
    if source == "wind" and solution.wind is None:
        return "Give the relative wind of each run. Nothing else would narrow it."
    helps = {
        "current": {
            "another double run": True,
            "a speed_log column": trial.rules.readings.uses_speed_log and "speed_log" not in trial.runs.optional,
        },
        "wind": {"ship.transverse_area": not given.transverse_area, "a calmer day": True},
        "waves": {
            "the measured height of the sea": "sea" not in trial.runs.waves,
            **dict.fromkeys(_lacking(solution), True),
            "a calmer day": True,
        },
        "scatter": {"another double run near the contract power": True},
        "instruments": {"calibrated instruments": True},
    }
    if source == "wind" and not (trial.rules.uses_particulars or trial.conventions.priors.from_particulars):
        return "The ship's windage (conventions.priors) or a calmer day would narrow it."
    return f"It would be narrowed by {listing([name for name, helpful in helps[source].items() if helpful], 'or')}."


def _lacking(solution: JointSolution) -> list[str]:
    """The figures without which format 2 has to widen the waves' drag."""
    term = solution.laws.term(WavesTerm)
    systems = term.systems if isinstance(term, SnnmWaves) else {}
    lacking = [f"the period of the {name}" for name, one in systems.items() if one.is_recorded and one.period is None]
    return ["ship.length", *lacking] if systems and not solution.trial.ship.length else lacking


def check_missing_particulars(solution: JointSolution) -> Iterator[Finding]:
    lacking = _lacking(solution)
    if lacking and solution.budget.get("waves", 0) > 0.02 * KNOT:
        message = f"The interval is wider because the file lacks {listing(lacking)}."
        yield note("particulars-missing", message, "Add what is known: the waves' drag depends on it.")


def check_width(solution: JointSolution) -> Iterator[Finding]:
    speed = solution.reference_speed
    if speed is None:
        return
    limit = solution.trial.rules.most_radius * speed.value
    if speed.radius > limit:
        budget = solution.budget
        source = max(budget, key=budget.__getitem__)
        yield warning(
            "wide-interval",
            f"The speed is known only to ± {knots(speed.radius)} (limit "
            f"{knots(limit)}), "
            f"mostly because of the {source}. It rests more on the priors than on the runs.",
            _what_narrows(solution, source),
            figure=(speed.radius / KNOT, limit / KNOT, "kn"),
        )
