"""The tables of a rational evaluation."""

from operator import attrgetter

import numpy as np

from trialeval.analysis.contract.curves import Curve, round_speeds
from trialeval.analysis.rational.checks.fitted import residual_allowance
from trialeval.analysis.rational.result import Omission, Result, Suggestion
from trialeval.analysis.rational.solution import Alternative, CurvePoints, Parameter, RunChances, Solution
from trialeval.commands.record_fields import quantity_field
from trialeval.core.least_squares import Scatter, root_mean_square
from trialeval.core.normal_paper import normal_paper
from trialeval.core.units import GRAVITY, UNITS, kilowatts
from trialeval.inputs.trial.protocol import as_shown
from trialeval.model.conventions import WAVE_SYSTEMS, WEATHER
from trialeval.model.quantities import MOTION, QUANTITIES
from trialeval.model.trial import Trial, Waves
from trialeval.parsing.numbers import looks_numeric
from trialeval.render.table import Column, Field, Fields, Table, tabulate, tabulate_rows, text_table, within


def _wave_fields(system: str) -> Fields[Trial]:
    fields: Fields[Waves] = (
        Field(f"{system}_height", f"{system} height", "m", lambda w: w.height, 1),
        Field(f"{system}_period", f"{system} period", "s", lambda w: w.period, 1),
        Field(f"{system}_angle", f"{system} from", "deg", lambda w: w.angle, 0),
    )
    return within(lambda trial: trial.runs.waves.get(system), fields)


def _part_field(name: str) -> Field[Solution]:
    return Field(f"{name}_power", name, "kW", lambda s: s.power_parts().get(name), figures=4)


def _reasons(trial: Trial) -> list[str | None]:
    reasons = [(run, f"excluded: {exclusion.reason}") for exclusion in trial.exclusions for run in exclusion.runs]
    reasons += [(one.run, f"{one.column} was {one.measured}: {one.reason}") for one in trial.corrections]
    return ["; ".join(text for run, text in reasons if run == number) or None for number in trial.runs.number.tolist()]


def _leverage(solution: Solution) -> np.ndarray:
    leverage = np.full(len(solution.trial.used), np.nan)
    leverage[solution.trial.used] = solution.scatters()["supplied"].leverage
    return leverage


def _allowance(solution: Solution) -> np.ndarray | None:
    return residual_allowance(solution.trial, solution.propeller, solution.speed_through_water)


def _froude_number(points: CurvePoints) -> np.ndarray | None:
    length = points.scale.ship.length
    return None if length is None else points.speed / np.sqrt(GRAVITY * length)


