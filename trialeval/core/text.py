"""Users' text, made safe to show."""

import re

_CONTROLS = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text without the characters that steer a terminal or reverse the text around them."""
    return _CONTROLS.sub("\ufffd", text)
