"""What the report of a trial shows besides the terminal's page."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...rational.current import describe
from ...trial import WAVE_SYSTEMS, Trial
from ..page import Appendix
from ..table import Table, record, text_table
from .document import TRIAL_FIELDS
from .figures import run_figures
from .view import RunView

_WATER = {"cubic": "water · V³", "polynomial": "water_1 · V + water_2 · V² + water_3 · V³"}
_LOADS = {"axial": "{0}_x |{0}_x| V", "resultant": "{0}_x {0} V"}
_SYMBOLS = (
    "P: shaft power; N: shaft speed; V: speed through water; V_G: over ground; d: +1 on the reference course, −1 on "
    "the reciprocal; t: hours from the mean time; ω = 2π / 12.417 h; W: relative wind; U: relative speed of the "
    "waves; H: their height; x: the part from ahead."
)


def run_appendix(view: RunView, document: dict[str, Any], measured: Table, rest: Sequence[Table]) -> Appendix:
    waves = " ".join(f"{system}_{part}" for system in WAVE_SYSTEMS for part in ("height", "period", "angle"))
    blocks = [measured, *[document["runs"].view(f"run {waves}", "Waves")] * bool(view.runs.waves), document["changes"]]
    blocks.append(text_table("Conventions", ("part", "convention", "equation"), _equations(view), _SYMBOLS))
    return Appendix(run_figures(view), particulars(view.trial), [*blocks, *rest])


def particulars(trial: Trial) -> list[tuple[str, str]]:
    values = record(TRIAL_FIELDS, trial)
    return [(f.label, f"{values[f.key()]:.6g} {f.unit}") for f in TRIAL_FIELDS if values[f.key()] is not None]


def _equations(view: RunView) -> Iterator[tuple[str, str, str]]:
    conventions, parameters = view.trial.conventions, view.required.parameters
    yield "power supplied", "propeller line", "P = p0 N³ + p1 N² V, with V = V_G − d V_C"
    yield "current", describe(view.supplied.convention), f"V_C = {_current(view)}"
    parts = ["water", *(name for name in ("wind", *WAVE_SYSTEMS) if name in parameters)]
    choice = f"{conventions.required_power} power, speed {conventions.required_speed.replace('_', ' ')}"
    yield "power required", choice, "P = " + " + ".join(f"P_{part}" for part in parts)
    yield "water", conventions.water, f"P_water = {_WATER[conventions.water]}"
    if "wind" in parameters:
        yield "wind", conventions.wind, f"P_wind = wind · {_LOADS[conventions.wind].format('W')}"
    if view.required.wind is not None and conventions.wind_smoothing is not None:
        yield "wind smoothing", f"order {conventions.wind_smoothing}", "W_x = V_G + d · (fit in t of (W_x − V_G) d)"
    for system in parts[1:]:
        if system != "wind":
            yield system, conventions.waves, f"P_{system} = {system} · H² {_LOADS[conventions.waves].format('U')}"
    if conventions.fairing is None:
        yield "nominal curve", "no wind, no waves", "P_0 = P_water" + " + wind · V³" * ("wind" in parameters)
    else:
        without = f", without runs {', '.join(map(str, conventions.fairing))}" * bool(conventions.fairing)
        yield "nominal curve", f"faired{without}", "P_0 = faired_0 + faired_1 V + faired_2 V² + faired_3 V³"


def _current(view: RunView) -> str:
    current, given = view.supplied.current, view.supplied.convention
    if current is None:
        return "0" if given.model == "none" else "a value a run"
    terms = ["", " t", " t²", " t³"][: len(current.coefficients.value)]
    high_tide, remark = current.convention.high_tide, ""
    if current.convention.model == "tide":
        terms = ["", " cos ωt", " sin ωt"] if high_tide is None else ["", " sin ω(t − t_T)"]
    if given.source is not None:
        remark = f", in that trial's time, {given.lag / 60:.0f} min later"
    elif high_tide is not None:
        remark = f", with high tide t_T at {view.trial.clock.label(high_tide)}"
    return " + ".join(f"current_{index}{term}" for index, term in enumerate(terms)) + remark