MEASURED_FIELDS: Fields[Trial] = (
    Field("run", "run", "", lambda t: t.runs.number),
    Field("used", "used", "", lambda t: t.used),
    Field("reason", "reason", "", _reasons),
    Field("clock", "time", "", lambda t: [t.clock.label(time) for time in t.runs.time.tolist()]),
    Field("time", "t", "h", lambda t: t.runs.time - t.mean_time if t.used.any() else None, 2),
    Field("direction", "d", "", lambda t: [int(d) if abs(d) == 1 else None for d in t.direction]),
    Field("heading", "heading", "deg", lambda t: t.runs.heading, 0),
    *(quantity_field(name, attrgetter(f"runs.{name}")) for name in (*MOTION, "wind_speed", "wind_angle")),
    *(field for system in WAVE_SYSTEMS for field in _wave_fields(system)),
    Field("advance_ratio_over_ground", "J over ground", "", lambda t: t.advance_ratio_over_ground, 4),
    Field("power_ratio", "K_P", "", lambda t: t.power_ratio, 4),
)
_LABEL: Field[Trial] = Field("label", "label", "", lambda t: t.runs.labels)
EVALUATED_FIELDS: Fields[Solution] = (
    Field("advance_ratio", "J", "", lambda s: s.advance_ratio, 4),
    Field("current", "current", "kn", lambda s: s.current_at_runs, 2, radius=True),
    Field("speed_through_water", "through water", "kn", lambda s: s.speed_through_water, 2, radius=True),
    Field("wind_axial", "head wind", "m/s", lambda s: s.wind and s.wind.ahead, 1),
    Field("wind_over_ground", "true wind", "m/s", lambda s: s.wind and s.wind.over_ground, 1),
    Field("supplied_residual", "supplied residual", "kW", lambda s: s.supplied_residuals, figures=3),
    Field("supplied_allowance", "means allow", "kW", _allowance, figures=3),
    Field("required_residual", "required residual", "kW", lambda s: s.required_residuals, figures=3),
    Field("leverage", "leverage", "", _leverage, 2),
    *(_part_field(name) for name in ("water", "wind", *WAVE_SYSTEMS)),
    Field("reduced_power", "reduced power", "kW", lambda s: s.reduced_power(), figures=4),
    Field("nominal_power", "nominal power", "kW", lambda s: s.at_runs.power, figures=4),
    Field("nominal_shaft_speed", "nominal shaft speed", "rpm", lambda s: s.at_runs.shaft_speed, 2),
)
# Columns are only ever added at the end, since a script may count them.
_LATER_FIELDS: Fields[Solution] = (
    Field("one_sided_power", "one-sided", "kW", lambda s: s.one_sided_power(), figures=3),
)
_ADDED_WIND: Field[Solution] = Field("added_wind_power", "wind", "kW", lambda s: s.added_powers.get("wind"), figures=4)
_FAULT_FIELDS: Fields[RunChances] = (
    Field("chance_faulty", "faulty", "%", lambda chances: chances.faulty, 0),
    Field("likely_fault", "likely fault", "", lambda chances: chances.likely_faults),
)
CURVE_FIELDS: Fields[CurvePoints] = (
    Field("speed", "speed", "kn", lambda p: p.speed, figures=3),
    Field("power", "power", "kW", lambda p: p.power, figures=4, radius=True),
    Field("shaft_speed", "shaft speed", "rpm", lambda p: p.shaft_speed, 2, radius=True),
    Field("advance_ratio", "J", "", lambda p: p.scale.advance_ratio(p.speed, p.shaft_speed.value), 4),
    Field("power_ratio", "K_P", "", lambda p: p.scale.power_ratio(p.power.value, p.shaft_speed.value), 4),
    Field("power_coefficient", "C_P", "", lambda p: p.scale.power_coefficient(p.power.value, p.speed), 4),
    Field("froude_number", "Fn", "", _froude_number, 4),
)
RESIDUAL_FIELDS: Fields[tuple[str, Scatter]] = (
    Field("solve", "power", "", lambda s: s[0]),
    Field("points", "points", "", lambda s: len(s[1].residuals)),
    Field("dof", "degrees of freedom", "", lambda s: s[1].dof),
    Field("residual_std", "standard deviation", "kW", lambda s: s[1].residual_std, figures=4),
    Field("largest_residual", "largest", "kW", lambda s: np.abs(s[1].residuals).max(), figures=4),
    Field("normal_mean", "normal mean", "kW", lambda s: normal_paper(s[1].residuals).mean, 2),
    Field("normal_deviation", "normal slope", "kW", lambda s: normal_paper(s[1].residuals).deviation, figures=4),
    Field("normal_p_value", "normal p", "", lambda s: s[1].normal_p_value, 3),
    Field("condition", "condition", "", lambda s: s[1].condition, 0),
    Field("typical_residual", "typical", "kW", lambda s: root_mean_square(s[1].residuals), figures=4),
)

PARAMETER_FIELDS: Fields[Parameter] = (
    Field("parameter", "parameter", "", lambda p: p.name),
    Field("value", "value", "", lambda p: p.value, radius=True, radius_figures=3),
    Field("unit", "unit", "", lambda p: p.unit),
    Field("origin", "origin", "", lambda p: p.origin),
)
SUGGESTION_FIELDS: Fields[Suggestion] = (
    Field("run", "run", "", lambda s: s.run),
    Field("column", "column", "", lambda s: s.column),
    Field("measured", "measured", "", lambda s: s.measured / UNITS[QUANTITIES[s.column].unit].size),
    Field(
        "fitting",
        "would fit",
        "",
        lambda s: tuple(x / UNITS[QUANTITIES[s.column].unit].size for x in (s.fitting, s.radius)),
        radius=True,
    ),
    Field("unit", "unit", "", lambda s: QUANTITIES[s.column].unit),
    Field("slips", "possible slip", "", lambda s: "; ".join(s.slips) or None),
)


def measured_view(runs: Table) -> Table:
    return runs.view(
        "run label used clock direction heading speed_over_ground shaft_speed shaft_power wind_speed wind_angle",
        "Runs as measured",
        "Times are the middle of each run; d is 1 along the reference course. The wind is relative.",
    )


def plain_runs(trial: Trial, runs: Table, names: str) -> Table:
    """Each run by its name, with these columns and no intervals. A star marks one that is left out."""
    first = runs.column("run")
    if not trial.used.all():
        stars = np.where(trial.used, "", "*")
        marked = [f"{star}{name}" for star, name in zip(stars, trial.run_names)]
        first = Column(first.field._replace(is_typed=not trial.runs.labels), marked)
    if trial.runs.labels and not trial.runs.label_of:  # the protocol numbers the double runs
        names = f"label {names}"
    columns = [Column(field._replace(radius=False), values) for field, values, _ in runs.view(names).columns]
    return Table("plain_runs", "Runs", [first, *columns], "" if trial.used.all() else "* Left out.")


