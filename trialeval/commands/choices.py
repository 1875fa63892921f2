"""The choices of a trial's file with their effects on the speed, and the agreed file: as tables, and in sentences."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress
from typing import Any

from trialeval.analysis.contract.answer import Answer
from trialeval.analysis.contract.choices import LEAST_CHANGE, LEAST_SHOWN, Choice, Pricing
from trialeval.analysis.rational.result import Result
from trialeval.core.findings import counted
from trialeval.core.provenance import Origin
from trialeval.core.units import KNOT, kilowatts
from trialeval.model.stated import DROP_FLAG, EXCLUDE_FLAG, PARTICULARS, Agreement, Departure, Stated
from trialeval.render.table import Field, Fields, Table, record, tabulate_rows, text_table, with_radius

from .contract import penalty_words, signed_knots

CHOICE_FIELDS: Fields[Choice] = (
    Field("key", "choice", "", lambda choice: choice.key),
    Field("value", "value", "", lambda choice: choice.text),
    Field("change", "speed", "kn", lambda choice: choice.change, 2),
    Field("radius_change", "interval", "kn", lambda choice: choice.radius_change, 2),
    Field("is_agreed", "agreed", "", lambda choice: choice.is_agreed),
)
DEPARTURE_FIELDS: Fields[Departure] = (
    Field("key", "key", "", lambda one: one.key),
    Field("agreed", "agreed", "", lambda one: one.agreed),
    Field("used", "used", "", lambda one: one.used),
)
OUTCOME_FIELDS: Fields[Answer] = (
    Field("speed", "", "kn", lambda answer: answer.deciding.reference_speed, radius=True),
    Field("verdict", "", "", lambda answer: answer.verdict),
    Field("penalty", "", "", lambda answer: answer.settlement and answer.settlement.penalty),
)
LEAST_CHANGE_OF_INTERVAL = 0.03 * KNOT  # for the screen, of a choice that leaves the speed as it is


def choices_sections(result: Result | None) -> dict[str, Any]:
    pricing = result.pricing if result else Pricing()
    return {
        "choices": tabulate_rows("choices", "Choices", CHOICE_FIELDS, pricing.choices),
        "without_choices": record(OUTCOME_FIELDS, pricing.without_any),
        "agreement": agreement_section(result.trial.agreement if result else None, pricing.departures),
    }


def agreement_section(agreement: Agreement | None, departures: Iterable[Departure]) -> dict[str, Any] | None:
    if agreement is None:
        return None
    return {
        "code": agreement.code,
        "departures": tabulate_rows("departures", "", DEPARTURE_FIELDS, departures),
        "lenders": [{"file": name, "code": code} for name, code in agreement.lenders.items()],
    }


def lender_sentences(agreement: Agreement) -> Iterator[str]:
    """An agreed file's own code does not cover the trials that it borrows from."""
    for name, code in agreement.lenders.items():
        if code:
            yield f"It borrows from {name}, which has the code {code}."
        else:
            yield f"It borrows from {name}. That file is not beside it, so only the name is agreed."


def _by_size(choice: Choice) -> float:
    return math.inf if choice.change is None else max(abs(choice.change), abs(choice.radius_change or 0))


def choices_that_matter(result: Result, most: int | None = None) -> list[Choice]:
    """The largest first."""
    return sorted((one for one in result.pricing.choices if one.matters), key=_by_size, reverse=True)[:most]


def price_table(result: Result, choices: Sequence[Choice], name: str, title: str, note: str = "") -> Table:
    fields: Fields[Choice] = (
        CHOICE_FIELDS[0],
        CHOICE_FIELDS[1]._replace(get=lambda choice: choice.words),
        Field("change", "speed", "kn", lambda choice: signed_knots(choice.change) or "?", is_typed=True),
        Field("radius_change", "interval", "kn", lambda choice: signed_knots(choice.radius_change), is_typed=True),
        *(CHOICE_FIELDS[-1:] if result.trial.agreement else ()),
    )
    return tabulate_rows(name, title, fields, choices, note)


def main_choices_table(result: Result, most: int | None = None) -> Table:
    """The choices that move the answer or its interval, and the answer without any choice."""
    shown = choices_that_matter(result, most)
    note = _without_any(result.pricing.without_any)
    if any(choice.change is None for choice in shown):
        note += " ?: there is no answer without it."
    more = len(choices_that_matter(result)) - len(shown)
    if more:
        note += f" The next page has {counted(more, 'smaller one')}."
    return price_table(result, shown, "choices", "What each choice in the file adds", note)


def choices_on_screen(result: Result) -> Table | str:
    """A table if a choice has a large or an unknown effect. Else a sentence, without those that are worth nothing."""
    choices = choices_that_matter(result)
    is_shown = [_is_worth_something(one) for one in choices]
    shown = list(compress(choices, is_shown))
    if any(map(_needs_table, shown)):
        return main_choices_table(result).rows_at(is_shown)
    effects = [f"{one.key} {signed_knots(one.change)} kn{_interval_words(one)}" for one in shown]
    return f"What the file's choices add: {'; '.join(effects)}." if effects else ""


def _needs_table(choice: Choice) -> bool:
    return choice.change is None or (choice.key != PARTICULARS and _by_size(choice) >= LEAST_CHANGE)


def _is_worth_something(choice: Choice) -> bool:
    return choice.change is None or abs(choice.change) >= LEAST_SHOWN or bool(_interval_words(choice))


def _interval_words(choice: Choice) -> str:
    is_shown = abs(choice.radius_change or 0) >= LEAST_CHANGE_OF_INTERVAL
    return f", and {signed_knots(choice.radius_change)} to the ±" if is_shown else ""


def all_choices_table(result: Result) -> Table:
    return price_table(result, result.pricing.choices, "all_choices", "Every choice in the file, and what it adds")


def _without_any(answer: Answer | None) -> str:
    outcome = outcome_words(answer)
    return f"Without any choice: {outcome}." if outcome else "Without any choice there is no answer."


def outcome_words(answer: Answer | None) -> str:
    """The speed, the verdict and the penalty of an evaluation beside the deciding one; empty if it has no speed."""
    if answer is None or answer.deciding.reference_speed is None:
        return ""
    parts = [with_radius(answer.deciding.reference_speed, "kn", 2)]
    if answer.trial.contract.power is None:
        parts[0] += f" at {kilowatts(answer.trial.reference_power)}"
    if answer.verdict:
        parts.append(answer.verdict.replace("-", " "))
    if answer.settlement and answer.settlement.penalty is not None:
        parts.append(penalty_words(answer.settlement.penalty, answer.settlement.currency))
    return ", ".join(parts)


def agreement_words(result: Result) -> str:
    agreement = result.trial.agreement
    if agreement is None:
        return "No agreed file was named."
    count = len(result.pricing.departures)
    departures = counted(count, "departure") if count else "no departure"
    lenders = "".join(f" {sentence}" for sentence in lender_sentences(agreement))
    return f"The agreed file has the code {agreement.code}.{lenders} This evaluation has {departures} from it."


def flags_of(origin: Origin, drop_outliers: bool) -> list[str]:
    """What the command line has changed in the file, each as it would be typed, but for the word --set."""
    flags = list(origin.overrides)
    if origin.exclude:
        flags.append(f"{EXCLUDE_FLAG} {origin.exclude}")
    if drop_outliers:
        flags.append(DROP_FLAG)
    return flags


def stated_table(stated: Iterable[Stated], title: str, note: str = "") -> Table:
    return text_table(title, ("key", "value", "role"), [(one.key, one.shown, one.role) for one in stated], note)
