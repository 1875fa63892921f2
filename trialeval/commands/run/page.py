"""The page of `trialeval run`."""

import math

import numpy as np

from trialeval.analysis.rational.result import Result
from trialeval.commands.choices import all_choices_table, choices_on_screen
from trialeval.commands.contract import path_table
from trialeval.commands.run.by_hand import other_speeds_table
from trialeval.commands.run.document import ANSWER_FIELDS
from trialeval.commands.run.tables import plain_runs
from trialeval.commands.witnesses import witness_table
from trialeval.core.units import DEGREE, power_decimals
from trialeval.render.page import Appendix, Bars, Page
from trialeval.render.table import Column, Table, tabulate_rows

from .answer import named_wind, whole_answer
from .by_hand import reduction_table, settings_table
from .document import run_document
from .side_by_side import side_by_side_table
from .tables import measured_view

MOST_CURVE_POINTS = 6
LEAST_CHANCE_SHOWN = 5  # per cent, that some run is faulty
_LAWS = {"supplied": "Power supplied", "required": "Power required"}
_ORDER = {"method": 0, "quiet": 1, "aside": 2, "agreement": 3, "hint": 4}  # these come before the answer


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
    results[1:1] = [reduction_table(solution), settings_table(solution), all_choices_table(result)]
    results += [side_by_side_table(result)] if "traditional" in result.attempts else []
    results += joint * (solution.trial.conventions.fit == "joint") + ([means] if solution.trial.runs.radii else [])

    rest = [table for table in results[4:] if table.name != "side_by_side"]

    def appendix() -> Appendix:
        from .appendix import run_appendix

        return run_appendix(result, document, evaluated, [suggestions, *rest, residuals(runs)], drop_outliers)

    blocks = [_runs_on_screen(result, runs, summary)]
    if solution.trial.contract.power is None:  # the curve is the answer then
        blocks.append(_thinned(curve))
    files = [runs, curve, parameters, summary, document["changes"], others, sensitivity["without_double_runs"]]
    return Page(
        subject="Speed trial report",
        origins=[solution.trial.origin],
        answer=sorted(whole_answer(result), key=lambda line: _ORDER.get(line.tone, len(_ORDER))),
        findings=result.findings,
        blocks=blocks,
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
        full=[measured_view(runs), *results, other_speeds_table(result), Bars(residuals(runs)), suggestions],
        run_labels=solution.trial.runs.label_of,
        way=[*_way(result), witness_table(result)],
    )


def _runs_on_screen(result: Result, runs: Table, summary: Table) -> Table:
    """Every run with its two residuals, and a summary of those."""
    names = "clock speed_over_ground shaft_speed shaft_power current speed_through_water"
    names += " supplied_residual required_residual"
    if any((chance or 0) >= LEAST_CHANCE_SHOWN for chance in runs.column("chance_faulty").values):
        names += " chance_faulty"
    table = plain_runs(result.trial, runs, names)
    decimals = power_decimals(result.trial.reference_power)
    columns = []
    for column in table.columns:
        is_residual = column.field.name.endswith("_residual")
        columns.append(_rounded(column, decimals) if is_residual else column)
    return table._replace(columns=columns, note=f"{_residual_words(summary, decimals)} {table.note}".strip())


def _rounded(column: Column, decimals: int) -> Column:
    return column._replace(field=column.field._replace(figures=None, decimals=decimals))


def _residual_words(summary: Table, decimals: int) -> str:
    texts = [_rounded(summary.column(name), decimals).texts() for name in ("typical_residual", "largest_residual")]
    laws = zip(summary.column("solve").values, *texts)
    sizes = {law: f"typically {typical} kW, at most {largest}" for law, typical, largest in laws}
    parts = [f"{words}: {sizes[law]}" for law, words in _LAWS.items() if law in sizes]
    return f"Residual summary (measured less fitted). {'. '.join(parts)}."


def _thinned(curve: Table) -> Table:
    every = math.ceil((curve.length - 1) / (MOST_CURVE_POINTS - 1)) or 1
    return curve.view("speed power shaft_speed").rows_at(slice(None, None, every))


def _way(result: Result) -> list[Table]:
    """The corrections, and then what the choices add."""
    path = _in_knots(path_table(result.solution, with_margin=False))
    choices = choices_on_screen(result)
    if isinstance(choices, Table):
        return [path, _in_knots(choices)]
    return [path._replace(note=f"{path.note}\n{choices}".strip())]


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
