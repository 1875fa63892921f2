"""Checks of the data as measured, before anything is fitted."""

import math
from collections.abc import Iterator

import numpy as np

from trialeval.analysis.rational.borrowing import time_beyond
from trialeval.analysis.rational.joint.terms.current import ALL_TIDES, USUAL_CURRENT, CurrentTerm
from trialeval.analysis.rational.result import Borrowed
from trialeval.analysis.run_words import correction_words, exclusion_words
from trialeval.core.distributions import DEVIATIONS
from trialeval.core.findings import Finding, listing, note, warning, warning_codes
from trialeval.core.units import DEGREE, HOUR, KNOT, TIDAL_PERIOD, knots
from trialeval.model.double_runs import double_runs
from trialeval.model.trial import Exclusion, Trial

LEAST_SUBMERGENCE = 0.1  # of the propeller's diameter
MOST_OFF_COURSE = 10 * DEGREE
MOST_TURN_OF_CARRIED_CURRENT = 30 * DEGREE
MOST_CARRY = 2 * TIDAL_PERIOD
MOST_TURNING_CURRENT = 0.05 * KNOT
GIVEN_CURRENT_NOISE = 0.04  # m/s; a tide table is given to a tenth of a knot
MOST_WIND = 45  # m/s
MOST_WAVE_CHANGE = 5  # times, from one run to the next
LEAST_WAVE = 0.45  # m; a lower one costs next to nothing, and is noted to a tenth
POWER_RATIO_RANGE = (0.02, 1.5)
ADVANCE_RATIO_RANGE = (0.1, 2.5)
DOUBTS_OF_CURRENT = {
    "outlier",
    "ventilation",
    "one-sided",
    "implausible",
    "propeller-not-identified",
    "source-doubtful",
}
DOUBTS_OF_PARAMETERS = DOUBTS_OF_CURRENT | {"wind-not-identified", "waves-not-identified", "no-wind-data"}


def check_measured(trial: Trial) -> Iterator[Finding]:
    yield from record_of_changes(trial)
    yield from _submergence(trial)
    if trial.used.any():
        yield from _courses(trial)
        yield from plausibility(trial)
        yield from _pair_means(trial)
        yield from _carried_current(trial)
        yield from _given_current(trial)


def check_lenders(trial: Trial, borrowed: Borrowed) -> Iterator[Finding]:
    """A value from another trial is only as good as that trial's evaluation."""
    conventions = trial.conventions
    taken = {name: entry.source for name, entry in conventions.fixed.items() if conventions.fit == "staged"}
    for name, source in {"current": conventions.current.source, **taken}.items():
        if source is None:
            continue
        lent = borrowed.lender(source)
        found = warning_codes(lent.findings)
        if name != "current":
            found |= {finding.code for finding in lent.attempts["staged"].findings}
        if codes := sorted(found & (DOUBTS_OF_CURRENT if name == "current" else DOUBTS_OF_PARAMETERS)):
            yield doubtful_source(f"The value for {name}", source, codes)
    if (sister := conventions.priors.sister) and conventions.fit == "joint":
        found = warning_codes(borrowed.lender(sister).findings)
        if codes := sorted(found & (DOUBTS_OF_CURRENT | {"prior-contradicted", "shafts-differ"})):
            yield doubtful_source("What is assumed of the ship", sister, codes)


def doubtful_source(borrowed: str, source: Trial, codes: list[str]) -> Finding:
    return warning(
        "source-doubtful",
        f"{borrowed} comes from {source.origin.id}, whose evaluation finds {listing(codes)}.",
        f"Evaluate {source.origin.id}, and settle its warnings first.",
        figure=(len(codes), 0, ""),
    )


def record_of_exclusion(trial: Trial, exclusion: Exclusion) -> Finding:
    message = exclusion_words(trial, exclusion)
    remedy = "Both parties should agree to this."
    return note("excluded", message, remedy, runs=exclusion.runs, is_signed=exclusion.is_set_aside)


def record_of_changes(trial: Trial) -> Iterator[Finding]:
    yield from (record_of_exclusion(trial, one) for one in trial.exclusions)
    for change in trial.corrections:
        yield note(
            "corrected",
            correction_words(trial, change),
            "Both parties should agree to this.",
            runs=[change.run],
        )


