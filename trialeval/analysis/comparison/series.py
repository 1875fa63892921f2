"""Whether trials are the trims of one ship on one day, or sister ships, or cannot be fitted together at all."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from trialeval.core.errors import InputError, Place
from trialeval.core.units import DEGREE, HOUR
from trialeval.model.trial import SAME_LOADING, Trial

ONE_DAY = 30 * HOUR  # from the first run to the last; a tide cannot be carried much further
MOST_TURN = 15 * DEGREE
SURELY_SAME_LOADING = 0.03  # with more, trials of other days may as well be trims, unless the user says otherwise
_APART = "Compare them without --together."


def kind_of_series(trials: Sequence[Trial], stated: str | None) -> str:
    """`trims` or `sisters`. Raises InputError with the cause where the trials are not that, or leave it open."""
    first = trials[0]
    pairs = list(combinations(trials, 2))
    for trial in trials[1:]:
        if cause := trial.other_ship(first):
            raise _refusal(trial, f"beside {first.origin.id}, it has {cause}", _APART)
    for one, other in pairs:
        if np.array_equal(one.runs.shaft_power, other.runs.shaft_power) and np.array_equal(
            one.runs.time, other.runs.time
        ):
            raise _refusal(other, f"it has the same runs as {one.origin.id}, which would count twice", _APART)
    tolerance = SAME_LOADING if stated else SURELY_SAME_LOADING
    faults = {
        "trims": next(((other, cause) for one, other in pairs if (cause := _no_shared_current(other, one))), None),
        "sisters": next(
            (
                (other, f"beside {one.origin.id}, it has {cause}")
                for one, other in pairs
                if (cause := other.other_loading(one, tolerance))
            ),
            None,
        ),
    }
    if stated and (fault := faults[stated]):
        raise _refusal(fault[0], f"these are no {stated}: {fault[1]}", "Correct the files, or leave out --together.")
    possible = [kind for kind, fault in faults.items() if fault is None and stated in (None, kind)]
    if faults["trims"] and faults["sisters"]:
        cause = f"these are no trims of one day: {faults['trims'][1]}. Nor are they sisters: {faults['sisters'][1]}"
        raise _refusal(
            faults["trims"][0], cause, "Check the dates and draughts; add --as sisters; or leave out --together."
        )
    is_trimmed = any(other.other_loading(one, 0.01) for one, other in pairs)
    if len(possible) > 1 and not first.clock.days and not is_trimmed:
        cause = "with no dates and no differing draughts, these may be trims of one day or sister ships"
        raise _refusal(first, cause, "Give each trial its `date`, or add --as trims or --as sisters.")
    return possible[0]


def _refusal(trial: Trial, cause: str, remedy: str) -> InputError:
    return InputError.at(Place(trial.origin.file), cause, remedy)


def _no_shared_current(trial: Trial, other: Trial) -> str | None:
    name = other.origin.id
    if (shift := trial.clock.shift_to(other.clock)) is None:
        return f"its times cannot be related to those of {name}, for want of a clear date"
    gaps = np.abs(trial.runs.time[trial.used, None] + shift - other.runs.time[other.used])
    if gaps.max(initial=0) > ONE_DAY:
        return f"it was sailed on another day than {name}, so they share no current"
    if gaps.min(initial=HOUR) < 60:
        return f"it has a run at the same time as {name}"
    if abs(np.sin(trial.conditions.reference_course - other.conditions.reference_course)) > np.sin(MOST_TURN):
        return f"it was sailed on another course than {name}, so they share no current"
    return None
