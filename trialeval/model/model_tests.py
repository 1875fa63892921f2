"""A model test: the tank's prediction of the ship's power at one draught, and the condition that it holds for."""

from typing import NamedTuple

import numpy as np

from trialeval.physics.tables import Tabulated

TEST_DRAUGHTS = ("trial", "contract", "eedi")
SAME_DRAUGHT = 0.02  # as a share; ISO 15016 allows the displacement to differ by so much
MOST_DRAUGHT_CHANGE = 0.1  # m
MODEL_TEST = "model-test"  # the code of findings about a test's loading or kind of power


def is_other_draught(one: float, other: float) -> bool:
    """Whether two mean draughts differ by more than their readings may."""
    return abs(one - other) > max(SAME_DRAUGHT * other, MOST_DRAUGHT_CHANGE)


class Loading(NamedTuple):
    """None stands for what is not known."""

    draught: float | None = None  # the mean
    trim: float | None = None  # by the stern
    displacement: float | None = None  # volume


class ModelTest(NamedTuple):
    curve: Tabulated  # power against speed, without any margin. All the tests of a file have one kind of power
    loading: Loading = Loading()  # as the keys or a column state it
    in_title: Loading = Loading()  # as the table's title states it, which is only held against the file
    power_at: str = "shaft"
    to_shaft: float = 1.0  # the shaft's power over the curve's
    sea_margin: float = 0.0  # that the table had
    shaft_speed: Tabulated | None = None  # against speed
    propulsive_efficiency: Tabulated | None = None  # against speed

    def shaft_speed_for(self, shaft_power: float) -> float | None:
        """At which the test takes this power. Beyond the test it goes on by P ∝ N³."""
        if self.shaft_speed is None:
            return None
        powers = self.to_shaft * np.exp(np.interp(np.log(self.shaft_speed.x), *np.log(self.curve)))
        within = min(max(shaft_power, powers[0]), powers[-1])
        turning = np.exp(np.interp(np.log(within), np.log(powers), np.log(self.shaft_speed.y)))
        return float(turning * (shaft_power / within) ** (1 / 3))