def _submergence(trial: Trial) -> Iterator[Finding]:
    depth = trial.tip_submergence
    limit = LEAST_SUBMERGENCE * trial.ship.propeller_diameter
    if depth is not None and depth < limit:
        yield warning(
            "low-submergence",
            f"The propeller's tip is {abs(depth):.3f} m {'below' if depth >= 0 else 'above'} the surface, where "
            f"{limit:.2f} m below is safe. It may draw air, which would pass for a current.",
            "Look for low K_P on the runs into wind and sea, and compare the current with a tide table.",
            figure=(depth, limit, "m"),
        )


def _courses(trial: Trial) -> Iterator[Finding]:
    heading = trial.runs.heading[trial.used]
    # Doubling the angles puts reciprocal courses together; their mean is the line that was sailed.
    line = np.arctan2(np.sin(2 * heading).sum(), np.cos(2 * heading).sum()) / 2
    off = np.abs(np.arcsin(np.sin(heading - line)))
    if off.max() > MOST_OFF_COURSE:
        numbers = trial.runs.number[trial.used][off > MOST_OFF_COURSE]
        yield warning(
            "not-reciprocal",
            f"The courses are not reciprocal: {trial.name_runs(numbers)} up to {off.max() / DEGREE:.0f}° off the line "
            f"of the runs (limit {MOST_OFF_COURSE / DEGREE:.0f}°), so they meet another part of the current.",
            "Check the headings, or exclude these runs.",
            runs=numbers,
            figure=(off.max() / DEGREE, MOST_OFF_COURSE / DEGREE, "deg"),
        )
    elif (turn := abs(np.arcsin(np.sin(trial.conditions.reference_course - line)))) > 3 * MOST_OFF_COURSE:
        yield warning(
            "not-reciprocal",
            f"The reference course is {turn / DEGREE:.0f}° off the line of the runs "
            f"(limit {3 * MOST_OFF_COURSE / DEGREE:.0f}°), so their directions may be misjudged.",
            "Set trial.reference_course to the heading of one of the runs.",
            figure=(turn / DEGREE, 3 * MOST_OFF_COURSE / DEGREE, "deg"),
        )


def plausibility(trial: Trial) -> Iterator[Finding]:
    runs = trial.runs
    used = trial.used
    propeller = "the shaft speed (Hz or rpm, shaft or engine) and the propeller's diameter"
    power_remedy = f"Check the unit of the power (MW under a kW header?), {propeller}."
    yield from outside(trial, "The power ratio K_P", trial.power_ratio, POWER_RATIO_RANGE, "", power_remedy)
    speed_remedy = f"Check the unit of the speed, {propeller}."
    yield from outside(
        trial, "The advance ratio J", trial.advance_ratio_over_ground, ADVANCE_RATIO_RANGE, "", speed_remedy
    )
    remedy = "Check the value and its unit."
    yield from outside(trial, "The speed", runs.speed_over_ground / KNOT, (0, 60), "kn", remedy)
    if runs.wind_speed is not None:
        yield from outside(trial, "The relative wind", runs.wind_speed, (0, MOST_WIND), "m/s", remedy)
    for name, waves in runs.waves.items():
        yield from outside(trial, f"The {name}'s height", waves.height, (0, 12), "m", remedy)
        yield from _lone_value(trial, f"The {name}'s height", waves.height, "m")
        if waves.period is not None:
            yield from _lone_value(trial, f"The {name}'s period", np.where(waves.height > 0, waves.period, 0), "s")
    order = np.argsort(runs.time[used])
    time = runs.time[used][order]
    numbers = runs.number[used][order]
    steps = time[1:] - time[:-1]
    for faulty, text, limit in (
        (steps < 1, "at the same time", 0.0),
        (steps > 72 * HOUR, "more than 72 h apart", 72.0),
    ):
        if faulty.any():
            named = {*numbers[1:][faulty].tolist(), *numbers[:-1][faulty].tolist()}
            yield warning(
                "implausible",
                f"{trial.name_runs(named, 'Run')} were made {text}.",
                "Check the times and dates, and look for a row that was entered twice.",
                runs=named,
                figure=(steps[faulty].max() / HOUR, limit, "h"),
            )


def outside(
    trial: Trial, name: str, values: np.ndarray, bounds: tuple[float, float], unit: str, remedy: str
) -> Iterator[Finding]:
    low, high = bounds
    faulty = trial.used & ((values < low) | (values > high))
    if faulty.any():
        worst = values[faulty].max() if values[faulty].max() > high else values[faulty].min()
        which = "every run" if faulty.sum() == trial.used.sum() else trial.name_runs(trial.runs.number[faulty])
        yield warning(
            "implausible",
            f"{name} of {which} is outside {low:g} to {high:g}{' ' if unit else ''}{unit}, and reaches {worst:.3g}.",
            remedy,
            runs=trial.runs.number[faulty],
            figure=(worst, high if worst > high else low, unit),
        )


