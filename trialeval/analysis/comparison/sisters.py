"""Series of sister ships: their mean, their scatter, and any ship that stands out.

Each ship keeps the answer of her own trial. A common fit would pull a slow ship towards her sisters.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trialeval.analysis.contract.answer import Answer
from trialeval.core.distributions import DEVIATIONS, chi_square_quantile, normal_quantile
from trialeval.core.findings import Finding, warning
from trialeval.core.text import short_code
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import kilowatts, knots
from trialeval.model.trial import INSTRUMENTS, SAME_LOADING, mean_draught

SISTER_SPREAD = 0.015  # one deviation in power between sound sister ships, by judgement
SHAFT_SPEED_SPREAD = 0.004  # the same for the shaft speed
# Sisters have one windage and one hull, so this share of the variance of a fit is an error that they have in common.
SHARED_OF_FIT = 0.25
SAME_SIZE = 0.005  # as a share


def _is_of_the_day(source: Hashable) -> bool:
    """A fit's errors have a number for a name. The other names are of meters, of corrections and of the model tests."""
    name = source[0] if isinstance(source, tuple) else source
    return isinstance(name, int) or name in ("traditional", "approaches", *INSTRUMENTS)


class Measured(NamedTuple):
    """One ship's figure, with the deviations of its error."""

    value: float
    own: float
    shared: float  # with her sisters, such as the error of the model tests
    spread: float  # by which sound sisters truly differ

    @classmethod
    def of(cls, figure: Uncertain | None, spread: float) -> "Measured | None":
        if figure is None or not figure.radius > 0:
            return None
        variances = {source.name: float(error @ error) for source, error in figure.errors.items()}
        of_day = sum(part for name, part in variances.items() if _is_of_the_day(name))
        share = (1 - SHARED_OF_FIT) * of_day / sum(variances.values())
        deviation = float(figure.radius) / DEVIATIONS
        return cls(float(figure.value), deviation * math.sqrt(share), deviation * math.sqrt(1 - share), spread)

    @property
    def radius(self) -> float:
        return DEVIATIONS * math.hypot(self.own, self.shared)


class Sister(NamedTuple):
    """What an archive keeps of one trial."""

    id: str
    identity: Mapping[str, str]  # such as `name`, `hull_number` and `design`
    date: str
    day: int | None  # its ordinal
    runs: str  # a digest, by which the same trial is known in two files
    sizes: tuple[float | None, ...]  # the propeller's diameter, the length and the beam
    power: float
    draught: float | None  # at which the speed holds
    trial_draught: float | None
    guaranteed: float | None
    is_doubted: bool  # a warning withholds her verdict
    speed: Measured | None  # None where it has no interval
    cp: Measured | None
    cn: Measured | None

    @property
    def name(self) -> str:
        hull = self.identity.get("hull_number")
        return self.identity.get("name") or (f"Hull {hull}" if hull else self.id)


def sister_of(answer: Answer, power: float | None = None) -> Sister:
    """Her speed is that at the contract's conditions, and at this power if one is given."""
    trial = answer.trial
    given = answer.corrector.given
    curve = answer.deciding.curve
    power = power or trial.reference_power
    is_own_power = power == trial.reference_power
    speed = answer.deciding.reference_speed if is_own_power else answer.speed_at(power)
    figures: list[Measured | None] = [None, None, None]
    if curve and speed:
        figures[0] = Measured.of(speed, SISTER_SPREAD * power / float(curve.slope(speed.value)))
        if answer.correlation:
            figures[1:] = map(Measured.of, answer.correlation, (SISTER_SPREAD, SHAFT_SPEED_SPREAD))
    return Sister(
        trial.origin.id,
        trial.identity,
        trial.origin.date,
        trial.clock.days[0] if trial.clock.days else None,
        short_code(str([trial.runs.speed_over_ground.tolist(), trial.runs.shaft_speed.tolist()])),
        (trial.ship.propeller_diameter, trial.ship.length, given.beam),
        power,
        answer.draught,
        given.draught,
        trial.contract.speed if trial.contract.power and is_own_power else None,
        answer.is_withheld,
        *figures,
    )


class Pooled:
    """One figure of several sisters. A ship counts for less where her own error is large."""

    def __init__(self, figures: Sequence[Measured]) -> None:
        self.values, own, self._shared, spread = np.array(figures).T
        self._variances = own**2 + spread**2
        self._weights = 1 / self._variances / (1 / self._variances).sum()
        self.value = float(self._weights @ self.values)
        self.dof = len(figures) - 1
        self.chi_square = float(((self.values - self.value) ** 2 / self._variances).sum())

    @property
    def mean(self) -> Uncertain:
        """The shared errors do not shrink with more ships. The others grow if the ships scatter more than foretold."""
        excess = max(self.chi_square / self.dof, 1.0) if self.dof else 1.0
        variance = excess * self._weights**2 @ self._variances + (self._weights @ self._shared) ** 2
        return Uncertain.stated(self.value, DEVIATIONS * math.sqrt(variance), "series")

    @property
    def scatter(self) -> float | None:
        """The ships' standard deviation."""
        return float(self.values.std(ddof=1)) if self.dof else None

    @property
    def expected_scatter(self) -> float | None:
        return math.sqrt(self._variances.mean()) if self.dof else None

    @cached_property
    def standing_out(self) -> list[int]:
        """The ships that are so far from the others as chance would put any in less than one series of twenty.

        They are taken off one by one, while most of the ships remain. Of only two, either may be the odd one.
        """
        rest = list(range(len(self.values)))
        if len(rest) == 2:
            return rest if self.chi_square > DEVIATIONS**2 else []
        found: list[int] = []
        while len(rest) > 2 and len(found) + 1 < len(rest) - 1:
            precisions = 1 / self._variances[rest]
            mean = precisions @ self.values[rest] / precisions.sum()
            scores = np.abs(self.values[rest] - mean) / np.sqrt(self._variances[rest] - 1 / precisions.sum())
            if scores.max() < normal_quantile(1 - 0.025 / len(rest)):
                break
            found.append(rest.pop(int(scores.argmax())))
        return sorted(found)


