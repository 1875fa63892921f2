"""The page of `trialeval quasi-steady`, and what a test brings to a comparison."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from trialeval.analysis.comparison.trials import Side, SideQuantity
from trialeval.analysis.quasi_steady.estimate import Solve
from trialeval.analysis.quasi_steady.pipeline import QuasiSteadyResult
from trialeval.analysis.rational.solution import Parameter
from trialeval.analysis.rational.staged.solution import PARAMETER_UNITS
from trialeval.commands.record_fields import RECORD_FIELDS, extent
from trialeval.commands.run.staged import LINE_FIELDS
from trialeval.commands.run.tables import PARAMETER_FIELDS
from trialeval.core.provenance import Origin
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import MEGAWATT, UNITS, figure_decimals, fixed_point
from trialeval.model.trial import Trial
from trialeval.render.page import Appendix, Bars, Line, Page, envelope
from trialeval.render.table import Field, Fields, Stamps, record, tabulate, tabulate_rows, text_table, with_radius

# The steady state, with the units for programs. People get the second for a ship and the third for a model.
STEADY = {
    "power": ("kW", "kW", "W"),
    "power_in_wind": ("kW", "kW", "W"),
    "shaft_speed": ("rpm",) * 3,
    "thrust": ("N", "kN", "N"),
    "resistance": ("N", "kN", "N"),
    **dict.fromkeys(
        (
            *("wake_fraction", "thrust_deduction", "jet_efficiency", "hydraulic_efficiency", "hull_efficiency"),
            *("propulsive_efficiency", "advance_ratio", "power_ratio", "thrust_ratio", "power_coefficient"),
            "resistance_coefficient",
        ),
        ("",) * 3,
    ),
}
_EQUATIONS = {
    "supplied": "P = p0 N³ + p1 N² V",
    "required": "P = w2 V² + w3 V³ + wind (load − V²) V + storage V dV/dt + bend (P − P̄)²/P̄",
    "thrust": "T = t0 N² + t1 N V; w = wake_factor η_TJ, where dη_JP/dJ = 0",
    "motion": "m dV/dt + r1 V + r2 V² = T (1 − deduction_factor η_TJ)",
}


def _value(name: str, unit: str) -> Field[QuasiSteadyResult]:
    return Field(name, name, unit, lambda r: r.values.get(name), radius=True)


def _residual(name: str) -> Callable[[QuasiSteadyResult], np.ndarray | None]:
    return lambda r: r.solves[name].residuals / r.solves[name].mean if name in r.solves else None


def _channel(name: str, key: str, unit: str) -> Fields[QuasiSteadyResult]:
    def smoothed(result: QuasiSteadyResult) -> np.ndarray | None:
        values = getattr(result.series, name)
        return None if values is None else result.signal.smoothed(values)

    return Field(key, "", unit, lambda r: getattr(r.series, name)), Field(f"smoothed_{key}", "", unit, smoothed)


STEADY_FIELDS: Fields[QuasiSteadyResult] = (
    Field("speed", "", "kn", lambda r: r.speed),
    Field("froude_number", "", "", lambda r: r.values.get("froude_number")),
    Field("reduced_for_wind", "", "", lambda r: r.wind_origin is not None),
    *(_value(name, units[0]) for name, units in STEADY.items()),
)
SIGNAL_FIELDS: Fields[QuasiSteadyResult] = (
    Field("period", "", "s", lambda r: r.test.period),
    Field("periods", "", "", lambda r: r.samples.periods),
    Field("amplitude", "", "%", lambda r: r.excitation.amplitude),
    Field("repetition", "", "%", lambda r: r.excitation.repetition),
)
CURRENT_FIELDS: Fields[QuasiSteadyResult] = (
    Field("mean", "", "kn", lambda r: r.current, radius=True),
    Field("calibration", "", "", lambda r: r.test.current.origin.id if isinstance(r.test.current, Trial) else None),
)
REQUIRED_FIELDS: Fields[QuasiSteadyResult] = (
    _value("storage", "kg"),
    _value("bend", ""),
    Field("wind", "", "", lambda r: r.wind_origin and r.values["wind"] / MEGAWATT, radius=True),
    Field("wind_origin", "", "", lambda r: r.wind_origin),
)
THRUST_FIELDS = tuple(_value(name, "") for name in ("tn0", "tn1", "wake_factor", "deduction_factor"))
RESIDUAL_FIELDS: Fields[tuple[str, Solve]] = (
    Field("solve", "solve", "", lambda s: s[0]),
    Field("dof", "dof", "", lambda s: s[1].fit.dof),
    Field("residual_std", "std", "%", lambda s: s[1].residuals.std() / s[1].mean, 2),
    Field("largest_residual", "largest", "%", lambda s: np.abs(s[1].residuals).max() / s[1].mean, 2),
    Field("condition", "condition", "", lambda s: s[1].fit.condition, 0),
)
SAMPLE_FIELDS: Fields[QuasiSteadyResult] = (
    Field("time", "", "", lambda r: Stamps(r.samples.time, r.test.record.clock)),
    Field("elapsed", "", "s", lambda r: r.samples.time - r.samples.time[0]),
    *_channel("shaft_speed", "shaft_speed", "rpm"),
    *_channel("power", "shaft_power", "kW"),
    *_channel("speed", "speed_through_water", "kn"),
    *_channel("thrust", "thrust", "N"),
    Field("acceleration", "", "m/s2", lambda r: r.signal.rate(r.series.speed)),
    *(Field(f"{name}_residual", "", "%", _residual(name)) for name in _EQUATIONS),
)


class _Phase(NamedTuple):
    result: QuasiSteadyResult
    rows: np.ndarray
    start: float


def _phase_field(name: str) -> Field[_Phase]:
    def get(phase: _Phase) -> float | None:
        residuals = _residual(name)(phase.result)
        return None if residuals is None or not phase.rows.any() else float(residuals[phase.rows].mean())

    return Field(f"{name}_residual", name, "%", get, 2)


def quasi_steady_document(
    origin: Origin, result: QuasiSteadyResult | None, error: Exception | None = None
) -> dict[str, Any]:
    note = "Of the mean power or thrust. Required and motion are smoothed, as the acceleration is."
    solves = result.solves.items() if result else ()
    return envelope(origin, result.findings if result else (), error) | {
        "steady": record(STEADY_FIELDS, result),
        "test_signal": record(SIGNAL_FIELDS, result),
        "log": record(RECORD_FIELDS, result and result.test.record),
        "current": record(CURRENT_FIELDS, result),
        "supplied": record(LINE_FIELDS, result and result.propeller),
        "required": record(REQUIRED_FIELDS, result),
        "thrust": record(THRUST_FIELDS, result),
        "parameters": tabulate_rows(
            "parameters", "Parameters", PARAMETER_FIELDS, _parameters(result) if result else ()
        ),
        "residual_summary": tabulate_rows("residual_summary", "Residual summary", RESIDUAL_FIELDS, solves, note),
        "samples": tabulate("samples", "Samples", SAMPLE_FIELDS, result),
    }


def quasi_steady_page(result: QuasiSteadyResult) -> Page:
    test = result.test
    document = quasi_steady_document(test.origin, result)
    fields = (
        PARAMETER_FIELDS[0]._replace(label="quantity"),
        PARAMETER_FIELDS[1]._replace(radius_figures=2),
        PARAMETER_FIELDS[2],
    )
    steady = tabulate_rows("", "The steady state", fields, _steady_state(result, 2 if test.is_model else 1))
    eighths = ((result.samples.time - result.samples.time[0]) / test.period * 8).astype(int) % 8
    by_phase = tabulate_rows(
        "",
        "Mean residuals along the period: measured less fitted power",
        (
            Field[_Phase]("from", "from", "s", lambda phase: phase.start, figures=3),
            *map(_phase_field, ("supplied", "required")),
        ),
        [_Phase(result, eighths == eighth, test.period * eighth / 8) for eighth in range(8)],
    )
    tables = [steady, document["parameters"], document["residual_summary"]]

    def appendix() -> Appendix:
        from .figures import quasi_steady_figures

        ship = test.scale.ship
        mass = test.effective_mass
        particulars = [("Propeller diameter", f"{ship.propeller_diameter:g} m"), ("Shafts", str(ship.shafts))]
        particulars += [("Water density", f"{test.scale.water_density:g} kg/m3")]
        particulars += [("Effective mass", f"{mass / 1e3:.6g} t")] if mass else []
        equations = text_table(
            "Conventions", ("solve", "equation"), [(name, _EQUATIONS[name]) for name in result.solves]
        )
        front, *plots = quasi_steady_figures(result)
        return Appendix(plots, particulars, [*tables, by_phase, equations], front)

    return Page(
        subject="Quasi-steady test",
        origins=[test.origin],
        answer=list(_answer(result)),
        findings=result.findings,
        blocks=[steady],
        full=[*tables, Bars(by_phase)],
        files=[tabulate_rows("steady", "", STEADY_FIELDS, [result]), *tables[1:], document["samples"]],
        document=document,
        appendix=appendix,
    )


def quasi_steady_side(result: QuasiSteadyResult, label: str) -> Side:
    """A test as one side of a comparison. The ratios come first, since they alone are alike for a model and a ship."""
    speed = Parameter("speed", Uncertain(result.speed / UNITS["kn"].size), "kn", "")
    number = result.values.get("froude_number")
    froude = [Parameter("froude_number", Uncertain(number.value), "", "")] if number else []
    rows = [*froude, *_steady_state(result, 1), speed, *(row for row in _parameters(result) if not row.unit)]
    quantities = {row.name: SideQuantity(row.value, row.unit) for row in sorted(rows, key=lambda row: bool(row.unit))}
    return Side(result.test.origin, label, result.findings, result.test.scale.ship.propeller_diameter, quantities)


def _steady_state(result: QuasiSteadyResult, choice: int) -> Iterator[Parameter]:
    for name, units in STEADY.items():
        if name in result.values and (name != "power_in_wind" or result.wind_origin):
            yield Parameter(name, result.values[name] / UNITS[units[choice]].size, units[choice], "derived")


def _parameters(result: QuasiSteadyResult) -> Iterator[Parameter]:
    values = result.values
    is_measured = isinstance(result.test.current, Trial)
    yield Parameter("pn0", result.propeller.pn0, "", "fitted")
    yield Parameter("pn1", result.propeller.pn1, "", "fitted")
    yield Parameter("storage", values["storage"] / 1e3, "t", "fitted")
    yield Parameter("bend", values["bend"], "", "fitted")
    if result.wind_origin:
        yield Parameter("wind", values["wind"] / MEGAWATT, PARAMETER_UNITS["wind"], result.wind_origin)
    yield Parameter("current", result.current / UNITS["kn"].size, "kn", "measured" if is_measured else "given")
    yield from (
        Parameter(field.name, values[field.name], "", "fitted") for field in THRUST_FIELDS if field.name in values
    )


def _answer(result: QuasiSteadyResult) -> Iterator[Line]:
    test = result.test
    values = result.values

    def shown(name: str) -> str:
        unit = STEADY[name][2 if test.is_model else 1]
        return with_radius(values[name], unit, figure_decimals(values[name].value / UNITS[unit].size) if unit else 3)

    unit, decimals = ("m/s", 3) if test.is_model else ("kn", 2)
    speed = f"{fixed_point(result.speed / UNITS[unit].size, decimals)} {unit}"
    yield Line(f"Steady power at {speed}: {shown('power')}, at {with_radius(values['shaft_speed'], 'rpm', 1)}", "lead")
    if "resistance" in values:
        yield Line(f"Resistance {shown('resistance')}; propulsive efficiency {shown('propulsive_efficiency')}")
    if "wake_fraction" in values:
        deduction = f"; thrust deduction {shown('thrust_deduction')}" if "thrust_deduction" in values else ""
        yield Line(f"Wake fraction {shown('wake_fraction')}{deduction}")
    condition = "In no wind" if result.wind_origin else "Not reduced for wind"
    exact = "" if result.current.errors else ", taking the stated current as exact"
    yield Line(f"{condition}; ± is the 95 % interval{exact}.")
    signal = f"{result.samples.periods:.1f} periods of {test.period:g} s at ±{result.excitation.amplitude * 100:.1f} %"
    yield Line(f"{signal}; {extent(test.record)}.", "quiet")
