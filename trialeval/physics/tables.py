"""A curve that is known by its points."""

from typing import NamedTuple

import numpy as np


class Tabulated(NamedTuple):
    x: np.ndarray  # rising
    y: np.ndarray
