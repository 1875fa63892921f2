"""NMEA 0183 as it is logged. Each talker and device gets tables of its own, and what is not read is listed."""

import math
import os
from array import array
from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from trialeval.core.errors import InputError, Place, missing_extra
from trialeval.core.findings import listing
from trialeval.core.provenance import ColumnReading
from trialeval.inputs.columns.headers import ColumnNames
from trialeval.inputs.columns.options import TableOptions
from trialeval.inputs.columns.unused import cut_short
from trialeval.inputs.log.samples import REPEATED, LogFile, LogSamples
from trialeval.inputs.log.table.read import FEWEST_TIMES, read_narrow_tables, read_numbers
from trialeval.model.record import Flaws
from trialeval.parsing.lines import MOST_ROWS, too_long

from .clock import BusClock, Fix, fix_in
from .lines import ANY_SENTENCE, Sentence, sentences_in
from .sentences import ENGINE_HEADER, MOTION_HEADER, POSITION_HEADER, READERS, SHAFT_HEADER, WIND_HEADERS, VoidError

_PADDING = [""] * 20
_LEAST_SHARE = 0.2  # of the lines that have a sentence, or of the sentences that have a stamp
_MOST_STREAMS = 200
_BAD_FIELD = (ValueError, KeyError, OverflowError)


class Stream(NamedTuple):
    """The readings of one kind of sentence from one source."""

    header: str
    source: str
    name: str  # of the sentence
    instance: str


def read_nmea(file: LogFile) -> list[LogSamples] | None:
    lines = [line for line in file.start.split("\n")[:500] if line.strip()]
    if sum(bool(ANY_SENTENCE.search(line)) for line in lines) <= _LEAST_SHARE * len(lines):
        return None
    try:
        from pynmea2 import NMEASentence
    except ImportError as error:
        raise missing_extra(file.name, error, "nmea") from None
    bus = _Bus(list(sentences_in(file.start)), NMEASentence.checksum)
    for text in file.texts:
        bus.add(text)
        if max(bus.rows.values(), default=0) > MOST_ROWS:
            raise too_long(file.name)
    return _samples(bus, file)


def _source(sentence: Sentence) -> str:
    return f"{sentence.name[:2]} {sentence.device}".strip()


class _Bus:
    def __init__(self, start: list[Sentence], checksum: Callable[[str], int]) -> None:
        self.checksum = checksum
        # A sentence that has lost its checksum was cut short, unless the instrument sends none.
        self.with_checksum = {one.name for one in start if one.checksum}
        self.has_stamps = sum(bool(one.stamp) for one in start) > _LEAST_SHARE * len(start)
        self.clock = _clock_of(start)
        self.stamp = ""
        self.stamps: dict[Stream, list[str]] = defaultdict(list)
        self.numbers: dict[Stream, array] = defaultdict(lambda: array("d"))  # row after row
        self.rows = Counter[Stream]()
        self.seen = Counter[str]()
        self.flaws = Counter[str]()
        self._last: dict[Stream, tuple[str, int]] = {}  # the stamp, and how often it has come

    def add(self, text: str) -> None:
        for sentence in sentences_in(text):
            self.seen[sentence.name] += 1
            self.stamp = sentence.stamp or self.stamp
            if sentence.name[2:] in READERS and sentence.name[0] != "P":
                try:
                    self._read(sentence)
                except VoidError:
                    self.flaws["void_fixes"] += 1
                except _BAD_FIELD:
                    self.flaws["broken_rows"] += 1

    def _read(self, sentence: Sentence) -> None:
        name, body, checksum, *_ = sentence
        is_cut_short = not checksum and name in self.with_checksum
        if is_cut_short or (checksum and int(checksum, 16) != self.checksum(f"{name},{body}")):
            self.flaws["bad_checksums"] += 1
            return
        fields = body.split(",") + _PADDING
        source = _source(sentence)
        fix = None if self.has_stamps else fix_in(name[2:], fields)
        try:
            readings = list(READERS[name[2:]](fields))
        except VoidError:
            if fix:
                self.clock.hear(source, fix, is_valid=False)
            raise
        if self.has_stamps:
            stamp = self.stamp
        elif fix:
            stamp = self.clock.hear(source, fix, is_valid=True)
        else:
            stamp = self.clock.text
        if not stamp:
            self.flaws["rows_without_time"] += bool(readings)
            return
        for header, numbers, instance in readings:
            self._keep(Stream(header, source, name, instance), stamp, numbers)

    def _keep(self, stream: Stream, stamp: str, numbers: tuple[float, ...]) -> None:
        """A second sentence at one time may be a second instrument's. More come from a faster one."""
        if stream not in self._last and len(self._last) >= _MOST_STREAMS:
            return
        last, count = self._last.get(stream, ("", 0))
        count = count + 1 if last == stamp else 1
        self._last[stream] = stamp, count
        if count == 2:
            stream = stream._replace(source=stream.source + REPEATED)
        if count <= 2:
            self.stamps[stream].append(stamp)
            self.numbers[stream].extend(numbers)
            self.rows[stream] += 1


