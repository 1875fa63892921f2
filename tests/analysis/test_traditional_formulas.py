"""The check values of each correction."""

import math

import numpy as np
import pytest

from trialeval.analysis.traditional.current import mean_of_means_weights
from trialeval.physics.resistance import ideal_power, ideal_shaft_speed, water_resistance
from trialeval.physics.shallow_water import Hull, deep_water_power, sinkage
from trialeval.physics.tables import Tabulated
from trialeval.physics.waves import stawave_1
from trialeval.physics.wind import at_reference_height, relative_wind, true_wind, wind_resistance

from ..simulation.ship import KNOT


def test_mean_of_means():
    assert mean_of_means_weights(np.array([1, -1, 1, -1])) @ [15.50, 14.25, 15.90, 14.05] == pytest.approx(15.000)


def test_true_wind_and_the_anemometers_height():
    heading = math.radians(90)
    true = true_wind(25j, heading, 15)
    assert (abs(true), np.angle(true, deg=True) % 360) == (
        pytest.approx(29.15, abs=0.005),
        pytest.approx(211, abs=0.05),
    )
    relative = relative_wind(at_reference_height(true, 35, 1 / 9), heading, 15)
    assert (abs(relative), np.angle(relative, deg=True)) == (pytest.approx(21.8, abs=0.05), pytest.approx(85, abs=0.5))


def test_wind_resistance():
    table = Tabulated(np.array([0.0, 1.0]), np.array([0.69, 0.34]))
    assert wind_resistance(10 * KNOT * np.exp(1j), 20 * KNOT, table, 500, 1.2) == pytest.approx(-19_214, abs=0.5)


def test_stawave_1():
    angles = np.radians([0, 45, 315, 46, 180])
    assert stawave_1(1, angles, 20, 5, 1026) == pytest.approx([25_162.65] * 3 + [0, 0], abs=0.005)


@pytest.mark.parametrize(("density", "viscosity", "added"), [(1027.6, 1.5614e-6, 2683), (1023.2, 0.9425e-6, -3579)])
def test_water_temperature_and_density(density, viscosity, added):
    assert water_resistance(6.5, 8e6 * 0.7 / 6.5, 180, 5500, density, viscosity) == pytest.approx(added, abs=0.5)


def test_direct_power_method():
    ideal = ideal_power(30e6, 100e3, 8, 0.75, -0.1)
    assert ideal == pytest.approx(28_822_308, abs=0.5)
    assert ideal_shaft_speed(1.1, 30e6, ideal, 0.3) == pytest.approx(1.08668, abs=5e-6)


def test_ravens_shallow_water():
    hull = Hull(180, 32, 11, 0.80, 7000, 0.88 * 180 * 32)
    assert sinkage(12 * KNOT, hull, 30) == pytest.approx(0.146, abs=0.0005)
    assert deep_water_power(5e6, 12 * KNOT, hull, 30, 0.70, 1025.9) == pytest.approx(4699e3, abs=500)
