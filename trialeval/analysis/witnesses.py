"""Holds the protocol against the witnesses, and evaluates the trial again with their values."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from trialeval.analysis.contract.answer import Answer
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import LEAST_EFFECT, Finding, counted, listing, note, warning
from trialeval.core.units import DEGREE, KNOT, UNITS, fixed_point
from trialeval.model.conventions import WAVE_SYSTEMS
from trialeval.model.double_runs import double_runs
from trialeval.model.quantities import WAVE_KINDS
from trialeval.model.record import turned
from trialeval.model.trial import Trial, Waves
from trialeval.model.witnesses import OTHER_COURSE, SteadyLeg, Witness
from trialeval.physics.wind import true_wind

DIFFERS = "witness-differs"
NOT_LISTED = "run-not-listed"
CONTRADICTIONS = (DIFFERS, NOT_LISTED)
LEAST_WAVES = 0.4  # m; lower ones have no period or direction worth comparing

# The words and the unit of each quantity, and the witness's means that it consists of.
WITNESSED = {
    "speed_over_ground": ("speed", "kn", ("speed_over_ground",)),
    "course": ("course", "deg", ("course",)),
    "shaft_power": ("power", "%", ("shaft_power",)),
    "shaft_speed": ("shaft speed", "%", ("shaft_speed",)),
    "wind": ("wind", "m/s", ("wind_speed", "wind_angle")),
    "water_depth": ("depth", "m", ("water_depth",)),
    **{system: (system, "m", tuple(f"{system}_{part}" for part in WAVE_KINDS)) for system in WAVE_SYSTEMS},
}


class Difference(NamedTuple):
    """The witness's value less the protocol's on each run, and by how much two honest records may differ."""

    values: np.ndarray
    bias: Any  # on all runs alike
    scatter: float  # on one run
    part: str = ""  # such as the direction, where this is not the quantity's size

    def is_beyond_honest(self, groups: Sequence[Sequence[int]]) -> bool:
        """Whether the mean of any of these groups of runs is too large."""
        bias = np.broadcast_to(self.bias, self.values.shape)
        for group in groups:
            rows = [row for row in group if np.isfinite(self.values[row])]
            if rows and abs(self.values[rows].mean()) > bias[rows].mean() + self.scatter / np.sqrt(len(rows)):
                return True
        return False


class RecordComparison(NamedTuple):
    """One quantity of one witness."""

    file: str
    quantity: str
    runs: tuple[int, ...]  # in use, and covered
    mean_difference: float | None  # None where the protocol has no such record
    change: float | None  # of the deciding speed, with the witness's values in place of the protocol's
    differing: tuple[str, ...] = ()  # the parts that differ by more than honest records do; "" is the size

    @property
    def words(self) -> str:
        return WITNESSED[self.quantity][0]

    @property
    def unit(self) -> str:
        return WITNESSED[self.quantity][1]

    @property
    def agrees(self) -> bool | None:
        return None if self.mean_difference is None else not self.differing


class Testimony(NamedTuple):
    """What all witnesses together say."""

    comparisons: list[RecordComparison]
    unlisted: list[tuple[str, SteadyLeg]]  # each with its witness's name
    answer: Answer | None  # by their values; None if they have none, or those give no answer
    findings: list[Finding]


@np.errstate(all="ignore")
def hear_witnesses(trial: Trial, answer: Answer, evaluate: Callable[[Trial], Answer]) -> Testimony:
    """`answer` is the trial's own, which no witness changes."""

    def answer_with(changed: Trial) -> Answer | None:
        with suppress(EvaluationError):
            return evaluate(changed)
        return None

    def speed(one: Answer | None) -> float | None:
        found = one.speed_at(trial.reference_power) if one else None
        return float(found.value) if found else None

    comparisons = []
    by_all = trial
    for witness in reversed(trial.witnesses):  # the first one's values are put in last, and so count
        for quantity, means in _quantities(witness, trial):
            changed = _with_values(trial, quantity, means)
            own, other = speed(answer), speed(answer if changed is trial else answer_with(changed))
            change = None if own is None or other is None else other - own
            comparisons.append(_compared(trial, witness, quantity, means, change))
            by_all = _with_values(by_all, quantity, means)
    order = [witness.name for witness in trial.witnesses]
    comparisons.sort(key=lambda one: order.index(one.file))
    unlisted = _unlisted(trial.witnesses)
    findings = [*_check_comparisons(comparisons), *_check_legs(unlisted, trial), *_check_witnesses(trial.witnesses)]
    return Testimony(comparisons, unlisted, answer_with(by_all) if comparisons else None, findings)