def signed_runs(trial: Trial, runs: Table) -> Table:
    """For page 1: what was measured, and the points of its figure."""
    names = "clock heading speed_over_ground shaft_speed shaft_power speed_through_water reduced_power"
    return plain_runs(trial, runs, names)


def protocol_table(trial: Trial, with_labels: bool = True) -> Table:
    """The runs as the protocol has them, cell for cell, so that they can be ticked off against it."""
    if not trial.runs.protocol:
        return measured_view(runs_table(trial))
    numbers = Column(Field("run", "run", "", str), trial.runs.number.tolist())
    columns = [
        Column(
            Field(f"column_{place}", header.replace("_", " "), unit, str, is_typed=_are_numbers(cells)), as_shown(cells)
        )
        for place, (header, unit, cells) in enumerate(trial.runs.protocol, 1)
    ]
    if not with_labels:  # the first column will show them
        columns = [column for column in columns if column.values != trial.runs.labels]
    needs_numbers = columns[0].values != list(map(str, numbers.values))
    corrected = trial.named(one.run for one in trial.corrections)
    marks = np.where(trial.used, np.where(corrected, "corrected", ""), "excluded").tolist()
    remarks = Column(Field("reason", "", "", str), marks)
    return Table(
        "protocol",
        "The protocol",
        ([numbers] if needs_numbers else []) + columns + [remarks],
        "As it was recorded, before any correction.",
    )


def _are_numbers(cells: list[str]) -> bool:
    return all(looks_numeric(cell) and len(cell) < 20 for cell in cells if cell)


def runs_table(trial: Trial | None, solution: Solution | None = None, chances: RunChances | None = None) -> Table:
    evaluated: Fields[Trial] = within(lambda _: solution, EVALUATED_FIELDS)
    later: Fields[Trial] = within(lambda _: solution, _LATER_FIELDS)
    added: Fields[Trial] = within(lambda _: solution, [_ADDED_WIND])
    faults: Fields[Trial] = within(lambda _: chances, _FAULT_FIELDS)
    further_parts = [_part_field(name) for name in solution.added_powers if name not in WEATHER] if solution else []
    further: Fields[Trial] = within(lambda _: solution, further_parts)
    return tabulate("runs", "Runs", (*MEASURED_FIELDS, *evaluated, _LABEL, *later, *faults, *added, *further), trial)


def curve_table(solution: Solution | None, curve: Curve | None, name: str = "nominal_curve") -> Table:
    points = solution.points(round_speeds(*curve.speed_range), curve) if solution and curve else None
    return tabulate(
        name,
        f"Speed and power at the trial draught, with {solution.condition}" if solution else "",
        CURVE_FIELDS,
        points,
    )


def residual_summary(solution: Solution | None) -> Table:
    note = "Normal: the line through the residuals on normal paper, and how likely so bent a line is."
    scatters = solution.scatters().items() if solution else ()
    return tabulate_rows(
        "residual_summary", "Residual summary: how far the runs lie from the fit", RESIDUAL_FIELDS, scatters, note
    )


def changes_table(trial: Trial | None) -> Table:
    rows: list[tuple] = []
    if trial is not None:
        rows += [(list(runs), "excluded", None, None, reason) for runs, reason, _ in trial.exclusions]
        rows += [([run], *rest) for run, *rest in trial.corrections]
    labels = ("runs", "change", "measured", "corrected", "reason")
    return text_table("Exclusions and corrections", labels, rows, name="changes")


def suggestions_table(result: Result | None) -> Table:
    note = "Suggestions only: each is the value that would fit if the run's other values were right."
    return tabulate_rows(
        "suggestions", "Suspect runs", SUGGESTION_FIELDS, result.first.suggestions if result else (), note
    )


def sensitivity_tables(result: Result | None) -> tuple[Table, Table]:
    """The answer under other conventions, and with each double run left out."""
    agreed = result and result.solution.reference_speed
    answer: Fields[Alternative | Omission] = (
        Field("speed", "speed", "kn", lambda row: row.speed, 2, radius=True),
        Field("change", "change", "kn", lambda row: row.speed and agreed and row.speed.value - agreed.value, 2),
    )
    changed: Fields[Alternative] = (
        Field("topic", "convention", "", lambda row: row.topic),
        Field("choice", "if it were", "", lambda row: row.choice),
        *answer,
    )
    spared: Fields[Omission] = (Field("runs", "without runs", "", lambda row: list(row.runs)), *answer)
    at = f"Speed on trial at {kilowatts(result.trial.reference_power)}," if result else ""
    alternatives, omissions = (result.solution.alternatives(), result.without_each_double_run()) if result else ([], [])
    return (
        tabulate_rows("other_conventions", f"{at} under other conventions", changed, alternatives),
        tabulate_rows("without_double_runs", f"{at} without each double run", spared, omissions),
    )
