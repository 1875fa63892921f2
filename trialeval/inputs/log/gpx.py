"""A GPX track. Its speed is taken where the receiver has stored one, and else its positions."""

from collections.abc import Iterable
from typing import Any
from xml.etree import ElementTree

from trialeval.core.errors import InputError, Place
from trialeval.inputs.columns.headers import ColumnNames
from trialeval.inputs.columns.options import TableOptions
from trialeval.inputs.log.samples import LogFile, LogSamples
from trialeval.inputs.log.table.read import FEWEST_TIMES, read_lines
from trialeval.parsing.lines import MOST_ROWS, too_long


def is_gpx(start: bytes) -> bool:
    return b"<gpx" in start[:2000]


def read_gpx(content: Iterable[bytes], file: LogFile) -> list[LogSamples]:
    parser: Any = ElementTree.XMLPullParser(["end"])
    positions = []
    speeds = []
    try:
        for data in content:
            if b"<!ENTITY" in data:
                raise ElementTree.ParseError("it defines entities")
            parser.feed(data)
            for _, element in parser.read_events():
                if element.tag.endswith("trkpt"):
                    found = {
                        child.tag.rpartition("}")[2]: " ".join((child.text or "").split()) for child in element.iter()
                    }
                    time = found.get("time", "")
                    positions.append(f"{time}\t{element.get('lat', '')}\t{element.get('lon', '')}\n")
                    if found.get("speed") and found.get("course"):
                        speeds.append(f"{time}\t{found['speed']}\t{found['course']}\n")
                    element.clear()
            if len(positions) > MOST_ROWS:
                raise too_long(file.name)
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise InputError.at(Place(file.name), f"this is no valid GPX: {error}", "Export the track again.") from None
    if len(positions) < FEWEST_TIMES:
        raise InputError.at(Place(file.name), "the GPX file has no track", "Export the track, and not a route.")
    has_speed = len(speeds) > len(positions) / 2
    header = "time\tSOG [m/s]\tCOG" if has_speed else "time\tlatitude\tlongitude"
    file = file._replace(options=TableOptions(ColumnNames("log"), decimal=".", sources=file.options.sources))
    return [read_lines(header, ["".join(speeds if has_speed else positions)], file)]
