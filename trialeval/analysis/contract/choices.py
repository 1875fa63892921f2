"""The effect of each choice in a trial's file, by one mechanism: the trial is evaluated again without it."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import product
from typing import NamedTuple

from trialeval.analysis.contract.answer import verdict_by
from trialeval.analysis.contract.settlement import settle
from trialeval.analysis.run_words import correction_words, exclusion_words
from trialeval.core.errors import EvaluationError, InputError
from trialeval.core.findings import Finding, listing, note, warning
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import KNOT, knots
from trialeval.model.keys import CHOICE, KEYS, READING, in_own_place
from trialeval.model.mistakes import Mistake
from trialeval.model.stated import DROP_FLAG, PARTICULARS, Departure, Stated
from trialeval.model.trial import ON_COMMAND_LINE, Trial

from .answer import Answer

LEAST_CHANGE = 0.05 * KNOT  # of the deciding speed, for a warning: half of a usual step of the penalty
LEAST_SHOWN = 0.005 * KNOT  # less is printed as zero
RUN_LENGTH = "trial.run_length"  # there is no speed without it, so page 1 only states it

Evaluate = Callable[[Trial, bool], Answer]  # takes whether to drop the outliers


class SpeedRange(NamedTuple):
    """An estimate of the deciding speed and its ±. The speed is right within `error`, and the ± within twice that."""

    speed: float
    radius: float
    error: float

    def corners(self) -> Iterator[Uncertain]:
        for speed, radius in product((-self.error, self.error), (-2 * self.error, 2 * self.error)):
            yield Uncertain.stated(self.speed + speed, max(self.radius + radius, self.error), "estimate")


Estimator = Callable[[Trial], SpeedRange | None]


class Choice(NamedTuple):
    """The changes are those of the deciding speed: with the choice, less without it."""

    key: str
    text: str  # as it was typed
    words: str  # for people
    is_agreed: bool
    keys: tuple[str, ...]  # that are taken out to price it; none where it only states what is usual
    is_priced: bool = False
    change: float | None = None  # None where there is no answer without it
    radius_change: float | None = None
    is_reading: bool = False  # it says how a record is meant, so the answer without it is no honest one

    @property
    def matters(self) -> bool:
        if self.change is None:
            return self.is_priced
        return abs(self.change) >= LEAST_SHOWN or abs(self.radius_change or 0) >= LEAST_SHOWN


class Pricing(NamedTuple):
    choices: Sequence[Choice] = ()
    without_any: Answer | None = None  # None where there is none, or it was not asked for
    departures: Sequence[Departure] = ()


def stated_with_flags(trial: Trial, drop_outliers: bool) -> list[Stated]:
    """What was done to the runs is told in the sentences that their notes have."""
    in_file = [one for one in trial.exclusions if not one.is_set_aside and one.reason != ON_COMMAND_LINE]
    words = {
        "exclude": " ".join(exclusion_words(trial, one) for one in in_file),
        "corrections": " ".join(correction_words(trial, one) for one in trial.corrections),
    }
    stated = [one._replace(words=words.get(one.key, one.words)) for one in trial.variants.stated]
    if drop_outliers:
        stated.append(Stated(DROP_FLAG, CHOICE, "given", "given"))
    return stated


def choices_of(trial: Trial, drop_outliers: bool = False) -> list[Choice]:
    """The particulars that have a usual value count as one choice. The ways of reading come last."""
    agreement = trial.agreement
    stated = stated_with_flags(trial, drop_outliers)

    def choice(key: str, text: str, members: Sequence[Stated]) -> Choice:
        is_agreed = agreement is not None and all(map(agreement.has, members))
        words = text if key == PARTICULARS else members[0].shown
        return Choice(key, text, words, is_agreed, tuple(one.key for one in members if one.value is not None))

    choices = [choice(one.key, one.text, [one]) for one in stated if one.role == CHOICE]
    optional = [one for one in stated if _has_usual_value(one)]
    if optional:
        names = dict.fromkeys(in_own_place(one.key).split(".")[1] for one in optional)
        choices.append(choice(PARTICULARS, ", ".join(names), optional))
    if not trial.repeats(Mistake.READINGS_UNLISTED):
        readings = [one for one in stated if one.role == READING and not one.is_usual and one.key != RUN_LENGTH]
        choices += [choice(one.key, one.text, [one])._replace(is_reading=True) for one in readings]
    return choices


def _has_usual_value(one: Stated) -> bool:
    key = KEYS.get(in_own_place(one.key))
    return key is not None and key.has_usual_value


class Pricer:
    """Evaluates a trial without some of its choices, each set of them once. `trial` is as it was read."""

    def __init__(
        self, trial: Trial, drop_outliers: bool, answer: Answer, evaluate: Evaluate, estimate: Estimator | None = None
    ) -> None:
        """With `estimate`, the check evaluates a trial again only where the estimate leaves a warning possible."""
        self.estimate = estimate
        self.trial = trial
        self.drop_outliers = drop_outliers
        self.answer = answer
        self.evaluate = evaluate
        self.choices = choices_of(trial, drop_outliers)
        self.judgements = [choice for choice in self.choices if not choice.is_reading]
        self._answers: dict[frozenset[str], Answer | None] = {frozenset(): answer}
        self._variant = cache(trial.variants.without)

    def without(self, choices: Iterable[Choice]) -> Answer | None:
        """None where the trial then gives no speed."""
        keys = _keys_of(choices)
        if keys not in self._answers:
            self._answers[keys] = None
            with suppress(InputError, EvaluationError):
                answer = self.evaluate(self._variant(keys), self.drop_outliers and DROP_FLAG not in keys)
                if self._speed(answer):
                    self._answers[keys] = answer
        return self._answers[keys]

    def _estimated(self, choices: Iterable[Choice]) -> SpeedRange | None:
        keys = _keys_of(choices)
        if self.estimate and keys and DROP_FLAG not in keys:
            with suppress(InputError, EvaluationError):
                return self.estimate(self._variant(keys))
        return None

    def _surely_decide_nothing(self, choices: Sequence[Choice], own: Uncertain) -> bool:
        estimated = self._estimated(choices)
        if estimated is None or abs(own.value - estimated.speed) + estimated.error >= LEAST_CHANGE:
            return False
        contract = self.trial.contract
        return contract.speed is None or all(
            verdict_by(speed - contract.speed) == self.answer.verdict
            and settle(speed, contract.speed, contract.terms).penalty == _penalty(self.answer)
            for speed in estimated.corners()
        )

    def _speed(self, answer: Answer | None) -> Uncertain | None:
        """At the power of the trial as it stands. Without a contract, that power hangs on the runs in use."""
        return answer.speed_at(self.answer.trial.reference_power) if answer else None

    def priced(self, choice: Choice) -> Choice:
        own, rest = self._speed(self.answer), self._speed(self.without([choice]))
        if not (own and rest):
            return choice._replace(is_priced=True)
        radius_change = float(own.radius - rest.radius)
        return choice._replace(
            is_priced=True,
            change=own.value - rest.value,
            radius_change=radius_change if math.isfinite(radius_change) else None,
        )

    def check(self) -> Iterator[Finding]:
        """Whether what was not agreed decides anything."""
        own = self._speed(self.answer)
        if own is None:
            return
        not_agreed = [choice for choice in self.judgements if choice.keys and not choice.is_agreed]
        yield from self._check_choices([one for one in not_agreed if one.key != PARTICULARS], own)
        if self.trial.conventions.fit == "traditional":  # it has no usual values, and is a choice itself
            return
        for particulars in (one for one in not_agreed if one.key == PARTICULARS):
            # True particulars often move the answer, and nobody gains by inventing some that make her slower.
            # The kind of ship or of propeller is a word, which the other party can see to be true.
            figures = tuple(key for key in particulars.keys if not KEYS[in_own_place(key)].options)
            left_out = [particulars._replace(keys=figures)]
            estimated = self._estimated(left_out)
            if estimated and own.value - estimated.speed + estimated.error < LEAST_CHANGE:
                continue
            usual = self._speed(self.without(left_out))
            if usual and own.value - usual.value >= LEAST_CHANGE:
                message = f"The particulars add {knots(own.value - usual.value)} to the speed that usual values give"
                yield self._not_agreed(f"{message}, and they are not in an agreed file.", own.value - usual.value)

    def _check_choices(self, choices: Sequence[Choice], own: Uncertain) -> Iterator[Finding]:
        if self._surely_decide_nothing(choices, own):
            return
        start = f"Not in an agreed file: {listing(choice.key for choice in choices)}."
        other = self.without(choices)
        rest = self._speed(other)
        if other is None or rest is None:
            yield self._not_agreed(f"{start} Without that there is no answer, so its effect is not known.", None)
            return
        change = own.value - rest.value
        effects = [f"moves the speed by {change / KNOT:+.2f} kn"] if abs(change) >= LEAST_CHANGE else []
        if other.verdict != self.answer.verdict:
            effects.append("changes the verdict")
        if _penalty(other) != _penalty(self.answer):
            effects.append("changes the penalty")
        if effects:
            yield self._not_agreed(f"{start} That {listing(effects)}.", change)

    def _not_agreed(self, message: str, change: float | None) -> Finding:
        make = warning if self.trial.rules.warns_of_choices else note
        remedy = "If both parties accept that, put it into the agreed file, and name that file with --agreed."
        figure = (change and abs(change) / KNOT, LEAST_CHANGE / KNOT, "kn")
        return make("choices-not-agreed", message, remedy, figure=figure, is_signed=True)


def _keys_of(choices: Iterable[Choice]) -> frozenset[str]:
    return frozenset(key for choice in choices for key in choice.keys)


def _penalty(answer: Answer) -> float | None:
    return answer.settlement.penalty if answer.settlement else None


def check_departures(departures: Iterable[Departure]) -> Iterator[Finding]:
    for departure in departures:
        agreed, used = (words.rstrip(".") for words in departure.in_words)
        message = f"{departure.key} departs from the agreed file. Agreed: {agreed}. Used: {used}."
        yield warning("departure", message, "Restore the agreed value, or let both parties agree on a new file.")
