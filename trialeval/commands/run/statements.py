"""What the signed page says of the ship, the contract and the weather."""

from collections.abc import Iterator

import numpy as np

from trialeval.analysis.contract.answer import draught_name
from trialeval.analysis.contract.limits import wind_of_double_runs
from trialeval.analysis.rational.solution import Solution
from trialeval.commands.contract import money, power_words
from trialeval.commands.run.document import TRIAL_FIELDS
from trialeval.core.findings import listing
from trialeval.core.units import KNOT, fixed_point, knots
from trialeval.model.contract import DEEP, Contract, Terms
from trialeval.model.conventions import WAVE_SYSTEMS
from trialeval.model.trial import Trial
from trialeval.render.table import record

_NOT_SHOWN = ("tip_submergence", "reference_course")
_NAMES = {
    "hull_number": "Hull number",
    "imo_number": "IMO number",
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
    named = [(label, trial.identity[key]) for key, label in _NAMES.items() if key in trial.identity]
    named += [("Date", trial.origin.date)] if trial.origin.date else []
    values = record(TRIAL_FIELDS, trial)
    shown = [field for field in TRIAL_FIELDS if values[field.key()] is not None and field.name not in _NOT_SHOWN]
    shown = [field for field in shown if field.name != "shafts" or trial.ship.shafts > 1]
    return named + [(field.label, f"{_sized(values[field.key()])} {field.unit}".replace("m3", "m³")) for field in shown]


def _sized(value: float) -> str:
    return f"{value:.0f}" if value >= 1e4 else f"{value:.5g}"


def clause_words(contract: Contract) -> str:
    if contract.clause is None and contract.speed is None:
        return "None is stated."
    target = contract.target
    parts = [knots(contract.speed) if contract.speed else "The speed"]
    if contract.draught is not None:
        parts.append(f"at the {draught_name(contract)}")
    if clause := contract.clause:
        parts.append(f"at {power_words(clause)}")
        parts += [f"with a sea margin of {100 * clause.sea_margin:.4g} %"] if clause.sea_margin else []
    if target.water_depth:
        parts.append("in deep water" if target.water_depth == DEEP else f"in water {target.water_depth:g} m deep")
    water = [] if target.water_temperature is None else [f"{target.water_temperature:g} °C"]
    water += [f"{target.water_density:.5g} kg/m³"] if target.water_density else []
    parts += [f"with water of {listing(water)}"] if water else []
    parts += [f"from a trial at {target.displacement:.0f} m³"] if target.displacement else []
    parts += [f"in a wind of {contract.wind.speed:.1f} m/s"] if contract.wind else []
    return " ".join([f"{', '.join(parts)}.", *_terms_words(contract.terms)])


def _terms_words(terms: Terms) -> Iterator[str]:
    if terms.allowance:
        yield f"No penalty for the first {knots(terms.allowance)}."
    if terms.step:
        further = "further " if terms.allowance else ""
        yield f"{money(terms.amount, terms.currency)} for each {further}full {knots(terms.step)}."
    if terms.table:
        rows = (f"{money(amount, terms.currency)} from {knots(edge)}" for edge, amount in terms.table)
        yield f"Penalty: {listing(rows)}."
    if terms.cancellation is not None:
        yield f"The owner may cancel beyond {knots(terms.cancellation)}."
    if terms.doubt_goes_to != "middle":
        yield f"The {terms.doubt_goes_to} has the benefit of the doubt."


def _spread(values: np.ndarray, decimals: int, unit: str) -> str:
    ends = dict.fromkeys(fixed_point(float(end), decimals) for end in (values.min(), values.max()))
    return f"{' to '.join(ends)} {unit}"


def weather_words(solution: Solution) -> str:
    trial = solution.trial
    used = trial.used
    wind = wind_of_double_runs(trial)
    parts = ["Wind not recorded" if wind is None else f"True wind {_spread(np.abs(wind[used]), 0, 'm/s')}"]
    for name in WAVE_SYSTEMS:
        waves = trial.runs.waves.get(name)
        parts.append(f"{name} {_spread(waves.height[used], 1, 'm') if waves else 'not recorded'}")
    parts.append(f"current up to {np.abs(solution.current_at_runs.value[used]).max() / KNOT:.1f} kn")
    if trial.particulars and trial.particulars.water_temperature is not None:
        parts.append(f"water {trial.particulars.water_temperature:g} °C")
    return f"{'; '.join(parts)}."
