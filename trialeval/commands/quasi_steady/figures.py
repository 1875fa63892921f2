"""The figures of a quasi-steady test."""

from dataclasses import replace

from matplotlib.axes import Axes

from trialeval.analysis.quasi_steady.pipeline import QuasiSteadyResult
from trialeval.commands.marks import draw_normal_paper, draw_propeller_line
from trialeval.commands.record_figures import draw_series, label_time
from trialeval.core.units import UNITS
from trialeval.render.report.canvas import Plot
from trialeval.render.report.labels import INK
from trialeval.render.report.marks import BLUE, GREEN, GREY, SKY, zero_line

MOST_DOTS = 400


def quasi_steady_figures(result: QuasiSteadyResult) -> list[Plot]:
    series = result.series
    signal = result.signal
    values = result.values
    record = replace(result.test.record, time=result.samples.time)
    speed_unit, power_unit, force_unit = ("m/s", "W", "N") if result.test.is_model else ("kn", "kW", "kN")
    channels = [
        (series.shaft_speed, "shaft speed", "rpm"),
        (series.power, "power", power_unit),
        (series.speed, "through water", speed_unit),
        *([] if series.thrust is None else [(series.thrust, "thrust", force_unit)]),
    ]
    dots = slice(None, None, -(-len(record.time) // MOST_DOTS))
    watts = UNITS[power_unit].size

    def measured(*panels: Axes) -> None:
        for panel, (channel, name, unit) in zip(panels, channels):
            draw_series(panel, record, channel / UNITS[unit].size, SKY, "as logged")
            draw_series(
                panel, record, signal.smoothed(channel) / UNITS[unit].size, INK, "correlated with the signal", 1.0
            )
            panel.set_ylabel(f"{name}\n[{unit}]")
        label_time(panels[-1], record)

    def steady_point(panel: Axes, x: float, y: float) -> None:
        panel.plot(x, y, "*", color=GREEN, markersize=12, label="steady state", zorder=4)

    def propeller(panel: Axes) -> None:
        scale = result.test.scale
        ratios = scale.advance_ratio(series.speed, series.shaft_speed)
        power_ratios = scale.power_ratio(series.power, series.shaft_speed)
        panel.plot(ratios[dots], power_ratios[dots], ".", color=SKY, markersize=3, label="samples")
        draw_propeller_line(panel, result.propeller, ratios, "propeller line")
        steady_point(panel, values["advance_ratio"].value, values["power_ratio"].value)

    def storage(panel: Axes) -> None:
        stored = values["storage"].value * series.speed * signal.rate(series.speed)
        power = signal.smoothed(series.power) / watts
        panel.plot(stored[dots] / watts, power[dots], ".", color=BLUE, markersize=3, label="smoothed samples")
        panel.axvline(0, color=GREY, linewidth=0.8)
        steady_point(panel, 0, values["power_in_wind"].value / watts)
        panel.set(xlabel=f"storage term m' V dV/dt [{power_unit}]", ylabel=f"shaft power [{power_unit}]")

    def residuals(*panels: Axes) -> None:
        for panel, (name, solve) in zip(panels, result.solves.items()):
            draw_series(panel, record, 100 * solve.residuals / solve.mean, BLUE, None)
            zero_line(panel)
            panel.set_ylabel(f"{name}\n[%]")
        label_time(panels[-1], record)

    def paper(panel: Axes) -> None:
        solve = result.solves["supplied"]
        draw_normal_paper([panel], {"supplied": solve.fit.scatter._replace(residuals=solve.residuals[dots])}, None)

    count = len(result.solves)
    loop = "The loop is the ship's change of speed. The steady state is in the test's own wind."
    return [
        Plot(
            "record",
            "The record",
            "Only the correlated part is fitted.",
            measured,
            1 + 1.2 * len(channels),
            len(channels),
        ),
        Plot("propeller", "The propeller line", "It is fitted to the correlated part.", propeller),
        Plot("storage", "Power against its storage term", loop, storage),
        Plot("residuals", "Residuals over time", "As shares of the mean power or thrust.", residuals, 1 + count, count),
        Plot("normal_paper", "Residuals on normal paper", "Of the samples about the propeller line.", paper, 2.8),
    ]
