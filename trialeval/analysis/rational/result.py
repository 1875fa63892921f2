"""The outcome of one fit, and of a whole evaluation."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from trialeval.analysis.contract.answer import Answer
from trialeval.analysis.contract.choices import Pricing
from trialeval.analysis.witnesses import Testimony
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import Finding
from trialeval.core.uncertain import Uncertain
from trialeval.model.double_runs import double_runs
from trialeval.model.trial import Trial

from .current import Current
from .solution import RunChances, Solution


class Suggestion(NamedTuple):
    """The value that would make a suspect run fit, and slips of the pen that would explain it."""

    run: int
    column: str
    measured: float
    fitting: float
    radius: float
    slips: tuple[str, ...]


class Attempt(NamedTuple):
    """What one fit made of a trial: a solution, or else the error that stopped it."""

    outcome: Solution | EvaluationError
    findings: Sequence[Finding]
    suggestions: Sequence[Suggestion] = ()
    suspects: Sequence[int] = ()  # the runs that its findings advise to leave out
    chances: RunChances | None = None
    # The solution if an assumption is dropped: `as_measured` and `without_stated_priors`.
    others: Mapping[str, Solution | None] = {}

    @property
    def solution(self) -> Solution | None:
        return self.outcome if isinstance(self.outcome, Solution) else None


class AgreedFitError(EvaluationError):
    """The agreed fit has failed. The others may have an answer."""

    attempts: Mapping[str, Attempt] = {}


class Borrowed(NamedTuple):
    """What a trial takes from other trials."""

    current: Current | None
    lender: Callable[[Trial], "Result"]


class Method(NamedTuple):
    """A way of fitting."""

    attempt: Callable[[Trial, Borrowed], Attempt]
    solve: Callable[[Trial, Borrowed], Solution]  # with no check; raises EvaluationError

    def without(self, trial: Trial, borrowed: Borrowed, runs: Iterable[int]) -> Solution | None:
        """From the trial's other runs; None where they give none."""
        try:
            return self.solve(replace(trial.without(runs, ""), is_refit=True), borrowed)
        except EvaluationError:
            return None


class Omission(NamedTuple):
    runs: tuple[int, ...]
    speed: Uncertain | None


class Result(NamedTuple):
    method: Method
    borrowed: Borrowed
    solution: Solution
    first: Attempt  # of the agreed fit, before any outlier was dropped
    findings: tuple[Finding, ...]
    attempts: Mapping[str, Attempt]  # of every fit, the agreed one too
    pricing: Pricing = Pricing()
    testimony: Testimony | None = None  # of the witnesses, if there are any

    @property
    def answer(self) -> Answer:
        return self.solution.answer

    @property
    def agreed(self) -> Attempt:
        return self.attempts[self.trial.conventions.fit]

    @property
    def trial(self) -> Trial:
        """Without any outliers that were dropped."""
        return self.solution.trial

    @property
    def eedi_solution(self) -> Solution | None:
        """By the method that gives the EEDI's speed."""
        return self.attempts["traditional"].solution if self.trial.has_own_eedi_method else self.solution

    def without_each_double_run(self) -> list[Omission]:
        pairs = double_runs(self.trial)
        known = self.solution.speeds_without(pairs)
        omissions = []
        for pair in pairs:
            runs = tuple(sorted(self.trial.runs.number[list(pair)].tolist()))
            speed = known.get(pair)
            if speed is None and (rest := self.method.without(self.trial, self.borrowed, runs)):
                speed = rest.curve.speed(self.trial.reference_power)
            omissions.append(Omission(runs, speed))
        return omissions


def attempts_of(error: Exception | None) -> Mapping[str, Attempt]:
    return error.attempts if isinstance(error, AgreedFitError) else {}
