"""Tells what a text is that is no table, so that its refusal can say so."""

import re

from trialeval.core.errors import InputError, Place

_AS_TABLE = "Open it in a spreadsheet program, and save it as xlsx or CSV."
_FROM_PROGRAM = "Export CSV with a column for each channel, or NMEA 0183, from the program that wrote it."
# The first that matches the start of the text.
_KINDS = (
    (r"\s*(<\?xml[^>]*>\s*)?<kml\b", "a KML track", "Export the track as GPX, or as CSV with times and positions."),
    (r"\s*<[^\0]*office:spreadsheet", "a spreadsheet in XML, and no workbook", _AS_TABLE),
    (r"\s*<[^\0]*?\b(html|table)\b", "a web page, in HTML, and no workbook", _AS_TABLE),
    (r"\s*<\?xml", "XML, and no table", "Export it as CSV."),
    (r"%PDF", "a PDF", "Ask for the workbook, or copy the table into a text file."),
    (r"\s*(\[\s*)?\{\s*\"", "JSON, and no table", "Export it as CSV, with a column for each channel."),
    (r"([^\n]*[\s,](12[6-9]|130)\d{3},\d+,\d+,\d+(,[\da-f]{2}){8}\s*\n){3}", "raw NMEA 2000", _FROM_PROGRAM),
    (
        r"([^\n]*\b[01][\da-f]f[\da-f]{5}(#[\da-f]{16}|( +\[8\])?( +[\da-f]{2}){8})\s*\n){3}",
        "raw NMEA 2000",
        _FROM_PROGRAM,
    ),
    (
        r"!boat,[^\n]*\n!boat(,\d+)+\s*\n",
        "pairs of a channel's number and its value, as Expedition logs",
        _FROM_PROGRAM,
    ),
)


def refuse_foreign(text: str, place: Place) -> None:
    start = text[:3000]
    for pattern, kind, remedy in _KINDS:
        if re.match(pattern, start, re.IGNORECASE):
            raise InputError.at(place, f"this is {kind}", remedy)
