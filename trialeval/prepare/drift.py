"""The speed along the heading. A current across the course adds to the speed over ground, and not to the ship's."""

import numpy as np

from trialeval.core.units import DEGREE, KNOT, knots
from trialeval.model.record import turned
from trialeval.parsing.reader import Reader

MOST_DRIFT = 30 * DEGREE  # beyond it she is turning or lying still, or a value is wrong
MOST_USUAL_DRIFT = 20 * DEGREE
MOST_COMPASS_ERROR = 3 * DEGREE
LEAST_WORTH_SAYING = 0.005 * KNOT
_MOST_ROWS = 4000
_REMEDY = "Check both, or leave one out with `columns: {HEADER: ignore}`."


@np.errstate(all="ignore")
def along_heading(speed: np.ndarray, heading: np.ndarray, course: np.ndarray, reader: Reader) -> np.ndarray:
    """V = SOG cos(COG − heading), as ISO 15016 has it. Without a course, the speed stays as it is."""
    drift = turned(course - heading)
    some = slice(None, None, len(speed) // _MOST_ROWS + 1)
    known = np.isfinite(drift[some]) & (speed[some] > 0.5 * np.nanmax(speed[some], initial=0))
    usual = drift[some][known]
    if not len(usual):
        return speed
    if np.median(np.abs(usual)) > MOST_USUAL_DRIFT:
        message = (
            "The course over ground is far from the heading, and was not used. A cross current is still in the speed."
        )
        reader.warn("cross-current", message, _REMEDY)
        return speed
    if abs(error := _compass_error(usual, heading[some][known])) > MOST_COMPASS_ERROR:
        message = (
            f"The heading is {abs(error) / DEGREE:.0f}° off the course over ground to the same side on both "
            "courses. No "
            "current does that, so it was taken for an error of the compass."
        )
        reader.warn("cross-current", message, _REMEDY)
        drift = turned(drift - error)
    along = np.where(np.abs(drift) < MOST_DRIFT, speed * np.cos(drift), speed)
    if len(speed) < 100 and (np.abs(usual) > MOST_DRIFT).any():
        message = "On some run the course over ground is far from the heading. Its speed was left as it is."
        reader.warn("cross-current", message, _REMEDY)
    if (loss := float(np.median((speed - along)[some][known]))) > LEAST_WORTH_SAYING:
        message = (
            f"The speed that counts is that along the heading, SOG cos(COG − heading). It is about {knots(loss)} lower."
        )
        reader.note("cross-current", message, "None is needed.")
    return along


def _compass_error(drift: np.ndarray, heading: np.ndarray) -> float:
    """A current sets her to port on one course and to starboard on the other. What is left is the compass's."""
    along = np.cos(heading - np.angle(np.exp(2j * heading).sum()) / 2)
    sides = [drift[along > 0.9], drift[along < -0.9]]
    return float(np.mean([np.median(side) for side in sides])) if all(map(len, sides)) else 0.0
