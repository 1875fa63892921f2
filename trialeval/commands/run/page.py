"""The page of `trialeval run`."""

import math
from collections.abc import Iterator

import numpy as np

from trialeval.analysis.rational.result import Result
from trialeval.analysis.rational.solution import Solution
from trialeval.commands.choices import main_choices_table
from trialeval.commands.contract import path_table
from trialeval.commands.run.document import ANSWER_FIELDS
from trialeval.commands.witnesses import witness_table
from trialeval.core.units import DEGREE
from trialeval.render.page import Appendix, Bars, Page
from trialeval.render.table import Table, tabulate_rows
from trialeval.render.terminal import MOST_LINES

from .answer import named_wind, whole_answer
from .by_hand import other_choices_table, reduction_table, settings_table
from .document import run_document
from .side_by_side import side_by_side_table
from .tables import measured_view


def run_page(result: Result, is_whole: bool, drop_outliers: bool = False) -> Page:
    solution = result.solution
    document = run_document(result, with_refits=is_whole)
    runs = document["runs"]
    curve = document["nominal"]["curve"]
    sensitivity = document["sensitivity"]
    wind_curve = document["at_wind"]["curve"]._replace(title=f"Speed and power in {named_wind(solution)}")
    others = sensitivity["other_conventions"]._replace(note=_range_without_double_runs(sensitivity))
    robustness = others if others.length else sensitivity["without_double_runs"]
    suggestions = document["scrutiny"]["suggestions"]
    parameters = document["parameters"]
    summary = document["residual_summary"]
    joint = [document["joint"]["budget"], document["joint"]["parameters"]]
    course = (
        f"The current is along the reference course, {solution.trial.conditions.reference_course / DEGREE % 360:.0f}°."
    )
    evaluated = runs.view(
        "run label clock current speed_through_water advance_ratio power_ratio reduced_power one_sided_power "
        "chance_faulty likely_fault",
        "Runs as evaluated",
        f"{course} Times are the middle of each run. The reduced power is that with {solution.condition}.",
    )
    means = runs.view("run supplied_residual supplied_allowance", "Residuals against the confidence of the means")
    results = [evaluated, curve, wind_curve, robustness, parameters, summary]
    results[1:1] = [reduction_table(solution), settings_table(solution), other_choices_table(result, None)]
    results += [side_by_side_table(result)] if "traditional" in result.attempts else []
    results += joint * (solution.trial.conventions.fit == "joint") + ([means] if solution.trial.runs.radii else [])

    rest = [table for table in results[4:] if table.name != "side_by_side"]

    def appendix() -> Appendix:
        from .appendix import run_appendix

        return run_appendix(result, document, evaluated, [suggestions, *rest, residuals(runs)], drop_outliers)

    summaries = _summaries(solution, runs, curve, summary)
    files = [runs, curve, parameters, summary, document["changes"], others, sensitivity["without_double_runs"]]
    return Page(
        subject="Speed trial report",
        origins=[solution.trial.origin],
        answer=list(whole_answer(result)),
        findings=result.findings,
        blocks=next(summaries),
        files=[
            tabulate_rows("answer", "The answer", ANSWER_FIELDS, [result.answer]),
            document["contract"]["steps"],
            *files,
            wind_curve,
            suggestions,
            document["scrutiny"]["tests"],
            *joint,
            document["trial_condition"]["steps"],
            document["choices"],
            document["contract"]["curve"],
            document["conditions"],
            *([document["witness"]["comparisons"]] if document["witness"] else []),
        ],
        document=document,
        appendix=appendix,
        verdict=result.answer.verdict,
        full=[measured_view(runs), *results, Bars(residuals(runs)), suggestions],
        leaner=summaries,
        way=[_in_knots(path_table(solution)), _in_knots(main_choices_table(result)), witness_table(result)],
    )


def _summaries(solution: Solution, runs: Table, curve: Table, summary: Table) -> Iterator[list[Table]]:
    """The runs, the curve and the residuals, with ever fewer rows."""
    used = "" if solution.trial.used.all() else "used"
    names = (
        f"run label {used} clock speed_over_ground shaft_speed shaft_power current speed_through_water chance_faulty"
    )
    runs = runs.view(names)
    runs = runs._replace(columns=[column._replace(radii=None) for column in runs.columns])
    note = "Supplied is what the propeller absorbs, and required what the ship needs."
    summary = summary.view("solve typical_residual largest_residual", note=note)

    def thinned(most: int) -> Table:
        return curve.view("speed power shaft_speed").rows_at(
            slice(None, None, math.ceil((curve.length - 1) / (most - 1)) or 1)
        )

    for most in (8, 5):
        yield [runs, thinned(most), summary]
    supplied, required = summary.column("typical_residual").texts()[:2]
    in_words = f"Typical residuals: {supplied} kW of the power supplied, and {required} kW of that required."
    for most in (5, 3):
        yield [runs, thinned(most)._replace(note=in_words)]
    yield [runs, thinned(3)]
    yield [runs]
    for most in range(min(runs.length - 1, MOST_LINES), 1, -1):
        yield [runs.rows_at(slice(most))._replace(title=f"The first {most} of {runs.length} runs")]
    yield []


def _in_knots(table: Table) -> Table:
    """With the unit in the title, which saves a line of the terminal."""
    columns = [column._replace(field=column.field._replace(unit="")) for column in table.columns]
    return table._replace(title=f"{table.title}, in kn", columns=columns)


def residuals(runs: Table) -> Table:
    """The residuals of the runs in use, in time order, so that a pattern shows."""
    used = runs.column("used").values
    time = runs.column("time").values
    order = [row for row in np.argsort(time) if used[row]]
    table = runs.view("run supplied_residual required_residual", "Residuals in time order: measured less fitted power")
    return table.rows_at(order)


def _range_without_double_runs(sensitivity: dict) -> str:
    text = "The agreed conventions stay the result."
    if sensitivity["lowest_speed_kn"] is not None:
        low, high = sensitivity["lowest_speed_kn"], sensitivity["highest_speed_kn"]
        text += f" With each double run left out in turn, they give {low:.2f} to {high:.2f} kn."
    if lost := sensitivity["without_double_runs"].column("speed").values.count(None):
        text += f" {lost} of the double runs cannot be spared: the rest give no answer."
    return text
