"""Every source, sentence and mark in a log is either used or listed."""

import math

import numpy as np
import pytest

from ..simulation.logs import as_csv
from ..simulation.nmea import nmea, sentence
from ..simulation.ship import KNOT
from ..support import codes, column, command, document, evaluated, finding
from .test_instruments import HEADER, METER, ROWS, TRUTH, table, trial, unix

__all__ = ["trial"]

NUMBERS = [[row[0], *map(float, row[1:])] for row in ROWS]


def rmc(time, speed, course, talker="GP", date="120526", status="A"):
    clock = time[11:].replace(":", "")
    return sentence(f"{talker}RMC,{clock},{status},5000.0,N,00500.0,W,{speed:.2f},{course % 360:.1f},{date},,,A")


def hdt(heading, talker="HE"):
    return sentence(f"{talker}HDT,{heading % 360:.1f},T")


def mwv(wind, angle, talker="WI"):
    return sentence(f"{talker}MWV,{angle:.0f},R,{wind:.1f},M,A")


def usual(time, heading, speed, _, __, wind, angle):
    return [rmc(time, speed, heading), hdt(heading), mwv(wind, angle)]


def bus(lines):
    """`lines` gives the sentences of one row."""
    return {"bridge.log": "".join(line for row in NUMBERS for line in lines(*row)), "shaft.csv": table(METER)}


def around(form, sentences=usual):
    return bus(lambda *row: [form(row[0], line.strip(), place) + "\n" for place, line in enumerate(sentences(*row))])


def across(heading, speed, knots=2.0):
    """The speed and the course over ground, in a current across the line of the runs."""
    side = knots * math.cos(math.radians(heading - 70))
    return math.hypot(speed, side), heading + math.degrees(math.atan2(side, speed))


def true_wind(heading, speed, wind, angle):
    true = wind * np.exp(1j * math.radians(angle)) - speed * KNOT
    return abs(true), math.degrees(np.angle(true)), (heading + math.degrees(np.angle(true))) % 360


def side_of(angle):
    return f"{abs((angle + 180) % 360 - 180):.0f},{'R' if angle % 360 < 180 else 'L'}"


def track(knots=0.0):
    """Each row with its latitude and longitude, near the equator."""
    north, east = 0.3, -5.0
    for row in NUMBERS:
        speed, course = across(row[1], row[2], knots)
        yield row, north, east
        north += speed * KNOT * 5 * math.cos(math.radians(course)) / 110_574
        east += speed * KNOT * 5 * math.sin(math.radians(course)) / 111_318


def positions(written, knots=0.0):
    rows = [[row[0], *written(north, east), *map(str, (row[1], *row[3:]))] for row, north, east in track(knots)]
    return as_csv([["time", "lat", "lon", HEADER[1], *HEADER[3:]], *rows], ";")


def gpx():
    points = "".join(
        f'<trkpt lat="{north:.8f}" lon="{east:.8f}"><time>{row[0].replace(" ", "T")}Z</time></trkpt>'
        for row, north, east in track()
    )
    text = f'<?xml version="1.0"?><gpx xmlns="http://www.topografix.com/GPX/1/1"><trk><trkseg>{points}</trkseg></trk></gpx>'
    return {"track.gpx": text, "rest.csv": table((0, 3, 4, 5, 6))}


def long_table(header, line, keep=lambda row, place: True):
    return header + "".join(line(row, place) for row in NUMBERS for place in range(1, 7) if keep(row, place))


def on_change(bands):
    last = {}

    def has_changed(row, place):
        is_new = abs(row[place] - last.get(place, -1e9)) >= bands.get(place, 0)
        last[place] = row[place] if is_new else last[place]
        return is_new

    return long_table("time,tag,value\n", lambda row, n: f"{row[0]},{HEADER[n]},{row[n]}\n", has_changed)


def is_bad(row):
    return row[0][14:16] in ("03", "04", "33", "34")


