"""What the signed page says of the ship, the contract and the weather."""

import math
import re
from collections.abc import Iterator

import numpy as np

from trialeval.analysis.contract.answer import draught_name
from trialeval.analysis.contract.choices import RUN_LENGTH
from trialeval.analysis.contract.limits import wind_of_double_runs
from trialeval.analysis.contract.settlement import has_row_at_allowance
from trialeval.analysis.rational.solution import Solution
from trialeval.commands.contract import power_words
from trialeval.core.findings import listing
from trialeval.core.units import DEGREE, KNOT, fixed_point, knots, money
from trialeval.model.conditions import CONDITIONS
from trialeval.model.contract import Terms
from trialeval.model.conventions import WAVE_SYSTEMS
from trialeval.model.keys import KEYS, PARTICULAR, READING, RECORD, in_own_place
from trialeval.model.stated import Stated
from trialeval.model.trial import Trial, Waves
from trialeval.render.table import Table, text_table

_IN_HEAD = (
    *("id", "title", "date", "ship.name", "ship.hull_number", "ship.imo_number", "ship.design"),
    *("trial.yard", "trial.owner", "trial.place"),
)
SAME_DIRECTION = 30 * DEGREE
_FRACTIONS = {
    "whole": "with nothing for a part of a step",
    "started": "with a part of a step counted in full",
    "pro_rata": "with a part of a step in proportion",
}
_NAMES = {
    "hull_number": "Hull number",
    "imo_number": "IMO number",
    "design": "Design",
    "yard": "Yard",
    "owner": "Owner",
    "place": "Place",
}


def ship_name(trial: Trial) -> str:
    origin = trial.origin
    if name := trial.identity.get("name"):
        return name
    if hull := trial.identity.get("hull_number"):
        return f"Hull {hull}"
    return f"{origin.id}: {origin.title}" if origin.title else origin.id


def particulars(trial: Trial) -> list[tuple[str, str]]:
    """The main ones, for the head of the page."""
    named = [(label, trial.identity[key]) for key, label in _NAMES.items() if key in trial.identity]
    if trial.origin.date:
        named.append(("Date", trial.origin.date))
    ship = trial.ship
    conditions = trial.conditions
    sizes = (
        ("Length", "ship.length", ship.length, "m"),
        ("Beam", "ship.beam", trial.particulars and trial.particulars.beam, "m"),
        ("Propeller diameter", "ship.propeller_diameter", ship.propeller_diameter, "m"),
        ("Draught aft", "trial.draught_aft", conditions.draught_aft, "m"),
        ("Draught fore", "trial.draught_fore", conditions.draught_fore, "m"),
        ("Displacement", "trial.displacement", conditions.displacement, "m³"),
        ("Water depth", "trial.water_depth", conditions.water_depth, "m"),
        ("Water density", "trial.water_density", trial.used.size and conditions.water_density, "kg/m³"),
    )
    named += [(label, with_typed(trial, key, value, unit)) for label, key, value, unit in sizes if value]
    if run_length := trial.as_typed(RUN_LENGTH):
        named.append(("Length of a run", run_length))
    if ship.shafts > 1:
        named.append(("Shafts", str(ship.shafts)))
    if ship.has_controllable_pitch:
        named.append(("Pitch", "controllable"))
    return named


def with_typed(trial: Trial, key: str, value: float, unit: str, decimals: int | None = None) -> str:
    """A value in this unit, behind the text of the file where that has another number: `30,150 t (29472 m³)`."""
    number = _sized(value) if decimals is None else fixed_point(value, decimals)
    typed = trial.as_typed(key)
    digits = re.search(r"\d+(?:\.\d+)?", typed or "")
    if typed is None or (digits and math.isclose(float(digits[0]), value, rel_tol=1e-3)):
        return f"{number} {unit}"
    return f"{typed} ({number} {unit})"


def particulars_table(trial: Trial) -> Table:
    """All that the file states of the ship and the day, and how its tables are to be read."""
    shown = [one for one in trial.variants.stated if _is_of_ship_or_day(one) and one.key not in _IN_HEAD]
    cells = [cell for one in shown for cell in (one.key, one.shown)]
    cells += [""] * (-len(cells) % 4)
    rows = [cells[start : start + 4] for start in range(0, len(cells), 4)]
    table = text_table("Particulars and records, as they were typed", ("key", "value", "next key", "its value"), rows)
    return table._replace(columns=[one._replace(field=one.field._replace(label="")) for one in table.columns])


def _is_of_ship_or_day(one: Stated) -> bool:
    return one.role in (PARTICULAR, RECORD) or (one.role == READING and in_own_place(one.key) in KEYS)


def _sized(value: float) -> str:
    return f"{value:.0f}" if value >= 1e4 else f"{value:.5g}"


