"""The traditional result, drawn over the rational one."""

import numpy as np
from matplotlib.axes import Axes

from ...traditional.draught import model_power
from ...traditional.pipeline import CrossCheck
from ...units import HOUR, KILOWATT, KNOT
from ..report import marks
from ..report.canvas import Plot
from ..run import figures
from ..run.view import RunView


def traditional_figures(found: CrossCheck) -> list[Plot]:
    trial, chain, view = found.trial, found.chain, found.rational and RunView(found.rational)

    def power(panel: Axes) -> None:
        marks.mark_runs(panel, trial, chain.speed / KNOT, chain.powers.corrected / KILOWATT)
        marks.mark_runs(panel, trial, chain.speed / KNOT, trial.runs.shaft_power / KILOWATT, faint="as measured")
        speed = marks.span(chain.points[0])
        panel.plot(speed / KNOT, chain.curve.power(speed) / KILOWATT, "--", color=marks.ORANGE, label="traditional")
        if view:
            figures.draw_nominal_curve(panel, view, "rational")
        figures.draw_contract(panel, trial.contract)
        panel.set(xlabel=marks.SPEED_AXIS, ylabel=marks.POWER_AXIS)

    def current(panel: Axes) -> None:
        along = (trial.runs.speed_over_ground - chain.speed) * trial.direction
        marks.mark_runs(panel, trial, trial.runs.time / HOUR, along / KNOT)
        if view:
            figures.draw_current(panel, view, "rational")
        panel.set_ylabel("current [kn]")
        marks.time_axis(panel, trial.clock)

    def converted(panel: Axes) -> None:
        test = found.corrections.given.contract_draught_test
        speed = np.clip(marks.span(test.x), *test.x[[0, -1]])
        panel.plot(test.x / KNOT, test.y / KILOWATT, "o", color=marks.GREY, markersize=4, label="model test")
        for name, ratio in ratios.items():
            if name == "rational":
                marks.band(panel, speed / KNOT, ratio * model_power(test, speed), KILOWATT, name)
            else:
                panel.plot(
                    speed / KNOT, ratio.value * model_power(test, speed) / KILOWATT, "--", c=marks.ORANGE, label=name
                )
        figures.draw_contract(panel, trial.contract)
        panel.set(xlabel=marks.SPEED_AXIS, ylabel=marks.POWER_AXIS)

    ratios = {name: conversion.ratio for name, conversion in found.conversions.items() if conversion.ratio}
    plots = [
        Plot("speed_power", "Power against speed", "The numbered runs have the traditional corrections.", power, 4.0),
        Plot("current", "The current", "The points are the traditional current, along the reference course.", current),
    ]
    caption = "Both curves rest on the model tests, whose own error is not in the band."
    return plots + [Plot("contract_draught", "Power at the contract draught", caption, converted)] * bool(ratios)
