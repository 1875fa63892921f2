"""What is wrong or truly ambiguous is refused with its place and cause."""

import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from .. import format_1
from ..simulation.ship import Ship
from ..simulation.trials import Day, sail, trial_text
from ..support import PATE_TEXT, SAMPLES, command
from .forms import HEADER, POWER, ROWS, SPEED, TIME, WIND, around, changed, joined, later, widened


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("  propeller_diameter: 7.05 m\n", "", "line 5: ship.propeller_diameter is missing"),
        ("7.05 m", "7.05 kW", "line 6: ship.propeller_diameter: 'kW' is a unit of power, not of length"),
        ("7.05 m", "-7.05 m", "must be positive"),
        ("water_depth", "water_dept", "line 12: unknown key 'trial.water_dept'. Did you mean 'water_depth'?"),
        ("id: PATE_02", "id: a\nid: b", "line 4: duplicate key 'id', first given on line 3"),
        ("id: PATE_02", "format: 4", "format '4' is not known"),
        ("id: PATE_02", "id: !!python/object/apply:os.getcwd []", "is not allowed"),
        ("9274", "    ", "line 27, column 5: shaft_power: the cell is empty"),
        ("9274", "NaN", "line 27, column 5: shaft_power: 'NaN' is not a number"),
        ("9274", "9,274", "line 27: this row has 8 cells and the header has 7"),
        ("15:13", "15:73", "line 27, column 1: time: '15:73' is not a time of day"),
        ("[1, 2]", "[1, 14]", "there is no run 14"),
        ("wind_speed [kn]", "wind_speed", "wind_speed has no unit"),
        ("shaft_power [kW]", "shaft_power [kn]", "'kn' is a unit of speed, not of power"),
        ("  run_length: 1 nmi\n", "", "the middle of a run cannot be found"),
        ("contract:", "conventions: {water: quartic}\ncontract:", "unknown choice 'quartic'"),
        ("contract:", "corrections: [{run: 3, shaft_power: 3000}]\ncontract:", "reason is missing"),
        ("contract:", "conventions: {current: {from: trial.yaml}}\ncontract:", "in a circle"),
        ("contract:", "conventions: {fixed: {sea: 0.1}}\ncontract:", "no sea is fitted"),
    ],
)
def test_a_fault_in_the_trial_file(refusal_of, old, new, message):
    refusal = refusal_of(format_1.PATE_TEXT.replace(old, new))
    assert message in refusal
    assert "trial.yaml, line " in refusal


def test_all_errors_come_at_once(refusal_of):
    text = (
        PATE_TEXT.replace("7.05 m", "big").replace("9274", "?").replace("14:56", "x").replace("speed: 14", "sped: 14")
    )
    assert len(refusal_of(text).splitlines()) == 4


def whole_numbers(rows):
    return [[cell.partition(".")[0] for cell in row] for row in rows]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (widened("SOG", ["1"] * 12), "two columns hold speed_over_ground"),
        (changed(SPEED, "Log speed"), "no column speed_over_ground"),
        (changed(WIND, "True wind speed [kn]"), "a speed and a direction of one kind"),
        (changed(POWER, "SHP"), "shaft_power has no unit"),
        (changed(POWER, cell=lambda t: f"{int(t):,}", rows=whole_numbers([HEADER, *ROWS])), "may be 3.010 or 3010"),
        (changed(TIME, cell=lambda t: f"0{5 + (t > '15')}/06/2013 {later(t, 9)}"), "dates are ambiguous"),
        (changed(TIME, cell=lambda t: f"{(int(t[:2]) - 1) % 12 + 1}{t[2:]}"), "12-hour clock"),
    ],
)
def test_a_fault_in_the_table(write, refusal_of, rows, message):
    write(joined(rows, ";"), "runs.csv")
    refusal = refusal_of(around("runs.csv"))
    assert message in refusal
    assert "runs.csv, line " in refusal


def test_limits(write, refusal_of):
    assert "limit of 5 MB" in refusal_of(PATE_TEXT + "#" * 5_000_000)
    assert "limit of 20" in refusal_of("id: " + "[" * 5000 + "]" * 5000)
    laughs = "".join(f"k{n + 1}: &k{n + 1} [{', '.join([f'*k{n}'] * 9)}]\n" for n in range(9))
    assert "aliases expanded" in refusal_of("k0: &k0 x\n" + laughs)
    write(joined([HEADER, *[ROWS[0]] * 2001]), "runs.csv")
    assert "limit of 2000 runs" in refusal_of(around("runs.csv"))
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/worksheets/sheet1.xml", bytes(51_000_000))
    write(archive.getvalue(), "runs.xlsx")
    assert "unpacks to more than" in refusal_of(around("runs.xlsx"))


def test_two_hundred_runs_are_within_the_limits(result_of):
    runs = sail(Ship(), Day(start=0.1, interval=0.1), [0.5, 0.7, 0.85, 1] * 25)
    assert result_of(trial_text(Ship(), runs))["supplied"]["dof"] == 195


TOKENS = [
    *(
        "",
        " ",
        "\n",
        "\t",
        ",",
        ";",
        ":",
        ": ",
        "-",
        "#",
        "[",
        "]",
        "{",
        "}",
        '"',
        "'",
        "|",
        "&a ",
        "*a",
        "\0",
        "é",
        "٣",
    ),
    *("0", "-1", "9", "1e308", "1e-300", "nan", "inf", "~", "[]", "{}", "true", "99:99", "1,000", "kW", "rad", "."),
]
MUTATION = st.tuples(
    st.floats(0, 1), st.sampled_from(["insert", "word", "value", "line", "twice"]), st.sampled_from(TOKENS)
)


def mutated(text, mutations):
    for where, how, token in mutations:
        at = int(where * (len(text) - 1))
        start, end = text.rfind("\n", 0, at) + 1, (text + "\n").find("\n", at)
        if how == "word":
            start, end = max(start, text.rfind(" ", 0, at) + 1), min(end, (text + ",").find(",", at))
        elif how == "value":
            start = max(start, text.rfind(": ", start, end) + 2)
        elif how == "insert":
            start = end = at
        text = text[:start] + (f"{text[start:end]}\n" * 2 if how == "twice" else token) + text[end:]
    return text


@settings(max_examples=300)
@given(
    path=st.sampled_from(sorted(SAMPLES.glob("*.yaml"))),
    mutations=st.lists(MUTATION, min_size=1, max_size=3),
    name=st.sampled_from(["run", "run", "audit", "traditional", "check"]),
    flags=st.sampled_from([(), ("--json",)]),
)
def test_a_mutated_sample_ends_in_a_result_or_a_clear_error(monkeypatch, path, mutations, name, flags):
    monkeypatch.chdir(SAMPLES)
    name = "quasi-steady" if "quasi" in path.name else name
    result = command(name, "-", *flags, input=mutated(path.read_text(encoding="utf-8"), mutations), exit_code=None)
    assert result.exit_code == 0 or (result.exit_code in (1, 2) and result.stderr.startswith("error: "))