def clause_words(trial: Trial) -> str:
    """The contract's clause on speed, as it was understood."""

    def typed(key: str, value: float, unit: str) -> str:
        return with_typed(trial, f"contract.{key}", value, unit)

    contract = trial.contract
    if contract.clause is None and contract.speed is None:
        return "None is stated."
    target = contract.target
    parts = [knots(contract.speed) if contract.speed else "The speed"]
    if contract.draught is not None:
        parts.append(f"at the {draught_name(contract)}")
    if clause := contract.clause:
        parts.append(f"at {power_words(clause)}{_typed_power(trial)}")
        parts += [f"with a sea margin of {100 * clause.sea_margin:.4g} %"] if clause.sea_margin else []
    parts += [condition.clause(target, typed) for condition in CONDITIONS if condition.is_in(target)]
    if contract.wind:
        speed = with_typed(trial, "contract.wind", contract.wind.speed, "m/s", 1)
        angle = contract.wind.angle / DEGREE
        parts.append(f"in a wind of {speed} from {angle:.0f}°" if angle else f"against a head wind of {speed}")
    return " ".join([f"{', '.join(parts)}.", *_trial_weather_words(trial), *_terms_words(contract.terms)])


def _trial_weather_words(trial: Trial) -> Iterator[str]:
    wind, height = trial.contract.trial_weather
    limits = []
    if wind is not None:
        limits.append(f"wind of up to {with_typed(trial, 'contract.trial_weather.wind', wind, 'm/s', 1)}")
    if height is not None:
        limits.append(f"waves of up to {with_typed(trial, 'contract.trial_weather.wave_height', height, 'm')}")
    if limits:
        yield f"The trial counts in {listing(limits)}; that is a limit, and no correction."


def _typed_power(trial: Trial) -> str:
    clause = trial.contract.clause
    typed = trial.as_typed("ship.mcr" if clause and clause.share_of_mcr else "contract.power") or ""
    return "" if re.fullmatch(r"[\d.]+ ?(kW)?", typed) else f" ({typed})"


def _terms_words(terms: Terms) -> Iterator[str]:
    if terms.allowance and has_row_at_allowance(terms):
        yield f"No penalty for a shortfall of less than {knots(terms.allowance)}."
    elif terms.allowance:
        yield f"No penalty for a shortfall of up to and including {knots(terms.allowance)}."
    if terms.step:
        beyond = "beyond that" if terms.allowance else "of shortfall"
        rate = f"{money(terms.amount, terms.currency)} for each {knots(terms.step)} {beyond}"
        yield f"The yard pays {rate}, {_FRACTIONS[terms.fractions]}{_cap_words(terms)}."
    if terms.table:
        rows = (f"{money(amount, terms.currency)} from {knots(edge)}" for edge, amount in terms.table)
        yield f"The yard pays in all {listing(rows)}, each from and including that shortfall."
    if terms.cancellation is not None:
        yield f"The owner may cancel for a shortfall of more than {knots(terms.cancellation)}."
    if terms.doubt_goes_to != "middle":
        yield f"The {terms.doubt_goes_to} has the benefit of the doubt."


def _cap_words(terms: Terms) -> str:
    if terms.most_amount is not None:
        return f", and at most {money(terms.most_amount, terms.currency)}"
    if terms.most_shortfall is not None:
        return f", and at most the sum for a shortfall of {knots(terms.most_shortfall)}"
    return ""


def _spread(values: np.ndarray, decimals: int, unit: str) -> str:
    ends = dict.fromkeys(fixed_point(float(end), decimals) for end in (values.min(), values.max()))
    return f"{' to '.join(ends)} {unit}"


def _waves_words(trial: Trial, waves: Waves) -> str:
    """The height, the period and where the waves come from, as far as they were recorded."""
    words = _spread(waves.height[trial.used], 1, "m")
    met = trial.used & (waves.height > 0)
    if waves.period is not None and (timed := met & (waves.period > 0)).any():
        words += f", {_spread(waves.period[timed], 1, 's')}"
    if waves.angle is not None and met.any():
        words += f", from {_direction_words((trial.runs.heading + waves.angle)[met])}"
    return words


def _direction_words(directions: np.ndarray) -> str:
    """By the compass: their mean, or their two ends where they differ much."""
    mean = np.angle(np.exp(1j * directions).sum())
    offsets = np.angle(np.exp(1j * (directions - mean)))
    ends = [offsets.min(), offsets.max()] if np.ptp(offsets) > SAME_DIRECTION else [0.0]
    return " to ".join(f"{round((mean + end) / DEGREE) % 360:03}°" for end in ends)


def weather_words(solution: Solution) -> str:
    trial = solution.trial
    used = trial.used
    wind = wind_of_double_runs(trial)
    parts = ["Wind not recorded" if wind is None else f"True wind {_spread(np.abs(wind[used]), 0, 'm/s')}"]
    for name in WAVE_SYSTEMS:
        waves = trial.runs.waves.get(name)
        parts.append(f"{name} {_waves_words(trial, waves) if waves else 'not recorded'}")
    parts.append(f"current up to {np.abs(solution.current_at_runs.value[used]).max() / KNOT:.1f} kn")
    if trial.particulars and trial.particulars.water_temperature is not None:
        parts.append(f"water {trial.particulars.water_temperature:g} °C")
    return f"{'; '.join(parts)}."
