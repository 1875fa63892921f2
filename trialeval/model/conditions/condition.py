"""What a condition of the contract is."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np

from trialeval.core.units import UNITS, Kind

if TYPE_CHECKING:
    from trialeval.model.hull import KnownHull
    from trialeval.model.particulars import Particulars
    from trialeval.model.trial import Trial

Target = Mapping[str, float]  # the values to correct to, by their keys under `contract`
PowerAt = Callable[[Any], Any]  # from the speed
Typed = Callable[[str, float, str], str]  # a key's value in a unit, with the file's own text if that differs


class CurveChange(NamedTuple):
    """One correction of a curve."""

    name: str
    label: str
    power: Callable[[PowerAt, Any], Any]  # after it, from the curve before it and the speed
    error: float  # at 95 %, as a share of the correction
    formula: str  # with its values, for someone who redoes it by hand
    needs: tuple[str, ...] = ()  # particulars of the hull
    doubt: PowerAt | None = None  # a further 95 % error, in W


class Day(Protocol):
    """The trial, as a correction sees it."""

    trial: Trial
    given: Particulars
    power_on_trial: PowerAt
    speeds: np.ndarray  # through water, of the runs in use

    @property
    def known(self) -> KnownHull: ...

    def error_on_this_hull(self, share: float) -> float:
        """A correction's error is larger where a main dimension had to be estimated."""


class Recorded(NamedTuple):
    """What a file records of the day, as far as it is known while the contract is read."""

    values: Mapping[str, float]  # by their keys under `trial`
    depths: np.ndarray  # all that were recorded for the runs in use
    draught: float  # zero if it is not known


class Refusal(NamedTuple):
    key: str
    cause: str
    remedy: str


class ConditionKey(NamedTuple):
    """A key under `contract`, and the key under `trial` that it needs."""

    name: str
    help: str
    kind: Kind
    day_key: str
    example: str  # of the day's value
    standard: float | None = None  # which the EEDI asks for, and a silent contract is held against
    words: Mapping[str, float] = {}  # that may stand for a value

    def typed(self, value: float) -> str:
        """The key with this value, as it would be written in a file."""
        word = next((word for word, own in self.words.items() if own == value), None)
        unit = self.kind.default_unit or ""
        size = UNITS[unit].size if unit in UNITS else 1.0
        return f"{self.name}: {word or f'{value / size:.6g} {unit}'}"


class Condition(NamedTuple):
    """Each function gets a target that has at least one of the condition's keys."""

    keys: tuple[ConditionKey, ...]
    correct: Callable[[Day, Target], CurveChange | None]  # at the trial's draught. None where the day lacks the record
    clause: Callable[[Target, Typed], str]  # its words in the clause that is signed
    refuse: Callable[[Target, Recorded], Refusal | None] = lambda *_: None
    # A second part, after the conversion to the contract draught. It also gets that draught, if it is known.
    correct_at_draught: Callable[[Day, Target, float | None], CurveChange | None] = lambda *_: None

    def is_in(self, target: Target) -> bool:
        """Whether the target has a value for this condition."""
        return any(key.name in target for key in self.keys)
