"""The reference speed for the EEDI or the EEXI, as JSON and as the tables of its sheet."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from trialeval.analysis.contract.answer import ReferenceSpeed
from trialeval.analysis.contract.limits import Limit
from trialeval.analysis.rational.result import Result
from trialeval.analysis.rational.solution import Solution
from trialeval.commands.contract import CORRECTION_WORDS, EEDI_FIELDS, PATH_FIELDS, STEP_FIELDS, limits_of
from trialeval.core.units import kilowatts, power_decimals
from trialeval.model.trial import Trial
from trialeval.render.table import Field, Fields, Table, record, tabulate, tabulate_rows


def eedi_section(result: Result | None) -> dict[str, Any] | None:
    given = result.trial.particulars if result else None
    if not (result and given and given.eedi):
        return None
    solution = result.eedi_solution
    steps = tabulate_rows("eedi_path", "", STEP_FIELDS, solution.eedi_path if solution else ())
    return record(EEDI_FIELDS, result.answer.eedi) | {"method": given.eedi.method, "steps": steps}


def eedi_tables(result: Result) -> list[Table]:
    """The runs, the way to the reference speed, the model tests and the trial's conditions. None without a speed."""
    solution = result.eedi_solution
    found = result.answer.eedi
    if not (solution and found and found.steps):
        return []
    title = f"From the GPS to the reference speed, at {kilowatts(found.shaft_power)}"
    return [
        _runs_table(solution, found),
        tabulate_rows("eedi_path", title, PATH_FIELDS, solution.eedi_path),
        *_test_tables(solution.trial, found),
        _limits_table(limits_of(solution)),
    ]


def corrected_points(solution: Solution, found: ReferenceSpeed) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """The speed of each run, and its power as measured and after each correction but that for the draught."""
    stages = [stage for stage in solution.stages() if stage.is_applied and stage.name != "current"]
    speed = stages[-1].speed if stages[1:] else solution.speed_through_water.value
    powers = {stage.name: stage.power for stage in stages}
    power = stages[-1].power
    for before, step in pairwise(found.steps):
        if step.name != "draught" and step.curve and before.curve:
            power = powers[step.name] = power * step.curve.power_value(speed) / before.curve.power_value(speed)
    return speed, powers


def _runs_table(solution: Solution, found: ReferenceSpeed) -> Table:
    trial = solution.trial
    runs = trial.runs
    speed, powers = corrected_points(solution, found)
    *_, corrected = powers.values()

    def field(name: str, label: str, unit: str, values: Any) -> Field[Trial]:
        decimals = {"kn": 2, "rpm": 1, "kW": power_decimals(found.shaft_power)}.get(unit)
        return Field(name, label, unit, lambda _: values, decimals)

    fields = [
        field("run", "run", "", trial.run_names.tolist())._replace(is_typed=True),
        field("speed_over_ground", "over ground", "kn", runs.speed_over_ground),
        field("shaft_speed", "shaft speed", "rpm", runs.shaft_speed),
        field("shaft_power", "power", "kW", runs.shaft_power),
        field("current", "current", "kn", solution.speed_through_water.value - runs.speed_over_ground),
        *(
            field(name, CORRECTION_WORDS.get(name, name), "kW", powers[name] - powers[before])
            for before, name in pairwise(powers)
        ),
        field("corrected_speed", "speed", "kn", speed),
        field("corrected_power", "power", "kW", corrected),
    ]
    note = "Each correction is added to the measured value. The last two columns are the corrected point."
    return tabulate("eedi_runs", "The runs: measured, each correction, corrected", fields, trial, note).rows_at(
        trial.used
    )


def _test_tables(trial: Trial, found: ReferenceSpeed) -> Iterator[Table]:
    given = trial.particulars
    if not (given and given.eedi and given.eedi.test and found.conversion and found.conversion.curve):
        return
    fields: Fields[tuple[float, float]] = (
        Field("speed", "speed", "kn", lambda row: row[0], 2),
        Field("power", "power", "kW", lambda row: row[1], figures=4),
    )
    note = (
        f"Its powers are multiplied by {found.conversion.curve.ratio.value:.4f}. That is the mean ratio of the "
        "corrected runs to the model test at the trial's draught."
    )
    yield tabulate_rows("eedi_test", "The model test at the EEDI's draught", fields, zip(*given.eedi.test), note)


def _limits_table(limits: Sequence[Limit]) -> Table:
    def limit(one: Limit) -> str:
        return "not known" if one.limit is None else f"{'at least' if one.is_least else 'at most'} {one.limit:.3g}"

    fields: Fields[Limit] = (
        Field("condition", "condition", "", lambda one: one.words),
        Field("value", "value", "", lambda one: one.value and round(one.value, 2)),
        Field("limit", "limit", "", limit),
        Field("unit", "unit", "", lambda one: one.unit),
        Field("holds", "holds", "", lambda one: {True: "yes", False: "NO", None: "not known"}[one.holds]),
    )
    note = "Each value is that of the worst run."
    return tabulate_rows("eedi_conditions", "The trial's conditions", fields, limits, note)
