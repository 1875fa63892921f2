"""The wrong results that releases have corrected, as far as the reader or the fit has to know of them.

`verify` evaluates an older report with the mistakes of its release. If that gives its figures, the report is intact and
outdated, and not altered. No other evaluation repeats a mistake.
"""

from enum import Enum


class Mistake(Enum):
    """Each has the release that corrected it, and says what was wrong."""

    IMPOSSIBLE_VALUE = "1.3.0", "an answer was given from a value that cannot be"
    DRAWN_AIR = "1.4.0", "the answer rested on runs on which the propeller drew air"
    WEATHER_LEFT_IN = "1.4.0", "a verdict was given although the method could not correct for the recorded weather"
    SLOW_SHIP = "1.4.0", "a ship that is much slower than both of her model tests got no verdict"
    CAP_IN_OTHER_UNIT = "1.4.0", "a cap on the penalty such as 10 % or 7 steps was taken for a sum"
    SAME_TEST = "1.4.0", "a verdict was given although one model test stood for both draughts"
    TESTS_AS_BARE_COLUMNS = "1.4.0", "a model test's kind of power, or the margin or loading in its title, was ignored"
    READINGS_UNLISTED = "1.4.0", "a way of reading, such as peak periods, had no row among the choices"
    WAVES_DROPPED = "1.4.0", "the traditional method left the waves in, for want of a length of the bow or the stern"
    EXPONENT_UNBOUNDED = "1.4.0", "the iterative method failed for want of a bound, and mean of means took its place"
    WAVES_MISREAD = "1.4.0", "a table of waves was read by its rows' order, or a column of it was misread or not read"
