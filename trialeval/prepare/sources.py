"""Chooses among the sources of a channel: files, talkers, devices and instances. Two are never averaged."""

import os
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from trialeval.core.errors import InputError, Place
from trialeval.core.findings import listing
from trialeval.core.units import DEGREE
from trialeval.inputs.log.samples import REPEATED, LogSamples
from trialeval.model.quantities import OPTIONAL, SIDES
from trialeval.model.record import GAP, interpolated, is_angle, is_bridged, turned
from trialeval.parsing.reader import Reader, quoted, yaml_word
from trialeval.parsing.yaml_tree import Node
from trialeval.prepare.clocks import OFFSET_REMEDY
from trialeval.prepare.shafts import METERS

from .series import Series, series_of

# By so much two sources may differ before the choice matters: as a share, or in radians for an angle.
_TOLERANCES = {"speed_over_ground": 0.003, "shaft_speed": 0.003, "wind": 0.1, "heading": 3 * DEGREE}
_USUAL_TOLERANCE = 0.01
_RELAYS = ("II", "IN", "EC", "EI", "AI", "AG", "RA", "YD")  # talkers that pass on what an instrument has said
_SIDE_NAMES = dict(zip(SIDES, (r"(?i)\b(port|ps|bb|p)\b", r"(?i)\b(starboard|stbd|sb|s)\b")))
_FEWEST_SHARED = 10  # samples
_ALTERNATION = -0.9  # the correlation of each change with the next; noise gives −0.5


def source_key(name: str) -> str:
    """The key under `sources` that chooses for this column."""
    name = name.removesuffix("_port").removesuffix("_starboard")
    return "wind" if "wind" in name else "speed_over_ground" if name == "course_over_ground" else name


def _label(part: LogSamples) -> str:
    return part.source or os.path.basename(part.file)


def _is_named(part: LogSamples, wanted: str) -> bool:
    names = (part.source, *part.source.split(), os.path.basename(part.file))
    return wanted.strip().casefold() in (name.casefold() for name in names if name)


def _wanted(parts: Sequence[LogSamples], key: str) -> Node | None:
    return next((part.columns.options.sources[key] for part in parts if key in part.columns.options.sources), None)


def _require_known(node: Node, wanted: str, holders: Sequence[LogSamples], key: str) -> None:
    if not any(_is_named(part, wanted) for part in holders):
        remedy = f"Choose {listing(dict.fromkeys(quoted(_label(part)) for part in holders), 'or')}."
        raise InputError.at(node.place, f"sources.{key}: there is no source {quoted(wanted)}", remedy)


def with_shafts_apart(parts: list[LogSamples]) -> list[LogSamples]:
    """Two sources of a shaft's quantity are two shafts if the file says so, or if their names do."""
    pair = next((node for key in METERS if (node := _wanted(parts, key)) and isinstance(node.value, list)), None)
    names = [str(item.value) for item in pair.value if isinstance(item, Node)] if pair and pair.value else []
    if pair and len(names) != 2:
        raise InputError.at(pair.place, "a list of sources names two shafts", "Give port and starboard, as in [1, 2].")
    for quantity in METERS:
        holders = [part for part in parts if quantity in part.values and part.source]
        sides = [
            [part for part in holders if (_is_named(part, names[place]) if names else re.search(pattern, part.source))]
            for place, pattern in enumerate(_SIDE_NAMES.values())
        ]
        for side, own in zip(SIDES, sides) if all(sides) and not any(one is sides[1][0] for one in sides[0]) else ():
            for part in own:
                column = part.columns.by_name.pop(quantity)
                column.header = column.header and column.header._replace(side=side)
                part.columns.by_name[f"{quantity}_{side}"] = column
                part.values[f"{quantity}_{side}"] = part.values.pop(quantity)
    return parts


