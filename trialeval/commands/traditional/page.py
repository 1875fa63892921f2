"""The page of `trialeval traditional`: each correction for each run, and the two methods side by side."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from trialeval.analysis.traditional.current import PowerLaw
from trialeval.analysis.traditional.pipeline import CrossCheck
from trialeval.commands.run.document import FIGURE_FIELDS
from trialeval.commands.run.tables import changes_table, measured_view, runs_table
from trialeval.core.provenance import Origin
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import KNOT, kilowatts, knots
from trialeval.render.page import Appendix, Line, Page, envelope
from trialeval.render.table import Field, Fields, record, tabulate, tabulate_rows, text_table, with_radius


class _Pair(NamedTuple):
    condition: str
    traditional: float | None
    rational: Uncertain | None

    @property
    def difference(self) -> float | None:
        return None if self.traditional is None or self.rational is None else self.traditional - self.rational.value


def _resistance(name: str) -> Field[CrossCheck]:
    return Field(f"{name}_resistance", name, "kN", lambda c: c.chain.powers.resistances.get(name), 1)


def _step(name: str, label: str, after: str, before: str | None) -> Field[CrossCheck]:
    def change(found: CrossCheck) -> np.ndarray | None:
        powers = found.chain.powers
        is_applied = found.corrections.applies(name) if before else powers.resistances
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
)
CONTRACT_FIELDS: Fields[CrossCheck] = (
    Field("speed", "", "kn", lambda c: c.trial.contract.power and c.chain.curve.speed(c.power)),
    Field("power", "", "kW", lambda c: c.trial.contract.speed and c.chain.curve.power(c.trial.contract.speed)),
)
METHOD_FIELDS: Fields[CrossCheck] = (
    Field("current_method", "", "", lambda c: c.chain.method),
    Field("reference_power", "", "kW", lambda c: c.power),
    Field("other_method_speed", "", "kn", lambda c: c.other_chain and c.other_chain.curve.speed(c.power)),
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
)


def _pairs(found: CrossCheck) -> list[_Pair]:
    rational = found.rational.solution.curve.speed(found.power) if found.rational else None
    pairs = [_Pair("trial draught", found.chain.curve.speed(found.power), rational)]
    if found.conversions:
        speeds = {name: conversion.speed for name, conversion in found.conversions.items()}
        traditional = speeds["traditional"]
        value = None if traditional is None else float(traditional.value)
        pairs.append(_Pair("contract draught, resting on model tests", value, speeds.get("rational")))
    return pairs


def traditional_document(origin: Origin, found: CrossCheck | None, error: Exception | None = None) -> dict[str, Any]:
    missing = found.corrections.missing if found else {}
    applied = [(name, not needs, needs) for name, needs in missing.items()]
    title = f"Speed at {kilowatts(found.power)}, side by side" if found else ""
    return envelope(origin, found.findings if found else (), error) | {
        "contract": record(CONTRACT_FIELDS, found),
        "rational": record(FIGURE_FIELDS, found and found.rational and found.rational.solution.contract),
        **record(METHOD_FIELDS, found),
        "curve": record(CURVE_FIELDS, found and found.chain.curve),
        "corrections": text_table("Corrections", ("correction", "applied", "missing"), applied, name="corrections"),
        "runs": tabulate("runs", "Runs", RUN_FIELDS, found),
        "side_by_side": tabulate_rows("side_by_side", title, PAIR_FIELDS, _pairs(found) if found else ()),
    }


def traditional_page(found: CrossCheck) -> Page:
    trial, document = found.trial, traditional_document(found.trial.origin, found)
    runs = document["runs"].rows_at(trial.used)
    blocks = [document["corrections"]]
    if found.chain.powers.resistances:
        wind = "true_wind_speed true_wind_direction relative_wind_speed relative_wind_angle"
        note = "The wind is the mean of each double run" + ", at 10 m" * found.corrections.applies("anemometer_height")
        names = f"run {wind} wind_resistance waves_resistance water_resistance"
        blocks.append(runs.view(names, "Added resistance", f"{note}." * found.corrections.applies("wind")))
    steps = "resistance_correction shallow_water_correction displacement_correction"
    names = f"run current speed_through_water shaft_power {steps} corrected_power ideal_shaft_speed"
    note = "The rational speed holds for the trial's own water, depth, displacement and any waves not fitted; the "
    note += "traditional for those corrected to. A cross-check: no conformity to a standard is claimed."
    blocks += [
        runs.view(names, "Speed, and the corrections to the power"),
        document["side_by_side"]._replace(note=note),
    ]

    def appendix() -> Appendix:
        from trialeval.commands.run.appendix import particulars

        from .figures import traditional_figures

        measured = [measured_view(runs_table(trial)), changes_table(trial)]
        return Appendix(traditional_figures(found), particulars(trial), [*measured, *blocks])

    return Page(
        subject="Cross-check by the traditional method",
        origins=[trial.origin],
        answer=list(_answer(found)),
        findings=found.findings,
        blocks=blocks,
        files=[document[name] for name in ("runs", "corrections", "side_by_side")],
        document=document,
        appendix=appendix,
        verdict=found.rational.solution.contract.verdict if found.rational and not found.conversions else None,
    )


def _answer(found: CrossCheck) -> Iterator[Line]:
    for index, pair in enumerate(_pairs(found)):
        start = f"At the {pair.condition}" if index else f"Speed at {kilowatts(found.power)}"
        rational = with_radius(pair.rational, "kn", 2) if pair.rational else "none"
        traditional = "none" if pair.traditional is None else knots(pair.traditional)
        yield Line(f"{start}: traditional {traditional}, rational {rational}", "" if index else "lead")
    methods = {"iterative": "the iterative method", "mean_of_means": "mean of means"}
    text = f"The current is by {methods[found.chain.method]}"
    if found.other_chain and (other := found.other_chain.curve.speed(found.power)):
        text += f"; {methods[found.other_chain.method]} gives {knots(other)}"
    yield Line(f"{text}. The traditional method has no interval, and so gives no verdict.", "quiet")
