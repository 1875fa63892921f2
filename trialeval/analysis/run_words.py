"""What findings and choices say of runs that were left out or corrected, by the protocol's labels."""

import re
from collections.abc import Iterable

from trialeval.model.trial import Correction, Exclusion, Trial


def exclusion_words(trial: Trial, exclusion: Exclusion) -> str:
    """`Runs 1 and 2 left out: rudder moved.`"""
    return f"{trial.name_runs(exclusion.runs, 'Run')} left out: {exclusion.reason.rstrip('.')}."


def correction_words(trial: Trial, change: Correction) -> str:
    """`Run 3: shaft power corrected from 11349 kW to 11549 kW: misprint.`"""
    return (
        f"{trial.name_runs([change.run], 'Run')}: {change.column.replace('_', ' ')} corrected from "
        f"{change.measured} to {change.corrected}: {change.reason.rstrip('.')}."
    )


def exclusion_advice(trial: Trial, numbers: Iterable[int]) -> str:
    """Names the flag that leaves these runs out: with their labels, if those can be typed as they are."""
    numbers = sorted(numbers)
    names = list(map(str, numbers))
    if trial.runs.label_of:
        as_typed = dict(zip(trial.runs.number.tolist(), trial.runs.labels or ()))
        labels = [as_typed[number] for number in numbers]
        if all(re.fullmatch(r"[\w.-]+", label) for label in labels):
            names = labels
    return f"To do without, use --exclude {','.join(names)}."
