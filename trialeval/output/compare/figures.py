"""The trials of a comparison, drawn over each other."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...comparison import Comparison
from ...units import HOUR, KILOWATT, KNOT, RPM
from ..report import marks
from ..report.canvas import Plot, shortened
from ..run import figures
from ..run.view import RunView

_MARKERS = "osD^vP"


def overlays(found: Comparison, views: Sequence[Any]) -> list[Plot]:
    labels = [f"({number}) {shortened(side.origin.id, 70)}" for number, side in enumerate(found.sides, 1)]
    # Past six the colours repeat, so the markers shift.
    looks = [(marks.COLOURS[i % 6], _MARKERS[(i + i // 6) % 6]) for i in range(len(views))]
    series = list(zip(views, labels, looks))
    trials = [one for one in series if isinstance(one[0], RunView)]

    def plot(name: str, title: str, caption: str, draw: Callable[..., tuple], shown: list) -> Iterator[Plot]:
        def draw_all(panel: Axes) -> None:
            for view, label, (colour, marker) in shown:
                x, y = draw(panel, view, colour)
                panel.plot(x, y, marker, color=colour, markersize=4, label=label)

        if shown:
            height, caption = 3.2 + 0.18 * len(shown), f"{caption} The bands are the 95 % intervals."
            yield Plot(name, title, caption, draw_all, height, texts="".join(labels), legend_columns=1)

    return [
        *plot("speed_power", "Power against speed", "The nominal curves, and the reduced runs.", _power, trials),
        *plot("shaft_speed", "Shaft speed against speed", "The nominal curves.", _shaft_speed, trials),
        *plot("propeller", "The propeller lines", "The points are as measured.", _propeller, series),
        *plot("current", "The currents", "Each is along its own trial's reference course.", _current, trials),
    ]


def _power(panel: Axes, view: RunView, colour: str) -> tuple[np.ndarray, np.ndarray]:
    figures.draw_nominal_curve(panel, view, None, colour)
    return view.speed.value[view.trial.used] / KNOT, view.reduced_power[view.trial.used] / KILOWATT


def _shaft_speed(panel: Axes, view: RunView, colour: str) -> tuple[np.ndarray, np.ndarray]:
    figures.draw_nominal_shaft_speed(panel, view, None, colour)
    return view.speed.value[view.trial.used] / KNOT, view.at_runs.shaft_speed.value[view.trial.used] / RPM


def _propeller(panel: Axes, view: Any, colour: str) -> tuple[np.ndarray, np.ndarray]:
    rows = view.trial.used if isinstance(view, RunView) else slice(None, None, max(1, len(view.power_ratio) // 30))
    marks.draw_propeller_line(panel, view.propeller, view.advance_ratio[rows], None, colour)
    return view.advance_ratio[rows], view.power_ratio[rows]


def _current(panel: Axes, view: RunView, colour: str) -> tuple[np.ndarray, np.ndarray]:
    used, start = view.trial.used, view.runs.time[view.trial.used].min()
    figures.draw_current(panel, view, None, colour, -start)
    panel.set_xlabel("time from each trial's first run [h]")
    return (view.runs.time[used] - start) / HOUR, view.current_by_propeller[used] / KNOT
