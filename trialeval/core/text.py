"""Users' text, made safe to show, and the codes by which people compare texts."""

import hashlib
import re

_CONTROLS = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text without the characters that steer a terminal or reverse the text around them."""
    return _CONTROLS.sub("\ufffd", text)


def short_code(text: str) -> str:
    """64 bits of the text's SHA-256, in four groups for people to compare."""
    digest = hashlib.sha256(text.encode()).hexdigest().upper()
    return "-".join(digest[start : start + 4] for start in range(0, 16, 4))