def _ranked(parts: list[LogSamples], name: str) -> list[LogSamples]:
    key = source_key(name)
    holders = [part for part in parts if name in part.values]
    if len(holders) == 1:
        return holders
    node = _wanted(holders, key)
    wanted = node.value if node and isinstance(node.value, str) else None
    if node and wanted:
        _require_known(node, wanted, holders, key)

    def witness(part: LogSamples) -> Series:
        """The wind's speed speaks for its angle, and the speed for the course, so that both are of one source."""
        own = next(
            (one for one in part.values if source_key(one) == key and "speed" in one and "shaft" not in one), name
        )
        return series_of(part, own)

    def minutes(series: Series) -> int:
        return int(np.count_nonzero(np.diff(series.time // 60)))

    most = max(minutes(witness(part)) for part in holders)

    def rank(part: LogSamples) -> tuple[Any, ...]:
        series = witness(part)
        has_power = any(one.startswith(("shaft_power", "shaft_torque")) for one in part.values)
        is_vague = name in part.columns and part.columns.header(name).is_vague
        return (
            not (wanted and _is_named(part, wanted)),
            not (len(series.values) and np.ptp(series.values)),  # dead
            part.source.endswith(REPEATED),
            is_vague and key in ("heading", "shaft_speed"),  # the course for the heading, or the engine for the shaft
            has_power != name.startswith("shaft"),
            bool(part.source) and minutes(series) < 0.8 * most,  # seldom valid
            part.source[:2] in _RELAYS,
            -round(4 * np.log2(len(part.time))) if part.source else -len(part.time),
            part.source,
        )

    return sorted(holders, key=rank)


def joined(parts: list[LogSamples], name: str, reader: Reader) -> Series:
    """The first source's samples, and another's only for the times at which the first has none."""
    kept: list[tuple[LogSamples, Series]] = []
    for part in _ranked(parts, name):
        series = series_of(part, name)
        for other, before in kept:
            if len(before.time) and len(series.time):
                series = _what_it_adds(part, series, other, before, name, reader)
        kept.append((part, series))
    if len(kept) == 1:
        return kept[0][1]
    time, values = (np.concatenate(columns) for columns in zip(*(series for _, series in kept)))
    order = time.argsort(kind="stable")
    return Series(time[order], values[order])


def _what_it_adds(
    part: LogSamples, series: Series, other: LogSamples, before: Series, name: str, reader: Reader
) -> Series:
    is_new = (series.time < before.time[0]) | (series.time > before.time[-1])
    is_shared = is_bridged(before.time, series.time, GAP * before.step)
    difference = None
    if is_shared.sum() >= _FEWEST_SHARED:
        difference = _difference(series.values[is_shared], interpolated(*before, series.time[is_shared], name), name)
    is_other = difference is not None and difference > _TOLERANCES.get(source_key(name), _USUAL_TOLERANCE)
    if part.file == other.file:
        is_new = np.zeros_like(is_new) if is_other or part.source.endswith(REPEATED) else ~is_shared
    is_course = name == "heading" and part.columns.is_heading_course
    is_companion = (is_angle(name) and source_key(name) != "heading") or name == "course_over_ground"
    if difference is not None and not is_course and not is_companion and _label(part) != _label(other):
        _report(part, other, name, difference, is_other, reader)
    return Series(series.time[is_new], series.values[is_new])


def _difference(values: np.ndarray, others: np.ndarray, name: str) -> float:
    if is_angle(name):
        return abs(float(np.median(turned(values - others))))
    return abs(float(np.median(values - others))) / max(float(np.median(np.abs(others))), 1e-9)


def _report(part: LogSamples, taken: LogSamples, name: str, difference: float, is_other: bool, reader: Reader) -> None:
    key = source_key(name)
    words = key.replace("_", " ")
    own, chosen = _label(part), _label(taken)
    is_stated = _wanted([taken], key) is not None
    is_same_logger = part.file != taken.file and not part.source and part.values.keys() == taken.values.keys()
    if is_same_logger:
        if difference > 1e-5:
            message = (
                f"{own} and {chosen} have the same columns at the same times, with other values. {chosen} was taken."
            )
            reader.warn("clocks-differ", message, OFFSET_REMEDY.format(own, "1h"))
        return
    is_repeat = part.source.endswith(REPEATED)
    if key in ("shaft_power", "shaft_torque") and part.file == taken.file and not is_stated and not is_repeat:
        cause = f"the {words} has two sources, {quoted(chosen)} and {quoted(own)}, which may be two shafts"
        ends = [yaml_word(label.split()[-1]) for label in (chosen, own)]
        remedy = f"For two shafts, write `sources: {{{key}: [{', '.join(ends)}]}}`; for two meters, name one of them."
        raise InputError.at(Place(part.file), cause, remedy)
    if is_repeat and not is_other:
        return
    size = f"{difference / DEGREE:.1f}°" if is_angle(name) else f"{100 * difference:.1f} %"
    message = (
        f"The {words} has two sources, {quoted(chosen)} and {quoted(own)}. They differ by {size}. The first was used."
    )
    remedy = f"To choose, write `sources: {{{key}: {yaml_word(own)}}}`."
    is_lesser = part.columns.header(name).is_vague or not np.ptp(series_of(part, name).values)
    (reader.warn if is_other and not (is_stated or is_lesser or name in OPTIONAL) else reader.note)(
        "sources", message, remedy
    )


def check_alternation(series: Series, name: str, reader: Reader) -> None:
    """Two instruments under one name take turns, so each change is undone by the next."""
    changes = np.diff(series.values[:20_000])
    if len(changes) < 100 or is_angle(name) or name in OPTIONAL:
        return
    size = np.median(np.abs(changes)) / max(float(np.median(np.abs(series.values[:20_000]))), 1e-9)
    turns_back = changes[1:] @ changes[:-1] / (changes @ changes) if size else 0.0

    if turns_back < _ALTERNATION and size > _TOLERANCES.get(source_key(name), _USUAL_TOLERANCE):
        message = f"The {name.replace('_', ' ')} jumps between two values, {100 * size:.1f} % apart, as two sources do."
        reader.warn("sources", f"{message} They were averaged.", "Log each instrument under a name of its own.")
