"""What may have gone wrong on a trial.

Most faults are an error θ in one column: its logarithm is off by θ times a pattern over the runs. The others are slips
in the table, such as two speeds exchanged, and are undone by editing it. A format's rules have the sizes and odds.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trialeval.core.units import HOUR
from trialeval.model.double_runs import double_runs
from trialeval.model.mistakes import Mistake
from trialeval.model.rules import GROSS_FAULT, FaultSize
from trialeval.model.trial import Trial

RESISTANCE = "resistance"  # the engine's values agree with the speed, but the ship was held back or pushed
VENTILATION = "ventilation"
COLUMNS = ("shaft_power", "speed_over_ground", "shaft_speed", RESISTANCE)


class Cause(NamedTuple):
    column: str
    blames_runs: bool = True
    is_slip: bool = False
    added_resistance: float = 0.0  # that goes with an error of one in the column


CAUSES = {
    **{column: Cause(column) for column in COLUMNS},
    "helm": Cause(RESISTANCE, blames_runs=False),  # so usual that it counts as scatter
    "pair_power": Cause("shaft_power"),
    "pair_resistance": Cause(RESISTANCE),
    "current_step": Cause("speed_over_ground", blames_runs=False),
    "torque_drift": Cause("shaft_power", blames_runs=False),
    # A propeller that draws air keeps a share β of its thrust, and β^0.83 of its torque. She then sails as if her
    # resistance were 1/β times as high, which takes about β^−1.25 times the power.
    VENTILATION: Cause("shaft_power", added_resistance=-1.25 / 0.83),
    "speeds_exchanged": Cause("speed_over_ground", is_slip=True),
    "hour_early": Cause("speed_over_ground", is_slip=True),
    "hour_late": Cause("speed_over_ground", is_slip=True),
    "other_course": Cause("speed_over_ground", is_slip=True),
}
HOUR_SHIFTS = {"hour_early": HOUR, "hour_late": -HOUR}  # from the recorded time to the true one
# The shares of the top power from which a propeller may draw air. Its loss grows from there; None is an even loss.
ONSETS_OF_AIR = (None, 0.2, 0.5, 0.75)
LEAST_LOSS_SHARE = 0.1  # of the greatest loss; a run that loses less is not blamed
GROSS_SLIP = 0.35  # in the logarithm of P/N³ or of V/N


class RunFault(NamedTuple):
    cause: str
    rows: tuple[int, ...]
    pattern: np.ndarray
    log_favour: float = 0.0  # by how much the times or the wind make it likelier than is usual
    size: FaultSize | None = None  # the one of its cause's sizes with which it is fitted
    variant: str = ""  # tells faults of one cause on the same runs apart

    @property
    def name(self) -> str:
        return "_".join(["fault", self.cause + self.variant, *map(str, self.rows)])

    @property
    def column(self) -> str:
        return CAUSES[self.cause].column

    def errors(self, size: float) -> list[tuple[str, np.ndarray]]:
        """The error that a fault of this size puts into the logarithm of each column that it touches."""
        cause = CAUSES[self.cause]
        errors = [(cause.column, size * self.pattern)]
        if cause.added_resistance:
            errors.append((RESISTANCE, cause.added_resistance * size * self.pattern))
        return errors

    def direction(self, by_column: np.ndarray) -> np.ndarray:
        """How an error of one moves the residuals of each run, given that for each of the `COLUMNS`."""
        cause = CAUSES[self.cause]
        direction = by_column[COLUMNS.index(cause.column)]
        if cause.added_resistance:
            return direction + cause.added_resistance * by_column[COLUMNS.index(RESISTANCE)]
        return direction

    @property
    def blamed_rows(self) -> tuple[int, ...]:
        return self.rows if CAUSES[self.cause].blames_runs else ()


def possible_faults(trial: Trial) -> list[RunFault]:
    """All but a wrong hour, whose effect depends on the fitted current."""
    runs = trial.runs
    rows = np.flatnonzero(trial.used)
    single = np.eye(len(trial.used))
    faults = [RunFault(cause, (row,), single[row]) for cause in (*COLUMNS, "helm") for row in rows.tolist()]
    for first, second in double_runs(trial):
        both = single[first] + single[second]
        faults += [RunFault(cause, (first, second), both) for cause in ("pair_power", "pair_resistance")]
        ratio = math.log(runs.speed_over_ground[first] / runs.speed_over_ground[second])
        faults.append(RunFault("speeds_exchanged", (first, second), ratio * (single[first] - single[second])))
    times = runs.time[rows]
    if trial.conventions.current.is_fitted:
        along = np.nan_to_num(trial.direction / runs.speed_over_ground * trial.used)
        later = rows[times > times.min()].tolist()
        faults += [RunFault("current_step", (row,), along * (runs.time >= runs.time[row])) for row in later]
    if np.ptp(times):
        torque = runs.shaft_power / runs.shaft_speed
        drift = (runs.time - times.min()) / np.ptp(times) * np.percentile(torque[rows], 80) / torque
        faults.append(RunFault("torque_drift", (), np.where(trial.used, drift, 0)))
    return [fault for fault in faults if fault.cause in trial.rules.faults]


def drawn_air(trial: Trial) -> list[RunFault]:
    """The ways in which the propeller may have drawn air on the runs into wind and sea."""
    exposed = trial.may_draw_air
    if exposed is None or trial.repeats(Mistake.DRAWN_AIR) or not (exposed & trial.used).any():
        return []
    exposed = exposed & trial.used
    share = trial.runs.shaft_power / trial.runs.shaft_power[exposed].max()
    faults = []
    for onset in ONSETS_OF_AIR:
        loss = 1.0 if onset is None else np.maximum(share - onset, 0) / (1 - onset)
        pattern = np.where(exposed, loss, 0.0)
        rows = tuple(np.flatnonzero(pattern > LEAST_LOSS_SHARE).tolist())
        size = trial.rules.faults[VENTILATION][0]
        if len(rows) > 1:  # a single low run is as likely a misprint
            faults.append(RunFault(VENTILATION, rows, pattern, size=size, variant=f"_from_{onset}"))
    return faults


def hour_favours(trial: Trial) -> dict[str, np.ndarray]:
    """For each run: how much more evenly the runs would follow each other if its hour were wrong, as log odds."""
    rows = np.flatnonzero(trial.used)
    rows = rows[trial.runs.number[rows].argsort()]
    steps = np.diff(trial.runs.time[rows])
    usual = max(float(np.median(steps)), 60.0)

    def unevenness(own: np.ndarray) -> np.ndarray:
        return np.minimum(np.log(np.maximum(own, 1.0) / usual) ** 2 / (2 * 0.35**2), 4.0)

    favours = {}
    for cause, shift in HOUR_SHIFTS.items():
        before, after = (unevenness(steps) - unevenness(steps + sign * shift) for sign in (1, -1))
        favours[cause] = np.zeros(len(trial.used))
        favours[cause][rows] = np.minimum(np.append(0, before) + np.append(after, 0), 5.0)
    return favours


def wrong_courses(trial: Trial) -> list[RunFault]:
    """Runs without a return run that share their course with another such run. The true wind tells which is wrong."""
    paired = {row for pair in double_runs(trial) for row in pair}
    alone = [row for row in np.flatnonzero(trial.used).tolist() if row not in paired]
    faults = []
    for row in alone if len(alone) <= 4 else ():
        if (trial.direction[alone] == trial.direction[row]).sum() > 1:
            fault = RunFault("other_course", (row,), np.zeros(len(trial.used)))
            gain = _wind_scatter(trial) / _wind_scatter(without_slip(trial, fault))
            faults.append(fault._replace(log_favour=trial.used.sum() * math.log(gain)))
    return faults


def _wind_scatter(trial: Trial) -> float:
    """The scatter of the true wind in m/s, with that of a usual day added."""
    return 1.0 if trial.relative_wind is None else math.hypot(1.5, trial.true_wind()[trial.used].std())


def gross_slips(trial: Trial) -> list[RunFault]:
    """Values so far off that the laws cannot be solved with them. P/N³ and V/N tell the column and the size."""
    runs = trial.runs
    ratios = np.log([runs.shaft_power / runs.shaft_speed**3, runs.speed_over_ground / runs.shaft_speed])
    power, advance = np.where(trial.used, ratios - np.median(ratios[:, trial.used], axis=1, keepdims=True), 0)
    faults = []
    for row in np.flatnonzero(np.maximum(np.abs(power), np.abs(advance)) > GROSS_SLIP).tolist():
        guesses = {  # what each leaves unexplained, and its size
            "shaft_power": (abs(advance[row]), power[row]),
            "speed_over_ground": (abs(power[row]), advance[row]),
            "shaft_speed": (abs(advance[row] - power[row] / 3), -power[row] / 3),
        }
        cause = min(guesses, key=guesses.__getitem__)
        pattern = 1.0 * (np.arange(len(power)) == row)
        faults.append(RunFault(cause, (row,), pattern, size=FaultSize(guesses[cause][1], 0.3, GROSS_FAULT.odds / 3)))
    return faults


def without_slip(trial: Trial, fault: RunFault) -> Trial:
    runs = trial.runs
    rows = list(fault.rows)
    is_faulty = np.isin(np.arange(len(runs.time)), rows)
    if fault.cause == "speeds_exchanged":
        speed = runs.speed_over_ground.copy()
        speed[rows] = speed[rows[::-1]]
        runs = runs._replace(speed_over_ground=speed)
    elif fault.cause == "other_course":
        runs = runs._replace(heading=runs.heading + np.pi * is_faulty)
    else:
        runs = runs._replace(time=runs.time + HOUR_SHIFTS[fault.cause] * is_faulty)
    return replace(trial, runs=runs)
