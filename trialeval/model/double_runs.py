"""Which runs form a double run, and which a setting of the engine."""

import numpy as np

from trialeval.core.errors import EvaluationError
from trialeval.model.trial import Trial

SAME_SETTING = 0.01  # of the shaft speed
# At one shaft speed, the power tells the settings of a controllable pitch apart. The weather moves it less than this.
SAME_POWER = 0.1
SAME_PITCH = 0.04  # where the file says that the pitch was changed
# Pairs are made in rounds, the surest first: neighbours in time or not, and how far the settings may differ.
_ROUNDS = ((True, 0.01), (True, 0.04), (False, 0.04), (True, np.inf))


def double_runs(trial: Trial) -> list[tuple[int, int]]:
    """Indices of pairs on reciprocal courses at one engine setting, in time order, with both runs in use."""
    runs = trial.runs
    direction = trial.direction.tolist()
    shaft_speed = runs.shaft_speed.tolist()
    power = runs.shaft_power.tolist()
    order = np.argsort(runs.time, kind="stable").tolist()

    def match(first: int, second: int, tolerance: float) -> bool:
        # A setting holds either the shaft speed or the power, and a misprint spoils only one of them.
        is_same_speed = abs(shaft_speed[first] - shaft_speed[second]) <= tolerance * shaft_speed[first]
        return direction[first] * direction[second] < 0 and (
            is_same_speed or abs(power[first] - power[second]) <= 3 * tolerance * power[first]
        )

    pairs: dict[int, int] = {}
    free = dict.fromkeys(range(len(order)))
    # With a controllable pitch neither tells the setting, so only the order of the runs does.
    for neighbours, tolerance in _ROUNDS[-1:] if trial.ship.has_controllable_pitch else _ROUNDS:
        for position in list(free):
            if position not in free:
                continue
            for later in [position + 1] if neighbours else free:
                if later > position and later in free and match(order[position], order[later], tolerance):
                    pairs[position] = later
                    del free[position], free[later]
                    break
    found = [(order[first], order[second]) for first, second in sorted(pairs.items())]
    used = trial.used.tolist()
    return [(first, second) for first, second in found if used[first] and used[second]]


def power_settings(trial: Trial) -> list[list[int]]:
    """The rows of the runs in use at each setting of the engine, in time order."""
    pairs = [list(pair) for pair in double_runs(trial)]
    paired = {row for pair in pairs for row in pair}
    same_power = SAME_PITCH if trial.ship.has_controllable_pitch else SAME_POWER

    def is_same(group: list[int], rows: list[int]) -> bool:
        limits = (trial.runs.shaft_speed, SAME_SETTING), (trial.runs.shaft_power, same_power)
        return all(abs(values[group].mean() / values[rows].mean() - 1) < limit for values, limit in limits)

    groups: list[list[int]] = []
    for rows in pairs + [[row] for row in np.flatnonzero(trial.used).tolist() if row not in paired]:
        same = next((group for group in groups if is_same(group, rows)), None)
        if same is None:
            groups.append(rows)
        else:
            same += rows
    return [sorted(rows, key=trial.runs.time.__getitem__) for rows in groups]


def refuse_one_direction(trial: Trial) -> None:
    directions = trial.direction[trial.used]
    if abs(directions.sum()) == len(directions):
        raise EvaluationError(
            "All runs in use go in one direction, so the current cannot be told from the ship's speed",
            "Check the headings and their unit, add reciprocal runs, or set conventions.current to a given current.",
        )
