"""A simulated log's rows as the sentences of a bridge."""

import functools
import math
import operator

from .ship import KNOT


def sentence(body):
    return f"${body}*{functools.reduce(operator.xor, body.encode()):02X}\r\n"


def nmea(rows, kinds=("RMC", "HDT", "MWV"), before=lambda time: ""):
    """The positions take the rows to be 5 s apart."""
    lines, north, east = [], 0.0, 0.0
    for time, heading, speed, rpm, _, wind, angle in rows:
        clock, run = time[11:].replace(":", ""), float(speed) * 5 / 3600  # in minutes of latitude, on the equator
        north, east = (
            north + run * math.cos(math.radians(float(heading))) * 1852 / 1842.9,
            east + run * math.sin(math.radians(float(heading))) * 1852 / 1855.3,
        )
        position = f"00{20 + north:08.5f},N,005{20 + east:08.5f},E"
        bodies = {
            "RMC": f"GPRMC,{clock},A,{position},{speed},{heading},120526,,,A",
            "GGA": f"GPGGA,{clock},{position},1,08,0.9,20,M,47,M,,",
            "VTG": f"GPVTG,{heading},T,,M,{speed},N,,K,A",
            "ZDA": f"GPZDA,{clock},12,05,2026,00,00",
            "HDT": f"HEHDT,{heading},T",
            "MWV": f"WIMWV,{angle},R,{float(wind) / KNOT:.2f},N,A",
            "RPM": f"ERRPM,S,0,{rpm},,A",
        }
        lines += [before(time) + sentence(bodies[kind]) for kind in kinds]
        lines += [before(time) + sentence("WIMWV,10,T,3,M,A")] * ("MWV" in kinds)
    return "".join(lines)
