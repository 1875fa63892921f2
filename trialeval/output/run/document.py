"""The JSON document of a rational evaluation. It has the same keys whether the evaluation succeeded or not."""

from typing import Any, NamedTuple

import numpy as np

from ...checks.measured import tip_submergence
from ...pipeline import Evaluation
from ...trial import REQUIRED_PARAMETERS, CurrentConvention, Origin, Trial
from ...units import MEGAWATT
from ..page import envelope
from ..table import Field, record
from . import tables
from .view import RunView, TrialView


def _statistics(solve: str) -> tuple[Field, ...]:
    return (
        Field("dof", "", "", lambda v: getattr(v, solve).fit.dof),
        Field("residual_std", "", "kW", lambda v: getattr(v, solve).fit.residual_std),
        Field("condition", "", "", lambda v: getattr(v, solve).fit.condition),
    )


def _parameter(name: str) -> Field:
    return Field(name, name, "", lambda v: v.required_parameter(name), radius=True)


PROPELLER_FIELDS = (
    Field("p0", "p0", "", lambda v: v.propeller.p0 / MEGAWATT, radius=True),
    Field("p1", "p1", "", lambda v: v.propeller.p1 / MEGAWATT, radius=True),
    Field("pn0", "pn0", "", lambda v: v.propeller.pn0, radius=True),
    Field("pn1", "pn1", "", lambda v: v.propeller.pn1, radius=True),
)
SUPPLIED_FIELDS = (*PROPELLER_FIELDS, *_statistics("supplied"))
CURRENT_FIELDS = (
    Field("mean", "", "kn", lambda v: v.supplied.mean_current, radius=True),
    Field("amplitude", "", "kn", lambda v: v.amplitude, radius=True),
)
REQUIRED_PARAMETER_FIELDS = tuple(map(_parameter, REQUIRED_PARAMETERS))
C_PV = Field("c_pv", "C_PV", "", lambda v: v.c_pv, radius=True)
WORKING_POINT_FIELDS = (
    Field("advance_ratio", "", "", lambda v: v.working_point[0], radius=True),
    Field("power_ratio", "", "", lambda v: v.working_point[1], radius=True),
)
FIGURE_FIELDS = (
    Field("speed", "speed", "kn", lambda c: c.speed, 2, radius=True),
    Field("shaft_speed", "shaft speed", "rpm", lambda c: c.shaft_speed, 1, radius=True),
    Field("power", "power", "kW", lambda c: c.power, figures=4, radius=True),
)
CONTRACT_FIELDS = (
    *FIGURE_FIELDS,
    Field("margin", "margin", "kn", lambda c: c.margin, 2),
    Field("verdict", "verdict", "", lambda c: c.verdict),
    Field("shaft_speed_margin", "", "rpm", lambda c: c.shaft_speed_margin),
    Field("agreed_power", "", "kW", lambda c: c.agreed.power),
    Field("agreed_speed", "", "kn", lambda c: c.agreed.speed),
    Field("agreed_shaft_speed", "", "rpm", lambda c: c.agreed.shaft_speed),
)
REFERENCE_FIELDS = (
    Field("reference_power", "at", "kW", lambda v: v.reference_power, figures=4),
    Field("reference_speed", "speed", "kn", lambda v: v.reference_speed, 2, radius=True),
)
WIND_FIELDS = (Field("wind_speed", "", "m/s", lambda w: w.speed), Field("wind_angle", "", "deg", lambda w: w.angle))
TRIAL_FIELDS = (
    Field("propeller_diameter", "Propeller diameter", "m", lambda t: t.ship.propeller_diameter),
    Field("shafts", "Shafts", "", lambda t: t.ship.shafts),
    Field("length", "Length", "m", lambda t: t.ship.length),
    Field("draught_aft", "Draught aft", "m", lambda t: t.conditions.draught_aft),
    Field("draught_fore", "Draught fore", "m", lambda t: t.conditions.draught_fore),
    Field("displacement", "Displacement", "m3", lambda t: t.conditions.displacement),
    Field("tip_submergence", "Tip submergence", "m", tip_submergence),
    Field("water_depth", "Water depth", "m", lambda t: t.conditions.water_depth),
    Field("water_density", "Water density", "kg/m3", lambda t: t.conditions.water_density),
    Field("reference_course", "Reference course", "deg", lambda t: t.conditions.reference_course % (2 * np.pi)),
)
_CURRENT_CONVENTION_FIELDS = (
    Field("model", "", "", lambda c: c.current.model),
    Field("order", "", "", lambda c: c.current.order),
    Field(
        "high_tide",
        "",
        "",
        lambda c: (c.current.high_tide is not None and c.trial.clock.label(c.current.high_tide)) or None,
    ),
    Field("from", "", "", lambda c: c.current.source and c.current.source.origin.id),
    Field("lag", "", "h", lambda c: c.current.source and c.current.lag),
    Field("by_default", "", "", lambda c: c.trial.conventions.current.model is None),
)
_CONVENTION_FIELDS = (
    Field("water", "", "", lambda c: c.water),
    Field("wind", "", "", lambda c: c.wind),
    Field("waves", "", "", lambda c: c.waves),
    Field("wind_smoothing", "", "", lambda c: c.wind_smoothing),
    Field("fixed", "", "", lambda c: sorted(c.fixed)),
    Field("fairing", "", "", lambda c: None if c.fairing is None else {"without": list(c.fairing)}),
    Field("required_speed", "", "", lambda c: c.required_speed),
    Field("required_power", "", "", lambda c: c.required_power),
)


