"""The reported results, drawn over ours."""

import numpy as np
from matplotlib.axes import Axes

from ...traditional.audit import Audit
from ...units import HOUR, KILOWATT, KNOT, RPM
from ..report import marks
from ..report.canvas import Plot
from ..run import figures
from ..run.view import RunView


def audit_figures(found: Audit, view: RunView) -> list[Plot]:
    trial = view.trial

    def current(panel: Axes) -> None:
        marks.mark_runs(panel, trial, view.runs.time / HOUR, found.current / KNOT)
        figures.draw_current(panel, view, "our current")
        if found.tide is not None:
            time = marks.span(view.runs.time[np.isfinite(found.current)])
            panel.plot(time / HOUR, found.tide.at(time).value / KNOT, "--", color=marks.ORANGE, label="their tide")
        marks.time_axis(panel, trial.clock)

    def propeller(panel: Axes) -> None:
        marks.mark_runs(panel, trial, found.advance_ratio, found.power_ratio)
        ratios = np.append(view.advance_ratio[trial.used], found.advance_ratio)
        marks.draw_propeller_line(panel, view.propeller, ratios, "our propeller line")

    def power(panel: Axes) -> None:
        marks.mark_runs(panel, trial, found.speed / KNOT, found.power / KILOWATT)
        figures.draw_nominal_curve(panel, view, "our nominal curve")
        figures.draw_contract(panel, trial.contract)

    def shaft_speed(panel: Axes) -> None:
        marks.mark_runs(panel, trial, found.speed / KNOT, found.shaft_speed / RPM)
        figures.draw_nominal_shaft_speed(panel, view, "our nominal curve")

    caption = "The points are the reported ones."
    plots = {
        "current": Plot("current", "The current", caption, current),
        "power_ratio": Plot("propeller", "The propeller line", caption, propeller),
        "power": Plot("speed_power", "Power against speed", caption, power),
        "shaft_speed": Plot("shaft_speed", "Shaft speed against speed", caption, shaft_speed),
    }
    return [plot for name, plot in plots.items() if found.differences[name].judged.any()]
