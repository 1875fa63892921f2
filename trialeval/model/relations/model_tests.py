"""Holds the model tests against the ship, against each other, and each against a smooth curve."""

from collections.abc import Callable, Iterator

import numpy as np

from trialeval.core.findings import Finding, note, warning
from trialeval.core.units import kilowatts, knots
from trialeval.model.mistakes import Mistake
from trialeval.model.model_tests import MODEL_TEST, SAME_DRAUGHT, is_other_draught
from trialeval.model.particulars import Particulars
from trialeval.model.trial import Trial
from trialeval.physics.tables import Tabulated

from .doubts import UNLIKELY, Doubt, doubts_among, finding_of, is_confirmed
from .facts import (
    CONTRACT_POWER,
    CONTRACT_TEST,
    EEDI_TEST,
    OWN_POWER,
    SPEED,
    TRIAL_TEST,
    facts_of,
    facts_of_tests,
    power_of_test,
    tests_in_use,
    with_mean_draught,
)
from .table import MODEL_TESTS, draught_growth

# A point may lie so far from the curve through its neighbours, as a share of its power.
ALWAYS_SMOOTH = 0.04
NEVER_SMOOTH = 0.12
TIMES_THE_OTHERS = 2.5  # between those two limits, it has to stand out so much from the roughest of the rest
SLOW_SHIP = (0.5, 1.0)  # the test's power over hers, within which she may simply be slow
USUAL_GROWTH = 1.5  # of the draught, from ballast to the contract's
USUAL_EXPONENT = 0.5  # of the draught, in the power
SAME_TEST = 0.005  # as a share of the power
AT_AN_END = 3.0  # where the curve is extrapolated, each limit is so many times wider


def _misses(test: Tabulated) -> np.ndarray:
    """ln P of each point, less that of a parabola in ln V through its four nearest neighbours. Zero for too few."""
    speeds, powers = np.log(test)
    points = np.arange(len(speeds))
    if len(points) < 4:
        return np.zeros(len(points))
    near = np.argsort(np.abs(points - points[:, None]), kind="stable")[:, 1:5]
    designs = (speeds[near] - speeds[:, None])[..., None] ** np.arange(3)
    return powers - (np.linalg.pinv(designs)[:, 0] * powers[near]).sum(axis=1)


def _roughness(test: Tabulated) -> np.ndarray:
    roughness = np.abs(_misses(test))
    roughness[[0, -1]] /= AT_AN_END
    return roughness


def _rough_point(test: Tabulated) -> int | None:
    """The point without which the rest are smoothest, if it stands out."""
    roughness = _roughness(test)
    suspects = np.flatnonzero(roughness > ALWAYS_SMOOTH).tolist()[:20]
    if not suspects:
        return None
    rest = {point: _roughness(Tabulated(*np.delete(test, point, axis=1))).max() for point in suspects}
    point = min(suspects, key=lambda point: (round(rest[point], 3), -roughness[point]))
    # So few points say too little of the rest, and a hump between them may be real.
    limit = TIMES_THE_OTHERS * rest[point] if len(roughness) > 5 else 2 * ALWAYS_SMOOTH
    return point if roughness[point] > min(limit, NEVER_SMOOTH) else None


def _doubts_of_smoothness(trial: Trial) -> Iterator[Doubt]:
    of_runs = trial.runs.speed_over_ground[trial.used].tolist()
    of_answer = [speed for speed in (facts_of(trial).get(SPEED), trial.contract.speed) if speed]
    for key, test in tests_in_use(trial).items():
        point = _rough_point(test)
        if point is None:
            continue
        speed, power = test.x[point], test.y[point]
        expected = power / np.exp(_misses(test)[point])
        speeds = of_runs if key == TRIAL_TEST else of_answer
        reach = test.x[max(point - 2, 0)], test.x[min(point + 2, len(test.x) - 1)]
        statement = f"{key} has {kilowatts(power)} at {knots(speed)}, where its other points give {kilowatts(expected)}"
        yield Doubt(
            key=key,
            related=(key,),
            statement=statement,
            slip="Perhaps that row is mistyped.",
            figure=(power / expected, None, ""),
            is_far_from_answer=bool(speeds) and (reach[0] >= max(speeds) or reach[1] <= 0.9 * min(speeds)),
        )


def _doubt_of_same_test(trial: Trial) -> Iterator[Doubt]:
    """Tests at two draughts never agree so closely at every speed."""
    tests = tests_in_use(trial)
    growth = draught_growth(with_mean_draught(facts_of(trial)))
    is_same_draught = growth is not None and abs(growth - 1) <= SAME_DRAUGHT
    if CONTRACT_TEST not in tests or is_same_draught or trial.repeats(Mistake.SAME_TEST):
        return
    on_trial, other = tests[TRIAL_TEST], tests[CONTRACT_TEST]
    shared = [(speed, power) for speed, power in zip(*other) if on_trial.x[0] <= speed <= on_trial.x[-1]]
    if len(shared) > 2 and all(abs(power / power_of_test(on_trial, speed) - 1) < SAME_TEST for speed, power in shared):
        yield Doubt(
            key=CONTRACT_TEST,
            related=(CONTRACT_TEST, TRIAL_TEST),
            statement=f"{CONTRACT_TEST} has the same powers as {TRIAL_TEST}",
            slip="Perhaps one test was given for both draughts.",
            # Without a contract draught, the file may simply mean the trial's.
            is_far_from_answer=trial.contract.draught is None,
        )


