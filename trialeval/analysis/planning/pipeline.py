"""A plan for a trial: what each number of further double runs is worth."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from trialeval.analysis.contract.figures import Figures
from trialeval.analysis.planning.advice import Advice, Prospect, advise, scheduled_powers
from trialeval.analysis.planning.day import TrialDay
from trialeval.analysis.planning.search import FEWEST_SETTINGS, count_settings
from trialeval.analysis.planning.under_way import UnderWay, run_under_way, without_unfinished_run
from trialeval.analysis.rational.joint.fit import knowledge_of
from trialeval.analysis.rational.joint.solution import JointSolution
from trialeval.analysis.rational.joint.terms.generic_waves import SPREADS_WITH_BOW
from trialeval.analysis.rational.joint.terms.snnm_waves import SnnmWaves
from trialeval.analysis.rational.joint.terms.waves import WavesTerm
from trialeval.analysis.rational.joint.terms.wind import SPREAD_WITH_CURVE
from trialeval.analysis.rational.pipeline import evaluate_lender, evaluate_trial
from trialeval.analysis.rational.result import Borrowed, Result
from trialeval.core.distributions import DEVIATIONS, normal_share
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import Finding, listing, warnings_first
from trialeval.core.uncertain import Uncertain
from trialeval.model.particulars import Particulars
from trialeval.model.relations.model_tests import USUAL_EXPONENT
from trialeval.model.trial import Trial

from .checks import check_plan, findings_so_far
from .forecast import Forecast, Schedule
from .future import Outlook, outlook_before, outlook_on_board
from .search import Search, candidate_powers

ALL_CHANGES = "all of these"
MOST_DOUBLE_RUNS = 8  # to come
BEFORE = (3, 4, 5)
ON_BOARD = (1, 2, 3)  # the numbers of double runs that are always shown


class Option(NamedTuple):
    powers: list[float]  # one for each double run, in order
    radius: float
    duration: float
    chance_met: float | None  # that the verdict will be so; None before the trial, or with no contract
    chance_not_met: float | None
    is_own: bool = False  # the user's schedule

    @property
    def chance_decided(self) -> float | None:
        return None if self.chance_met is None else self.chance_met + (self.chance_not_met or 0.0)


class Remedy(NamedTuple):
    change: str
    is_combined: bool  # it makes all the other changes at once
    option: Option  # the shortest that reaches the wanted radius; else the longest


class Plan(NamedTuple):
    trial: Trial
    so_far: Result | None
    outlook: Outlook
    options: list[Option]
    wanted: float | None  # radius
    shortest: Option | None  # that reaches it; it has no runs if that is so already
    remedies: list[Remedy]
    without_sister: list[Option]  # for one double run and more, with the priors that she has replaced
    findings: tuple[Finding, ...]
    day: TrialDay
    advice: Advice
    under_way: UnderWay | None

    @property
    def chosen(self) -> Option:
        return self.shortest or next(option for option in self.options if not option.is_own)

    @property
    def verdict(self) -> str | None:
        """So far. None until the runs enclose the contract power."""
        return self.so_far.answer.verdict if self.so_far and self.day.encloses_power else None

    @property
    def double_runs_saved(self) -> int | None:
        """By the sister ship's trial, for the chosen radius. Where that is out of reach without her, the least."""
        if not self.without_sister:
            return None
        limit = self.wanted if self.shortest and self.wanted else self.chosen.radius
        needed = next((len(one.powers) for one in self.without_sister if one.radius <= limit), MOST_DOUBLE_RUNS + 1)
        return max(needed - len(self.chosen.powers), 0)


