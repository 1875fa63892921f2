"""The page of `trialeval run`: the answer first."""

from collections.abc import Iterator

import numpy as np

from trialeval.analysis.rational.nominal import ContractFigures
from trialeval.analysis.rational.result import AtContractDraught, Result
from trialeval.analysis.rational.solution import Solution
from trialeval.core.units import DEGREE, RPM, kilowatts, knots, power_decimals
from trialeval.render.page import Appendix, Bars, Line, Page
from trialeval.render.table import Table, with_radius

from .document import run_document
from .fits import other_fit_lines, power_meter_line
from .tables import measured_view

VERDICT_TONES = {"met": "good", "not-met": "bad", "undecided": "open"}


def run_page(result: Result) -> Page:
    solution, document = result.solution, run_document(result)
    runs, curve, sensitivity = document["runs"], document["nominal"]["curve"], document["sensitivity"]
    wind_curve = document["at_wind"]["curve"]._replace(title=f"Curve in {_named_wind(solution)}")
    others = sensitivity["other_conventions"]._replace(note=_range_without_double_runs(sensitivity))
    robustness = others if others.length else sensitivity["without_double_runs"]
    suggestions, parameters, summary = (
        document["scrutiny"]["suggestions"],
        document["parameters"],
        document["residual_summary"],
    )
    has_answer = solution.contract.speed is not None
    measured = measured_view(runs)
    evaluated = runs.view(
        "run current speed_through_water advance_ratio_over_ground advance_ratio power_ratio reduced_power",
        "Runs as evaluated",
        f"The current is along the reference course, {solution.trial.conditions.reference_course / DEGREE % 360:.0f}°.",
    )
    means = runs.view("run supplied_residual supplied_allowance", "Residuals against the confidence of the means")
    tables = [suggestions, measured, evaluated, *[curve] * has_answer, wind_curve, robustness, parameters, summary]
    joint = [document["joint"]["budget"], document["joint"]["parameters"]]
    tables += joint * (solution.trial.conventions.fit == "joint")
    tables += [means] * bool(solution.trial.runs.radii)

    def appendix() -> Appendix:
        from .appendix import run_appendix

        return run_appendix(solution, document, measured, [suggestions, *tables[2:], residuals(runs)])

    files = [runs, curve, parameters, summary, document["changes"], others, sensitivity["without_double_runs"]]
    return Page(
        subject="Speed trial",
        origins=[solution.trial.origin],
        answer=[
            *_at_contract_draught(result),
            *answer(solution, leads=result.contract_draught is None),
            *other_fit_lines(result),
            *power_meter_line(solution),
            *(Line(one.message) for one in result.findings if (one.code, one.severity) == ("unit-assumed", "note")),
            Line(conventions_line(solution), "quiet"),
        ],
        findings=result.findings,
        blocks=[*tables, Bars(residuals(runs))],
        files=[*files, wind_curve, suggestions, document["scrutiny"]["tests"], *joint],
        document=document,
        appendix=appendix,
        lead=None if has_answer else curve,
        verdict=result.verdict,
    )


def residuals(runs: Table) -> Table:
    """The residuals of the runs in use, in time order, so that a pattern shows."""
    used, time = runs.column("used").values, runs.column("time").values
    order = [row for row in np.argsort(time) if used[row]]
    table = runs.view("run supplied_residual required_residual", "Residuals in time order: measured less fitted power")
    return table.rows_at(order)


def _verdict_line(speed: float, figures: ContractFigures | AtContractDraught, draught: str, leads: bool) -> Line:
    margin = f"margin {with_radius(figures.margin, 'kn', 2, '+')}" if figures.margin else "no margin can be given"
    verdict = figures.verdict or "undecided"
    text = f"Contract speed {knots(speed)}: {verdict.replace('-', ' ')} at the {draught} draught, {margin}"
    return Line(text, VERDICT_TONES[verdict] if leads else "")


def _at_contract_draught(result: Result) -> Iterator[Line]:
    if found := result.contract_draught:
        speed = with_radius(found.speed, "kn", 2) if found.speed else "beyond the model tests"
        yield Line(f"Speed at {kilowatts(result.trial.reference_power)} and the contract draught: {speed}", "lead")
        if found.verdict and result.trial.contract.speed:
            yield _verdict_line(result.trial.contract.speed, found, "contract", True)
        yield Line(
            "That rests on the model tests, whose own error is not in the interval. At the trial draught:", "quiet"
        )


def answer(solution: Solution, leads: bool = True) -> Iterator[Line]:
    contract, agreed = solution.contract, solution.contract.agreed
    yield from _figures(contract, "lead" * leads)
    if agreed.speed is not None and contract.verdict is not None:
        yield _verdict_line(agreed.speed, contract, "trial", leads)
    if agreed.shaft_speed is not None and (lightness := contract.shaft_speed_margin):
        yield Line(
            f"Contract shaft speed {agreed.shaft_speed / RPM:.1f} rpm: margin {with_radius(lightness, 'rpm', 1, '+')}"
        )
    if solution.wind_contract is not None:
        yield from (
            Line(f"In {_named_wind(solution)}: {line.text[0].lower()}{line.text[1:]}")
            for line in _figures(solution.wind_contract, "")
        )
    elif solution.trial.at_wind is not None:
        yield Line(f"In {_named_wind(solution)}: no answer, as the wind parameter is not identified", "open")
    condition = "In no wind and slack water" if solution.wind else "In slack water, not reduced for wind"
    has_radii = all(scatter.dof for scatter in solution.scatters().values()) or (
        contract.speed and np.isfinite(contract.speed.radius)
    )
    radii = "± is the 95 % radius" if has_radii else "with no degrees of freedom left, there is no radius"
    yield Line(f"{condition}; {radii}.", "quiet")


def conventions_line(solution: Solution) -> str:
    return f"{solution.trial.used.sum()} of {len(solution.trial.used)} runs; {solution.method_text()}."


def _figures(figures: ContractFigures, tone: str) -> Iterator[Line]:
    agreed = figures.agreed
    if agreed.power is not None:
        found = "not on the curve"
        if figures.speed is not None and figures.shaft_speed is not None:
            found = f"{with_radius(figures.speed, 'kn', 2)}, at {with_radius(figures.shaft_speed, 'rpm', 1)}"
        yield Line(f"Speed at {kilowatts(agreed.power)}: {found}", tone)
    if agreed.speed is not None and figures.power is not None:
        power = with_radius(figures.power, "kW", power_decimals(figures.power.value))
        yield Line(f"Power at {knots(agreed.speed)}: {power}", tone if agreed.power is None else "")


def _named_wind(solution: Solution) -> str:
    wind = solution.trial.at_wind
    return "" if wind is None else f"a true wind of {wind.speed:.1f} m/s from {wind.angle / DEGREE:.0f}°"


def _range_without_double_runs(sensitivity: dict) -> str:
    text = "The agreed conventions stay the result."
    if sensitivity["lowest_speed_kn"] is not None:
        low, high = sensitivity["lowest_speed_kn"], sensitivity["highest_speed_kn"]
        text += f" With each double run left out in turn, they give {low:.2f} to {high:.2f} kn."
    if lost := sensitivity["without_double_runs"].column("speed").values.count(None):
        text += f" {lost} of the double runs cannot be spared: the rest give no answer."
    return text
