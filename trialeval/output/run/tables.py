"""The tables of a rational evaluation."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...checks.fitted import residual_allowance
from ...rational.nominal import Curve
from ...rational.normal_paper import normal_paper, normality_p_value
from ...trial import WAVE_SYSTEMS
from ...units import UNITS, kilowatts
from ..table import Field, Table, tabulate, tabulate_rows, text_table
from .view import RunView, TrialView

UNIT_OF = {"shaft_power": "kW", "speed_over_ground": "kn", "shaft_speed": "rpm"}


def _wave_fields(system: str) -> list[Field]:
    return [
        Field(f"{system}_height", f"{system} height", "m", lambda v: v.waves(system, "height"), 1),
        Field(f"{system}_period", f"{system} period", "s", lambda v: v.waves(system, "period"), 1),
        Field(f"{system}_angle", f"{system} from", "deg", lambda v: v.waves(system, "angle"), 0),
    ]


def _part_field(name: str) -> Field:
    return Field(f"{name}_power", name, "kW", lambda v: v.part(name), figures=4)


def _wind(part: str) -> Callable[[RunView], Any]:
    return lambda view: getattr(view.required.wind, part, None)


RUN_NUMBER = Field("run", "run", "", lambda v: v.runs.number)
USED = Field("used", "used", "", lambda v: v.trial.used)
MEASURED_FIELDS = (
    RUN_NUMBER,
    USED,
    Field("reason", "reason", "", lambda v: v.reasons),
    Field("clock", "time", "", lambda v: [v.trial.clock.label(time) for time in v.runs.time.tolist()]),
    Field("time", "t", "h", lambda v: v.hours, 2),
    Field("direction", "d", "", lambda v: [int(d) if abs(d) == 1 else None for d in v.trial.direction]),
    Field("heading", "heading", "deg", lambda v: v.runs.heading, 0),
    Field("speed_over_ground", "over ground", "kn", lambda v: v.runs.speed_over_ground, 3),
    Field("shaft_speed", "shaft speed", "rpm", lambda v: v.runs.shaft_speed, 2),
    Field("shaft_power", "power", "kW", lambda v: v.runs.shaft_power, figures=4),
    Field("wind_speed", "wind", "m/s", lambda v: v.runs.wind_speed, 1),
    Field("wind_angle", "from", "deg", lambda v: v.runs.wind_angle, 0),
    *(field for system in WAVE_SYSTEMS for field in _wave_fields(system)),
    Field("advance_ratio_over_ground", "J over ground", "", lambda v: v.advance_ratio_over_ground, 4),
    Field("power_ratio", "K_P", "", lambda v: v.power_ratio, 4),
)
EVALUATED_FIELDS = (
    Field("advance_ratio", "J", "", lambda v: v.advance_ratio, 4),
    Field("current", "current", "kn", lambda v: v.supplied.current_at_runs, 2, radius=True),
    Field("speed_through_water", "through water", "kn", lambda v: v.speed, 2, radius=True),
    Field("wind_axial", "head wind", "m/s", _wind("ahead"), 1),
    Field("wind_over_ground", "true wind", "m/s", _wind("over_ground"), 1),
    Field("supplied_residual", "supplied", "kW", lambda v: v.supplied.residuals, figures=3),
    Field("supplied_allowance", "means allow", "kW", lambda v: residual_allowance(v.trial, v.supplied), figures=3),
    Field("required_residual", "required", "kW", lambda v: v.required.residuals, figures=3),
    Field("leverage", "leverage", "", lambda v: _spread(v, v.supplied.fit.leverage), 2),
    *(_part_field(name) for name in ("water", "wind", *WAVE_SYSTEMS)),
    Field("reduced_power", "reduced power", "kW", lambda v: v.reduced_power, figures=4),
    Field("nominal_power", "nominal power", "kW", lambda v: v.at_runs.power, figures=4),
    Field("nominal_shaft_speed", "nominal shaft speed", "rpm", lambda v: v.at_runs.shaft_speed, 2),
)
CURVE_FIELDS = (
    Field("speed", "speed", "kn", lambda c: c.points.speed, figures=3),
    Field("power", "power", "kW", lambda c: c.points.power, figures=4, radius=True),
    Field("shaft_speed", "shaft speed", "rpm", lambda c: c.points.shaft_speed, 2, radius=True),
    Field("advance_ratio", "J", "", lambda c: c.scale.advance_ratio(c.points.speed, c.points.shaft_speed.value), 4),
    Field("power_ratio", "K_P", "", lambda c: c.scale.power_ratio(c.points.power.value, c.points.shaft_speed.value), 4),
    Field("power_coefficient", "C_P", "", lambda c: c.scale.power_coefficient(c.points.power.value, c.points.speed), 4),
    Field("froude_number", "Fn", "", lambda c: c.froude_number, 4),
)
PARAMETER_FIELDS = (
    Field("parameter", "parameter", "", lambda p: p.name),
    Field("value", "value", "", lambda p: p.value, radius=True, radius_figures=3),
    Field("unit", "unit", "", lambda p: p.unit),
    Field("origin", "origin", "", lambda p: p.origin),
)
RESIDUAL_FIELDS = (
    Field("solve", "solve", "", lambda s: s[0]),
    Field("points", "points", "", lambda s: len(s[1].residuals)),
    Field("dof", "dof", "", lambda s: s[1].dof),
    Field("residual_std", "std", "kW", lambda s: s[1].residual_std, figures=4),
    Field("largest_residual", "largest", "kW", lambda s: np.abs(s[1].residuals).max(), figures=4),
    Field("normal_mean", "normal mean", "kW", lambda s: normal_paper(s[1].residuals).mean, 2),
    Field("normal_deviation", "normal slope", "kW", lambda s: normal_paper(s[1].residuals).deviation, figures=4),
    Field(
        "normal_p_value", "normal p", "", lambda s: normality_p_value(s[1].standardised) if s[1].dof > 2 else None, 3
    ),
    Field("condition", "condition", "", lambda s: s[1].condition, 0),
)
SUGGESTION_FIELDS = (
    Field("run", "run", "", lambda s: s.run),
    Field("column", "column", "", lambda s: s.column),
    Field("measured", "measured", "", lambda s: s.measured / UNITS[UNIT_OF[s.column]].size),
    Field(
        "fitting",
        "would fit",
        "",
        lambda s: tuple(x / UNITS[UNIT_OF[s.column]].size for x in (s.fitting, s.radius)),
        radius=True,
    ),
    Field("unit", "unit", "", lambda s: UNIT_OF[s.column]),
    Field("slips", "possible slip", "", lambda s: "; ".join(s.slips) or None),
)


def _spread(view: RunView, values: np.ndarray) -> np.ndarray:
    """Values of the runs in use, among all runs."""
    spread = np.full(len(view.trial.used), np.nan)
    spread[view.trial.used] = values
    return spread


def runs_table(view: TrialView | None) -> Table:
    fields = (*MEASURED_FIELDS, *EVALUATED_FIELDS)
    if not isinstance(view, RunView):
        fields = (*MEASURED_FIELDS, *(field._replace(get=lambda _: None) for field in EVALUATED_FIELDS))
    return tabulate("runs", "Runs", fields, view)


def measured_view(runs: Table) -> Table:
    return runs.view(
        "run used clock direction heading speed_over_ground shaft_speed shaft_power wind_speed wind_angle",
        "Runs as measured",
        "Times are the middle of each run; d is 1 along the reference course. The wind is relative.",
    )


def curve_table(view: RunView | None, curve: Curve | None, name: str = "nominal_curve", title: str = "") -> Table:
    source = view.curve_view(curve) if view and curve else None
    return tabulate(name, title or "Nominal curve: no wind, no waves", CURVE_FIELDS, source)


def parameters_table(view: RunView | None) -> Table:
    return tabulate_rows("parameters", "Parameters", PARAMETER_FIELDS, view.parameters if view else ())


def residual_summary(solves: list) -> Table:
    note = "Normal: the line through the residuals on normal paper, and how likely so bent a line is."
    return tabulate_rows("residual_summary", "Residual summary", RESIDUAL_FIELDS, solves, note)


def changes_table(view: TrialView | None) -> Table:
    rows: list[tuple] = []
    if view is not None:
        rows += [(list(runs), "excluded", None, None, reason) for runs, reason in view.trial.exclusions]
        rows += [([run], *rest) for run, *rest in view.trial.corrections]
    labels = ("runs", "change", "measured", "corrected", "reason")
    return text_table("Exclusions and corrections", labels, rows, name="changes")


def suggestions_table(view: RunView | None) -> Table:
    note = "Suggestions only: each is the value that would fit if the run's other values were right."
    rows = view.evaluation.suggestions if view else ()
    return tabulate_rows("suggestions", "Suspect runs", SUGGESTION_FIELDS, rows, note)


def scrutiny_table(view: RunView | None) -> Table:
    numbers = view.runs.number if view else np.empty(0)
    fields = (
        Field("runs", "without runs", "", lambda test: sorted(numbers[list(test.rows)].tolist())),
        Field("f_ratio", "F", "", lambda test: test.f_ratio),
        Field("dof", "dof", "", lambda test: test.dof),
        Field("p_value", "p", "", lambda test: test.p_value),
    )
    return tabulate_rows("scrutiny", "Refits", fields, view.evaluation.scrutiny.deletions if view else ())


def sensitivity_tables(view: RunView | None) -> tuple[Table, Table]:
    """The answer under other conventions, and with each double run left out."""
    found = view.evaluation.sensitivity if view else None
    agreed = found and found.speed
    answer = (
        Field("speed", "speed", "kn", lambda row: row.speed, 2, radius=True),
        Field("change", "change", "kn", lambda row: row.speed and agreed and row.speed.value - agreed.value, 2),
    )
    choice = (
        Field("topic", "convention", "", lambda row: row.topic),
        Field("choice", "if it were", "", lambda row: row.choice),
    )
    runs = Field("runs", "without runs", "", lambda row: list(row.runs))
    at = f"Speed at {kilowatts(found.power)}" if found else ""
    return (
        tabulate_rows(
            "other_conventions",
            f"{at} under other conventions",
            (*choice, *answer),
            found.alternatives if found else (),
        ),
        tabulate_rows(
            "without_double_runs", f"{at} without each double run", (runs, *answer), found.omissions if found else ()
        ),
    )