NAMES, UNITS = zip(*(name.removesuffix("]").partition(" [")[::2] for name in HEADER))
FORMS = {
    "a cross current": lambda: bus(lambda t, h, v, n, p, w, a: [rmc(t, *across(h, v)), hdt(h), mwv(w, a)]),
    "and in a table": lambda: as_csv(
        [[*HEADER, "GPS COG"]]
        + [
            [*row[:2], f"{v:.2f}", *row[3:], f"{c % 360:.1f}"]
            for row in ROWS
            for v, c in [across(*map(float, row[1:3]))]
        ]
    ),
    "and in positions": lambda: positions(lambda north, east: (f"{north:.8f}", f"{east:.8f}"), 2.0),
    "positions in minutes": lambda: positions(
        lambda north, east: (f"N {int(north)}°{north % 1 * 60:.6f}'", f"{int(-east)}° {-east % 1 * 60:.6f}' W")
    ),
    "GPX": gpx,
    "a second receiver without a fix": lambda: bus(
        lambda *row: [sentence("GNRMC,000012,V,,,,,,,060180,,,N"), *usual(*row)]
    ),
    "a second receiver with another date": lambda: bus(
        lambda t, h, v, *rest: [rmc(t, v, h, "GN", "260906"), *usual(t, h, v, *rest)]
    ),
    "a receiver that changes its talker": lambda: bus(
        lambda t, h, v, n, p, w, a: [rmc(t, v, h, "GP" if t[12] in "89" else "GN"), hdt(h), mwv(w, a)]
    ),
    "a dead anemometer beside a live one": lambda: bus(
        lambda t, h, v, n, p, w, a: [rmc(t, v, h), hdt(h), mwv(0, 0), mwv(w, a, "II")]
    ),
    "RMC and VTG with their own stamps": lambda: around(
        lambda time, line, place: f"{time}.{120 * place:03}Z {line}",
        lambda t, h, v, *rest: [sentence(f"GPVTG,{h},T,,M,{v},N,,K,A"), *usual(t, h, v, *rest)],
    ),
    "the old VTG, THS and VWR": lambda: around(
        lambda time, line, _: f"05/12/2026,{time[11:]}.250,{line}",
        lambda t, h, v, n, p, w, a: map(
            sentence, (f"GPVTG,{h},{h},{v},", f"HETHS,{h},A", f"IIVWR,{side_of(a)},,N,{w},M,,K")
        ),
    ),
    "VWT": lambda: bus(
        lambda t, h, v, n, p, w, a: [
            *usual(t, h, v, n, p, w, a)[:2],
            sentence(f"IIVWT,{side_of(true_wind(h, v, w, a)[1])},,N,{true_wind(h, v, w, a)[0]:.1f},M,,K"),
        ]
    ),
    "MWD": lambda: bus(
        lambda t, h, v, n, p, w, a: [
            *usual(t, h, v, n, p, w, a)[:2],
            sentence(f"WIMWD,{true_wind(h, v, w, a)[2]:.0f},T,,M,,N,{true_wind(h, v, w, a)[0]:.1f},M"),
        ]
    ),
    "sentences in JSON": lambda: around(lambda time, line, _: f'{{"ts": {unix(time)}000, "raw": "{line}\\r\\n"}}'),
    "a stamp behind the sentence": lambda: around(lambda time, line, _: f"{line},{unix(time)}"),
    "TAG blocks, with a time on some": lambda: around(
        lambda time, line, place: f"\\s:GP0001{'' if place else f',c:{unix(time)}'}*00\\{line}"
    ),
    "a long table with other headers": lambda: long_table(
        "ts;ship;what;how much;in\n", lambda row, n: f"{row[0]};x;{NAMES[n]};{row[n]};{UNITS[n]}\n"
    ),
    "a long table with none": lambda: long_table("", lambda row, n: f"{row[0]},{HEADER[n]},{row[n]}\n"),
    "OPC qualities": lambda: long_table(
        "time,tag,value,quality\n",
        lambda row, n: (
            f"{row[0]},{HEADER[n]},{row[n] * 0.99},0\n"
            if n == 4 and is_bad(row)
            else f"{row[0]},{HEADER[n]},{row[n]},192\n"
        ),
    ),
    "a column of quality": lambda: as_csv(
        [[*HEADER, "SOG status"]]
        + [[*row[:2], str(float(row[2]) - 0.15), *row[3:], "Bad"] if is_bad(row) else [*row, "Good"] for row in ROWS]
    ),
    "shafts as instances": lambda: long_table(
        "time,tag,side,value\n",
        lambda row, n: "".join(
            f"{row[0]},{HEADER[n]},{side},{row[n] / (2 if n == 4 else 1)}\n"
            for side in (("port", "stbd") if n in (3, 4) else ("",))
        ),
    ),
    "the heading on change": lambda: on_change({1: 1.5}),
    "units above the names": lambda: as_csv(
        [["Unit", "deg", "m/s", "rpm", "kW", "m/s", "deg"], ["End of header"], NAMES]
        + [[*row[:2], f"{float(row[2]) * KNOT:.4f}", *row[3:]] for row in ROWS],
        "\t",
    ),
}


