"""What a trial file states, key by key, and how that departs from the file that the parties agreed on."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from trialeval.core.text import short_code

from .keys import CLAUSE, RECORD, in_own_place

PARTICULARS = "particulars"  # the one choice that stands for all those that have a usual value
EXCLUDE_FLAG = "--exclude"
DROP_FLAG = "--drop-outliers"


class Stated(NamedTuple):
    key: str  # dotted, as for --set; or a flag
    role: str
    text: str  # as it was typed
    value: Any  # the same whatever the spelling: text, or lists and mappings of text. None for what is usual anyway


class Departure(NamedTuple):
    key: str
    agreed: str | None  # None where the key is not given
    used: str | None


class Agreement(NamedTuple):
    """Everything in an agreed file but the records of the day, by each key's own place."""

    stated: Mapping[str, Stated]

    @classmethod
    def of(cls, stated: Iterable[Stated]) -> "Agreement":
        return cls({in_own_place(one.key): one for one in stated if one.role != RECORD})

    @property
    def code(self) -> str:
        """It hangs on the values alone, and so stays when the file is saved or spelt in another way."""
        values = {key: one.value for key, one in self.stated.items() if one.value is not None}
        return short_code(json.dumps(values, sort_keys=True))

    def has(self, one: Stated) -> bool:
        agreed = self.stated.get(in_own_place(one.key))
        return one.value == (agreed.value if agreed else None)

    def departures(self, stated: Iterable[Stated]) -> list[Departure]:
        used = Agreement.of(stated).stated
        found = []
        for key in {**self.stated, **used}:
            before, after = self.stated.get(key), used.get(key)
            if (before and before.value) != (after and after.value):
                found.append(Departure(key, _told_from(before, after), _told_from(after, before)))
        return found


def _told_from(own: Stated | None, other: Stated | None) -> str | None:
    """Two tables are told apart by the rows that differ, since their files may have the same name."""
    if own is None:
        return None
    if other and own.role == CLAUSE and isinstance(own.value, list) and isinstance(other.value, list):
        return "; ".join(str(row) for row in own.value if row not in other.value) or "fewer rows"
    if other and own.text == other.text:
        return f"{own.text} ({short_code(json.dumps(own.value))[:4]})"
    return own.text
