"""The trials of a comparison, drawn over each other."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from trialeval.analysis.comparison.ranking import TrialSeries
from trialeval.analysis.comparison.trials import Comparison
from trialeval.analysis.quasi_steady.pipeline import QuasiSteadyResult
from trialeval.analysis.rational.solution import Solution
from trialeval.commands.marks import POWER_AXIS, draw_propeller_line
from trialeval.commands.run import figures
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import HOUR, KILOWATT, KNOT, RPM, knots
from trialeval.render.report.canvas import Plot, shortened
from trialeval.render.report.labels import INK
from trialeval.render.report.marks import BLUE, COLOURS, GREEN, band, span, time_axis

_MARKERS = "osD^vP"


def overlays(found: Comparison, solutions: Sequence[Solution | QuasiSteadyResult], are_trims: bool) -> list[Plot]:
    labels = [f"({number}) {shortened(side.origin.id, 70)}" for number, side in enumerate(found.sides, 1)]
    # Past six the colours repeat, so the markers shift.
    looks = [(COLOURS[i % 6], _MARKERS[(i + i // 6) % 6]) for i in range(len(solutions))]
    series = list(zip(solutions, labels, looks))
    trials = [one for one in series if isinstance(one[0], Solution)]

    def plot(name: str, title: str, caption: str, draw: Callable[..., tuple], shown: list) -> Iterator[Plot]:
        def draw_all(panel: Axes) -> None:
            for solution, label, (colour, marker) in shown:
                x, y = draw(panel, solution, colour)
                panel.plot(x, y, marker, color=colour, markersize=4, label=label)

        if shown:
            height = 3.2 + 0.18 * len(shown)
            caption = f"{caption} The bands are the 95 % intervals."
            yield Plot(name, title, caption, draw_all, height, texts="".join(labels), legend_columns=1)

    currents = plot("current", "The currents", "Each is along its own trial's reference course.", _current, trials)
    if are_trims and all(one.current for one, _, _ in trials if isinstance(one, Solution)):
        draw = partial(_shared_current, [one for one in solutions if isinstance(one, Solution)])
        currents = plot("current", "The current", "One current is fitted to the runs of all trims.", draw, trials)
    return [
        *plot("speed_power", "Power against speed", "The curves on trial, and the reduced runs.", _power, trials),
        *plot("shaft_speed", "Shaft speed against speed", "The nominal curves.", _shaft_speed, trials),
        *plot("propeller", "The propeller lines", "The points are as measured.", _propeller, series),
        *currents,
    ]


def series_plot(series: TrialSeries, names: Sequence[str]) -> Plot:
    def draw(panel: Axes) -> None:
        numbers = np.arange(1, len(series.members) + 1)
        powers = Uncertain.stack([m.power for m in series.members])
        x = np.array([member.trim for member in series.members]) if series.best else numbers
        panel.errorbar(
            x, powers.value / KILOWATT, powers.radius / KILOWATT, fmt="o", color=BLUE, capsize=3, label="trials"
        )
        panel.set(xlabel="trim by the stern [m]" if series.best else "trial", ylabel=POWER_AXIS)
        if best := series.best:
            panel.plot(best.trims, best.powers.value / KILOWATT, color=INK, label="parabola")
            panel.axvline(best.trim, color=GREEN, linestyle="--", label="best trim")
            panel.axvspan(best.low, best.high, color=GREEN, alpha=0.12, linewidth=0, label="its 95 % interval")
        else:
            panel.set_xticks(numbers, [shortened(name, 90 // len(names)) for name in names])
            panel.margins(x=0.2)

    caption = "The bars are the 95 % intervals. Part of each is common to all trials, so differences are known better."
    return Plot(
        "together", f"Power at {knots(series.speed)} and the trial draught", caption, draw, texts="".join(names)
    )


def _power(panel: Axes, solution: Solution, colour: str) -> tuple[np.ndarray, np.ndarray]:
    figures.draw_nominal_curve(panel, solution, None, colour)
    return solution.speed_through_water.value[solution.trial.used] / KNOT, solution.reduced_power()[
        solution.trial.used
    ] / KILOWATT


def _shaft_speed(panel: Axes, solution: Solution, colour: str) -> tuple[np.ndarray, np.ndarray]:
    figures.draw_nominal_shaft_speed(panel, solution, None, colour)
    return solution.speed_through_water.value[solution.trial.used] / KNOT, solution.at_runs.shaft_speed.value[
        solution.trial.used
    ] / RPM


def _propeller(panel: Axes, solution: Solution | QuasiSteadyResult, colour: str) -> tuple[np.ndarray, np.ndarray]:
    ratios = solution.trial.power_ratio if isinstance(solution, Solution) else solution.smoothed_power_ratio
    rows = solution.trial.used if isinstance(solution, Solution) else slice(None, None, max(1, len(ratios) // 30))
    draw_propeller_line(panel, solution.propeller, solution.advance_ratio[rows], None, colour)
    return solution.advance_ratio[rows], ratios[rows]


def _current(panel: Axes, solution: Solution, colour: str) -> tuple[np.ndarray, np.ndarray]:
    used = solution.trial.used
    start = solution.trial.runs.time[solution.trial.used].min()
    figures.draw_current(panel, solution, None, colour, -start)
    panel.set_xlabel("time from each trial's first run [h]")
    return (solution.trial.runs.time[used] - start) / HOUR, solution.current_by_propeller[used] / KNOT


def _shared_current(
    all_trims: list[Solution], panel: Axes, solution: Solution, _: str
) -> tuple[np.ndarray, np.ndarray]:
    """The runs on the first trial's clock. The first trial also draws the curve, across the whole day."""
    first = all_trims[0]

    def times(one: Solution) -> np.ndarray:
        return one.trial.runs.time[one.trial.used] + (one.trial.clock.shift_to(first.trial.clock) or 0.0)

    if solution is first and first.current:
        day = span(np.concatenate([times(one) for one in all_trims]), 0.02)
        band(panel, day / HOUR, first.current.at(day), KNOT, "fitted")
        panel.set_ylabel("current [kn]")
        time_axis(panel, first.trial.clock)
    return times(solution) / HOUR, solution.current_by_propeller[solution.trial.used] / KNOT
