"""The contract's terms for a shortfall of speed: the allowance, the penalty and the right to cancel."""

import re
from contextlib import suppress
from itertools import pairwise

from trialeval.core.errors import InputError, Place
from trialeval.core.units import KNOT, LARGEST, NUMBER
from trialeval.inputs.columns.options import TableOptions
from trialeval.inputs.documents import quantity_at, subsection, word_at
from trialeval.inputs.trial.side_tables import open_whole_table
from trialeval.model.contract import Terms
from trialeval.model.keys import SHORTFALL
from trialeval.model.mistakes import Mistake
from trialeval.parsing.numbers import CellError, read_quantity
from trialeval.parsing.reader import Reader, quoted
from trialeval.parsing.section import Section, plain_number
from trialeval.parsing.unit_names import dimension_of, plain_text

TERMS_KEYS = ("allowance", "cancellation", "penalty", "undecided")
_AMOUNT = NUMBER._replace(low=0, thousands=True)
_MONEY = re.compile(r"([^\d\s-]{0,6})\s*(\d(?:[\d.,' ]*\d)?)\s*(\D{0,8})")
_SCALE_WORDS = {"k": 1e3, "thousand": 1e3, "千": 1e3, "천": 1e3, "万": 1e4, "萬": 1e4, "만": 1e4}
_SCALE_WORDS |= dict.fromkeys(("m", "mio", "mn", "million", "百万", "백만"), 1e6)
# A number, a word, or a letter before the currency.
_SCALE = re.compile(
    r"1(?:[,.' ]?0)+|'000|(?i:thousand|million|\bmio\b|\bmn\b)|百万|백만|[千천万萬만]|^[kM](?= ?([A-Z]{3}|[$€£¥])$)"
)
_LEAST_LIKELY_AMOUNT = 1000  # decides what `50,000` means


def read_terms(section: Section, options: TableOptions) -> Terms:
    terms = Terms(
        allowance=quantity_at(section, "allowance"),
        cancellation=quantity_at(section, "cancellation"),
        doubt_goes_to=word_at(section, "undecided"),
    )
    if terms.cancellation is not None and terms.cancellation < (terms.allowance or 0):
        section.problem("cancellation", "it is below the allowance", "Give both as shortfalls, as in 0.3 kn and 1 kn.")
    given = [key for key in TERMS_KEYS if key in section]
    if given and not ("speed" in section and "power" in section):
        section.problem(given[0], "there is no guarantee to fall short of", "Give contract.speed and contract.power.")
    if "penalty" not in section:
        return terms
    with section.reader.gathering():
        if section.holds_mapping("penalty") and "file" not in section.section("penalty", None):
            return _with_steps(terms, subsection(section, "penalty"))
        return _with_table(terms, section, options)
    return terms


def _with_steps(terms: Terms, section: Section) -> Terms:
    section.require("amount", "50000 USD")
    section.require("per", "0.1 kn")
    amount, currency = _money(section.text("amount") or "0", section.place_of("amount"))
    step = quantity_at(section, "per")
    section.means("amount", f"{plain_number(amount)} {currency}".upper())
    terms = terms._replace(step=step, amount=amount, currency=currency, fractions=word_at(section, "fractions"))
    return _with_cap(terms, section) if "at_most" in section else terms


def _with_cap(terms: Terms, section: Section) -> Terms:
    text = plain_text(section.text("at_most") or "0")
    unit = re.sub(r"^[\d.,\s]+", "", text)
    if dimension_of(unit) == "speed":
        shortfall = section.quantity("at_most", SHORTFALL)
        if shortfall is not None and shortfall <= (terms.allowance or 0):
            section.problem("at_most", "it is within the allowance", "Give the whole shortfall, as in 1 kn.")
        return terms._replace(most_shortfall=shortfall)
    amount, currency = _money(text, section.place_of("at_most"), terms.currency)
    if currency and terms.currency and currency.upper() != terms.currency.upper():
        section.problem("at_most", f"it is in {currency}, and the amount in {terms.currency}", "Give both in one.")
    elif currency and not terms.currency and _is_no_sum(amount, currency, terms, section.reader):
        cause = f"{quoted(text)} is no sum of the kind of the amount, which has no currency"
        section.problem(
            "at_most", cause, "Give both as sums, as in 50000 USD and 350000 USD; or give a shortfall in kn."
        )
    elif not currency and amount < min(terms.amount, _LEAST_LIKELY_AMOUNT):
        section.problem("at_most", "this may be a sum or a shortfall", "Write its unit, as in 1 kn or 300000 USD.")
    section.means("at_most", f"sum {plain_number(amount)}")
    return terms._replace(most_amount=amount)