def _lone_value(trial: Trial, name: str, values: np.ndarray, unit: str) -> Iterator[Finding]:
    """Waves change slowly, so one run is not far from the two that are nearest to it in time. Zero stands for none."""
    rows = np.flatnonzero(trial.used & (values > 0))
    rows = rows[np.argsort(trial.runs.time[rows])]
    if len(rows) < 4:
        return
    own = values[rows]
    neighbours = np.array([np.append(own[2], own[:-1]), np.append(own[1:], own[-3])])
    lower, higher = neighbours.min(axis=0), neighbours.max(axis=0)
    is_lone = (own > MOST_WAVE_CHANGE * higher) | (own < lower / MOST_WAVE_CHANGE)
    for row in np.flatnonzero(is_lone & (np.maximum(own, lower) > LEAST_WAVE))[:3]:
        run = trial.runs.number[rows[row]]
        message = (
            f"{name} is {own[row]:g} {unit} on {trial.name_runs([run])}, and {lower[row]:g} to {higher[row]:g} {unit} "
            "on the runs next to it."
        )
        yield warning("implausible", message, "Check its decimal point.", runs=[run])


def _pair_means(trial: Trial) -> Iterator[Finding]:
    """The fits live on the difference between a run and its return. A last digit may differ in some pairs."""
    if len(pairs := double_runs(trial)) < 2:
        return
    for words, values in (("power", trial.runs.shaft_power), ("speed", trial.runs.speed_over_ground)):
        differences = sorted(abs(values[first] / values[second] - 1) for first, second in pairs)
        if differences[-2] < 1e-4 and differences[-1] < (0.003 if len(pairs) > 2 else 5e-4):
            yield warning(
                "pair-means",
                f"Both runs of every double run have the same {words}, which looks like the pair's mean or its "
                "setting. Wind and current cannot be told apart from that.",
                f"Give each run its own measured {words}.",
                runs=trial.runs.number[np.ravel(pairs)],
            )


def _given_current(trial: Trial) -> Iterator[Finding]:
    """A real current is a mean and tides. What is left by the direction of the runs goes straight into the speed."""
    values = trial.conventions.current.values
    direction = trial.direction[trial.used]
    if values is None or not np.ptp(direction) or not np.isfinite(values[trial.used]).all():
        return
    deviations = np.array([prior.deviation for prior in CurrentTerm.PRIORS.values()])
    tides = ALL_TIDES.basis(trial.runs.time[trial.used], trial.mean_time) * deviations
    design = np.column_stack([tides * max(1.0, np.abs(values[trial.used]).max() / USUAL_CURRENT), direction])
    precision = design.T @ design / GIVEN_CURRENT_NOISE**2 + np.diag([*np.ones(len(deviations)), 0.0])
    covariance = np.linalg.inv(precision)
    turning = covariance[-1] @ design.T @ values[trial.used] / GIVEN_CURRENT_NOISE**2
    limit = max(MOST_TURNING_CURRENT, DEVIATIONS * math.sqrt(covariance[-1, -1]))
    if abs(turning) > limit:
        yield warning(
            "current-turns",
            f"The given current turns with the ship: on both courses it is {knots(abs(turning))} more "
            f"{'with' if turning > 0 else 'against'} her than a tide can be. That "
            f"{'takes as much off' if turning > 0 else 'adds as much to'} her speed.",
            "Give the current along the reference course, with the same sign for runs in both directions.",
            figure=(abs(turning) / KNOT, limit / KNOT, "kn"),
        )


def _carried_current(trial: Trial) -> Iterator[Finding]:
    convention = trial.conventions.current
    source = convention.source
    if source is None or not source.used.any():
        return
    turn = abs(np.arcsin(np.sin(trial.conditions.reference_course - source.conditions.reference_course)))
    beyond = time_beyond(trial, source, convention.clock_shift - convention.lag)
    for value, limit, size, unit, text in (
        (turn, MOST_TURN_OF_CARRIED_CURRENT, DEGREE, "deg", "off the course"),
        (beyond, MOST_CARRY, HOUR, "h", "beyond the runs"),
    ):
        if value > limit:
            yield warning(
                "current-carried-far",
                f"The current is carried {value / size:.0f} {unit} {text} of {source.origin.id} "
                f"(limit {limit / size:.0f} {unit}). The intervals do not allow for that.",
                "Check both trials' dates and courses, or give the current as a value a run.",
                figure=(value / size, limit / size, unit),
            )
