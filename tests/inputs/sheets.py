"""One simulated trial as columns of cells, and the workbooks in which yards keep such a trial."""

import io
import math
import zipfile
from xml.sax.saxutils import escape

from ..simulation.ship import KNOT, Ship
from ..simulation.trials import Day, clock, sail

PS, HP = 0.73549875, 0.74569987
RUNS = sail(Ship(), Day(), seed=3, noise=0.5)
TIME = [clock(run.hours) for run in RUNS]
HEADING = [round(run.heading) for run in RUNS]
SPEED = [round(run.speed_over_ground / KNOT, 3) for run in RUNS]
RPM = [round(run.shaft_speed * 60, 2) for run in RUNS]
POWER = [round(run.power / 1e3, 1) for run in RUNS]
WIND = [round(math.hypot(run.wind_ahead, run.wind_across), 2) for run in RUNS]
ANGLE = [round(math.degrees(math.atan2(run.wind_across, run.wind_ahead)), 1) for run in RUNS]
_TRUE = [w * complex(math.cos(a := math.radians(d)), math.sin(a)) - v * KNOT for w, d, v in zip(WIND, ANGLE, SPEED)]
TRUE_SPEED = [round(abs(wind), 3) for wind in _TRUE]
TRUE_FROM = [round((h + math.degrees(math.atan2(w.imag, w.real))) % 360, 2) for h, w in zip(HEADING, _TRUE)]
ON_MILE = [f"{int(60 / speed)}:{60 / speed % 1 * 60:05.2f}" for speed in SPEED]
COLUMNS = {
    "Time": TIME,
    "Heading": HEADING,
    "Speed (kn)": SPEED,
    "RPM": RPM,
    "Power (kW)": POWER,
    "AWS (m/s)": WIND,
    "AWA": ANGLE,
}
TOP = "ship:\n  propeller_diameter: 6.8 m\ncontract: {power: 6500 kW}\nconventions: {fit: joint}\n"


def power_in(unit):
    return [round(power / unit, 2) for power in POWER]


def grid(new=(), without=()):
    columns = {name: cells for name, cells in COLUMNS.items() if not name.startswith(without)} | dict(new)
    return [list(columns), *map(list, zip(*columns.values()))]


def headed(header, unit=1):
    return [header.split(","), *map(list, zip(TIME, HEADING, SPEED, RPM, power_in(unit), WIND, ANGLE))]


def as_text(rows, encoding="utf-8"):
    return "".join(",".join(map(str, row)) + "\n" for row in rows).encode(encoding)


def as_xlsx(rows, cover=(), epoch=None):
    import openpyxl

    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.epoch = epoch or book.epoch
    for sheet, lines in ((book.active, cover), (book.create_sheet("Runs"), rows)):
        for line in lines:
            sheet.append(line)
    book.save(saved)
    return saved.getvalue()


def as_xls(rows):
    import xlwt

    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Runs")
    for number, row in enumerate(rows):
        for position, cell in enumerate(row):
            sheet.write(number, position, cell)
    book.save(saved)
    return saved.getvalue()


def as_ods(rows):
    def cell(value):
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        return f"<table:table-cell office:value-type={kind}><text:p>{escape(str(value))}</text:p></table:table-cell>"

    lines = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name='Runs'>"
            f"{lines}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return saved.getvalue()


def untidy_workbooks():
    """By file name. Each has its propeller's diameter in a title block."""
    labels = [f"{n // 2 + 1}{'AB'[n % 2]}" for n in range(len(RUNS))]
    loads = [load for load in ("50 %", "65 %", "75 %", "NCR", "Max. cont. rating") for _ in "ab"]
    european = [
        ["SPEED TRIAL PROTOCOL (simulated)"],
        ["Propeller diameter:", "6800 mm", None, "Draught fore", 10.9, "aft", 11.1],
        [],
        ["Load", "Run", "Start time", "Heading", "COG", "Speed", "Shaft", None, "Relative wind", None, "Remarks"],
        [None, None, None, None, None, None, "rpm", "power (PS)", "speed (m/s)", "direction"],
        *map(list, zip(loads, labels, TIME, HEADING, [h + 2 for h in HEADING], SPEED, RPM, power_in(PS), WIND, ANGLE)),
        ["Mean", None, None, None, None, sum(SPEED) / len(SPEED)],
    ]
    korean = [
        ["속력 시운전 (simulated)"],
        ["프로펠러 직경", "6,800 mm"],
        ["선수 흘수", "10.9 m", "선미 흘수", "11.1 m"],
        *headed("시각,침로(도),대지속력(노트),회전수(ＲＰＭ),축마력(ＰＳ),상대풍속(m/s),상대풍향(도)", PS),
    ]
    chinese = [
        ["螺旋桨直径 Propeller dia. (m)", 6.8, "吃水 Draught F/A", "10.9 / 11.1 m"],
        *headed(
            "时间 Time,航向 Heading,航速（节）Speed,转速 RPM,轴功率 Shaft power（千瓦）,相对风速 Rel. wind speed (m/s),"
            "相对风向 (Rel. wind dir.)"
        ),
    ]
    mile = grid(
        {"Time (mm:ss)": ON_MILE, "Total revs": [round(60 * n / v, 1) for n, v in zip(RPM, SPEED)]}
        | {"M/E output (kW)": power_in(0.98), "Wind speed (m/s)": TRUE_SPEED, "Wind direction (°T)": TRUE_FROM},
        ("Speed", "Power", "AW", "RPM"),
    )
    cover = [["Prop. dia.", 6.8], ["Distance", "1 nm"], ["Shaft efficiency", "98 %"], ["Tf = 10.9 m", "Ta = 11.1 m"]]
    japanese = [
        ["プロペラ直径", "6.80 m", "船首喫水", 10.9, "船尾喫水", 11.1],
        *zip(*headed("時刻,針路,対地速力 (ノット),回転数,軸出力 (kW),相対風速 (m/s),相対風向")),
    ]
    return {
        "european.xlsx": as_xlsx(european),
        "korean.xls": as_xls(korean),
        "chinese.ods": as_ods(chinese),
        "mile.xlsx": as_xlsx(mile, cover),
        "japanese.xlsx": as_xlsx(japanese),
    }
