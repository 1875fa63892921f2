"""Findings about single runs: outliers, runs that cannot be checked, and ventilation."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..findings import Finding, name_runs, note, warning
from ..rational.least_squares import added_columns_test
from ..rational.misprints import Suggestion
from ..rational.scrutiny import SIGNIFICANCE, Scrutiny, Suspect
from ..rational.sensitivity import reference_power, speed_at
from ..rational.solution import Known
from ..rational.supplied import SuppliedSystem
from ..trial import Trial
from ..units import KNOT, kilowatts, knots
from .measured import LEAST_SUBMERGENCE, record_of_exclusion, tip_submergence

MOST_LEVERAGE = 0.9
VENTILATION_SIGNIFICANCE = 0.01
LEAST_VENTILATION_LOSS = 0.01
DEEP_SUBMERGENCE = 0.5  # of the diameter: a tip this deep draws no air
LEAST_HEAD_WIND = 1.0


def check_runs(
    trial: Trial, known: Known, system: SuppliedSystem, scrutiny: Scrutiny, suggestions: list[Suggestion]
) -> Iterator[Finding]:
    stops = bool(system.fit.parameters.value[1] >= 0)
    for suspect in scrutiny.suspects:
        yield _outlier(trial, known, suspect, suggestions, stops)
    if stops and not scrutiny.suspects:
        yield from _run_that_turns_the_line(trial, system, scrutiny)
    yield from _unchecked(trial, scrutiny)
    yield from _ventilation(trial, system, scrutiny)


def dropping(trial: Trial, outliers: list[Finding]) -> tuple[Trial, list[Finding]]:
    """The trial without these outliers, and the findings that keep that on record."""
    rest = trial.without({run for outlier in outliers for run in outlier.runs}, "dropped as an outlier")
    remedy = "It was dropped, as asked. Check the records, and agree on that under exclude."
    return rest, [*(replace(found, remedy=remedy) for found in outliers), record_of_exclusion(rest.exclusions[-1])]


def _outlier(trial: Trial, known: Known, suspect: Suspect, suggestions: list[Suggestion], stops: bool) -> Finding:
    test, number = suspect.deletion, trial.runs.number
    named, aside = number[suspect.rows].tolist(), sorted(number[list(test.rows)].tolist())
    message = (
        f"{name_runs(aside, 'Run')} {'lies' if len(aside) == 1 else 'lie'} off the propeller line: "
        f"F = {test.f_ratio:.3g} on ({len(aside)}, {test.dof}) degrees of freedom, p = "
        f"{suspect.corrected_p_value:.2g} allowing for {suspect.tests} tests (limit {SIGNIFICANCE})."
    )
    if suspect.rivals:
        message += f" The fault may as well be in {name_runs(number[list(suspect.rivals)])}."
    message += " " + _effect_of_leaving_out(trial, known, aside)
    remedy = f"Check the records. To do without, use --exclude {','.join(map(str, aside))}."
    slips = [f"run {s.run} {s.column}, {slip}" for s in suggestions if s.run in named for slip in s.slips]
    if slips and stops:  # a failed evaluation has no table of suspect runs
        remedy += f" Possible slips: {'; '.join(slips)}."
    return warning("outlier", message, remedy, runs=named, value=suspect.corrected_p_value, limit=SIGNIFICANCE)


def _effect_of_leaving_out(trial: Trial, known: Known, numbers: list[int]) -> str:
    power = reference_power(trial)
    before, after = speed_at(power, trial, known), speed_at(power, trial.without(numbers, ""), known)
    start = f"Without {'it' if len(numbers) == 1 else 'them'}"
    if after is None:
        return f"{start}, the rest give no speed at {kilowatts(power)}."
    start += f", the speed at {kilowatts(power)} is {knots(after.value)}"
    if before is None:
        return f"{start}."
    return f"{start} instead of {knots(before.value)} ({(after.value - before.value) / KNOT:+z.2f} kn)."


def _run_that_turns_the_line(trial: Trial, system: SuppliedSystem, scrutiny: Scrutiny) -> Iterator[Finding]:
    """Few runs make no test significant, yet the user needs to know which one made p1 positive."""
    solution, rows = system.fit, np.flatnonzero(trial.used).tolist()
    change = solution.pseudo_inverse[1] * solution.residuals / np.maximum(1 - solution.leverage, 1e-12)
    restoring = {rows[index] for index in np.flatnonzero(solution.parameters.value[1] < change)}
    tests = [test for test in scrutiny.deletions if len(test.rows) == 1 and test.rows[0] in restoring]
    if not tests:
        return
    best = min(tests, key=lambda test: test.rest)
    if best.rest < 0.1 * solution.sum_of_squares:
        number = trial.runs.number[best.rows[0]]
        yield warning(
            "outlier",
            f"Run {number} may be what makes p1 positive: without it p1 is negative and the rest fit far better, "
            "though the runs are too few to make that significant.",
            f"Check its record. To do without, use --exclude {number}.",
            runs=[number],
            value=min(1.0, best.p_value * len(scrutiny.deletions)),
            limit=SIGNIFICANCE,
        )


def _unchecked(trial: Trial, scrutiny: Scrutiny) -> Iterator[Finding]:
    numbers, leverage = trial.runs.number[trial.used], scrutiny.fit.leverage
    if scrutiny.fit.dof < 2:
        yield note(
            "unchecked",
            f"No run can be checked against the others: that takes 2 degrees of freedom, not {scrutiny.fit.dof}.",
            "Verify every run from its record, or choose a simpler conventions.current.",
            runs=numbers,
            value=scrutiny.fit.dof,
            limit=2,
        )
    elif leverage.max() > MOST_LEVERAGE:
        numbers = numbers[leverage > MOST_LEVERAGE]
        yield note(
            "high-leverage",
            f"{name_runs(numbers, 'Run')} cannot be checked: with a leverage of {leverage.max():.2f} "
            f"(limit {MOST_LEVERAGE}), the fit follows an error there instead of showing it.",
            "Verify the record, or choose a simpler conventions.current.",
            runs=numbers,
            value=leverage.max(),
            limit=MOST_LEVERAGE,
        )


def _into_weather(trial: Trial) -> np.ndarray | None:
    runs = trial.runs
    if runs.wind_speed is not None and runs.wind_angle is not None:
        return runs.wind_speed * np.cos(runs.wind_angle) - runs.speed_over_ground > LEAST_HEAD_WIND
    sea = runs.waves.get("sea")
    return None if sea is None or sea.angle is None else np.cos(sea.angle) > 0.5


def _ventilation(trial: Trial, system: SuppliedSystem, scrutiny: Scrutiny) -> Iterator[Finding]:
    """K_P below the line on the runs into wind and sea: on all of them, or on the suspect ones."""
    depth, diameter, upwind = tip_submergence(trial), trial.ship.propeller_diameter, _into_weather(trial)
    if upwind is None or (depth is not None and depth > DEEP_SUBMERGENCE * diameter):
        return
    groups = [upwind & trial.used]
    suspects = trial.named(trial.runs.number[[row for s in scrutiny.suspects for row in s.deletion.rows]])
    if depth is not None and depth < LEAST_SUBMERGENCE * diameter and (suspects & upwind).any():
        groups.append(suspects & upwind)
    for group in groups:
        if not 0 < group.sum() < trial.used.sum():
            continue
        test = added_columns_test(system.fit, (system.design[:, :1] * group[:, None])[trial.used])
        if test is None or test[1] / 2 > VENTILATION_SIGNIFICANCE:
            continue
        loss = -test[0][0] * system.design[group, 0].sum() / trial.runs.shaft_power[group].sum()
        if loss > LEAST_VENTILATION_LOSS:
            yield warning(
                "ventilation",
                f"The propeller may have drawn air: into the weather, on {name_runs(trial.runs.number[group])}, "
                f"K_P is {loss * 100:.1f} % below the line (limit {LEAST_VENTILATION_LOSS * 100:.0f} %).",
                "Exclude these runs, and take the current from another trial with conventions.current.from.",
                runs=trial.runs.number[group],
                value=loss * 100,
                limit=LEAST_VENTILATION_LOSS * 100,
                unit="%",
            )
            return
