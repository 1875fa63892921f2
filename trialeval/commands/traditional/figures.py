"""The traditional result, drawn over the rational one."""

import numpy as np
from matplotlib.axes import Axes

from trialeval.analysis.traditional.draught import model_power
from trialeval.analysis.traditional.pipeline import CrossCheck
from trialeval.commands.marks import POWER_AXIS, SPEED_AXIS, mark_runs
from trialeval.commands.run import figures
from trialeval.core.units import HOUR, KILOWATT, KNOT
from trialeval.render.report.canvas import Plot
from trialeval.render.report.marks import GREY, ORANGE, band, span, time_axis


def traditional_figures(found: CrossCheck) -> list[Plot]:
    trial, chain, solution = found.trial, found.chain, found.rational and found.rational.solution

    def power(panel: Axes) -> None:
        mark_runs(panel, trial, chain.speed / KNOT, chain.powers.corrected / KILOWATT)
        mark_runs(panel, trial, chain.speed / KNOT, trial.runs.shaft_power / KILOWATT, faint="as measured")
        speed = span(chain.points[0])
        panel.plot(speed / KNOT, chain.curve.power(speed) / KILOWATT, "--", color=ORANGE, label="traditional")
        if solution:
            figures.draw_nominal_curve(panel, solution, "rational")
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
        for name, ratio in ratios.items():
            if name == "rational":
                band(panel, speed / KNOT, ratio * model_power(test, speed), KILOWATT, name)
            else:
                panel.plot(speed / KNOT, ratio.value * model_power(test, speed) / KILOWATT, "--", c=ORANGE, label=name)
        figures.draw_contract(panel, trial.contract)
        panel.set(xlabel=SPEED_AXIS, ylabel=POWER_AXIS)

    ratios = {name: conversion.ratio for name, conversion in found.conversions.items() if conversion.ratio}
    plots = [
        Plot("speed_power", "Power against speed", "The numbered runs have the traditional corrections.", power, 4.0),
        Plot("current", "The current", "The points are the traditional current, along the reference course.", current),
    ]
    caption = "Both curves rest on the model tests, whose own error is not in the band."
    return plots + [Plot("contract_draught", "Power at the contract draught", caption, converted)] * bool(ratios)
