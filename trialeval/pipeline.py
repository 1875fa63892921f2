"""The rational evaluation of one trial: the stages in order."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from .checks.fitted import check_contract, check_required, check_supplied, check_verdict
from .checks.measured import check_measured, check_sources
from .checks.suspects import check_runs, dropping
from .checks.weather import check_weather
from .errors import EvaluationError
from .findings import Finding, status_of, warnings_first
from .rational.borrowing import known_values
from .rational.misprints import Suggestion, suggest
from .rational.nominal import ContractFigures, contract_figures
from .rational.scrutiny import Scrutiny, scrutinise
from .rational.sensitivity import Sensitivity, sensitivity
from .rational.solution import Known, Solution, complete
from .rational.supplied import identify, solve_system
from .trial import Trial


@dataclass(frozen=True, eq=False)
class Evaluation:
    """The result of `evaluate`. Public: `status`, `findings` and `to_dict()`."""

    trial: Trial
    known: Known
    scrutiny: Scrutiny
    suggestions: list[Suggestion]
    solution: Solution
    contract: ContractFigures
    findings: tuple[Finding, ...]

    @property
    def status(self) -> str:
        """`ok`, or `doubtful` with a warning among the findings."""
        return status_of(self.findings)

    @cached_property
    def sensitivity(self) -> Sensitivity:
        """A dozen more evaluations, so made only for an output that shows them."""
        with np.errstate(all="ignore"):
            return sensitivity(self.trial, self.known, self.solution, self.scrutiny.pairs)

    def to_dict(self) -> dict[str, Any]:
        """The document that `trialeval run --json` prints."""
        from .output.run.document import run_document
        from .output.table import plain

        return plain(run_document(self))


@np.errstate(all="ignore")  # an excluded run may hold zeros and NaN
def evaluate(trial: Trial, *, drop_outliers: bool = False) -> Evaluation:
    """Evaluate a trial. Raises EvaluationError where its data support no evaluation."""
    findings = [*check_measured(trial), *trial.notes]
    try:
        known = known_values(trial)
        findings += check_sources(trial, _findings_of_source)
        system = solve_system(trial, known.current)
        scrutiny = scrutinise(trial, system)
        suggestions = suggest(trial, system, scrutiny) if scrutiny.suspects else []
        suspicions = list(check_runs(trial, known, system, scrutiny, suggestions))
        if drop_outliers and (outliers := [found for found in suspicions if found.code == "outlier"]):
            trial, record = dropping(trial, outliers)
            findings += record
            system = solve_system(trial, known.current)
            scrutiny = scrutinise(trial, system)
            suspicions = list(check_runs(trial, known, system, scrutiny, []))
        findings += suspicions
        supplied = identify(trial, system)
        findings += check_supplied(trial, supplied)
        solution = complete(trial, supplied, known)
        contract = contract_figures(solution.curve, supplied.propeller, trial.contract)
        findings += [*check_weather(trial, known, solution), *check_required(trial, solution)]
        findings += [*check_contract(solution, contract), *check_verdict(contract)]
    except EvaluationError as error:
        raise error.after(warnings_first(findings)) from None
    return Evaluation(trial, known, scrutiny, suggestions, solution, contract, warnings_first(findings))


@lru_cache(maxsize=16)
def _findings_of_source(source: Trial) -> tuple[Finding, ...]:
    return evaluate(source).findings
