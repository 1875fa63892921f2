"""The speed and the verdict at the contract draught, where the file has model tests for it."""

from trialeval.analysis.contract.curves import verdict_on
from trialeval.core.findings import Finding, warning
from trialeval.core.units import knots

from .result import AtContractDraught
from .solution import Solution


def at_contract_draught(solution: Solution) -> tuple[AtContractDraught | None, list[Finding]]:
    trial, given = solution.trial, solution.trial.particulars
    if given is None or given.trial_draught_test is None or given.contract_draught_test is None:
        return None, []
    # This imports scipy's interpolation, which few trials need.
    from trialeval.analysis.contract.draught import check_conversion, convert_solution

    found = convert_solution(solution, given.trial_draught_test, given.contract_draught_test, trial.reference_power)
    findings, verdict = [*check_conversion(found, "rational", trial.reference_power)], solution.contract.verdict
    margin = found.speed - trial.contract.speed if found.speed and verdict else None
    own = verdict and ("undecided" if trial.has_doubtful_power else verdict_on(margin))
    if own and verdict and own != verdict:
        speed = f" ({knots(found.speed.value)})" if found.speed else ""
        message = (
            f"The verdict is '{own.replace('-', ' ')}' at the contract draught{speed}, and "
            f"'{verdict.replace('-', ' ')}' at the trial draught."
        )
        findings.append(warning("verdicts-differ", message, "Go by the draught that the contract names."))
    return AtContractDraught(found.speed, margin, own, found.ratio), findings
