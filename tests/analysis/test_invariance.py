"""The answer must not depend on how a trial is written down."""

import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ..simulation.ship import KNOT, Ship
from ..simulation.trials import Day, random_trial, sail, trial_text
from ..support import column

SHIP = Ship()
RUNS = sail(SHIP, Day(tide=0.03))
CURRENTS = st.sampled_from(["tide", *({"model": "polynomial", "order": order} for order in range(4))])


def figures(result):
    contract = result["contract"]
    return [contract["speed_kn"], contract["speed_radius_kn"], contract["shaft_speed_rpm"], result["supplied"]["p1"]]


def in_units(runs, speed=("kn", KNOT), power=("kW", 1e3), turning=("rpm", 1 / 60), angle=("deg", math.pi / 180)):
    lines = [
        f"time [h], heading [{angle[0]}], sog [{speed[0]}], shaft speed [{turning[0]}], power [{power[0]}], "
        f"wind speed [{speed[0]}], wind angle [{angle[0]}]"
    ]
    for run in runs:
        cells = (
            run.hours,
            math.radians(run.heading) / angle[1],
            run.speed_over_ground / speed[1],
            run.shaft_speed / turning[1],
            run.power / power[1],
            math.hypot(run.wind_ahead, run.wind_across) / speed[1],
            math.atan2(run.wind_across, run.wind_ahead) / angle[1],
        )
        lines.append(", ".join(f"{cell:.12f}" for cell in cells))
    return "ship: {propeller_diameter: 6.8}\ncontract: {power: 6500}\nruns: |\n  " + "\n  ".join(lines) + "\n"


@given(order=st.permutations(range(10)), current=CURRENTS)
def test_order_of_runs(result_of, order, current):
    conventions = {"current": current, "wind_smoothing": 1}
    straight = result_of(in_units(RUNS), conventions=conventions)
    shuffled = result_of(in_units([RUNS[index] for index in order]), conventions=conventions)
    assert figures(shuffled) == pytest.approx(figures(straight), rel=1e-7)
    speeds = column(straight, "speed_through_water_kn")
    assert column(shuffled, "speed_through_water_kn") == pytest.approx([speeds[index] for index in order])


@given(
    speed=st.sampled_from([("kts", KNOT), ("m/s", 1), ("km/h", 1 / 3.6)]),
    power=st.sampled_from([("MW", 1e6), ("W", 1), ("PS", 735.49875), ("hp", 745.699872)]),
    turning=st.sampled_from([("1/min", 1 / 60), ("Hz", 1)]),
    angle=st.sampled_from([("°", math.pi / 180), ("rad", 1)]),
)
def test_units(result_of, speed, power, turning, angle):
    other = result_of(in_units(RUNS, speed, power, turning, angle))
    assert figures(other) == pytest.approx(figures(result_of(in_units(RUNS))), rel=1e-7)


@given(shift=st.floats(-1e4, 1e4), current=CURRENTS)
def test_origin_of_time(result_of, shift, current):
    shifted = in_units([replace(run, hours=run.hours + shift) for run in RUNS])
    expected = figures(result_of(in_units(RUNS), conventions={"current": current}))
    assert figures(result_of(shifted, conventions={"current": current})) == pytest.approx(expected, rel=1e-6)


@given(seed=st.integers(0, 50), off=st.floats(-25, 25))
def test_reference_course(result_of, seed, off):
    ship, runs = random_trial(seed)
    along = result_of(trial_text(ship, runs))
    against = result_of(trial_text(ship, runs, trial={"reference_course": round((runs[1].heading + off) % 360, 1)}))
    assert figures(against) == pytest.approx(figures(along), rel=1e-7)
    assert column(against, "current_kn") == pytest.approx([-value for value in column(along, "current_kn")])