@pytest.mark.parametrize("name", FORMS)
def test_a_log_as_it_is_written_gives_the_true_speed(trial, name):
    path = trial(FORMS[name]())
    result = evaluated(path, **({"ship.propeller_diameter": 6.8 / 2**0.5} if "instances" in name else {}))
    assert (len(column(result, "run")), result["status"]) == (8, "ok"), result["findings"]
    assert result["contract"]["speed_kn"] == pytest.approx(TRUTH, abs=0.05)


def test_two_receivers_that_differ_are_named_and_the_file_chooses(trial):
    path = trial(bus(lambda t, h, v, *rest: [rmc(t, 0.97 * v, h, "II"), *usual(t, h, v, *rest)]))
    by_rule, chosen = evaluated(path), evaluated(path, **{"sources.speed_over_ground": "II"})
    assert "'GP' and 'II'. They differ by 3.0 %" in finding(by_rule, "sources")["message"]
    assert (by_rule["status"], finding(chosen, "sources")["severity"]) == ("doubtful", "note")
    assert by_rule["contract"]["speed_kn"] == pytest.approx(TRUTH, abs=0.05)
    assert chosen["contract"]["speed_kn"] == pytest.approx(0.97 * TRUTH, abs=0.06)
    assert "no source 'XX'" in document("run", path, "--set=sources.speed_over_ground=XX", exit_code=2)["error"]


@pytest.mark.parametrize("stamp", [lambda time, line, _: line, lambda time, line, place: f"{time}.{place} {line}"])
def test_two_anemometers_under_one_talker_are_not_averaged_unseen(trial, stamp):
    files = around(stamp, lambda *row: [*usual(*row), mwv(0.6 * row[5], row[6])])
    assert finding(evaluated(trial(files)), "sources")["severity"] == "warning"


def test_two_powers_under_one_tag_are_asked_about(trial):
    def line(row, n):
        return "".join(
            f"{row[0]},{HEADER[n]},{k},{row[n] / (2 if n == 4 else 1)}\n" for k in ("12" if n in (3, 4) else "1")
        )

    path = trial(long_table("time,tag,instance,value\n", line))
    assert "sources: {shaft_power: [1, 2]}" in document("run", path, exit_code=2)["error"]
    both = evaluated(path, **{"sources.shaft_power": [1, 2]})
    assert (both["trial"]["shafts"], both["contract"]["speed_kn"]) == (2, pytest.approx(TRUTH, abs=0.1))


