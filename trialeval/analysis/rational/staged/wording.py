"""The conventions of the two solves, in words and equations."""

from collections.abc import Iterator

from trialeval.core.findings import listing
from trialeval.model.conventions import WATER_PARAMETERS, WAVE_SYSTEMS, Conventions
from trialeval.model.trial import Trial
from trialeval.physics.wind import LOADS

from .solves import Solves
from .supplied import Supplied


def conventions_text(conventions: Conventions, solves: Solves) -> str:
    current = str(solves.supplied.convention) + (" (the default)" if conventions.current.model is None else "")
    parts = [f"current {current}", f"water {conventions.water}"]
    if solves.required.wind is not None:
        parts.append(f"wind {conventions.wind}" + (", smoothed" if conventions.wind_smoothing is not None else ""))
    parts += [f"waves {conventions.waves}"] if conventions.waves != "none" else []
    parts += [f"{name} fixed" for name in conventions.fixed] + (["faired"] if conventions.fairing is not None else [])
    parts += ["required power on the speed over ground"] if conventions.required_speed == "over_ground" else []
    parts += ["required power from the first fit"] if conventions.required_power == "fitted" else []
    return "; ".join(parts)


def conventions_in_words(conventions: Conventions, solves: Solves) -> str:
    water = {"cubic": "as rising with the cube of the speed", "polynomial": "as a polynomial in the speed"}
    parts = [solves.supplied.convention.in_words(), f"the power in calm water {water[conventions.water]}"]
    if solves.required.wind is not None:
        part = "the wind's part from ahead" if conventions.wind == "axial" else "the whole wind"
        parts.append(part + (", smoothed" if conventions.wind_smoothing is not None else ""))
    special = ["waves are fitted"] if conventions.waves != "none" else []
    special += [f"the {name} parameter is fixed" for name in conventions.fixed]
    special += ["the curve is faired"] if conventions.fairing is not None else []
    special += ["the power is fitted to the speed over ground"] if conventions.required_speed == "over_ground" else []
    special += ["the power is the propeller's fitted one"] if conventions.required_power == "fitted" else []
    return f"It takes {', '.join(parts[:-1])}, and {parts[-1]}." + (
        f" By agreement, {listing(special)}." if special else ""
    )


def equations(trial: Trial, solves: Solves) -> Iterator[tuple[str, str, str]]:
    conventions = trial.conventions
    parameters = solves.required.parameters
    yield "power supplied", "propeller line", "P = p0 N³ + p1 N² V, with V = V_G − d V_C"
    yield "current", str(solves.supplied.convention), f"V_C = {_current_equation(trial, solves.supplied)}"
    parts = ["water", *(name for name in ("wind", *WAVE_SYSTEMS) if name in parameters)]
    choice = f"{conventions.required_power} power, speed {conventions.required_speed.replace('_', ' ')}"
    yield "power required", choice, "P = " + " + ".join(f"P_{part}" for part in parts)
    terms = [
        f"{name} · V{'²³'[power - 2] * (power > 1)}" for name, power in WATER_PARAMETERS[conventions.water].items()
    ]
    yield "water", conventions.water, f"P_water = {' + '.join(terms)}"
    if "wind" in parameters:
        yield "wind", conventions.wind, f"P_wind = wind · {LOADS[conventions.wind].equation.format('W')}"
    if solves.required.wind is not None and conventions.wind_smoothing is not None:
        yield "wind smoothing", f"order {conventions.wind_smoothing}", "W_x = V_G + d · (fit in t of (W_x − V_G) d)"
    for system in parts[1:]:
        if system != "wind":
            yield (
                system,
                conventions.waves,
                f"P_{system} = {system} · H² {LOADS[conventions.waves].equation.format('U')}",
            )
    if conventions.fairing is None:
        yield "nominal curve", "no wind", "P_0 = P_water" + (" + wind · V³" if "wind" in parameters else "")
    else:
        without = f", without runs {', '.join(map(str, conventions.fairing))}" if conventions.fairing else ""
        yield "nominal curve", f"faired{without}", "P_0 = faired_0 + faired_1 V + faired_2 V² + faired_3 V³"


def _current_equation(trial: Trial, supplied: Supplied) -> str:
    current = supplied.current
    agreed = supplied.convention
    remark = ""
    if current is None:
        return "0" if agreed.model == "none" else "a value a run"
    if agreed.source is not None:
        remark = f", in that trial's time, {agreed.lag / 60:.0f} min later"
    elif agreed.high_tide is not None:
        remark = f", with high tide t_T at {trial.clock.label(agreed.high_tide)}"
    return " + ".join(f"current_{index} {term}".strip() for index, term in enumerate(current.convention.terms)) + remark
