"""The tutorial's workbook: a simulated trial as a yard might keep it, with one slip of the pen."""

import datetime
import math

import numpy as np

from tests.simulation.ballast import SAMPLE_SEED, BallastTrial

from .ship import KNOT

PS = 735.49875
LOADS = ("50 % MCR", "62 % MCR", "75 % MCR", "NCR", "Max. cont. rating")
SLIP = 7  # the row whose power has two digits exchanged


def rows():
    trial = BallastTrial(SAMPLE_SEED)
    ship, runs, waves = trial.ballast, trial.runs, trial.waves

    seas = [line.split(", ") for line in waves["sea"].splitlines()[1:]]
    yield ["SPEED TRIAL PROTOCOL, HULL 1042 (simulated data)"]
    yield [
        "Propeller diameter:",
        None,
        "6800 mm",
        "Draught fore",
        round(ship.draught - 0.8, 1),
        "aft",
        round(ship.draught + 0.8, 1),
    ]
    yield ["Length b.p.:", None, "200 m", "Breadth", "32 m", "Date", "2026-02-12"]
    yield ["Water depth:", None, "32 m", "Water temp.", "5 °C", "Density", "1022 kg/m3"]
    yield ["Displacement:", None, f"{ship.volume * trial.density / 1e3:.0f} t"]
    yield []
    yield ["Load", "Run", "Time", "Heading", "Speed", "Shaft", None, "Relative wind", None, "Wave height", "Remarks"]
    yield [None, None, None, "(deg)", "(kn)", "rpm", "power (PS)", "speed (m/s)", "direction", "(m)"]
    for row, (run, sea) in enumerate(zip(runs, seas)):
        power, wind = f"{run.power / PS:.0f}", complex(run.wind_ahead, run.wind_across)
        if row == SLIP:
            power = power[0] + power[2] + power[1] + power[3:]
        angle = round(math.degrees(np.angle(wind)))
        yield [
            *(None if row % 2 else LOADS[row // 2], f"{row // 2 + 1}{'AB'[row % 2]}"),
            *(datetime.time(*divmod(round(run.hours * 60), 60)), round(run.heading)),
            *(round(run.speed_over_ground / KNOT, 2), round(run.shaft_speed * 60, 1), int(power)),
            *(round(abs(wind), 1), f"{'PS'[angle >= 0]} {abs(angle)}", float(sea[0])),
            "fishing boats" if row == 6 else None,
        ]
    yield ["Mean", None, None, None, round(np.mean([run.speed_over_ground for run in runs]) / KNOT, 2)]


def write_workbook(path):
    import openpyxl

    book = openpyxl.Workbook()
    book.active.title = "Speed trial"
    for row in rows():
        book.active.append(row)
    for merged in ("F7:G7", "H7:I7"):
        book.active.merge_cells(merged)
    for (cell,) in book.active["C9:C18"]:
        cell.number_format = "hh:mm"
    for column, width in zip("ABCDEFGHIJK", (18, 6, 10, 13, 8, 7, 12, 12, 10, 13, 14)):
        book.active.column_dimensions[column].width = width
    book.save(path)