class _Chosen(NamedTuple):
    trial: Trial
    current: CurrentConvention


def run_document(evaluation: Evaluation) -> dict[str, Any]:
    return document_of(RunView(evaluation))


def document_of(view: RunView) -> dict[str, Any]:
    return envelope(view.trial.origin, view.evaluation.findings) | _sections(view, view)


def failed_document(origin: Origin, trial: Trial | None, error: Exception) -> dict[str, Any]:
    return envelope(origin, (), error) | _sections(None if trial is None else TrialView(trial), None)


@np.errstate(all="ignore")  # an excluded run may hold zeros and NaN
def _sections(measured: TrialView | None, view: RunView | None) -> dict[str, Any]:
    trial = measured.trial if measured else None
    chosen = trial and _Chosen(trial, view.supplied.convention if view else trial.conventions.current)
    alternatives, omissions = tables.sensitivity_tables(view)
    speeds = [speed for speed in omissions.column("speed").values if speed is not None]
    return {
        "contract": record(CONTRACT_FIELDS, view and view.contract),
        "conventions": {
            "current": record(_CURRENT_CONVENTION_FIELDS, chosen),
            **record(_CONVENTION_FIELDS, trial and trial.conventions),
        },
        "trial": record(TRIAL_FIELDS, trial),
        "changes": tables.changes_table(measured),
        "runs": tables.runs_table(measured),
        "supplied": record(SUPPLIED_FIELDS, view),
        "current": record(CURRENT_FIELDS, view),
        "required": {
            "parameters": record(REQUIRED_PARAMETER_FIELDS, view),
            **record((C_PV, *_statistics("required")), view),
        },
        "nominal": {
            **record(WORKING_POINT_FIELDS, view),
            "curve": tables.curve_table(view, view.curve if view else None),
        },
        "at_wind": {
            **record(WIND_FIELDS, trial and trial.at_wind),
            **record(FIGURE_FIELDS, view and view.wind_contract),
            "curve": tables.curve_table(view, view.wind_curve if view else None, "curve_at_wind"),
        },
        "parameters": tables.parameters_table(view),
        "residual_summary": tables.residual_summary(view.solves if view else []),
        "scrutiny": {"tests": tables.scrutiny_table(view), "suggestions": tables.suggestions_table(view)},
        "sensitivity": {
            **record(REFERENCE_FIELDS, view),
            "lowest_speed_kn": min(speeds, default=None),
            "highest_speed_kn": max(speeds, default=None),
            "other_conventions": alternatives,
            "without_double_runs": omissions,
        },
    }
