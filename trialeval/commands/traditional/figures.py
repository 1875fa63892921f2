"""The traditional result, drawn over the rational one."""

import numpy as np
from matplotlib.axes import Axes

from trialeval.analysis.traditional.cross_check import CrossCheck
from trialeval.commands.marks import POWER_AXIS, SPEED_AXIS, mark_runs
from trialeval.commands.run import figures
from trialeval.core.units import HOUR, KILOWATT, KNOT
from trialeval.model.double_runs import double_runs
from trialeval.render.report.canvas import Plot
from trialeval.render.report.marks import BLUE, GREY, ORANGE, RED, band, span, time_axis


def traditional_figures(found: CrossCheck) -> list[Plot]:
    trial = found.trial
    chain = found.chain
    solution = found.rational and found.rational.solution

    def power(panel: Axes) -> None:
        mark_runs(panel, trial, chain.speed / KNOT, chain.powers.corrected / KILOWATT)
        mark_runs(panel, trial, chain.speed / KNOT, trial.runs.shaft_power / KILOWATT, faint="as measured")
        speed = span(chain.points[0])
        panel.plot(speed / KNOT, chain.curve.power(speed) / KILOWATT, "--", color=ORANGE, label="traditional")
        if solution:
            figures.draw_nominal_curve(panel, solution, "rational")
        if not found.answer.steps:
            figures.draw_contract(panel, trial.contract)
        panel.set(xlabel=SPEED_AXIS, ylabel=POWER_AXIS)

    def current(panel: Axes) -> None:
        along = (trial.runs.speed_over_ground - chain.speed) * trial.direction
        mark_runs(panel, trial, trial.runs.time / HOUR, along / KNOT)
        if solution:
            figures.draw_current(panel, solution, "rational")
        panel.set_ylabel("current [kn]")
        time_axis(panel, trial.clock)

    def converted(panel: Axes) -> None:
        test = found.corrections.given.contract_draught_test
        speed = np.clip(span(test.x), *test.x[[0, -1]])
        panel.plot(test.x / KNOT, test.y / KILOWATT, "o", color=GREY, markersize=4, label="model test")
        for name, curve in curves.items():
            if name == "rational":
                band(panel, speed / KNOT, curve.power(speed), KILOWATT, name)
            else:
                panel.plot(speed / KNOT, curve.power_value(speed) / KILOWATT, "--", c=ORANGE, label=name)
        figures.draw_contract(panel, trial.contract)
        panel.set(xlabel=SPEED_AXIS, ylabel=POWER_AXIS)

    conversions = {
        "traditional": found.answer.conversion,
        "rational": found.rational and found.rational.answer.conversion,
    }
    curves = {name: one.curve for name, one in conversions.items() if one and one.curve}
    plots = [
        Plot("speed_power", "Power against speed", "The numbered runs have the traditional corrections.", power, 4.0),
        _corrections_plot(found),
        Plot("current", "The current", "The points are the traditional current, along the reference course.", current),
    ]
    caption = "Both curves rest on the model tests, whose own error is in the band only if it is stated."
    return plots + ([Plot("contract_draught", "Power at the contract draught", caption, converted)] if curves else [])


def _corrections_plot(found: CrossCheck) -> Plot:
    """Each correction, for the double run nearest to the reference power."""
    trial = found.trial
    powers = found.chain.powers
    measured = found.trial.runs.shaft_power
    known = np.flatnonzero(trial.used & np.isfinite(powers.corrected)).tolist()
    pairs = [list(pair) for pair in double_runs(trial) if {*pair} <= {*known}] or [known[:2]]
    rows = min(pairs, key=lambda pair: abs(measured[pair].mean() - trial.reference_power))
    # The direct power method takes the resistances together; its step is shared out in their proportion.
    total = sum(found.resistances.values(), np.zeros(len(measured)))
    per_newton = np.divide(powers.ideal - measured, total, out=np.zeros(len(total)), where=total != 0)
    steps = {name: resistance * per_newton for name, resistance in found.resistances.items()}
    later = {"shallow_water": powers.deep - powers.ideal, "displacement": powers.corrected - powers.deep}
    steps |= {name.replace("_", " "): step for name, step in later.items() if found.corrections.applies(name)}

    def draw(*panels: Axes) -> None:
        for panel, row in zip(panels, rows):
            changes = np.array([step[row] for step in steps.values()]) / KILOWATT
            levels = measured[row] / KILOWATT + np.append(0, changes.cumsum())
            floor = levels.min() - max(0.4 * np.ptp(levels), 0.01 * levels[0])
            heights = [levels[0] - floor, *changes, levels[-1] - floor]
            colours = [GREY, *(RED if change > 0 else BLUE for change in changes), GREY]
            bars = panel.bar(
                ["measured", *steps, "corrected"], heights, bottom=[floor, *levels[:-1], floor], color=colours
            )
            panel.bar_label(
                bars,
                [f"{levels[0]:.0f}", *(f"{change:+z.0f}" for change in changes), f"{levels[-1]:.0f}"],
                size=7,
                padding=2,
            )
            panel.set(
                title=f"run {trial.run_names[row]}",
                ylabel=POWER_AXIS,
                ylim=(floor, levels.max() + 0.3 * (levels.min() - floor)),
            )
            panel.tick_params(axis="x", labelrotation=40)
            for label in panel.get_xticklabels():
                label.set(ha="right", rotation_mode="anchor")

    caption = "The double run nearest to the reference power. The axes do not start at zero."
    return Plot("corrections", "From the measured to the corrected power", caption, draw, 3.6, columns=2)