def _clock_of(start: list[Sentence]) -> BusClock:
    """The leader is a receiver that has a fix. Of two, it is the one with the later date, since an old one falls
    behind.
    """
    fixes: dict[str, list[Fix]] = defaultdict(list)
    for sentence in start:
        fields = sentence.body.split(",") + _PADDING
        with suppress(VoidError, *_BAD_FIELD):
            if fix := fix_in(sentence.name[2:], fields):
                list(READERS[sentence.name[2:]](fields))
                fixes[_source(sentence)].append(fix)

    def rank(source: str) -> tuple[int, bool, int]:
        return max(fix.day or 0 for fix in fixes[source]) // 30, source[0] == "G", len(fixes[source])

    leader = max(fixes, key=rank, default=None)
    return BusClock(leader, leader is not None and any(fix.day for fix in fixes[leader]))


def _needed(rows: Counter[Stream]) -> list[Stream]:
    """Where a source says the same in two kinds of sentence, the more frequent one counts."""
    best: dict[tuple[str, str, str], Stream] = {}
    for stream, count in sorted(rows.items(), key=lambda item: (-round(math.log2(item[1]) * 4), item[0].name)):
        if count >= FEWEST_TIMES:
            best.setdefault((stream.header, stream.source, stream.instance), stream)
    counts = Counter[str]()
    for stream in best.values():
        counts[stream.header] = max(counts[stream.header], rows[stream])
    spare = set()
    for rivals in (WIND_HEADERS, (MOTION_HEADER, POSITION_HEADER), (SHAFT_HEADER, ENGINE_HEADER)):
        most = max(counts[header] for header in rivals)
        taken = next(header for header in rivals if counts[header] >= 0.05 * most)
        spare |= set(rivals) - {taken}
    return [stream for stream in best.values() if stream.header not in spare]


def _samples(bus: _Bus, file: LogFile) -> list[LogSamples]:
    streams = _needed(bus.rows)
    if not streams:
        cause = "the NMEA sentences give no reading with a time"
        remedy = "Log RMC, or ZDA or GGA, beside VTG, HDT and MWV; or put a stamp before each line."
        raise InputError.at(Place(file.name), cause, remedy)
    # Shafts are numbered from the centre line: odd to starboard, and even to port.
    shafts = {int(stream.instance) for stream in streams if stream.header == SHAFT_HEADER} - {0}
    is_twin = len(shafts) == len({number % 2 for number in shafts}) == 2
    stated = file.options
    file = file._replace(
        options=TableOptions(ColumnNames("log"), date_order=stated.date_order, decimal=".", sources=stated.sources)
    )
    tables = {}
    for stream in streams:
        header, source, _, instance = stream
        if is_twin and header == SHAFT_HEADER and int(instance):
            header += " starboard" if int(instance) % 2 else " port"
        elif len({one.instance for one in streams if one.header == header}) > 1:
            source = f"{source} {instance}"
        header = f"time\t{header}"
        numbers = np.array(bus.numbers[stream]).reshape(bus.rows[stream], -1)
        tables[header, source] = partial(read_numbers, header, bus.stamps[stream], numbers, file)
    first, *rest = read_narrow_tables(tables, file)
    _list_unused(bus, {stream.name for stream in streams}, file)
    flaws = Flaws(*(count + bus.flaws[name] for name, count in zip(Flaws._fields, first.flaws)))
    return [first._replace(flaws=flaws), *rest]


def _list_unused(bus: _Bus, used: set[str], file: LogFile) -> None:
    used |= set() if bus.has_stamps else {name for name in bus.seen if name[2:] == "ZDA"}
    unused = sorted(name for name, count in bus.seen.items() if name not in used and count >= FEWEST_TIMES)
    file.reader.readings += [ColumnReading("log", name, None, None, None, "") for name in unused]
    if unused:
        message = f"Sentences of {os.path.basename(file.name)} that were not used: {cut_short(unused)}."
        file.reader.note("unused-columns", message, "None is needed.")
    magnetic = [name for name in unused if name[2:] in ("HDG", "HDM")]
    if magnetic and not any(name[2:] in ("HDT", "THS") for name in used):
        message = f"The magnetic heading in {listing(magnetic)} was not used, so a cross current stays in the speed."
        file.reader.warn("unused-columns", message, "Log the gyro's HDT or THS.")