def _quantities(witness: Witness, trial: Trial) -> Iterator[tuple[str, dict[str, np.ndarray]]]:
    """Each quantity that the witness has on a run in use, with its means."""
    means = _shared_out(witness.means, trial) if witness.has_total_waves else witness.means
    for quantity, (_, _, names) in WITNESSED.items():
        if names[0] in means and np.isfinite(means[names[0]][trial.used]).any():
            yield quantity, {name: means[name] for name in names if name in means}


def _shared_out(means: Mapping[str, np.ndarray], trial: Trial) -> Mapping[str, np.ndarray]:
    """A total height is held against the protocol's total, so its sea and its swell are scaled alike."""
    waves = trial.runs.waves
    if "swell" not in trial.waves_met:
        return means
    total = np.sqrt(sum(system.height**2 for system in waves.values()))
    scale = means["sea_height"] / np.where(total > 0, total, np.nan)
    others = {name: values for name, values in means.items() if not name.startswith("sea_")}
    return others | {f"{name}_height": scale * system.height for name, system in waves.items()}


def protocol_values(trial: Trial, name: str) -> np.ndarray | None:
    """The protocol's record under a name that a witness's means have; None where it has none."""
    system, _, part = name.partition("_")
    if system in WAVE_SYSTEMS:
        return getattr(trial.runs.waves.get(system), part, None)
    return trial.water_depths if name == "water_depth" else getattr(trial.runs, name.replace("course", "heading"))


def _compared(
    trial: Trial, witness: Witness, quantity: str, means: Mapping[str, np.ndarray], change: float | None
) -> RecordComparison:
    first = next(iter(means))
    is_covered = trial.used & np.isfinite(means[first])
    runs = tuple(trial.runs.number[is_covered].tolist())
    if protocol_values(trial, first) is None:
        return RecordComparison(witness.name, quantity, runs, None, change)
    differences = _differences(trial, witness, quantity, means)
    rows = np.flatnonzero(is_covered).tolist()
    groups = [rows, *([row] for row in rows), *double_runs(trial)]
    differing = dict.fromkeys(one.part for one in differences if one.is_beyond_honest(groups))
    mean = float(np.nanmean(differences[0].values[is_covered]))
    return RecordComparison(witness.name, quantity, runs, mean, change, tuple(differing))


def _differences(trial: Trial, witness: Witness, quantity: str, means: Mapping[str, np.ndarray]) -> list[Difference]:
    """The first is that of the quantity's size. The limits rest on judgement."""
    own = {name: values for name in means if (values := protocol_values(trial, name)) is not None}
    first = next(iter(means))
    size = means[first] - own[first]
    noise = 2.0 if witness.is_sparse else 1.0
    if quantity == "speed_over_ground":
        return [Difference(size, max(0.03 * KNOT, 0.55 * witness.speed_resolution), noise * 0.12 * KNOT)]
    if quantity == "course":
        return [Difference(turned(size), OTHER_COURSE, 0.0)]
    if quantity == "shaft_power":
        return [Difference(size / own[first], 0.01, noise * 0.02)]
    if quantity == "shaft_speed":
        return [Difference(size / own[first], 0.003, noise * 0.007)]
    if quantity == "water_depth":
        return [Difference(size, 1.0 + 0.1 * own[first], 0.2 * float(np.nanmean(own[first])))]
    if quantity == "wind":
        return _wind_differences(trial, witness, means["wind_speed"] * np.exp(1j * means["wind_angle"]))
    return _wave_differences(quantity, means, own)


def _wind_differences(trial: Trial, witness: Witness, relative: np.ndarray) -> list[Difference]:
    """A buoy or a hindcast has the wind at another place and height than the ship's anemometer."""
    own = trial.true_wind()
    other = true_wind(relative, trial.runs.heading, trial.runs.speed_over_ground)
    least, share = (1.0, 0.1) if witness.is_on_board else (2.5, 0.4)
    bias = least + share * np.maximum(np.abs(own), np.abs(other))
    return [Difference(np.abs(other) - np.abs(own), bias, 3.0), Difference(np.abs(other - own), bias, 3.0, "direction")]


def _wave_differences(system: str, means: Mapping[str, np.ndarray], own: Mapping[str, np.ndarray]) -> list[Difference]:
    height, period, angle = (f"{system}_{part}" for part in WAVE_KINDS)
    found = [Difference(means[height] - own[height], 0.1 + 0.25 * np.maximum(means[height], own[height]), 0.5)]
    is_telling = np.where(np.minimum(means[height], own[height]) > LEAST_WAVES, 1.0, np.nan)
    if period in own:
        found.append(Difference(is_telling * np.log(means[period] / own[period]), 0.3, 0.4, "period"))
    if angle in own:
        turn = np.abs(turned(means[angle] - own[angle]))
        found.append(Difference(is_telling * turn, 45 * DEGREE, 60 * DEGREE, "direction"))
    return found


