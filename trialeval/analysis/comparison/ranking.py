"""What a series shows at one speed: each trial's power against the others, the best trim, the ship that stands out."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trialeval.analysis.rational.solution import Solution
from trialeval.core.findings import Finding, note
from trialeval.core.uncertain import Uncertain
from trialeval.model.trial import Trial

SAME_DISPLACEMENT = 0.02  # of the mean draught; more would pass for an effect of the trim
_DRAWS = 4000


class Member(NamedTuple):
    power: Uncertain
    difference: Uncertain | None  # as a share: of trims from the first, and of a ship from the mean of her sisters
    alone: Uncertain | None  # the same, from separate fits
    trim: float | None  # by the stern
    stands_out: bool | None


class BestTrim(NamedTuple):
    trim: float
    low: float
    high: float
    saving: Uncertain  # as a share of the first trial's power
    trims: np.ndarray  # across the range that was tried
    powers: Uncertain  # on the parabola, at each of those

    @property
    def is_at_end(self) -> bool:
        return self.trim in (self.trims[0], self.trims[-1])


class TrialSeries(NamedTuple):
    kind: str
    speed: float
    members: list[Member]
    best: BestTrim | None
    findings: list[Finding]


def rank_series(kind: str, together: Sequence[Solution], alone: Sequence[Solution], odd: Sequence[int]) -> TrialSeries:
    """`odd` are the places of the sister ships that stand out."""
    speed = _common_speed(together)
    trials = [solution.trial for solution in together]
    count = len(together)
    logs, separate = (Uncertain.stack([one.curve.power(speed).log() for one in fits]) for fits in (together, alone))
    contrast = np.eye(count) - (np.eye(count)[0] if kind == "trims" else (1 - np.eye(count)) / (count - 1))
    findings = []
    members = []
    for index, trial in enumerate(trials):
        shares = [(contrast[index] @ own).exp() - 1 if contrast[index].any() else None for own in (logs, separate)]
        members.append(
            Member(logs[index].exp(), shares[0], shares[1], _trim(trial), index in odd if kind == "sisters" else None)
        )
    best = None
    if kind == "trims" and count > 2:
        if obstacle := _no_best_trim(trials):
            findings.append(note("no-best-trim", f"No best trim is given: {obstacle}.", "Go by the differences."))
        else:
            best = _best_trim(np.array([_trim(trial) for trial in trials]), logs)
    return TrialSeries(kind, speed, members, best, findings)


def _common_speed(solutions: Sequence[Solution]) -> float:
    """The first trial's answer, or the nearest speed that all of them have sailed."""
    low, high = (pick(one.curve.speed_range[end] for one in solutions) for end, pick in enumerate((max, min)))
    answer = solutions[0].reference_speed
    return float(np.clip(answer.value, low, high)) if answer and low <= high else (low + high) / 2


def _trim(trial: Trial) -> float | None:
    aft, fore = trial.conditions.draught_aft, trial.conditions.draught_fore
    return None if aft is None or fore is None else round(aft - fore, 6)


def _no_best_trim(trials: Sequence[Trial]) -> str | None:
    trims = {_trim(trial) for trial in trials}
    if None in trims:
        return "each trial needs its draught_aft and draught_fore"
    sums = [(trial.conditions.draught_aft or 0) + (trial.conditions.draught_fore or 0) for trial in trials]
    if max(sums) / min(sums) > 1 + SAME_DISPLACEMENT:
        return f"the mean draughts differ by more than {100 * SAME_DISPLACEMENT:.0f} %, which changes the power too"
    return None if len(trims) > 2 else "it takes three different trims"


def _best_trim(tried: np.ndarray, logs: Uncertain) -> BestTrim:
    """A parabola through ln P. Its lowest point within the range is far from normal, so the errors are sampled."""
    trims = np.linspace(tried.min(), tried.max(), 201)
    errors = np.hstack(list(logs.errors.values()))
    weights = np.linalg.inv(errors @ errors.T)
    design = np.vander(tried - tried.mean(), 3)
    covariance = np.linalg.inv(design.T @ weights @ design)
    parabola = (covariance @ design.T @ weights) @ logs
    misses = logs.value - design @ parabola.value
    widening = max(1.0, misses @ weights @ misses / max(len(tried) - 3, 1)) ** 0.5  # where no parabola fits
    basis = np.vander(trims - tried.mean(), 3)
    curve = basis @ parabola.through(parabola.value, widening)
    draws = np.random.default_rng(0).normal(size=(_DRAWS, 3)) @ np.linalg.cholesky(covariance).T * widening
    lowest = trims[((parabola.value + draws) @ basis.T).argmin(axis=1)]
    best = int(curve.value.argmin())
    low, high = np.quantile(lowest, (0.025, 0.975))
    saving = 1 - (curve[best] - curve[int(np.abs(trims - tried[0]).argmin())]).exp()
    return BestTrim(float(trims[best]), min(low, trims[best]), max(high, trims[best]), saving, trims, curve.exp())
