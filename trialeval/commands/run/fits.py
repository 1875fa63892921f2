"""Both fits side by side, and what the joint fit assumed and found."""

from collections.abc import Mapping
from typing import Any

from trialeval.analysis.rational.joint.estimates import Estimate
from trialeval.analysis.rational.joint.solution import JointSolution
from trialeval.analysis.rational.result import Attempt
from trialeval.commands.contract import SPEED_FIELDS
from trialeval.core.units import UNITS
from trialeval.model.conventions import METHOD_WORDS
from trialeval.render.table import Field, Fields, record, tabulate_rows


def _in_unit(estimate: Estimate, value: Any) -> Any:
    return value / UNITS[estimate.prior.unit].size


FIT_FIELDS: Fields[Attempt] = (
    Field("speed", "speed", "kn", lambda a: a.solution and a.solution.at_trial.speed, 2, radius=True),
    Field("power", "power", "kW", lambda a: a.solution and a.solution.at_trial.power, figures=4, radius=True),
    Field("reference_speed", "", "kn", lambda a: a.solution and a.solution.reference_speed, radius=True),
    Field("contract_speed", "", "kn", lambda a: a.solution and a.solution.answer.deciding.speed, radius=True),
    Field("error", "error", "", lambda a: None if a.solution else str(a.outcome)),
)
_ESTIMATE_FIELDS: Fields[Estimate] = (
    Field("parameter", "parameter", "", lambda e: e.name),
    Field("value", "found", "", lambda e: _in_unit(e, e.value), radius=True),
    Field("prior", "prior", "", lambda e: (_in_unit(e, e.prior.value), _in_unit(e, e.prior.radius)), radius=True),
    Field("unit", "unit", "", lambda e: e.prior.unit),
    Field("meaning", "meaning", "", lambda e: e.prior.meaning),
)
_BUDGET_FIELDS: Fields[tuple[str, float]] = (
    Field("source", "source", "", lambda part: part[0]),
    Field("radius", "±", "kn", lambda part: part[1], 2),
)


OTHER_SPEEDS = {"as_measured": "With all runs as measured", "without_stated_priors": "Without the stated priors"}


def fits_section(attempts: Mapping[str, Attempt], error: Exception | None) -> dict[str, Any]:
    """Where the evaluation stopped before any fit, each has that error. The traditional method is not always tried."""
    lacking = {"error": None if attempts else str(error)}
    return {
        name: record(FIT_FIELDS, attempts.get(name)) | ({} if name in attempts else lacking) for name in METHOD_WORDS
    }


def joint_section(attempts: Mapping[str, Attempt]) -> dict[str, Any]:
    solution = attempts["joint"].solution if attempts else None
    joint = solution if isinstance(solution, JointSolution) else None
    priors = "A prior is what was assumed before the runs. Where the found interval is as wide, the runs add nothing."
    others = attempts["joint"].others if attempts else {}
    on_trial = {name: other.reference_speed for name, other in others.items() if other}
    return {
        **{name: record(SPEED_FIELDS, on_trial.get(name)) for name in OTHER_SPEEDS},
        "parameters": tabulate_rows(
            "joint_parameters", "The joint fit's priors", _ESTIMATE_FIELDS, joint.estimates if joint else (), priors
        ),
        "budget": tabulate_rows(
            "joint_budget",
            "Where the joint fit's interval comes from",
            _BUDGET_FIELDS,
            joint.budget.items() if joint else (),
            "The parts add as squares. Each is what would go if that source, and those above it, were known.",
        ),
    }
