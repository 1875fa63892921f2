"""What a trial takes from other trials: their current, and their parameters, each with its uncertainty."""

from functools import lru_cache

from ..errors import EvaluationError
from ..trial import Fixed, Trial
from ..uncertain import Uncertain
from ..units import HOUR
from .current import Current, describe
from .solution import Known, Solution, solve


def known_values(trial: Trial) -> Known:
    fixed = {name: fixed_value(name, entry) for name, entry in trial.conventions.fixed.items()}
    return Known(_carried_current(trial), fixed)


def fixed_value(name: str, entry: Fixed) -> Uncertain:
    if entry.source is None:
        return Uncertain.stated(entry.value, entry.radius, (name, entry.value, entry.radius))
    required = _solved(entry.source).required
    if name not in required.parameters or (required.is_calm and name in ("water", "water_3")):
        raise EvaluationError(
            f"{entry.source.origin.file} does not determine the parameter {name}",
            "Evaluate that trial with the same conventions, or state the value under conventions.fixed.",
        )
    return required.parameters[name]


def _carried_current(trial: Trial) -> Current | None:
    convention = trial.conventions.current
    if convention.source is None:
        return None
    source, supplied = convention.source, _solved(convention.source).supplied
    shift = convention.clock_shift - convention.lag
    beyond = time_beyond(trial, source, shift)
    if supplied.current is None or (supplied.current.convention.model != "tide" and beyond > HOUR):
        raise EvaluationError(
            f"The current of {source.origin.file} ({describe(supplied.convention)}) is no tide, and cannot be "
            "carried to the times of this trial",
            "Set conventions.current to tide in that trial, or give a value a run.",
        )
    return supplied.current.carried(shift, trial.conditions.reference_course - source.conditions.reference_course)


def time_beyond(trial: Trial, source: Trial, shift: float) -> float:
    """How far the trial's runs lie outside the time that the source's cover."""
    own, covered = trial.runs.time[trial.used] + shift, source.runs.time[source.used]
    return float(max([0.0, *(covered.min() - own), *(own - covered.max())]))


@lru_cache(maxsize=16)
def _solved(source: Trial) -> Solution:
    try:
        return solve(source, known_values(source))
    except EvaluationError as error:
        cause = f"{source.origin.file}, from which this trial takes values, cannot be evaluated. {error.cause}"
        raise EvaluationError(cause, error.remedy) from None
