"""What a key means, whatever its spelling, so that two files depart from each other only where they differ."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from trialeval.core.text import short_code
from trialeval.core.units import NUMBER
from trialeval.inputs.columns.options import SHARED_KEYS
from trialeval.model.keys import in_own_place
from trialeval.model.stated import USUAL
from trialeval.model.trial import Trial
from trialeval.parsing.numbers import CellError, read_quantity, split_radius
from trialeval.parsing.section import plain_number

_OFF = ("none", "no", "false", "off")
_RUN_LISTS = ("runs", "run", "without")
_TIME_OF_DAY = re.compile(r"(?<![\d:+-])(\d\d?):(\d\d)(?::(\d\d))?(?![\d:])")
# These keys of a trial that lends change nothing of what it lends. Its tables count by their values.
_NOT_LENT = (
    *("id", "title", "date", "ship.name", "ship.hull_number", "ship.imo_number", "trial.yard", "trial.owner"),
    *("trial.place", "contract", "eedi", "expected", "reported", "at_wind", "runs", "log", "sea", "swell"),
    *SHARED_KEYS,
)


def meaning_of(key: str, value: Any, default: Any, lent: Mapping[str, str | None]) -> Any:
    """`value` is the key's as it counts for the code, and `lent` has the code of each trial that it names."""
    if None in lent.values():
        return None
    meaning = _plainest(value, key.rpartition(".")[2], {name.casefold(): code for name, code in lent.items()})
    if key == "exclude":
        meaning = {run: one.get("reason") for one in _mappings(meaning) for run in one.get("runs", [])}
    elif key == "corrections":
        meaning = sorted(json.dumps(one, sort_keys=True) for one in _mappings(meaning))
    elif key == "conventions.current":
        meaning = _current(meaning)
    elif key.startswith("conventions.fixed."):
        meaning = _fixed(meaning)
    elif key == "instruments.torque_zero" and isinstance(meaning, dict):
        meaning = {end: zero for end, zero in meaning.items() if zero != "0"}
    if meaning in ([], {}, "") or meaning == _plainest(default, "", {}):
        return USUAL
    return meaning


def _plainest(value: Any, name: str, lent: Mapping[str, str | None]) -> Any:
    if name in _RUN_LISTS and not isinstance(value, dict):
        return _runs(value if isinstance(value, list) else [value])
    if isinstance(value, dict):
        return {"runs" if own == "run" else own: _plainest(one, own, lent) for own, one in value.items()}
    if isinstance(value, list):
        return [_plainest(one, "", lent) for one in value]
    if not isinstance(value, str):
        return value
    if name in ("fairing", "wind_smoothing") and value in (*_OFF, "yes", "on"):
        return "none" if value in _OFF else "true"
    return lent.get(value) or _TIME_OF_DAY.sub(lambda time: f"{time[1]:0>2}:{time[2]}:{time[3] or '00'}", value)


def _runs(items: list[Any]) -> list[str]:
    """`1-3`, `3, 2, 1` and `[1, 2, 3]` are the same runs. A label stays as it is."""
    text = re.sub(r"\s*[-–]\s*", "-", ",".join(map(str, items)))
    runs: set[str] = set()
    for part in filter(None, re.split(r"[,;\s]+", text)):
        span = re.fullmatch(r"(\d{1,4})[-.](\d{1,4})", part, re.ASCII)
        if span and "." in part:  # `1,2` has been taken for a decimal number
            runs |= {span[1], span[2]}
        elif span and int(span[1]) < int(span[2]):
            runs |= set(map(str, range(int(span[1]), int(span[2]) + 1)))
        else:
            runs.add(part)
    return sorted(runs)


def _mappings(value: Any) -> list[dict[str, Any]]:
    return [one for one in (value if isinstance(value, list) else [value]) if isinstance(one, dict)]


def _current(value: Any) -> Any:
    """The model is left out where the other keys imply it."""
    keys = dict(value) if isinstance(value, dict) else {"model": value}
    if keys.get("lag") == "0":
        del keys["lag"]
    if len(keys) > 1:
        keys.pop("model", None)
    return keys


def _fixed(value: Any) -> Any:
    if isinstance(value, dict):
        return value.get("from") or [value.get("value"), value.get("radius", "0")]
    with suppress(CellError):
        return [plain_number(read_quantity(part, NUMBER)) for part in split_radius(str(value))]
    return value


def code_of_lender(trial: Trial) -> str:
    """Of all that another trial's current, parameters and priors follow from."""
    runs = trial.runs
    columns = {name: values for name, values in runs._asdict().items() if isinstance(values, np.ndarray)}
    columns |= runs.optional
    for system, waves in runs.waves.items():
        columns |= {f"{system}_{part}": values for part, values in waves._asdict().items() if values is not None}
    keys = {
        in_own_place(one.key): one.value if one.meaning is None else one.meaning
        for one in trial.variants.stated
        if not (one.is_usual or one.key in _NOT_LENT or one.key.partition(".")[0] in _NOT_LENT)
    }
    numbers = {name: [f"{value:z.6g}" for value in values.ravel().tolist()] for name, values in columns.items()}
    return short_code(json.dumps([keys, numbers, trial.used.tolist(), trial.clock], sort_keys=True))
