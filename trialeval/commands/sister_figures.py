"""Figures of sister ships and of an archive."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product

import numpy as np
from matplotlib.axes import Axes

from trialeval.analysis.comparison.sisters import Sister, SisterSeries
from trialeval.core.units import KNOT
from trialeval.render.report.canvas import Plot, shortened
from trialeval.render.report.labels import INK
from trialeval.render.report.marks import BLUE, GREEN, GREY, RED, zero_line

from .sisters import ShipInSeries

SHIPS_IN_A_FIGURE = 40
MOST_NAMED = 160  # of more ships, the figures name only the latest series and those in which one stands out


def ships_plot(ships: Sequence[ShipInSeries], name: str, title: str, is_relative: bool) -> Plot:
    """A row for each ship. Several series are drawn relative to their means."""

    def draw(panel: Axes) -> None:
        for row, one in enumerate(ships):
            assert one.series and one.ship.speed
            mean = one.series.speed.mean
            origin = mean.value if is_relative else 0.0
            low, high = ((mean.value - origin + side * mean.radius) / KNOT for side in (-1, 1))
            panel.fill_betweenx(
                [row - 0.5, row + 0.5], low, high, color=GREY, alpha=0.2, linewidth=0, label="the series' mean, ±"
            )
            panel.plot([(low + high) / 2] * 2, [row - 0.5, row + 0.5], color=GREY)
            colour, label = (RED, "stands out") if one.stands_out else (BLUE, "ship")
            speed = one.ship.speed
            panel.errorbar(
                (speed.value - origin) / KNOT, row, xerr=speed.radius / KNOT, fmt="o", ms=4, color=colour, label=label
            )
            if one.ship.guaranteed:
                panel.plot(
                    (one.ship.guaranteed - origin) / KNOT, row, "*", color=GREEN, ms=8, label="guarantee", zorder=4
                )
            if row and one.series is not ships[row - 1].series:
                panel.axhline(row - 0.5, color=INK, linewidth=0.5)
        panel.set_yticks(range(len(ships)), labels)
        panel.set(
            ylim=(len(ships) - 0.5, -0.5), xlabel="speed over the series' mean [kn]" if is_relative else "speed [kn]"
        )
        panel.grid(visible=False, axis="y")

    labels = [shortened(one.ship.name, 30) for one in ships]
    if is_relative:
        labels = [f"{label} ({shortened(one.series.name, 24)})" for label, one in zip(labels, ships) if one.series]
    caption = "At the contract's conditions. The bars and the band are 95 % intervals."
    return Plot(name, title, caption, draw, 1.1 + 0.18 * len(ships), texts="".join(labels))


def archive_plots(series: Sequence[SisterSeries], ships: Sequence[ShipInSeries]) -> Iterator[Plot]:
    groups: list[list[ShipInSeries]] = []
    named = 0
    for one in sorted(series, key=lambda one: (not one.standing_out, -max(ship.day or 0 for ship in one.ships))):
        rows = [ShipInSeries(ship, one) for ship in one.ships[:MOST_NAMED]]
        if named + len(rows) > MOST_NAMED:
            break
        named += len(rows)
        if groups and len(groups[-1]) + len(rows) <= SHIPS_IN_A_FIGURE:
            groups[-1] += rows
        else:
            groups += [rows[start : start + SHIPS_IN_A_FIGURE] for start in range(0, len(rows), SHIPS_IN_A_FIGURE)]
    for number, group in enumerate(groups, 1):
        yield ships_plot(group, f"ships_{number}", "Each ship against her series' mean and her guarantee", True)
    in_series = [one for one in ships if one.from_mean is not None]
    if len(in_series) > named:
        caption = f"The figures above name {named} of these {len(in_series)} ships. The table of ships has them all."
        yield Plot("all_ships", "All ships of a series", caption, partial(_draw_all, in_series))
    tested = [one.ship for one in ships if one.ship.cp]
    if tested:
        caption = "The ship's power and shaft speed over her model test's. Each point is one trial."
        yield Plot(
            "correlation",
            "C_P and C_N, over the years and by draught",
            caption,
            partial(_draw_factors, tested),
            4.4,
            2,
            2,
        )


def _draw_all(ships: Sequence[ShipInSeries], panel: Axes) -> None:
    for is_odd, colour, label in ((False, BLUE, "ship"), (True, RED, "stands out")):
        own = [(one.margin or 0.0, one.from_mean) for one in ships if one.stands_out == is_odd]
        panel.plot(*np.reshape(np.array(own), (-1, 2)).T / KNOT, "o", ms=3, color=colour, label=label)
    zero_line(panel)
    panel.set(xlabel="speed over her guarantee, or 0 without one [kn]", ylabel="speed over the series' mean [kn]")


def _draw_factors(ships: Sequence[Sister], *panels: Axes) -> None:
    places = {
        "year of the trial": [1 + ship.day / 365.2425 if ship.day else np.nan for ship in ships],
        "draught on trial [m]": [ship.trial_draught or np.nan for ship in ships],
    }
    for panel, (name, (label, x)) in zip(panels, product(("cp", "cn"), places.items())):
        figures = [getattr(ship, name) for ship in ships]
        panel.plot(x, [one.value if one else np.nan for one in figures], "o", ms=3, color=BLUE)
        panel.axhline(1, color=GREY, linewidth=0.8)
        panel.set(xlabel=label, ylabel=f"C_{name[1].upper()} [-]")
        panel.locator_params(axis="x", nbins=5)
