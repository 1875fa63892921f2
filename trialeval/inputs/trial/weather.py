"""The weather that a contract names: a wind for which the speed is given, or the worst in which the trial counts."""

import re

from trialeval.inputs.documents import key_of, subsection
from trialeval.model.contract import TrialWeather
from trialeval.model.quantities import BEARING, WIND_SPEED
from trialeval.parsing.section import Section, plain_number
from trialeval.physics.waves import SEA_STATES
from trialeval.physics.wind import Wind, beaufort_speed

_SCALE = r"(?:bft?\.?|bn|beaufort)(?: ?(?:wind )?(?:scale|force|number|no\.?))?|(?:wind )?force"
_BEAUFORT = re.compile(rf"(?:{_SCALE}) ?(\d\d?)|(\d\d?) ?(?:{_SCALE})")
_SEA_STATE = re.compile(r"(?:douglas |sea )+(?:state|scale)? ?([0-6])")
_NO_WIND = ("calm", "none", "0", "no wind", "no", "nil", "still air", "trial")
MOST_FORCE = 9  # its speed is within the next limit
_WIND = WIND_SPEED._replace(high=25)


def _words(section: Section, key: str) -> str:
    return " ".join((section.text(key) or "").lower().split())


def _force(section: Section, key: str) -> int | None:
    found = _BEAUFORT.fullmatch(_words(section, key))
    force = int(found[1] or found[2]) if found else None
    if force is not None and force > MOST_FORCE:
        section.problem(key, f"no trial is sailed in Beaufort {force}", f"Give a force of up to {MOST_FORCE}.")
    return force


def read_wind(section: Section) -> Wind | None:
    """A speed or a Beaufort number from ahead, or a mapping with the angle too."""
    if "wind" not in section:
        return None
    own, key = section, "wind"
    if section.holds_mapping("wind"):
        own, key = section.section("wind", ("speed", "angle")), "speed"
        own.require("speed", "5 m/s")
    force = _force(own, key)
    speed: float | None = 0.0
    if force is not None:
        speed = beaufort_speed(force)
    elif _words(own, key) not in _NO_WIND:
        speed = own.quantity(key, _WIND)
    if _words(own, key) == "trial":
        message = (
            "`wind: trial` makes no correction. The trial's wind has been taken out, so the speed is that in still air."
        )
        section.reader.note("reading", message, "To give the speed in a wind, name that wind.", is_signed=True)
    wind = Wind(speed, own.quantity("angle", BEARING) or 0.0) if speed else None
    section.means("wind", " from ".join(map(plain_number, wind)) if wind else "calm", usual="calm")
    return wind


def read_trial_weather(parent: Section) -> TrialWeather:
    """A Beaufort number or a sea state stands for the upper end of its band."""
    section = subsection(parent, "trial_weather")
    force = _force(section, "wind")
    state = _SEA_STATE.fullmatch(_words(section, "wave_height"))
    limits = {
        "wind": None if force is None else round(beaufort_speed(force + 0.5), 1),
        "wave_height": SEA_STATES[int(state[1])] if state else None,
    }
    for key, limit in limits.items():
        kind = key_of(section, key).kind
        if limit is not None:
            section.means(key, plain_number(limit))
        elif kind:
            limits[key] = section.quantity(key, kind)
    return TrialWeather(**limits)
