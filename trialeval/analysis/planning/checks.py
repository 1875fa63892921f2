"""What a plan rests on, and which of the runs so far are worth repeating."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from trialeval.analysis.contract.curves import is_covered
from trialeval.analysis.rational.result import Result
from trialeval.core.findings import Finding, name_runs, note, warning
from trialeval.core.units import kilowatts
from trialeval.model.double_runs import double_runs
from trialeval.model.trial import Trial

from .future import USUAL_WIND

SPOILT = {
    "outlier": "it does not fit the others",
    "drift": "it was not steady",
    "unsteady": "it was not steady",
    "few-samples": "too little of it was logged",
    "sensor-fault": "an instrument failed",
    "shafts-differ": "the two shafts disagree",
    "not-reciprocal": "it was off the course",
}
_END_OF_LOG = 120  # s
_UNTIL_MORE_RUNS = ("wide-interval", "extrapolated")  # every trial has these until its last runs, so they are notes


def without_unfinished_run(trial: Trial) -> Trial:
    """A log that is still being written may end within a run, or within an approach that only looks steady."""
    if trial.log is None or trial.runs.duration is None or trial.used.sum() < 2:
        return trial
    last = int(trial.runs.time.argmax())
    log = trial.log
    is_at_end = log.record.time[-1] - log.record.time[log.windows.ends.max() - 1] < _END_OF_LOG
    if (
        trial.used[last]
        and is_at_end
        and trial.runs.duration[last] < 0.8 * np.median(np.delete(trial.runs.duration, last))
    ):
        number = int(trial.runs.number[last])
        notes = tuple(one for one in trial.notes if one.runs != (number,))
        return replace(trial, notes=notes).without([number], "the log ends within it")
    return trial


def runs_to_repeat(findings: Iterable[Finding]) -> dict[int, str]:
    spoilt = [one for one in findings if one.code == "outlier" or (one.code in SPOILT and one.severity == "warning")]
    return dict(sorted((run, SPOILT[one.code]) for one in spoilt for run in one.runs))


def findings_so_far(trial: Trial, so_far: Result | None) -> Iterator[Finding]:
    for finding in so_far.findings if so_far else trial.notes:
        if not finding.is_technical:
            yield replace(finding, severity="note") if finding.code in _UNTIL_MORE_RUNS else finding


def check_plan(trial: Trial, so_far: Result | None, added: Sequence[float]) -> Iterator[Finding]:
    if trial.conventions.fit != "joint":
        message = "The plan holds for the joint fit, which is not the agreed one."
        yield note("plan-assumes", message, "Agree on `fit: joint` under conventions.")
    if so_far is None and trial.expected.wind is None:
        message = f"No wind is expected in the file, so {USUAL_WIND:.0f} m/s along the course was assumed."
        yield note("plan-assumes", message, "Give it, as in `expected: {wind: 5 m/s, sea: 0.5 m}`.")
    if trial.used.any():
        last = int(trial.runs.time[trial.used].argmax())
        row = trial.used.nonzero()[0][last]
        if not any(row in pair for pair in double_runs(trial)):
            message = f"{name_runs([trial.runs.number[row]], 'Run')} has no run back yet, and the plan has none for it."
            yield note("plan-assumes", message, "Finish that double run first.", runs=[trial.runs.number[row]])
    powers = [*trial.runs.shaft_power[trial.used], *added]
    if added and not is_covered(trial.reference_power, min(powers), max(powers)):
        message = f"Your schedule leaves {kilowatts(trial.reference_power)} outside the powers that are sailed."
        yield warning("extrapolated", message, "Add a double run on the other side of it.")