def _with_values(trial: Trial, quantity: str, means: Mapping[str, np.ndarray]) -> Trial:
    """The trial with a witness's values on the runs that it covers. It is the same trial if none can be put in."""
    runs = trial.runs
    values = {}
    for name, witnessed in means.items():
        own = protocol_values(trial, name)
        if name == "course":  # a course over ground is no heading, so it replaces only one that is clearly wrong
            witnessed = np.where(np.abs(turned(witnessed - runs.heading)) > OTHER_COURSE, witnessed, np.nan)
        if own is not None:
            values[name] = np.where(np.isfinite(witnessed), witnessed, own)
        elif np.isfinite(witnessed[trial.used]).all():
            values[name] = witnessed
    first = next(iter(means))
    own = protocol_values(trial, first)
    if first not in values or (quantity == "course" and own is not None and np.array_equal(values[first], own, True)):
        return trial
    if quantity in WAVE_SYSTEMS:
        parts = (values.get(name, protocol_values(trial, name)) for name in WITNESSED[quantity][2][1:])
        runs = runs._replace(waves={**runs.waves, quantity: Waves(values[first], *parts)})
    elif quantity == "water_depth":
        runs = runs._replace(optional={**runs.optional, **values})
    elif quantity != "wind" or len(values) == 2:
        changed: dict[str, Any] = {name.replace("course", "heading"): one for name, one in values.items()}
        runs = runs._replace(**changed)
    return replace(trial, runs=runs._replace(typed={}))


def difference_words(one: RecordComparison) -> str:
    """`+0.15 kn`, or a blank where the protocol has no such record."""
    if one.mean_difference is None:
        return ""
    size = fixed_point(one.mean_difference / UNITS[one.unit].size, 2 if one.unit in ("kn", "m") else 1, "+")
    return f"{size}{'°' if one.unit == 'deg' else f' {one.unit}'}"


def _check_comparisons(comparisons: Sequence[RecordComparison]) -> Iterator[Finding]:
    for one in comparisons:
        if not one.differing:
            continue
        if "" in one.differing:
            what = f"the {one.words} differs from the protocol's by {difference_words(one)} on average"
        else:
            what = f"the {one.words} has another {listing(one.differing)} than in the protocol"
        effect = "With its values there is no answer."
        if one.change is not None:
            effect = f"With its values the speed changes by {one.change / KNOT:+z.2f} kn."
        make = note if one.change is not None and abs(one.change) < LEAST_EFFECT else warning
        yield make(
            DIFFERS,
            f"By {one.file}, {what}. {effect}",
            "Let both parties compare the two records and their instruments, before they sign.",
            runs=one.runs,
            figure=(one.change and abs(one.change) / KNOT, LEAST_EFFECT / KNOT, "kn"),
            is_signed=True,
        )


def _unlisted(witnesses: Sequence[Witness]) -> list[tuple[str, SteadyLeg]]:
    """A leg that two tracks show counts once."""
    found: list[tuple[str, SteadyLeg]] = []
    for witness in witnesses:
        for leg in witness.unlisted:
            if not any(leg.start < other.end and other.start < leg.end for _, other in found):
                found.append((witness.name, leg))
    return found


def _check_legs(unlisted: Sequence[tuple[str, SteadyLeg]], trial: Trial) -> Iterator[Finding]:
    if not unlisted:
        return
    names = listing(dict.fromkeys(name for name, _ in unlisted))
    legs = "; ".join(
        f"{trial.clock.label(leg.start)} to {trial.clock.label(leg.end)} on {leg.course / DEGREE:.0f}° at "
        f"{leg.speed / KNOT:.1f} kn"
        for _, leg in unlisted[:8]
    )
    message = (
        f"By {names}, she sailed {counted(len(unlisted), 'steady leg')} on the trial's line that the protocol lacks"
    )
    remedy = "Ask for those runs. A run that is left out belongs in the protocol, with its reason under `exclude`."
    yield warning(NOT_LISTED, f"{message}: {legs}.", remedy, figure=(len(unlisted), 0, ""))


def _check_witnesses(witnesses: Sequence[Witness]) -> Iterator[Finding]:
    for witness in witnesses:
        if witness.why_unused:
            cause, remedy = witness.why_unused
            yield warning("witness-unused", f"The witness {witness.name} {cause}. It confirms nothing.", remedy)
            continue
        yield note("reading", witness.clock_words, "If that is wrong, state `trial.time_zone`, or correct its times.")
        for remark in witness.remarks:
            yield note("reading", f"In the witness {witness.name}: {remark}", "Correct its file, if that is wrong.")
