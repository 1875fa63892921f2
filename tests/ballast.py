"""The sample trial in ballast as a mapping, so that a test can give its runs and waves in another way."""

import io

import numpy as np
import yaml

from tests.support import SAMPLES

BALLAST = SAMPLES / "simulated_ballast.yaml"
KEYS = yaml.load(BALLAST.read_text(encoding="utf-8"), yaml.BaseLoader)
HEADER, *RUN_LINES = KEYS["runs"].splitlines()
CLOCK = [line[:5] for line in RUN_LINES]
HEADING, SPEED, SHAFT_SPEED, POWER, WIND_SPEED, WIND_ANGLE = np.loadtxt(RUN_LINES, delimiter=",", usecols=range(1, 7)).T
SEA, SWELL = (np.loadtxt(io.StringIO(KEYS[name]), delimiter=",", skiprows=1).T for name in ("sea", "swell"))


def table(header, *columns):
    return header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in zip(*columns))


def by_compass(waves, turn=0):
    height, period, angle = waves
    return height, period, (angle + HEADING + turn) % 360


def runs(speed=SPEED, power=POWER, wind=WIND_SPEED, header="", columns=(), rows=slice(None)):
    own = (CLOCK, HEADING, np.round(speed, 3), SHAFT_SPEED, np.round(power, 1), wind, WIND_ANGLE, *columns)
    return table(",".join(filter(None, (HEADER, header))), *(np.array(column)[rows] for column in own))


def trial_text(day=None, **keys):
    """A key that is None is left out. `day` has further keys under `trial`."""
    whole = KEYS | {"trial": KEYS["trial"] | (day or {})} | keys
    return yaml.dump({key: value for key, value in whole.items() if value is not None}, Dumper=_Dumper, sort_keys=False)


class _Dumper(yaml.SafeDumper):
    def represent_scalar(self, tag, value, style=None):
        return super().represent_scalar(tag, value, "|" if "\n" in value else style)
