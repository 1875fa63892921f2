"""NMEA 0183, with or without a stamp before each sentence. pynmea2 checks and splits the sentences."""

import datetime
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from trialeval.core.errors import InputError, Place, missing_extra
from trialeval.core.units import DAY, KNOT
from trialeval.inputs.columns.headers import ColumnNames
from trialeval.inputs.columns.options import TableOptions
from trialeval.model.record import Flaws
from trialeval.parsing.lines import MOST_ROWS, too_long

from .samples import LogFile, LogSamples
from .table.read import read_narrow_tables

_ANY_SENTENCE = re.compile(r"[$!][A-Z]{4,6},")
_SENTENCE = re.compile(r"^([^$\n]*)(\$[A-OQ-Z][A-Z0-9](RMC|VTG|GGA|ZDA|HDT|MWV|RPM),[^\n\"]*)", re.MULTILINE)
_TAG_BLOCK = re.compile(r"\\(?:[^\\]*,)?c:(\d+)")
_WIND_UNITS = {"N": KNOT, "M": 1.0, "K": 1 / 3.6, "S": 0.44704}
_SPEED = "SOG [kn]"
_POSITION = "latitude\tlongitude"
_VOID_MODES = ("N", "E", "M", "S")  # not valid, dead reckoning, entered by hand, simulated


class _VoidError(Exception):
    pass


class _GpsClock:
    """The time of the latest sentence that had one."""

    def __init__(self) -> None:
        self.day: datetime.date | None = None
        self.seconds = 0.0
        self.text = ""

    def set(self, time: datetime.time, day: datetime.date | None) -> None:
        seconds = time.hour * 3600 + time.minute * 60 + time.second
        if self.day and day is None and abs(seconds - self.seconds) > DAY / 2:  # midnight, before the next date
            self.day += datetime.timedelta(1 if seconds < self.seconds else -1)
        self.day = day or self.day
        self.seconds = seconds
        self.text = f"{self.day or ''} {time.replace(tzinfo=None).isoformat('milliseconds')}Z".lstrip()


def read_nmea(file: LogFile) -> list[LogSamples] | None:
    lines = [line for line in file.start.split("\n")[:200] if line.strip()]
    if sum(bool(_ANY_SENTENCE.search(line)) for line in lines) * 2 <= len(lines):
        return None
    try:
        import pynmea2
    except ImportError:
        raise missing_extra(file.name, "pynmea2", "nmea") from None
    found = _SENTENCE.findall(file.start)[:200]
    # A sentence that has lost its checksum was cut short, unless the instrument sends none.
    with_checksum = {sentence[:6] for _, sentence, _ in found if "*" in sentence}
    has_stamps = sum(bool(_stamp(before)) for before, *_ in found) * 2 > len(found)
    has_dates = any(kind in ("RMC", "ZDA") for *_, kind in found)
    tables: dict[str, list[str]] = defaultdict(list)
    clock = _GpsClock()
    counts = Counter[str]()
    last = dict[str, str]()
    for text in file.texts:
        rows = defaultdict(list)
        for before, sentence, kind in _SENTENCE.findall(text):
            try:
                message = pynmea2.parse(sentence, check=sentence[:6] in with_checksum)
                if kind in ("RMC", "GGA", "ZDA") and not has_stamps and message.data[0]:
                    clock.set(message.timestamp, message.datestamp if kind != "GGA" else None)
                readings = list(_readings(message, kind, _SPEED not in last))
            except pynmea2.ChecksumError:
                counts["bad_checksums"] += 1
            except _VoidError:
                counts["void_fixes"] += 1
            except (ValueError, TypeError, AttributeError, KeyError, OverflowError):  # it leaves a bad field as text
                counts["broken_rows"] += 1
            else:
                stamp = _stamp(before) if has_stamps else clock.text * bool(clock.day or not has_dates)
                counts["rows_without_time"] += bool(readings and not stamp)
                for header, cells in readings if stamp else ():
                    if last.get(header) != stamp:  # RMC and VTG say the same, and a compass may be faster than the GPS
                        rows[header].append(f"{stamp}\t{cells}\n")
                        last[header] = stamp
        for header, written in rows.items():
            tables[header].append("".join(written))
            counts[header] += len(written)
        if max(counts.values(), default=0) > MOST_ROWS:
            raise too_long(file.name)
    return _samples(tables, counts, file)


def _samples(tables: dict[str, list[str]], counts: Counter[str], file: LogFile) -> list[LogSamples]:
    if _SPEED in tables:
        tables.pop(_POSITION, None)
    if len(shafts := [header for header in tables if header.startswith("shaft rpm ")]) == 1:
        tables["shaft rpm"] = tables.pop(shafts[0])
    named = {f"time\t{header}": texts for header, texts in tables.items() if sum(t.count("\n") for t in texts) > 2}
    if not named:
        cause = "the NMEA sentences give no reading with a time"
        remedy = "Log RMC, or ZDA or GGA, beside VTG, HDT and MWV; or put a stamp before each line."
        raise InputError.at(Place(file.name), cause, remedy)
    options = TableOptions(ColumnNames("log"), date_order=file.options.date_order, decimal=".")
    first, *rest = read_narrow_tables(named, file._replace(options=options))
    flaws = Flaws(*(count + counts[name] for name, count in zip(Flaws._fields, first.flaws)))
    return [first._replace(flaws=flaws), *rest]


def _stamp(before: str) -> str:
    if not before:
        return ""
    tagged = _TAG_BLOCK.search(before)
    return tagged[1] if tagged else before.strip(' \t,;:|>[]<()"-').replace("\t", " ")


def _readings(message: Any, kind: str, wants_position: bool) -> Iterator[tuple[str, str]]:
    """Headers that the table reader knows, with their cells. An empty field is no reading."""
    field = dict(zip(message.name_to_idx, message.data)).get  # as text: the library's attributes take far longer
    if kind == "RMC" or kind == "VTG":
        if (field("mode_indicator") or field("faa_mode")) in _VOID_MODES or field("status", "A") != "A":
            raise _VoidError
        if speed := field("spd_over_grnd") or field("spd_over_grnd_kts"):
            yield _SPEED, speed
        elif speed := field("spd_over_grnd_kmph"):
            yield _SPEED, f"{float(speed) / 3.6 / KNOT:.4f}"
        if course := field("true_course") or field("true_track"):
            yield "COG", course
    elif field("status") == "V" or (kind == "GGA" and field("gps_qual") not in ("1", "2", "3", "4", "5")):
        raise _VoidError
    elif heading := field("heading"):
        yield "heading", heading
    elif speed := field("wind_speed"):
        # The standard's true wind is off the bow, as its relative wind is.
        frame = {"R": "relative", "T": "true"}[field("reference", "")]
        size = _WIND_UNITS[field("wind_speed_units", "")]
        yield f"{frame} wind speed [m/s]\t{frame} wind angle", f"{float(speed) * size:.4f}\t{field('wind_angle')}"
    elif speed := field("speed"):
        # Shafts are numbered from the centre line: odd to starboard, even to port, and 0 for a single one.
        number = int(field("engine_no") or 0)
        side = "" if not number else " starboard" if number % 2 else " port"
        yield f"shaft rpm{side}" if field("source") == "S" else "engine rpm", speed
    if wants_position and field("lat"):
        yield _POSITION, f"{message.latitude:.9f}\t{message.longitude:.9f}"