class Planner:
    def __init__(self, trial: Trial, added: Sequence[float] = ()) -> None:
        self.trial = trial.with_fit("joint")
        self.so_far: Result | None = None
        self.failure: EvaluationError | None = None
        if trial.used.sum() > 1:
            try:
                self.so_far = evaluate_trial(self.trial)
            except EvaluationError as error:  # the day goes on, and more runs may mend it
                self.failure = error
        if self.so_far and not self.so_far.solution.reference_speed:
            cause = "The curve comes nowhere near the contract power"
            self.failure = EvaluationError(cause, "Check the runs and the contract's units.", self.so_far.findings)
            self.so_far = None
        solution = self.so_far and self.so_far.solution
        self.solution = solution if isinstance(solution, JointSolution) else None

        if trial.used.any():
            gain = self.solution.estimates["anemometer_gain"].value if self.solution and self.solution.wind else 1.0
            self.outlook = outlook_on_board(self.trial, gain)
        elif trial.contract.power and trial.contract.speed:
            self.outlook = outlook_before(trial.expected, trial.conditions.reference_course)
        else:
            raise EvaluationError("There is no run yet to plan from", "Give the contract's power and speed.")
        self.findings = list(findings_so_far(trial, self.so_far, self.failure))
        self.day = TrialDay(trial, self.findings)
        self.added = added or scheduled_powers(self.day)[:MOST_DOUBLE_RUNS]
        candidates = candidate_powers(trial)
        waiting = self.day.waiting
        settings = list(self.day.settings)
        if waiting and not waiting.fault:  # a double run that has been begun counts too
            settings.append(self.day.setting_of(waiting.row).shaft_power or 0.0)
        self.search = Search(trial, candidates, settings)
        self.powers = np.append(candidates, self.added)
        self.forecast = self.forecast_in(self.outlook)

    def forecast_in(self, outlook: Outlook) -> Forecast:
        known = knowledge_of(self.trial, Borrowed(None, evaluate_lender))
        count = max(MOST_DOUBLE_RUNS, len(self.added))
        return Forecast(self.trial, known, self.solution, outlook, self.powers, count)

    def option(self, forecast: Forecast, schedule: Schedule, is_own: bool = False) -> Option:
        on_trial = forecast.radius(schedule)
        radius = self._after_steps(on_trial, self.so_far.answer.reported if self.so_far else None)
        duration = len(schedule) * self.outlook.double_run
        return Option(self.powers[list(schedule)].tolist(), radius, duration, *self._chances(on_trial), is_own)

    def options(self, forecast: Forecast) -> Iterator[Option]:
        """The best of one double run, of two, and so on."""
        schedule: Schedule = ()
        for _ in range(MOST_DOUBLE_RUNS):
            schedule = self.search.one_more(forecast, schedule)
            yield self.option(forecast, schedule)

    def _after_steps(self, radius: float, figures: Figures | None) -> float:
        """The interval of these figures, if that on trial had this radius. No run narrows the steps' own errors."""
        on_trial = self.solution and self.solution.reference_speed
        speed = figures and figures.reference_speed
        if on_trial and speed:
            own = {source: error for source, error in speed.errors.items() if source not in on_trial.errors}
            fixed = Uncertain(0.0, own).radius if own else 0.0
            return math.hypot(fixed, radius * math.sqrt(max(speed.radius**2 - fixed**2, 0)) / on_trial.radius)
        given = self.trial.particulars
        if given and given.contract_draught_test and not self.trial.contract.is_at_trial_draught:
            return math.hypot(radius, self.trial.model_test_error * (self.trial.contract.speed or 0) / USUAL_EXPONENT)
        return radius

    def _chances(self, radius: float) -> tuple[float | None, float | None]:
        """The margin will move by a normal amount, whose variance is what its own variance loses."""
        if self.so_far is None or (margin := self.so_far.answer.deciding.margin) is None:
            return None, None
        left = min(self._after_steps(radius, self.so_far.answer.deciding) / margin.radius, 1.0)
        spread = max(margin.radius * np.sqrt(1 - left**2) / DEVIATIONS, 1e-9)
        met, missed = ((normal_share((side * margin.value - left * margin.radius) / spread)) for side in (1, -1))
        return met, missed

    def remedies(self, wanted: float) -> Iterator[Remedy]:
        """What would narrow the interval where more runs do not."""
        calm = self.forecast_in(self.outlook.calmer())
        sea = self.forecast.laws.term(WavesTerm).systems.get("sea")
        lacking, particulars = _lacking_particulars(self.trial)
        recorded = {"sea_growth": 1e-3}
        changes = {"a calmer day, with half the wind": calm} if self.forecast.laws.has_wind else {}
        if sea and not sea.is_recorded:
            changes["a measured wave height"] = self.forecast.knowing(recorded)
        if particulars:
            changes[lacking] = self.forecast.knowing(particulars)
        if len(changes) > 1:
            changes[ALL_CHANGES] = calm.knowing(particulars | recorded)
        for change, forecast in changes.items():
            yield Remedy(change, change is ALL_CHANGES, _up_to(wanted, self.options(forecast))[-1])


