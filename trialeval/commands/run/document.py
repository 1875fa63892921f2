"""The JSON document of a rational evaluation. It has the same keys whether the evaluation succeeded or not."""

from operator import attrgetter
from typing import Any

import numpy as np

from trialeval.analysis.contract.answer import Answer
from trialeval.analysis.contract.figures import Figures
from trialeval.analysis.rational.approaches import ApproachSlope, approach_slope
from trialeval.analysis.rational.result import Result, attempts_of
from trialeval.analysis.rational.solution import Solution
from trialeval.commands.choices import choices_sections
from trialeval.commands.contract import (
    CORRELATION_FIELDS,
    LIGHT_RUNNING,
    PENALTY_RANGE_FIELDS,
    SETTLEMENT_FIELDS,
    conditions_table,
    steps_and_settlement,
    trial_condition,
)
from trialeval.commands.witnesses import witness_section
from trialeval.core.provenance import Origin
from trialeval.core.uncertain import Uncertain
from trialeval.model.conventions import Conventions
from trialeval.model.currents import CurrentConvention
from trialeval.model.trial import Trial
from trialeval.physics.wind import Wind
from trialeval.render.page import envelope
from trialeval.render.table import Field, Fields, record, tabulate_rows, within

from . import tables
from .eedi import eedi_section
from .fits import fits_section, joint_section
from .staged import required_section, scrutiny_table, staged_of, supplied_section

CURRENT_FIELDS: Fields[Solution] = (
    Field("mean", "", "kn", lambda s: s.mean_current, radius=True),
    Field("amplitude", "", "kn", lambda s: s.current and s.current.amplitude, radius=True),
)
WORKING_POINT_FIELDS: Fields[tuple[Uncertain, Uncertain]] = (
    Field("advance_ratio", "", "", lambda point: point[0], radius=True),
    Field("power_ratio", "", "", lambda point: point[1], radius=True),
)
FIGURE_FIELDS: Fields[Figures] = (
    Field("speed", "speed", "kn", lambda c: c.speed, 2, radius=True),
    Field("shaft_speed", "shaft speed", "rpm", lambda c: c.shaft_speed, 1, radius=True),
    Field("power", "power", "kW", lambda c: c.power, figures=4, radius=True),
)
_REPORTED: Fields[Answer] = within(lambda answer: answer.reported, FIGURE_FIELDS)
CONTRACT_FIELDS: Fields[Answer] = (
    *_REPORTED,
    Field("margin", "margin", "kn", lambda a: a.reported.margin, 2),
    Field("verdict", "verdict", "", lambda a: a.verdict),
    Field("shaft_speed_margin", "", "rpm", lambda a: a.in_calm_water.shaft_speed_margin),
    Field("agreed_power", "", "kW", lambda a: a.at_trial.agreed.power),
    Field("agreed_speed", "", "kn", lambda a: a.at_trial.agreed.speed),
    Field("agreed_shaft_speed", "", "rpm", lambda a: a.at_trial.agreed.shaft_speed),
)
DRAUGHT_FIELDS: Fields[Answer] = (
    Field("speed", "speed", "kn", lambda a: a.deciding.reference_speed, 2, radius=True),
    Field("margin", "margin", "kn", lambda a: a.deciding.margin, 2),
    Field("verdict", "verdict", "", lambda a: a.verdict),
)
_SETTLEMENT: Fields[Answer] = within(lambda answer: answer.settlement, SETTLEMENT_FIELDS)
PENALTY_RANGE: Fields[Answer] = within(lambda answer: answer.settlement, PENALTY_RANGE_FIELDS)
CORRELATION: Fields[Answer] = within(lambda answer: answer.correlation, CORRELATION_FIELDS)
CLAUSE_FIELDS: Fields[Answer] = (
    Field("trial_condition_speed", "speed on trial", "kn", lambda a: a.at_trial.reference_speed, 2, radius=True),
    *_SETTLEMENT,
    LIGHT_RUNNING,
    Field("eedi_speed", "EEDI reference speed", "kn", lambda a: a.eedi and a.eedi.speed, 2, radius=True),
)
ANSWER_FIELDS: Fields[Answer] = (
    Field("power", "", "kW", lambda a: a.deciding.trial.reference_power),
    *DRAUGHT_FIELDS,
    Field("agreed_speed", "", "kn", lambda a: a.deciding.agreed.speed),
    Field("draught", "", "", lambda a: "contract" if a.conversion else "trial"),
    *CLAUSE_FIELDS,
    *PENALTY_RANGE,
    *CORRELATION,
)
REFERENCE_FIELDS: Fields[Solution] = (
    Field("reference_power", "at", "kW", lambda s: s.trial.reference_power, figures=4),
    Field("reference_speed", "speed", "kn", lambda s: s.reference_speed, 2, radius=True),
)
TRIAL_FIELDS: Fields[Trial] = (
    Field("propeller_diameter", "Propeller diameter", "m", lambda t: t.ship.propeller_diameter),
    Field("shafts", "Shafts", "", lambda t: t.ship.shafts),
    Field("length", "Length", "m", lambda t: t.ship.length),
    Field("draught_aft", "Draught aft", "m", lambda t: t.conditions.draught_aft),
    Field("draught_fore", "Draught fore", "m", lambda t: t.conditions.draught_fore),
    Field("displacement", "Displacement", "m3", lambda t: t.conditions.displacement),
    Field("tip_submergence", "Tip submergence", "m", lambda t: t.tip_submergence),
    Field("water_depth", "Water depth", "m", lambda t: t.conditions.water_depth),
    Field("water_density", "Water density", "kg/m3", lambda t: t.conditions.water_density),
    Field("reference_course", "Reference course", "deg", lambda t: t.conditions.reference_course % (2 * np.pi)),
)
_METER_FIELDS: Fields[Solution] = (Field("change", "", "kn", lambda s: s.speed_per_power and s.speed_per_power / 100),)
_APPROACH_FIELDS: Fields[ApproachSlope] = (
    Field("legs", "", "", lambda slope: slope.is_traced.sum()),
    Field("elasticity", "", "", lambda slope: slope.elasticity, radius=True),
)
_WIND_FIELDS: Fields[Wind] = (
    Field("wind_speed", "", "m/s", lambda w: w.speed),
    Field("wind_angle", "", "deg", lambda w: w.angle),
)
_CONVENTION_FIELDS: Fields[Conventions] = (
    *(Field(key, "", "", attrgetter(key)) for key in ("water", "wind", "waves", "wind_smoothing")),
    Field("fixed", "", "", lambda c: sorted(c.fixed)),
    Field("fairing", "", "", lambda c: None if c.fairing is None else {"without": list(c.fairing)}),
    *(Field(key, "", "", attrgetter(key)) for key in ("required_speed", "required_power", "fit")),
    Field("priors", "", "", lambda c: str(c.priors)),
    Field("suspects", "", "", lambda c: c.suspects if c.fit == "joint" else "kept"),
    Field("approaches", "", "", lambda c: c.approaches),
)


