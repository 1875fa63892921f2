"""Finds a sentence wherever it stands in a line, with the logger's stamp and the device's name around it."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

ANY_SENTENCE = re.compile(r"[$!][A-Z][A-Z0-9]{3,6},")
_SENTENCE = re.compile(r"[$!]([A-Z][A-Z0-9]{3,6}),([^$!*\"\t]*)(?:\*([0-9A-Fa-f]{2})?)?")
_TAG_BLOCK = re.compile(r"\\([a-z]:[^\\]*?)(?:\*\w\w)?\\")
_DATE = r"(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ]\w{1,3}[-/. ]\d{2,4})"
_CLOCK = r"\d\d?:\d\d:\d\d(?:\.\d+|,\d{3}(?!\d))?(?: ?[AP]M\b)?(?: ?(?:Z|UTC|[-+]\d\d:?\d\d)(?!\w))?"
_DIGITS_ALONE = r"(?:19|20)\d{6}[T_ -]?\d{6}(?:\.\d+)?Z?|1\d{9,18}(?:\.\d+)?"  # yyyymmddhhmmss, or since 1970
_STAMP = re.compile(rf"(?<![\d.:])(?:(?:({_DATE})[T ,;\t_]+)?({_CLOCK})|({_DIGITS_ALONE})(?!\d))")
_BARE_TIME = re.compile(r"\W*(\d+(?:\.\d+)?)\W*")
_WORD = re.compile(r"\d+(?:\.\d+){3}|[A-Za-z][\w-]*")  # an address, or a name


class Sentence(NamedTuple):
    name: str  # such as GPRMC
    body: str
    checksum: str
    stamp: str  # the logger's; empty where the line has none
    device: str


def sentences_in(text: str) -> Iterator[Sentence]:
    for line in text.split("\n"):
        found = list(_SENTENCE.finditer(line))
        if found:
            around = (line[: found[0].start()] + " " + line[found[-1].end() :]).strip()
            stamp, device = _stamp_and_device(around) if around else ("", "")
            for one in found:
                yield Sentence(one[1], one[2].rstrip(), one[3] or "", stamp, device)


@lru_cache(maxsize=64)
def _stamp_and_device(around: str) -> tuple[str, str]:
    tags = dict(part.partition(":")[::2] for block in _TAG_BLOCK.findall(around) for part in block.split(","))
    around = _TAG_BLOCK.sub(" ", around)
    stamp = ""
    if found := _STAMP.search(around):
        stamp = " ".join(filter(None, found.groups()))
        around = around[: found.start()] + " " + around[found.end() :]
    elif found := _BARE_TIME.fullmatch(around):
        stamp = found[1]
    return tags.get("c") or stamp, tags.get("s") or " ".join(_WORD.findall(around))[:40]