@dataclass(frozen=True)
class SisterSeries:
    name: str
    ships: Sequence[Sister]  # each has a speed
    left_out: Sequence[Sister] = ()  # they have none that can be used, or repeat another file's runs

    @cached_property
    def speed(self) -> Pooled:
        return Pooled([ship.speed for ship in self.ships if ship.speed])

    def factor(self, name: str) -> Uncertain | None:
        """The mean `cp` or `cn`, of the ships that have one."""
        figures = [figure for ship in self.ships if (figure := getattr(ship, name))]
        return Pooled(figures).mean if figures else None

    @property
    def standing_out(self) -> list[Sister]:
        return [self.ships[index] for index in self.speed.standing_out]

    @property
    def is_doubted(self) -> bool:
        return any(ship.is_doubted for ship in self.ships)

    @property
    def draught(self) -> float | None:
        return mean_draught([ship.draught for ship in self.ships if ship.draught])


def series_in(ships: Iterable[Sister]) -> list[SisterSeries]:
    """A design that the files name, or two or more ships of one size. Each has one power and one draught."""
    groups: dict[str, list[list[Sister]]] = defaultdict(list)
    for ship in ships:
        design = " ".join(ship.identity.get("design", "").casefold().split())
        if design or any(ship.sizes[1:]):  # a propeller alone does not tell a design
            group = next((group for group in groups[design] if _are_alike(group[0], ship, bool(design))), None)
            if group is None:
                groups[design].append([ship])
            else:
                group.append(ship)
    found = [_named_series(group, len(own) > 1) for own in groups.values() for group in own]
    return [series for series in found if _is_a_series(series)]


def _is_a_series(series: SisterSeries) -> bool:
    trials = {ship.runs for ship in (*series.ships, *series.left_out)}
    return bool(series.ships) and (len(trials) > 1 or "design" in series.ships[0].identity)


def _are_alike(one: Sister, other: Sister, is_named: bool) -> bool:
    def are_near(first: float | None, second: float | None, share: float) -> bool:
        return abs(first - second) <= share * first if first and second else first == second

    return (
        are_near(one.power, other.power, SAME_SIZE)
        and (is_named or all(are_near(*pair, SAME_SIZE) for pair in zip(one.sizes, other.sizes)))
        and (None in (one.draught, other.draught) or are_near(one.draught, other.draught, SAME_LOADING))
    )


def _named_series(group: Sequence[Sister], is_split: bool) -> SisterSeries:
    """`is_split` where the design has ships at other powers or draughts too."""
    first = group[0]
    name = first.identity.get("design") or " × ".join(f"{size:.4g}" for size in first.sizes[1:] if size) + " m"
    if is_split or "design" not in first.identity:
        name += f", {kilowatts(first.power)}"
    if is_split and "design" in first.identity and first.draught:
        name += f", {first.draught:.1f} m"
    return series_of(name, group)


def series_of(name: str, group: Sequence[Sister]) -> SisterSeries:
    """A speed that is in doubt counts only if all are, as with a slip that their files share."""
    with_speed = [ship for ship in group if ship.speed]
    counted: dict[str, Sister] = {}
    for ship in [ship for ship in with_speed if not ship.is_doubted] or with_speed:
        counted.setdefault(ship.runs, ship)
    return SisterSeries(name, list(counted.values()), [ship for ship in group if counted.get(ship.runs) is not ship])


class IntervalTest(NamedTuple):
    """How much the sisters of an archive scatter, over what their intervals foretell."""

    series: int
    ships: int
    ratio: float
    lowest: float
    highest: float  # the ends of the ratio's 95 % interval


def interval_test(series: Iterable[SisterSeries]) -> IntervalTest | None:
    """None without a series of two ships or more."""
    speeds = [one.speed for one in series if one.speed.dof]
    if not speeds:
        return None
    dof = sum(one.dof for one in speeds)
    chi_square = sum(one.chi_square for one in speeds)
    divisors = (dof, chi_square_quantile(dof, 0.025), chi_square_quantile(dof, 0.975))
    return IntervalTest(len(speeds), dof + len(speeds), *(math.sqrt(chi_square / one) for one in divisors))


def check_standing_out(series: SisterSeries) -> Iterator[Finding]:
    labels = [ship.id for ship in series.ships]
    speed = series.speed
    for index in speed.standing_out[-1:] if speed.dof == 1 else speed.standing_out:
        others = Pooled([ship.speed for at, ship in enumerate(series.ships) if at != index and ship.speed])
        change = speed.values[index] - others.value
        message = (
            f"{labels[index]} is {knots(abs(change))} {'faster' if change > 0 else 'slower'} than "
            f"{'her sisters' if others.dof else labels[0]}. The trials' errors and the usual spread between ships do "
            "not explain that."
        )
        yield warning("stands-out", message, "Check the power meters, the draughts, and the hulls for fouling.")
