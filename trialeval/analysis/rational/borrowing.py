"""What a trial takes from other trials."""

from collections.abc import Callable

from trialeval.core.errors import EvaluationError
from trialeval.core.units import HOUR
from trialeval.model.trial import Trial

from .current import Current
from .result import Borrowed, Result
from .solution import Solution


def borrow(trial: Trial, evaluate: Callable[[Trial], Result]) -> Borrowed:
    source = trial.conventions.current.source
    return Borrowed(source and _carried_current(trial, evaluate(source).solution), evaluate)


def _carried_current(trial: Trial, lent: Solution) -> Current:
    source = lent.trial
    shift = trial.conventions.current.clock_shift - trial.conventions.current.lag
    if lent.current is None or (lent.current.amplitude is None and time_beyond(trial, source, shift) > HOUR):
        raise EvaluationError(
            f"The current of {source.origin.file} ({lent.current_convention}) is no tide, and cannot be "
            "carried to the times of this trial",
            "Set conventions.current to tide in that trial, or give a value a run.",
        )
    return lent.current.carried(shift, trial.conditions.reference_course - source.conditions.reference_course)


def time_beyond(trial: Trial, source: Trial, shift: float) -> float:
    """How far the trial's runs lie outside the time that the source's cover."""
    own = trial.runs.time[trial.used] + shift
    covered = source.runs.time[source.used]
    return float(max([0.0, *(covered.min() - own), *(own - covered.max())]))