def _lacking_particulars(trial: Trial) -> tuple[str, dict[str, float]]:
    """What the file does not give, in words; and the deviations that the priors would have with it."""
    if not trial.rules.uses_particulars:
        spreads = (
            {} if trial.conventions.priors.from_particulars else {"wind_drag": SPREAD_WITH_CURVE, **SPREADS_WITH_BOW}
        )
        return "the ship's particulars", {name: math.log(spread) for name, spread in spreads.items()}
    given = trial.particulars or Particulars()
    windage = {"ship.transverse_area": given.transverse_area, "ship.wind_coefficients": given.wind_coefficients}
    keys = [key for key, value in windage.items() if not value]
    deviations = {"wind_drag": math.log(SPREAD_WITH_CURVE)} if keys else {}
    if not trial.ship.length:
        keys.append("ship.length")
        deviations |= {name: SnnmWaves.PRIORS[name].deviation for name in SnnmWaves.SIZES.values()}
    return listing(keys), deviations


def _up_to(radius: float, options: Iterator[Option]) -> list[Option]:
    """The options, as far as the first that reaches this radius."""
    found = []
    for option in options:
        found.append(option)
        if option.radius <= radius:
            break
    return found


@np.errstate(all="ignore")  # an excluded run may hold zeros and NaN
def plan_trial(trial: Trial, added: Sequence[float] = (), wanted: float | None = None) -> Plan:
    under_way = run_under_way(trial)
    trial = without_unfinished_run(trial, under_way)
    planner = Planner(trial, added)
    counts = ON_BOARD if planner.so_far else BEFORE
    coming = planner.options(planner.forecast)
    best = list(islice(coming, counts[-1]))
    shortest = None
    remedies = []
    if wanted is not None:
        best += _up_to(wanted, coming) if best[-1].radius > wanted else []
        as_it_is = [planner.option(planner.forecast, ())] if planner.so_far else []
        shortest = next((option for option in (*as_it_is, *best) if option.radius <= wanted), None)
        remedies = [] if shortest else list(planner.remedies(wanted))
    options = [option for option in best if len(option.powers) >= counts[0] or option is shortest]
    without_sister = []
    if trial.conventions.priors.sister:
        priors = trial.conventions.priors._replace(sister=None)
        alone = Planner(replace(trial, conventions=trial.conventions._replace(priors=priors)))
        without_sister = list(alone.options(alone.forecast))
    if planner.added:
        own = range(len(planner.powers) - len(planner.added), len(planner.powers))
        options.insert(0, planner.option(planner.forecast, own, is_own=True))
    findings = [*planner.findings, *check_plan(trial, added)]
    # The next power is the first of a schedule that completes the settings.
    lacking = max(FEWEST_SETTINGS - count_settings(planner.day.settings), 1)
    third = best[2]
    prospect = Prospect(
        best[lacking - 1].powers[0], third.chance_decided, third.radius, bool(shortest and shortest.powers)
    )
    return Plan(
        trial,
        planner.so_far,
        planner.outlook,
        options,
        wanted,
        shortest,
        remedies,
        without_sister,
        warnings_first(findings),
        planner.day,
        advise(planner.day, planner.so_far, prospect),
        under_way,
    )
