"""The wrong results that releases have corrected, so that an honest older report is not taken for an altered one."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from trialeval.analysis.contract.settlement import has_row_at_allowance
from trialeval.core.errors import EvaluationError
from trialeval.model.hull import with_derived_values
from trialeval.model.keys import KEYS
from trialeval.model.relations.doubts import UNLIKELY
from trialeval.model.trial import Trial
from trialeval.physics.waves import WATERLINES


class CorrectedResult(NamedTuple):
    release: str
    words: str
    undone: Callable[[Trial], Trial | None]  # the trial that gives the earlier result; None if this does not concern it


def _with_short_stern(trial: Trial) -> Trial | None:
    given = trial.particulars
    block = with_derived_values(trial).block_coefficient
    if not (given and given.ship_type and block and trial.ship.length):
        return None
    entrance, stern = (trial.ship.length * abs(a + b * block) for a, b in WATERLINES[given.ship_type])
    before = given._replace(entrance_length=given.entrance_length or entrance, stern_length=given.stern_length or stern)
    return replace(trial, particulars=before)


def _without_doubts(trial: Trial) -> Trial:
    notes = tuple(finding for finding in trial.notes if finding.code != UNLIKELY)
    return replace(trial, notes=notes, doubted=frozenset(), confirmed=frozenset(KEYS))


def _without_row_at_allowance(trial: Trial) -> Trial | None:
    terms = trial.contract.terms
    if not has_row_at_allowance(terms):
        return None
    just_beyond = tuple((edge + 1e-5 * (edge == terms.allowance), amount) for edge, amount in terms.table)
    return replace(trial, contract=trial.contract._replace(terms=terms._replace(table=just_beyond)))


def _with_percent_in_thousands(trial: Trial) -> Trial | None:
    terms = trial.contract.terms
    typed = trial.as_typed("contract.penalty.amount") or trial.as_typed("contract.penalty") or ""
    if not re.search(r"\d\.\d{3} ?%", typed):
        return None
    return replace(trial, contract=trial.contract._replace(terms=terms._replace(amount=1000 * terms.amount)))


CORRECTED_RESULTS = (
    CorrectedResult(
        "1.3.0",
        "the ship's type gave her too short a stern, so that a following sea seemed to cost more than it does",
        _with_short_stern,
    ),
    CorrectedResult(
        "1.3.0", "the answer was given without regard to a value that the file contradicts", _without_doubts
    ),
    CorrectedResult(
        "1.3.0", "a row of the penalty's table that lay at the allowance was ignored", _without_row_at_allowance
    ),
    CorrectedResult("1.3.0", "a penalty such as 1.000 % was read as 1000 %", _with_percent_in_thousands),
)


def _as_numbers(version: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", version[:40])]


def corrections_since(version: str) -> list[CorrectedResult]:
    return [one for one in CORRECTED_RESULTS if _as_numbers(one.release) > _as_numbers(version)]


def corrections_behind(
    version: str, trial: Trial, differences: Callable[[Trial], Sequence[str]]
) -> list[CorrectedResult]:
    """The fewest corrections since this version without which the report's figures follow from its data."""
    candidates = [one for one in corrections_since(version) if one.undone(trial) is not None]
    for count in range(1, len(candidates) + 1):
        for chosen in combinations(candidates, count):
            before = trial
            for one in chosen:
                before = one.undone(before) or before
            with suppress(EvaluationError):
                if not differences(before):
                    return list(chosen)
    return []
