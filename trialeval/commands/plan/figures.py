"""The figure of a plan."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from trialeval.analysis.planning.pipeline import Option, Plan
from trialeval.core.units import HOUR, KNOT
from trialeval.render.report.canvas import Plot
from trialeval.render.report.labels import label_points
from trialeval.render.report.marks import BLUE, GREEN, GREY, RED


def plan_figure(plan: Plan) -> Plot:
    best, own = ([option for option in plan.options if option.is_own == is_own] for is_own in (False, True))

    def points(options: Sequence[Option]) -> tuple[list[float], list[float]]:
        return [option.duration / HOUR for option in options], [option.radius / KNOT for option in options]

    def draw(panel: Axes) -> None:
        panel.plot(*points(best), "o-", color=BLUE, label="the best schedule")
        label_points(panel, *points(best), [len(option.powers) for option in best], BLUE)
        if plan.so_far and (speed := plan.so_far.answer.reported.reference_speed):
            hours, radii = points(best[:1])
            panel.plot([0, *hours], [speed.radius / KNOT, *radii], ":", color=BLUE)
            panel.plot(0, speed.radius / KNOT, "s", color=BLUE, mfc="white", label="so far")
        if own:
            panel.plot(*points(own), "D", color=RED, label="your schedule")
        if alone := plan.without_sister[len(best[0].powers) - 1 :]:
            panel.plot(*points(alone), "o--", color=GREY, label="without the sister ship")
        if plan.wanted:
            panel.axhline(plan.wanted / KNOT, color=GREEN, linestyle="--", linewidth=1, label="wanted")
        panel.set(
            xlabel=f"{'further ' if plan.so_far else ''}hours of trial", ylabel="95 % interval of the speed, ± [kn]"
        )
        panel.set_ylim(0, 1.08 * panel.get_ylim()[1])

    return Plot("radius_hours", "What more runs are worth", "The numbers count the double runs.", draw)