def test_the_shaft_comes_before_the_engine_and_the_rest_is_listed(trial):
    def more(t, h, v, n, *rest):
        others = (f"ERRPM,E,1,{6 * n},,A", f"ERRPM,S,1,{n},,A", "YXXDR,C,19,C,AIR", f"VDVBW,{v},0,A,,,V", "SDDPT,20,5")
        return [*usual(t, h, v, n, *rest), *map(sentence, others)]

    path = trial(bus(more) | {"shaft.csv": table((0, 4))})
    result = evaluated(path, format=2)
    assert column(result, "shaft_speed_rpm")[0] == pytest.approx(75.5, abs=0.2)
    assert "YXXDR" in finding(result, "unused-columns")["message"] and "YXXDR" in command("check", path).stdout
    means = document("reduce", path)["runs"][0]
    assert (means["water_depth_m"], means["speed_log_kn"]) == pytest.approx(
        (25, means["speed_over_ground_kn"]), abs=0.01
    )


@pytest.mark.parametrize("kind", ["GNS", "GLL"])
def test_positions_from_other_sentences(trial, kind):
    def converted(line):
        _, clock, *position = line.split(",")[:6]
        body = (
            f"GNGNS,{clock},{','.join(position)},AA,8" if kind == "GNS" else f"GPGLL,{','.join(position)},{clock},A,A"
        )
        return sentence(body) if "GGA" in line else line

    text = "".join(map(converted, nmea(ROWS, ("GGA", "ZDA", "HDT", "MWV")).splitlines(True)))
    result = evaluated(trial({"b.txt": text, "shaft.csv": table(METER)}))
    assert result["contract"]["speed_kn"] == pytest.approx(TRUTH, abs=0.05)


def test_a_compass_error_is_no_cross_current(trial):
    result = evaluated(trial(bus(lambda t, h, v, n, p, w, a: [rmc(t, v, h), hdt(h + 8), mwv(w, a)])))
    assert "error of the compass" in finding(result, "cross-current")["message"]
    assert result["contract"]["speed_kn"] == pytest.approx(TRUTH, abs=0.05)


def test_every_channel_may_be_logged_on_change(trial):
    result = evaluated(trial(on_change({1: 2, 2: 0.2, 3: 0.5, 4: 150, 5: 2.5, 6: 25})))
    assert len(column(result, "run")) >= 7
    assert any("dead band" in one["message"] and one["severity"] == "warning" for one in result["findings"])
    assert result["contract"]["speed_kn"] == pytest.approx(TRUTH, abs=0.15)


def test_a_channel_in_per_cent(trial):
    rows = [[*row[:4], f"{float(row[4]) / 90:.3f}", *row[5:]] for row in ROWS]
    path = trial(as_csv([[*HEADER[:4], "Load [%]", *HEADER[5:]], *rows]))
    for scale in ({"scale": "90 kW"}, {"full_scale": "9 MW"}):
        result = evaluated(path, columns={"shaft_power": {"header": "Load", **scale}})
        assert result["contract"]["speed_kn"] == pytest.approx(TRUTH, abs=0.05)


def test_reduce_takes_its_flags_with_a_list_and_says_what_a_shorter_run_finds(trial):
    path = trial({"b.csv": table((0, 1, 2, 5, 6)), "a.csv": table(METER)})
    assert len(document("reduce", path, "--window", "08:20", "08:25")["runs"]) == 1
    assert "would find 8 runs" in document("reduce", path, "--shortest", "30min", exit_code=1)["error"]
    assert "shorter-runs" not in codes(document("reduce", path, "--shortest", "100s"))


@pytest.mark.parametrize("seed", range(4))
def test_a_shaft_file_of_noise_shows_no_offset(trial, seed):
    noise = np.random.default_rng(seed).normal(size=(len(ROWS), 2)) * (0.5, 2)
    rows = [[row[0], f"{85 + a:.2f}", f"{6000 + b:.0f}"] for row, (a, b) in zip(ROWS, noise)]
    files = {"b.csv": table((0, 1, 2, 5, 6)), "a.csv": as_csv([["time", "rpm", "power [kW]"], *rows])}
    assert "clocks-differ" not in codes(document("reduce", trial(files)))
