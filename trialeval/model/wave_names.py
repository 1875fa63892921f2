"""The names that buoys, hindcasts and forecasts give to waves, and what a name says of its period or direction."""

import re
from itertools import product

from trialeval.physics.waves import PEAK_OVER_MEAN_PERIOD

NAMED_SYSTEMS = ("combined_wave", "wind_wave", "swell_wave")

_SYSTEM_WORDS = {
    "combined_wave": ("wave", "waves", "combined", "combined wave", "sea surface wave"),
    "wind_wave": ("wind wave", "wind waves", "wind sea", "windsea", "sea", "sea surface wind wave"),
    "swell_wave": ("swell", "swell wave", "swell waves", "primary swell", "sea surface swell wave"),
}
# A mean period is taken before one of another kind, and a mean direction before that of the peak.
_PART_WORDS = {
    "height": ("height", "significant height", "hs", "hm0", "hsig", "ht"),
    "period": (
        *("period", "tm01", "tm", "~tz", "~tm02", "~zero crossing period", "~zero upcrossing period"),
        *("~energy period", "~~tp", "~~peak period", "~~dominant period"),
    ),
    "angle": (
        *("direction", "from direction", "to direction", "direction towards", "relative direction"),
        *("~~peak direction", "~~dominant direction"),
    ),
}
# Those of the NDBC, the ECMWF, Copernicus Marine and the usual wave buoys.
_SHORT_NAMES = {
    "combined_wave_height": "hm0, hmo, hsig, wvht, vhm0, vavh, h1/3",
    "combined_wave_period": (
        "tm01, t01, tm1, mp1, ~tz, ~tm02, ~t02, ~tm2, ~mp2, ~apd, ~vtm02, ~mwp, ~te, ~vtm10, ~tm 10, "
        "~zero crossing period, ~zero upcrossing period, ~energy period, ~~tp, ~~dpd, ~~pp1d, ~~vtpk, ~~peak period, "
        "~~dominant period"
    ),
    "combined_wave_angle": "mdir, mwd, vmdr, direction from, direction towards, ~~pdir, ~~dp, ~~dirp, ~~peak direction",
    "wind_wave_height": "wwh, shww, vhm0 ww",
    "wind_wave_period": "wwp, vtm01 ww, ~mpww",
    "wind_wave_angle": "wwd, mdww, vmdr ww",
    "swell_wave_height": "swh, shts, vhm0 sw1",
    "swell_wave_period": "swp, vtm01 sw1, ~mpts",
    "swell_wave_angle": "swd, mdts, vmdr sw1",
}
# Each kind of period over the mean one, T01, in the spectrum of Pierson and Moskowitz.
PERIOD_KINDS = {"mean": 1.0, "peak": PEAK_OVER_MEAN_PERIOD, "zero-crossing": 0.92, "energy": 1.11}
_PERIOD_WORDS = {
    "peak": r"tp|dpd|pp1d|vtpk|peak|dominant",
    "zero-crossing": r"tz|v?tm?02|tm2|mp2|apd|zero",
    "energy": r"te|v?tm ?10|mwp|mpww|mpts|energy",
    "mean": r"v?tm?01|tm1|mp1",
}


def wave_names(system: str, part: str) -> str:
    """The names of one part of a system, in the form of `Quantity.names`."""
    names = []
    for words, own in product(_SYSTEM_WORDS[system], _PART_WORDS[part]):
        bare = own.lstrip("~")
        names.append(f"{own.removesuffix(bare)}{words} {bare}")
    return ", ".join([*names, _SHORT_NAMES[f"{system}_{part}"]])


def _has_word(pattern: str, header: str) -> bool:
    words = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|[\W_]+", " ", header)
    return re.search(rf"(?i)\b({pattern})\b", words) is not None


def period_kind(header: str) -> str | None:
    """None where the header does not say. `Mean` alone may be the mean over a run."""
    return next((kind for kind, words in _PERIOD_WORDS.items() if _has_word(words, header)), None)


def says_towards(header: str) -> bool:
    """Whether a direction's header says that it is where the waves go."""
    return _has_word("to|towards?|going|propagation", header) and not _has_word("from|relative|rel|bow", header)


def says_off_the_bow(header: str) -> bool:
    """Whether a direction's header says that it is relative to the ship."""
    return _has_word("relative|rel|bow|encounter", header) or "°R" in header