def run_document(result: Result, with_refits: bool = True) -> dict[str, Any]:
    """The refits, without each double run and under other conventions, take longer than all the rest."""
    return envelope(result.trial.origin, result.findings) | _sections(result.trial, result, None, with_refits)


def failed_document(origin: Origin, trial: Trial | None, error: Exception) -> dict[str, Any]:
    return envelope(origin, (), error) | _sections(trial, None, error)


def _conventions(trial: Trial | None, solution: Solution | None) -> dict[str, Any]:
    fields: Fields[CurrentConvention] = (
        Field("model", "", "", lambda c: c.model),
        Field("order", "", "", lambda c: c.order),
        Field("high_tide", "", "", lambda c: None if c.high_tide is None else trial and trial.clock.label(c.high_tide)),
        Field("from", "", "", lambda c: c.source and c.source.origin.id),
        Field("lag", "", "h", lambda c: c.source and c.lag),
        Field("by_default", "", "", lambda _: trial and trial.conventions.current.model is None),
    )
    current = solution.current_convention if solution else trial and trial.conventions.current
    return {"current": record(fields, current)} | record(_CONVENTION_FIELDS, trial and trial.conventions)


@np.errstate(all="ignore")  # an excluded run may hold zeros and NaN
def _sections(
    trial: Trial | None, result: Result | None, error: Exception | None, with_refits: bool = True
) -> dict[str, Any]:
    attempts = result.attempts if result else attempts_of(error)
    solution = result and result.solution
    staged = staged_of(attempts)
    alternatives, omissions = tables.sensitivity_tables(result if with_refits else None)
    speeds = [speed for speed in omissions.column("speed").values if speed is not None]
    parameters = solution.parameters() if solution else ()
    answer = result.answer if result else None
    return {
        "contract": record((*CONTRACT_FIELDS, LIGHT_RUNNING), answer) | steps_and_settlement(answer),
        "needs_acceptance": answer and answer.needs_acceptance,
        "trial_condition": trial_condition(answer, solution.trial_steps if solution else ()),
        **choices_sections(result),
        "witness": witness_section(result),
        "eedi": eedi_section(result),
        "conditions": conditions_table(result.eedi_solution or result.solution if result else None),
        "correlation": record(CORRELATION, answer) if answer and answer.correlation else None,
        "contract_draught": record(DRAUGHT_FIELDS, result.answer) if result and result.answer.conversion else None,
        "fits": fits_section(attempts, error),
        "joint": joint_section(attempts),
        "conventions": _conventions(trial, solution),
        "trial": record(TRIAL_FIELDS, trial),
        "changes": tables.changes_table(trial),
        "runs": tables.runs_table(trial, solution, result.agreed.chances if result else None),
        "supplied": None if result and not staged else supplied_section(staged),
        "approaches": record(_APPROACH_FIELDS, slope) if (slope := trial and approach_slope(trial)) else None,
        "current": record(CURRENT_FIELDS, solution),
        "required": None if result and not staged else required_section(staged),
        "nominal": {
            **record(WORKING_POINT_FIELDS, solution.working_point if solution else None),
            "curve": tables.curve_table(solution, solution.curve if solution else None),
        },
        "at_wind": {
            **record(_WIND_FIELDS, trial and trial.at_wind),
            **record(FIGURE_FIELDS, solution.in_named_wind if solution else None),
            "curve": tables.curve_table(solution, solution.wind_curve if solution else None, "curve_at_wind"),
        },
        "parameters": tabulate_rows("parameters", "Parameters", tables.PARAMETER_FIELDS, parameters),
        "residual_summary": tables.residual_summary(solution),
        "scrutiny": {"tests": scrutiny_table(staged), "suggestions": tables.suggestions_table(result)},
        "sensitivity": {
            **record(REFERENCE_FIELDS, solution),
            "speed_change_per_power_percent_kn": record(_METER_FIELDS, solution)["change_kn"],
            "lowest_speed_kn": min(speeds, default=None),
            "highest_speed_kn": max(speeds, default=None),
            "other_conventions": alternatives,
            "without_double_runs": omissions,
        },
    }
