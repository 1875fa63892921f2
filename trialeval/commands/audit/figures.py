"""The reported results, drawn over ours."""

import numpy as np
from matplotlib.axes import Axes

from trialeval.analysis.comparison.audit import Audit
from trialeval.analysis.rational.solution import Solution
from trialeval.commands.marks import draw_propeller_line, mark_runs
from trialeval.commands.run import figures
from trialeval.core.units import HOUR, KILOWATT, KNOT, RPM
from trialeval.render.report.canvas import Plot
from trialeval.render.report.marks import ORANGE, span, time_axis


def audit_figures(found: Audit, solution: Solution) -> list[Plot]:
    trial = solution.trial

    def current(panel: Axes) -> None:
        mark_runs(panel, trial, solution.trial.runs.time / HOUR, found.current / KNOT)
        figures.draw_current(panel, solution, "our current")
        if found.tide is not None:
            time = span(solution.trial.runs.time[np.isfinite(found.current)])
            panel.plot(time / HOUR, found.tide.at(time).value / KNOT, "--", color=ORANGE, label="their tide")
        time_axis(panel, trial.clock)

    def propeller(panel: Axes) -> None:
        mark_runs(panel, trial, found.advance_ratio, found.power_ratio)
        ratios = np.append(solution.advance_ratio[trial.used], found.advance_ratio)
        draw_propeller_line(panel, solution.propeller, ratios, "our propeller line")

    def power(panel: Axes) -> None:
        mark_runs(panel, trial, found.speed / KNOT, found.power / KILOWATT)
        figures.draw_nominal_curve(panel, solution, "our nominal curve")
        figures.draw_contract(panel, trial.contract)

    def shaft_speed(panel: Axes) -> None:
        mark_runs(panel, trial, found.speed / KNOT, found.shaft_speed / RPM)
        figures.draw_nominal_shaft_speed(panel, solution, "our nominal curve")

    caption = "The points are the reported ones."
    plots = {
        "current": Plot("current", "The current", caption, current),
        "power_ratio": Plot("propeller", "The propeller line", caption, propeller),
        "power": Plot("speed_power", "Power against speed", caption, power),
        "shaft_speed": Plot("shaft_speed", "Shaft speed against speed", caption, shaft_speed),
    }
    return [plot for name, plot in plots.items() if found.differences[name].judged.any()]
