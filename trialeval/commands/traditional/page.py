"""The page of `trialeval traditional`: each correction for each run, and the two methods side by side."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from trialeval.analysis.contract.answer import Answer
from trialeval.analysis.contract.figures import Figures
from trialeval.analysis.traditional.chain import ShiftedTest
from trialeval.analysis.traditional.cross_check import CrossCheck
from trialeval.analysis.traditional.current import PowerLaw
from trialeval.analysis.traditional.interval import BudgetPart
from trialeval.analysis.traditional.limits import NAMES
from trialeval.analysis.traditional.solution import CURRENT_NAMES
from trialeval.commands.contract import (
    conditions_table,
    eedi_line,
    power_sum,
    steps_and_settlement,
    trial_condition,
    verdict_lines,
    way_to_answer,
)
from trialeval.commands.run.document import FIGURE_FIELDS
from trialeval.commands.run.tables import changes_table, protocol_table
from trialeval.core.provenance import Origin
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import KNOT, kilowatts, knots
from trialeval.model.conventions import FIT_NAMES, METHOD_WORDS
from trialeval.render.page import Appendix, Line, Page, envelope
from trialeval.render.table import Field, Fields, record, tabulate, tabulate_rows, text_table, with_radius

_BUDGET_NOTE = "The parts add as squares. A correction that was not applied is not in them."


class _Pair(NamedTuple):
    condition: str
    traditional: Uncertain | None
    rational: Uncertain | None  # by the agreed fit
    fits: dict[str, Uncertain | None]

    @property
    def difference(self) -> float | None:
        return (
            None if self.traditional is None or self.rational is None else self.traditional.value - self.rational.value
        )


def _resistance(name: str) -> Field[CrossCheck]:
    return Field(f"{name}_resistance", name, "kN", lambda c: c.resistances.get(name), 1)


def _fit_field(name: str) -> Field[_Pair]:
    return Field(f"{name}_speed", name, "kn", lambda pair: pair.fits.get(name), 2, radius=True)


def _step(name: str, label: str, after: str, before: str | None) -> Field[CrossCheck]:
    def change(found: CrossCheck) -> np.ndarray | None:
        powers = found.chain.powers
        is_applied = found.corrections.applies(name) if before else found.resistances
        return (
            getattr(powers, after) - (getattr(powers, before) if before else found.trial.runs.shaft_power)
            if is_applied
            else None
        )

    return Field(f"{name}_correction", label, "kW", change, figures=3)


def _wind(name: str, label: str, unit: str, part: Callable[[np.ndarray], np.ndarray]) -> Field[CrossCheck]:
    def get(found: CrossCheck) -> np.ndarray | None:
        wind = found.corrections.true_wind if name.startswith("true") else found.corrections.relative_wind
        return None if wind is None else part(wind)

    return Field(name, label, unit, get, int(unit == "m/s"))


RUN_FIELDS: Fields[CrossCheck] = (
    Field("run", "run", "", lambda c: c.trial.runs.number),
    Field("used", "used", "", lambda c: c.trial.used),
    Field(
        "current", "current", "kn", lambda c: (c.trial.runs.speed_over_ground - c.chain.speed) * c.trial.direction, 2
    ),
    Field("speed_through_water", "through water", "kn", lambda c: c.chain.speed, 2),
    _wind("true_wind_speed", "true wind", "m/s", np.abs),
    _wind("true_wind_direction", "from", "deg", lambda wind: np.angle(wind) % (2 * np.pi)),
    _wind("relative_wind_speed", "relative wind", "m/s", np.abs),
    _wind("relative_wind_angle", "off the bow", "deg", np.angle),
    *map(_resistance, ("wind", "waves", "water")),
    Field("shaft_power", "measured", "kW", lambda c: c.trial.runs.shaft_power, figures=4),
    _step("resistance", "direct power", "ideal", None),
    _step("shallow_water", "shallow water", "deep", "ideal"),
    _step("displacement", "displ.", "corrected", "deep"),
    Field("corrected_power", "corrected", "kW", lambda c: c.chain.powers.corrected, figures=4),
    Field("ideal_shaft_speed", "shaft speed", "rpm", lambda c: c.chain.powers.shaft_speed, 2),
    Field("deep_water_speed", "in deep water", "kn", lambda c: c.chain.powers.deep_speed, 2),
)
CONTRACT_FIELDS: Fields[CrossCheck] = (
    Field("speed", "", "kn", lambda c: c.answer.reported.speed, radius=True),
    Field("power", "", "kW", lambda c: c.answer.reported.power),
    Field("verdict", "", "", lambda c: c.agreed.answer.verdict),
)
METHOD_FIELDS: Fields[CrossCheck] = (
    Field("current_method", "", "", lambda c: c.chain.method),
    Field("reference_power", "", "kW", lambda c: c.trial.reference_power),
    Field("other_method_speed", "", "kn", lambda c: c.solution.speed_by_other_current),
    Field("edition", "", "", lambda c: c.corrections.given.edition),
    Field("wave_method", "", "", lambda c: c.corrections.given.waves),
    Field("shallow_water_method", "", "", lambda c: c.corrections.given.shallow_water),
    Field("reference_speed", "", "kn", lambda c: c.answer.eedi and c.answer.eedi.speed),
    Field("eedi_shaft_power", "", "kW", lambda c: c.corrections.given.eedi and c.corrections.given.eedi.shaft_power),
)
CURVE_FIELDS: Fields[PowerLaw] = (
    Field("constant", "", "kW", lambda curve: curve.a),
    Field("factor", "", "kW", lambda curve: curve.b * (KNOT / curve.scale) ** curve.q),
    Field("exponent", "", "", lambda curve: curve.q),
)
PAIR_FIELDS: Fields[_Pair] = (
    Field("condition", "condition", "", lambda pair: pair.condition),
    Field("traditional_speed", "traditional", "kn", lambda pair: pair.traditional, 2),
    Field("rational_speed", "rational", "kn", lambda pair: pair.rational, 2, radius=True),
    Field("difference", "difference", "kn", lambda pair: pair.difference, 2),
    *map(_fit_field, FIT_NAMES),
    Field("traditional_speed_radius", "", "kn", lambda pair: pair.traditional and pair.traditional.radius),
)
BUDGET_FIELDS: Fields[BudgetPart] = (
    Field("source", "source", "", lambda part: part.source),
    Field("input_radius", "input ±", "", lambda part: part.stated),
    Field("unit", "unit", "", lambda part: part.unit or None),
    Field("by_default", "by default", "", lambda part: part.is_default),
    Field("radius", "speed ±", "kn", lambda part: part.radius, 3),
)


def _pairs(found: CrossCheck) -> list[_Pair]:
    def pair(condition: str, figures: Callable[[Answer], Figures]) -> _Pair:
        answers = {name: one.solution.answer for name, one in found.traditional.attempts.items() if one.solution}
        fits = {name: figures(answer).reference_speed for name, answer in answers.items()}
        return _Pair(
            condition,
            figures(found.answer).reference_speed,
            fits.get(found.rational.trial.conventions.fit) if found.rational else None,
            fits,
        )

    pairs = [pair("trial draught", lambda answer: answer.at_trial)]
    if found.answer.conversion:
        pairs.append(pair("contract draught, resting on model tests", lambda answer: answer.deciding))
    elif found.answer.steps:
        pairs.append(pair("contract's conditions", lambda answer: answer.deciding))
    return pairs


def _curve_section(curve: PowerLaw | ShiftedTest | None) -> dict[str, Any]:
    if isinstance(curve, ShiftedTest):
        return record(CURVE_FIELDS, None) | {"model_test_ratio": curve.ratio}
    return record(CURVE_FIELDS, curve) | {"model_test_ratio": None}


def traditional_document(origin: Origin, found: CrossCheck | None, error: Exception | None = None) -> dict[str, Any]:
    missing = found.corrections.missing if found else {}
    applied = [(name, not needs, needs) for name, needs in missing.items()]
    title = f"Speed at {kilowatts(found.trial.reference_power)}, side by side" if found else ""
    return envelope(origin, found.findings if found else (), error) | {
        "contract": record(CONTRACT_FIELDS, found)
        | {"steps": steps_and_settlement(found.answer if found else None)["steps"]},
        "trial_condition": trial_condition(
            found.answer if found else None, found.solution.trial_steps if found else ()
        ),
        "conditions": conditions_table(found.solution if found else None),
        "rational": record(FIGURE_FIELDS, found.rational.answer.reported if found and found.rational else None),
        **record(METHOD_FIELDS, found),
        "curve": _curve_section(found.chain.curve if found else None),
        "corrections": text_table("Corrections", ("correction", "applied", "missing"), applied, name="corrections"),
        "runs": tabulate("runs", "Runs", RUN_FIELDS, found),
        "budget": tabulate_rows(
            "budget",
            "Where the interval comes from",
            BUDGET_FIELDS,
            found.solution.budget if found else (),
            _BUDGET_NOTE,
        ),
        "side_by_side": tabulate_rows("side_by_side", title, PAIR_FIELDS, _pairs(found) if found else ()),
    }


def traditional_page(found: CrossCheck) -> Page:
    trial = found.trial
    document = traditional_document(found.trial.origin, found)
    runs = document["runs"].rows_at(trial.used)
    blocks = [document["corrections"]]
    if found.resistances:
        wind = "true_wind_speed true_wind_direction relative_wind_speed relative_wind_angle"
        note = "The wind is the mean of each double run" + (
            ", at 10 m" if found.corrections.applies("anemometer_height") else ""
        )
        names = f"run {wind} wind_resistance waves_resistance water_resistance"
        blocks.append(runs.view(names, "Added resistance", (f"{note}." if found.corrections.applies("wind") else "")))
    steps = "resistance_correction shallow_water_correction displacement_correction"
    names = f"run current speed_through_water shaft_power {steps} corrected_power ideal_shaft_speed"
    names += " deep_water_speed" if found.corrections.given.shallow_water == "lackenby" else ""
    note = "A cross-check: no conformity to a standard is claimed."
    if not trial.corrects_by_contract:
        note = f"The two fits hold for the trial's own water, and the traditional speed for the standard one. {note}"
    three = document["side_by_side"].view(" ".join(["condition", *(f"{name}_speed" for name in FIT_NAMES)]), note=note)
    own = Field[_Pair]("traditional", "traditional", "kn", lambda pair: pair.traditional, 2, radius=True)
    three.columns.extend(tabulate_rows("", "", [own], _pairs(found)).columns)
    blocks += [
        runs.view(names, "Speed, and the corrections to the power"),
        document["budget"],
        three,
    ]

    def appendix() -> Appendix:
        from trialeval.commands.run.statements import particulars

        from .figures import traditional_figures

        measured = [protocol_table(trial), changes_table(trial)]
        front, *plots = traditional_figures(found)
        return Appendix(plots, particulars(trial), [*measured, *blocks], front)

    return Page(
        subject="Cross-check by the traditional method",
        origins=[trial.origin],
        answer=list(_answer(found)),
        findings=found.findings,
        blocks=[blocks[0], *blocks[-3:]],
        full=blocks,
        run_labels=trial.runs.label_of,
        files=[document[name] for name in ("runs", "corrections", "budget", "side_by_side")],
        document=document,
        appendix=appendix,
        verdict=found.agreed.answer.verdict,
        way=[*filter(None, [way_to_answer(found.answer, "On trial, by the traditional method")])],
    )


def _answer(found: CrossCheck) -> Iterator[Line]:
    yield from power_sum(found.trial.contract)
    pairs = _pairs(found)
    for index, pair in enumerate(pairs):
        start = (
            f"At the {pair.condition}"
            if index
            else f"Speed at {kilowatts(found.trial.reference_power)}{' on trial' if pairs[1:] else ''}"
        )
        speeds = {f"{name} fit": pair.fits.get(name) for name in FIT_NAMES} | {"traditional": pair.traditional}
        texts = [f"{name} {with_radius(one, 'kn', 2) if one else 'none'}" for name, one in speeds.items()]
        yield Line(f"{start}: {', '.join(texts)}", "lead" if pair is pairs[-1] else "")
    method = METHOD_WORDS[found.agreed.trial.conventions.fit]
    yield from verdict_lines(found.agreed.answer, f", by {method}")
    yield from eedi_line(found.answer)

    text = f"The current is by {CURRENT_NAMES[found.chain.method]}"
    other = found.solution.chains.other
    if other and found.solution.speed_by_other_current:
        text += f"; {CURRENT_NAMES[other.method]} gives {knots(found.solution.speed_by_other_current)}"
    text += f". The waves are by {NAMES[found.corrections.given.waves]}" if found.corrections.applies("waves") else ""
    yield Line(f"{text}. ± is the 95 % interval.", "quiet")
