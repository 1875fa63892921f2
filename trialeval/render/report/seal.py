"""What lets a report be checked: its record, its marked figures and its check code. Released reports depend on this
form.
"""

import html
import json
import re
from contextlib import suppress
from html.parser import HTMLParser
from typing import Any, NamedTuple

from trialeval.core.text import short_code

RECORD_FORM = 1
# Both stand in the page until it is sealed. A user's text cannot hold them, since `printable` removes their first sign.
CODE_SLOT = "\x01check code\x01"
RECORD_SLOT = "\x01record\x01"
_RECORD = re.compile(r'(<pre hidden id="trialeval-record">)(.*?)(</pre>)', re.DOTALL)
_CODE = re.compile(r'<meta name="trialeval-check-code" content="([0-9A-F-]{19})">')
_BLOCKS = ("p", "tr", "h1", "h2", "dd", "figcaption", "text", "title")


class Shown(HTMLParser):
    """What a reader sees: the lines of text, and each marked figure with its path."""

    def __init__(self, page: str) -> None:
        super().__init__()
        self.lines: list[str] = []
        self.figures: list[tuple[str, str]] = []
        self._pieces: list[str] = []
        self._path: str | None = None
        self._is_style = False
        self.feed(_RECORD.sub("", page))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._is_style = tag == "style"
        if path := dict(attrs).get("data-figure"):
            self._path = path
            self.figures.append((path, ""))

    def handle_data(self, data: str) -> None:
        if self._path:
            self.figures[-1] = (self._path, self.figures[-1][1] + data)
        if not self._is_style:
            self._pieces.append(data)

    def handle_endtag(self, tag: str) -> None:
        self._is_style = False
        if tag in ("td", "span"):
            self._path = None
        if tag in ("td", "th", "dt", "small"):
            self._pieces.append(" ")
        if tag in _BLOCKS:
            if line := " ".join("".join(self._pieces).split()):
                self.lines.append(line)
            self._pieces = []


def _check_code(unsealed: str) -> str:
    """Line ends and other blanks do not count, since mail and version control change them."""
    return short_code(" ".join(unsealed.split()))


def sealed(page: str, record: dict[str, Any]) -> str:
    """The page with its record and its check code. The record repeats the text, so that a change can be named."""
    whole = {"form": RECORD_FORM, **record, "text": Shown(page).lines}
    page = page.replace(RECORD_SLOT, html.escape(json.dumps(whole, indent=0), quote=False))
    return page.replace(CODE_SLOT, _check_code(page))


class Seal(NamedTuple):
    code: str
    is_intact: bool
    record: Any  # None where it cannot be read
    shown: Shown


def read_seal(page: str) -> Seal | None:
    """None for a page that has neither a record nor a check code."""
    code = _CODE.search(page)
    stored = _RECORD.search(page)
    if not code and not stored:
        return None
    unsealed = page.replace(code[1], CODE_SLOT) if code else page
    record = None
    with suppress(ValueError, RecursionError):
        record = json.loads(html.unescape(stored[2] if stored else ""))
    return Seal(code[1] if code else "", bool(code and _check_code(unsealed) == code[1]), record, Shown(unsealed))