def _is_no_sum(cap: float, unit: str, terms: Terms, reader: Reader) -> bool:
    """A cap below one step's amount is a share or a count."""
    is_count = re.match(r"(?i)step|time|x$|×", unit) is not None
    return (is_count or cap < terms.amount) and not reader.repeats(Mistake.CAP_IN_OTHER_UNIT)


def _with_table(terms: Terms, section: Section, options: TableOptions) -> Terms:
    if re.fullmatch(_MONEY, str(section.members["penalty"].value)):
        remedy = "Write it as in `penalty: {amount: 50000 USD, per: 0.1 kn}`."
        raise InputError.at(section.place_of("penalty"), "contract.penalty: the step of speed is missing", remedy)
    columns = open_whole_table(section, "penalty", options.for_other_table("penalty"))
    if lacking := [name for name in columns.vocabulary if name not in columns]:
        columns.missing(lacking[0])
        return terms
    column = columns.by_name["amount"]
    scale, unit = scale_and_currency(columns.header("amount").unit, column.place)
    amounts, currencies = zip(*(_money(cell, column.locate(row), unit) for row, cell in enumerate(column.cells)))
    named = {*currencies, unit} - {None}
    problems = len(section.reader.problems)
    rows = sorted(zip(columns.values("shortfall").tolist(), (scale * amount for amount in amounts)))
    if len(section.reader.problems) > problems:
        return terms
    if len(named) > 1:
        section.problem("penalty", "the amounts are in different currencies", "Give all in one.")
    if any(after[0] == before[0] or after[1] < before[1] for before, after in pairwise(rows)):
        remedy = "Give each shortfall once, with the whole amount that is due from there on."
        section.problem("penalty", "the amounts do not rise with the shortfall", remedy)
    currency = next(iter(named), None)
    section.means("penalty", [f"{plain_number(amount)} {currency} from {edge / KNOT:.6g} kn" for edge, amount in rows])
    return terms._replace(table=tuple(rows), currency=currency)


def scale_and_currency(unit: str | None, place: Place) -> tuple[float, str | None]:
    """Of a header such as `amount [1000 USD]`."""
    if unit is None:
        return 1.0, None
    found = _SCALE.search(unit)
    currency = (_SCALE.sub("", unit, 1) if found else unit).strip(" ×x*,") or None
    if currency and re.search(r"\d", currency):
        cause = f"contract.penalty: {quoted(unit)} is no currency"
        raise InputError.at(place, cause, "Head the column as in `amount [USD]` or `amount [1000 USD]`.")
    if found is None:
        return 1.0, currency
    word = found[0].lower()
    return _SCALE_WORDS.get(word) or 10.0 ** word.count("0"), currency


def _money(text: str, place: Place, usual: str | None = None) -> tuple[float, str | None]:
    """An amount with its currency in front or behind, or else in the usual one. A share has no thousands."""
    found = _MONEY.fullmatch(plain_text(text))
    currency = found and (found[1] or found[3])
    is_scaled = currency and re.match(r"(?i)(k|m|mio|mn|million)\b|[万萬만]", currency)
    if found and not (found[1] and found[3]) and not is_scaled:
        with suppress(CellError):
            kind = _AMOUNT._replace(thousands="%" not in (currency or usual or ""))
            return read_quantity(found[2], kind, (_LEAST_LIKELY_AMOUNT, LARGEST)), currency or None
    raise InputError.at(place, f"contract.penalty: {quoted(text)} is no amount", "Write it out, as in 50000 USD.")
