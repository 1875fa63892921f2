"""What a trial file states, key by key, and how that departs from the file that the parties agreed on."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from trialeval.core.findings import listing
from trialeval.core.text import short_code

from .keys import CLAUSE, KEYS, READING, RECORD, in_own_place

PARTICULARS = "particulars"  # the one choice that stands for all those that have a usual value
EXCLUDE_FLAG = "--exclude"
DROP_FLAG = "--drop-outliers"
USUAL = "as without it"  # the meaning of a key that is typed with its default


class Stated(NamedTuple):
    """One key of a file. Released codes hang on `value`, so that stays as it is. Files are compared by `meaning`."""

    key: str  # dotted, as for --set; or a flag
    role: str
    text: str  # as it was typed
    value: Any  # the same in most spellings: text, or lists and mappings of text. None for what is usual anyway
    meaning: Any = None  # the same in all spellings, with what another trial lends. None where that is not known
    lent: Mapping[str, str | None] = {}  # the code of each trial that it borrows from; None if that is not at hand
    words: str = ""  # for people, where the text is a mapping or a list

    @property
    def shown(self) -> str:
        return self.words or self.text

    @property
    def is_usual(self) -> bool:
        """Whether the key says only what holds without it."""
        return self.value is None if self.meaning is None else self.meaning == USUAL


def are_alike(one: Stated | None, other: Stated | None) -> bool:
    """Whether two files say the same with a key. None stands for a file that lacks it."""
    if one is None or other is None:
        return all(own.is_usual for own in (one, other) if own)
    if one.meaning is None or other.meaning is None:
        return one.value == other.value
    return one.meaning == other.meaning


class Departure(NamedTuple):
    key: str
    agreed: str | None  # None where the key is not given
    used: str | None
    in_words: tuple[str, str] = ("", "")  # the same two, for people


class Agreement(NamedTuple):
    """Everything in an agreed file but the records of the day, by each key's own place."""

    stated: Mapping[str, Stated]

    @classmethod
    def of(cls, stated: Iterable[Stated]) -> "Agreement":
        return cls({_compared_as(one): one for one in stated if one.role != RECORD})

    @property
    def code(self) -> str:
        """It hangs on the values alone, and so stays when the file is saved or spelt in another way."""
        values = {key: one.value for key, one in self.stated.items() if one.value is not None and one.role != READING}
        return short_code(json.dumps(values, sort_keys=True))

    @property
    def lenders(self) -> dict[str, str | None]:
        """The code of each trial that the file borrows from, by its name. The file's own code does not cover these."""
        return {name: code for one in self.stated.values() for name, code in one.lent.items()}

    def has(self, one: Stated) -> bool:
        return are_alike(one, self.stated.get(_compared_as(one)))

    def departures(self, stated: Iterable[Stated]) -> list[Departure]:
        """A way of reading departs only where the agreed file states another one."""
        used = Agreement.of(stated).stated
        found = []
        for key, either in {**self.stated, **used}.items():
            before, after = self.stated.get(key), used.get(key)
            is_open = either.role == READING and (before is None or (after is None and not _has_default(key)))
            if not (is_open or are_alike(before, after)):
                in_words = (_in_words(before, after), _in_words(after, before))
                found.append(Departure(key, _told_from(before, after), _told_from(after, before), in_words))
        return found


def _compared_as(one: Stated) -> str:
    """`units` may stand at the top or beside a table's file, and may name the quantity or the header."""
    if one.role == READING and "units" in one.key.split("."):
        return "units.shaft_power"
    return in_own_place(one.key)


def _has_default(key: str) -> bool:
    return key in KEYS and bool(KEYS[key].options)


def _in_words(own: Stated | None, other: Stated | None) -> str:
    return _told_from(own and own._replace(text=own.shown), other and other._replace(text=other.shown)) or "none"


def _told_from(own: Stated | None, other: Stated | None) -> str | None:
    """Two tables are told apart by the rows that differ, since their files may have the same name."""
    if own is None:
        return None
    if other and own.role == CLAUSE and isinstance(own.value, list) and isinstance(other.value, list):
        return "; ".join(str(row) for row in own.value if row not in other.value) or "fewer rows"
    if other and own.lent != other.lent and any(own.lent.values()):
        return f"{own.text}, whose trial has the code {listing(own.lent.values())}"
    if other and own.text == other.text:
        return f"{own.text} ({short_code(json.dumps(own.value))[:4]})"
    return own.text
