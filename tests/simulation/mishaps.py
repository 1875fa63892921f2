"""What goes wrong on a trial. Each mishap changes the runs in place, and returns the rows that it has spoilt."""

from .ship import KNOT


def _any_row(runs, random):
    return int(random.integers(len(runs)))


def _any_pair(runs, random):
    first = 2 * int(random.integers(len(runs) // 2))
    return [first, first + 1]


def _mistype(run, name, random):
    setattr(run, name, getattr(run, name) * (1 + random.choice([-1, 1]) * random.uniform(0.03, 0.15)))


def one_value_mistyped(runs, random):
    row = _any_row(runs, random)
    _mistype(runs[row], random.choice(["power", "speed_over_ground", "shaft_speed"]), random)
    return [row]


def two_runs_mistyped(runs, random):
    rows = random.choice(len(runs), 2, replace=False).tolist()
    for row in rows:
        _mistype(runs[row], random.choice(["power", "speed_over_ground", "shaft_speed"]), random)
    return rows


def pair_power_off(runs, random):
    rows, factor = _any_pair(runs, random), 1 + random.choice([-1, 1]) * random.uniform(0.04, 0.12)
    for row in rows:
        runs[row].power *= factor
    return rows


def speeds_exchanged(runs, random):
    rows = _any_pair(runs, random)
    first, second = (runs[row] for row in rows)
    first.speed_over_ground, second.speed_over_ground = second.speed_over_ground, first.speed_over_ground
    return rows


def heading_copied(runs, random):
    first, second = _any_pair(runs, random)
    runs[second].heading = runs[first].heading
    return [second]


def hour_wrong(runs, random):
    row = _any_row(runs, random)
    runs[row].hours += random.choice([-1, 1])
    return [row]


def still_accelerating(runs, random):
    """The ship is 1.5 to 4 % short of her speed, so the propeller absorbs more."""
    row, share = _any_row(runs, random), random.uniform(0.015, 0.04)
    runs[row].speed_over_ground -= share * runs[row].true_speed
    runs[row].power *= 1 + 0.8 * share
    return [row]


def current_step(runs, random):
    """No run is at fault."""
    first, step = int(random.integers(1, len(runs))), random.choice([-1, 1]) * random.uniform(0.3, 0.8) * KNOT
    for row in range(first, len(runs)):
        runs[row].speed_over_ground += step * (-1) ** row
    return []


MISHAPS = {
    mishap.__name__.replace("_", " "): mishap
    for mishap in (
        one_value_mistyped,
        two_runs_mistyped,
        pair_power_off,
        speeds_exchanged,
        heading_copied,
        hour_wrong,
        still_accelerating,
        current_step,
    )
}