def _doubt_of_draught(trial: Trial) -> Iterator[Finding]:
    test = (trial.particulars or Particulars()).tests.get("contract")
    named = trial.contract.draught
    if not (CONTRACT_TEST in tests_in_use(trial) and test and isinstance(named, float)):
        return
    tested = test.loading.draught or test.in_title.draught
    if tested and is_other_draught(tested, named):
        where = "" if test.loading.draught else "By its title, "
        message = f"{where}model_tests.contract_draught is for {tested:g} m, and the contract's draught is {named:g} m."
        remedy = "Give the test at the contract's draught."
        if not test.loading.draught:
            remedy += " If this is the one, state its `draught`."
        yield warning(
            MODEL_TEST, f"{message} No verdict is given.", remedy, figure=(tested, named, "m"), withholds_verdict=True
        )


def check_model_tests(trial: Trial, own_power: Callable[[float], float] | None = None) -> Iterator[Finding]:
    """`own_power` is the ship's in calm water at a speed, once her runs have been fitted."""
    tests = tests_in_use(trial)
    if not tests:
        return
    yield from _doubt_of_draught(trial)
    doubts = list(_doubts_of_smoothness(trial)) or list(_doubt_of_same_test(trial))
    if not doubts:
        speed = facts_of(trial).get(SPEED) or trial.contract.speed or float(np.median(tests[TRIAL_TEST].x))
        power = own_power(speed) if own_power else None
        facts = facts_of_tests(trial, speed, power if power and power > 0 else None)
        facts = {name: value for name, value in facts.items() if name not in trial.doubted}
        doubts = list(doubts_among(MODEL_TESTS, facts, f" at {knots(speed)}"))
        if len(doubts) == 1 and _share_one_factor(facts):
            message = f"{doubts[0].statement}. The other test is off by as much, so that cancels in the conversion."
            yield note(UNLIKELY, message, "Check the unit of both tables.", is_signed=True)
            return
        if [doubt.key for doubt in doubts] == [TRIAL_TEST] and _may_be_slow(facts, trial):
            yield _slow_ship(doubts[0], facts, trial)
            return
    yield from (finding_of(doubt, trial) for doubt in doubts)


def _share_one_factor(facts: dict[str, float]) -> bool:
    """As when both tables have the effective power. The contract then stands to its test as the ship to hers."""
    if not {OWN_POWER, CONTRACT_POWER} <= facts.keys():
        return False
    factor = facts[TRIAL_TEST] / facts[OWN_POWER]
    mended = facts | {key: facts[key] / factor for key in (TRIAL_TEST, CONTRACT_TEST)}
    before, after = (abs(np.log(one[CONTRACT_TEST] / facts[CONTRACT_POWER])) for one in (facts, mended))
    return 0.5 < factor < 1.5 and after < 0.7 * before and not any(doubts_among(MODEL_TESTS, mended))


def _may_be_slow(facts: dict[str, float], trial: Trial) -> bool:
    """Whether she needs more power than her test, while the tests agree better than if that one were in error."""
    if OWN_POWER not in facts or trial.repeats(Mistake.SLOW_SHIP):
        return False
    factor = facts[TRIAL_TEST] / facts[OWN_POWER]
    other = facts.get(CONTRACT_TEST) or facts.get(EEDI_TEST)
    if other is None or not SLOW_SHIP[0] < factor < SLOW_SHIP[1]:
        return False
    usual = (draught_growth(with_mean_draught(facts)) or USUAL_GROWTH) ** USUAL_EXPONENT
    as_given, if_in_error = (abs(np.log(other / facts[key] / usual)) for key in (TRIAL_TEST, OWN_POWER))
    return bool(as_given < if_in_error)


def _slow_ship(doubt: Doubt, facts: dict[str, float], trial: Trial) -> Finding:
    if is_confirmed(doubt, trial):
        return finding_of(doubt, trial)
    excess = 100 * (facts[OWN_POWER] / facts[TRIAL_TEST] - 1)
    message = (
        f"She needs {excess:.0f} % more power than model_tests.trial_draught. The model tests agree with each other, "
        "so she may simply be slow. The verdict and the settlement take her to be so."
    )
    remedy = "Check the units of the runs' speed and power, the power meter, and the hull for fouling."
    return warning(UNLIKELY, message, remedy, figure=doubt.figure)
