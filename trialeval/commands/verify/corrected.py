"""The wrong results that releases have corrected, so that an honest older report is not taken for an altered one."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import Enum
from typing import NamedTuple

from trialeval.analysis.contract.settlement import has_row_at_allowance
from trialeval.model.hull import with_derived_values
from trialeval.model.keys import KEYS
from trialeval.model.mistakes import Mistake
from trialeval.model.relations.doubts import UNLIKELY
from trialeval.model.trial import Trial
from trialeval.physics.waves import WATERLINES


class CorrectedResult(NamedTuple):
    """It is undone either by repeating a mistake, or by a change to the trial once that has been read."""

    release: str
    words: str
    undone: Callable[[Trial], Trial | None] = lambda _: None  # None if this does not concern the trial
    mistake: Mistake | None = None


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
    *(CorrectedResult(*mistake.value, mistake=mistake) for mistake in Mistake),
)


def _as_numbers(version: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", version[:40])]


def corrections_since(version: str) -> list[CorrectedResult]:
    return [one for one in CORRECTED_RESULTS if _as_numbers(one.release) > _as_numbers(version)]


def as_before(corrections: Sequence[CorrectedResult], read: Callable[[frozenset[Enum]], Trial]) -> Trial:
    """The trial without these corrections. `read` takes the mistakes that are to be repeated."""
    trial = read(frozenset(one.mistake for one in corrections if one.mistake))
    for one in corrections:
        trial = one.undone(trial) or trial
    return trial


def corrections_behind(version: str, explains: Callable[[list[CorrectedResult]], bool]) -> list[CorrectedResult]:
    """The corrections since this version that a report's figures depend on; none if they do not explain the figures."""
    needed = corrections_since(version)
    if not (needed and explains(needed)):
        return []
    while len(needed) > 1:  # one correction is usually enough, and each test is a whole evaluation
        middle = len(needed) // 2
        half = next((part for part in (needed[:middle], needed[middle:]) if explains(part)), None)
        if half is None:
            break
        needed = half
    for one in list(needed):
        rest = [other for other in needed if other is not one]
        if rest and explains(rest):
            needed = rest
    return needed
