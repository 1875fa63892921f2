"""Whether the interval is too wide to be of use, and what would narrow it."""

from collections.abc import Iterator

from trialeval.analysis.rational.joint.terms.snnm_waves import SnnmWaves
from trialeval.analysis.rational.joint.terms.waves import WavesTerm
from trialeval.core.findings import Finding, listing, note, warning
from trialeval.core.units import KNOT, knots
from trialeval.model.particulars import Particulars

from .solution import JointSolution


def _what_narrows(solution: JointSolution, source: str) -> str:
    """Only what this file lacks."""
    trial = solution.trial
    given = trial.particulars or Particulars()
    if source == "wind" and solution.wind is None:
        return "Give the relative wind of each run. Nothing else would narrow it."
    helps = {
        "current": {
            "another double run": True,
            "a speed_log column": trial.rules.readings.uses_speed_log and "speed_log" not in trial.runs.optional,
        },
        "wind": {"ship.transverse_area": not given.transverse_area, "a calmer day": True},
        "waves": {
            "the measured height of the sea": "sea" not in trial.runs.waves,
            **dict.fromkeys(_lacking(solution), True),
            "a calmer day": True,
        },
        "scatter": {"another double run near the contract power": True},
        "instruments": {"calibrated instruments": True},
    }
    if source == "wind" and not (trial.rules.uses_particulars or trial.conventions.priors.from_particulars):
        return "The ship's windage (conventions.priors) or a calmer day would narrow it."
    return f"It would be narrowed by {listing([name for name, helpful in helps[source].items() if helpful], 'or')}."


def _lacking(solution: JointSolution) -> list[str]:
    """The figures without which format 2 has to widen the waves' drag."""
    term = solution.laws.term(WavesTerm)
    systems = term.systems if isinstance(term, SnnmWaves) else {}
    lacking = [f"the period of the {name}" for name, one in systems.items() if one.is_recorded and one.period is None]
    return ["ship.length", *lacking] if systems and not solution.trial.ship.length else lacking


def check_missing_particulars(solution: JointSolution) -> Iterator[Finding]:
    if (lacking := _lacking(solution)) and solution.budget.get("waves", 0) > 0.02 * KNOT:
        message = f"The interval is wider because the file lacks {listing(lacking)}, on which the waves' drag depends."
        yield note("particulars-missing", message, "Add what is known.")


def check_width(solution: JointSolution) -> Iterator[Finding]:
    speed = solution.reference_speed
    if speed is None:
        return
    limit = solution.trial.rules.most_radius * speed.value
    if speed.radius > limit:
        budget = solution.budget
        source = max(budget, key=budget.__getitem__)
        yield warning(
            "wide-interval",
            f"The speed is known only to ± {knots(speed.radius)} (limit "
            f"{knots(limit)}), "
            f"mostly because of the {source}. It rests more on the priors than on the runs.",
            _what_narrows(solution, source),
            figure=(speed.radius / KNOT, limit / KNOT, "kn"),
        )
