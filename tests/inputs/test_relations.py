"""A value that the rest of the file can check is checked."""

import csv
import math
import re

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import trialeval

from ..simulation.ship import Ship
from ..simulation.trials import Day, sail, trial_text
from ..support import ROOT, SAMPLES, codes, command, document, evaluated, finding

BALLAST = SAMPLES / "simulated_ballast.yaml"
# Without the tests' loading, which would show some of these slips by itself.
TEXT = re.sub(r"(?m)^    (draught|displacement).*\n", "", BALLAST.read_text(encoding="utf-8"))


def with_test(name, speed_factor=1.0, power_factor=1.0, text=TEXT):
    rows = re.search(rf"  {name}_draught:\n(?:    +[a-z].*\n)+((?:      \d.*\n)+)", text)[1]
    points = [map(float, row.split(",")) for row in rows.splitlines()]
    return text.replace(
        rows, "".join(f"      {speed_factor * v:g}, {power_factor * p:.0f}, {n}\n" for v, p, n in points)
    )


def exchanged(one, other):
    return re.sub(f"{one}|{other}", lambda found: other if found[0] == one else one, TEXT)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (exchanged("trial_draught", "contract_draught"), "are exchanged"),
        (with_test("trial", power_factor=1.36), "trial_draught is in PS"),
        (with_test("contract", power_factor=1.36), "contract_draught is in PS"),
        (with_test("trial", power_factor=0.7), "trial_draught is the effective power"),
        (with_test("contract", power_factor=0.7), "contract_draught is the effective power"),
        (with_test("contract", speed_factor=1.852), "contract_draught has its speeds in km/h"),
        (TEXT.replace("5710", "5170"), "5170 kW at 14.00 kn, where its other points give 571"),
        (TEXT.replace("  beam:", "  draught: 11 m\n  beam:"), "ship.draught is 11 m, where 6.48 to 7.92 m"),
        (TEXT.replace("1022 kg", "1122 kg"), "1122 kg/m³, where 990 to 1040"),
        (TEXT.replace("14.9 kn", "1.49 kn"), "contract.speed is ten times too small"),
        (TEXT.replace("200 m", "656 m"), "ship.length is in feet"),
    ],
    ids=lambda value: value[:30] if len(value) < 100 else "",
)
@pytest.mark.parametrize("number", [2, 3])
def test_an_unlikely_value_is_named_once_and_withholds_the_verdict(result_of, text, words, number):
    result = result_of(text, format=number)
    assert words in finding(result, "unlikely")["message"]
    assert (result["contract"]["verdict"], result["contract"]["settlement"]) == ("undecided", None)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("36262 t", "362620 t", "line 35: trial.displacement is 354814 m³"),
        ("water_depth: deep", "water_depth: 9 m", "contract.draught of 11 m"),
        ("200 m", "20 m", "ship.length is ten times too small"),
        ("200 m", "30 m", "ship.beam of 32 m"),
        ("8.0 m", "0.8 m", "trial.draught_aft is ten times too small"),
    ],
)
@pytest.mark.parametrize("number", [2, 3])
def test_what_cannot_be_is_refused_in_one_message(refusal_of, old, new, words, number):
    message = refusal_of(TEXT.replace(old, new), format=number)
    assert words in message and "cannot be" in message and "\n" not in message


def test_an_older_file_still_opens_where_the_impossible_value_corrects_nothing():
    path = SAMPLES / "pate_02.yaml"
    sound = evaluated(path, format=1)
    result = evaluated(path, format=1, **{"ship.length": "20 m"})
    assert "unlikely" in codes(result) and result["contract"] == sound["contract"]


def test_the_engines_shaft_speed_costs_the_light_running_and_not_the_verdict(result_of):
    result = result_of(TEXT.replace("92 rpm", "750 rpm"))
    assert "gear" in finding(result, "unlikely")["message"]
    assert (result["contract"]["verdict"], result["contract"]["light_running_percent"]) == ("not-met", None)


def test_a_factor_that_both_model_tests_share_cancels(result_of):
    result = result_of(with_test("trial", power_factor=0.7, text=with_test("contract", power_factor=0.7)))
    assert (finding(result, "unlikely")["severity"], result["contract"]["verdict"]) == ("note", "not-met")


def test_a_slip_in_a_row_that_is_far_from_the_runs_leaves_the_verdict(result_of):
    result = result_of(TEXT.replace("10, 1910", "10, 191"))
    assert (finding(result, "unlikely")["severity"], result["contract"]["verdict"]) == ("warning", "not-met")


def test_check_finds_exchanged_model_tests_before_any_run(write):
    text = re.sub(r"(?m)^(sea|swell|runs):.*\n(  .*\n)*", "", exchanged("trial_draught", "contract_draught"))
    assert "unlikely" in codes(document("check", write(text))["files"][0])


def test_a_confirmed_value_gives_the_verdict_back_and_is_a_choice(result_of, refusal_of):
    text = TEXT.replace("1022 kg", "1045 kg")
    result = result_of(text + "confirmed: [trial.water_density]\n")
    assert (finding(result, "unlikely")["severity"], result["contract"]["verdict"]) == ("note", "not-met")
    assert "confirmed" in finding(result, "choices-not-agreed")["message"]
    assert "trial.water_density" in refusal_of(text + "confirmed: [trial.water_densty]\n")


def test_an_older_report_with_such_a_slip_is_not_taken_for_an_altered_one():
    result = document("verify", ROOT / "tests/released/format_2/corrected/mistyped_model_test.html", exit_code=3)
    assert "the file contradicts" in result["corrections"][0]["description"]
    assert (result["reported_answer"]["verdict"], result["answer"]["verdict"]) == ("not-met", "undecided")


# Length, beam, draught and propeller in m; displacement in t; speed in kn; power in kW; shafts. Made up, after types.
UNUSUAL_SHIPS = {
    "harbour tug": (22, 11.3, 4.6, 2.7, 520, 12, 3800, 2),
    "catamaran, by her beam over all": (105, 30.5, 3.9, 1.6, 2900, 38, 36000, 4),
    "catamaran, by the beam of one hull": (40, 2.6, 1.5, 1.0, 150, 27, 2100, 2),
    "barge in ballast": (120, 32, 2.2, 2.0, 7900, 8, 2200, 2),
    "river ship": (110, 8.2, 2.6, 1.6, 2100, 9.5, 700, 1),
    "largest container ship": (385, 61.5, 9, 10, 130_000, 23, 42000, 1),
    "towing tank's model": (6, 1, 0.35, 0.2, 1.6, 2.6, 0.045, 1),
}


@pytest.mark.parametrize("name", UNUSUAL_SHIPS)
def test_unusual_ships_that_are_real_pass(write, name):
    length, beam, draught, diameter, mass, speed, power, shafts = UNUSUAL_SHIPS[name]
    rpm = 60 * speed * 0.5144 / (0.7 * diameter)
    rows = "".join(f"  {8 + k}:00, {180 * (k % 2)}, {speed + 0.1 * k}, {rpm + k:.1f}, {power}\n" for k in range(4))
    text = (
        f"format: 3\nship: {{length: {length}, beam: {beam}, propeller_diameter: {diameter}, shafts: {shafts}}}\n"
        f"trial: {{draught_aft: {draught}, draught_fore: {0.8 * draught:.2f}, displacement: {0.9 * mass:.1f} t, "
        f"water_density: 997, water_temperature: 26, water_depth: {1.5 * draught:.2f}}}\n"
        f"contract: {{speed: {speed}, power: {power}}}\nruns: |\n  time, heading, SOG [kn], rpm, power [kW]\n{rows}"
    )
    assert "unlikely" not in codes(document("check", write(text))["files"][0])


@pytest.mark.parametrize("number", [1, 2])
@pytest.mark.parametrize("setting", ["ship.length=20 m", "ship.length=0.6 m", "ship.beam=0.3 m", "trial.water_depth=1"])
def test_an_absurd_particular_never_reaches_the_numerics(capfd, number, setting):
    flags = ["--set", setting, "--set", f"format={number}", "--set=conventions.fit=joint", "--set=contract.power=6500"]
    result = command("batch", SAMPLES / "simulated_six_runs.yaml", *flags, "--jsonl", exit_code=None)
    assert not re.search("Internal error|LinAlg|NaN|nan", result.output) and capfd.readouterr().out == ""


def test_a_speed_without_an_interval_settles_nothing(result_of):
    runs = sail(Ship(), Day(tide=0), (0.5, 1), noise=0)
    text = trial_text(Ship(), runs, conventions={"current": {"order": 1}})
    contract = result_of(text, **{"contract.speed": 17, "contract.cancellation": 0.5})["contract"]
    assert contract["speed_kn"] and contract["speed_radius_kn"] is None
    assert (contract["verdict"], contract["settlement"]) == ("undecided", None)


# Nothing in a file can contradict these. Each is the line that holds it, or the table and its column.
CANNOT_BE_CHECKED = ("sea_margin", "water_depth", "angle", "wind_speed")


def numbers_of(text):
    """Where each number stands, and the key or the column that it belongs to."""
    header, start = [], 0
    for line in text.splitlines(keepends=True):
        cells = [cell.strip() for cell in line.split(",")]
        header = cells if re.search(r"\[\w", line) else header
        for found in re.finditer(r"(?<![\w.:/-])-?\d+(\.\d+)?(?![\w.:/-])", line.partition("#")[0]):
            key = re.match(r"\s*(\w+): ", line)
            name = key[1] if key else header[line.count(",", 0, found.start())]
            if not any(word in name for word in CANNOT_BE_CHECKED):
                yield text, start + found.start(), start + found.end()
        start += len(line)


NUMBERS = [
    number
    for name in ("simulated_ballast", "simulated_particulars", "simulated_six_runs")
    for number in numbers_of((SAMPLES / f"{name}.yaml").read_text(encoding="utf-8"))
]


@pytest.fixture(scope="module")
def outcome_of(tmp_path_factory):
    path, known = tmp_path_factory.mktemp("tens") / "trial.yaml", {}

    def outcome_of(text):
        """The speed, and the codes of the warnings."""
        if text not in known:
            path.write_text(text, encoding="utf-8")
            row = row_of_batch(path)
            warnings = set(re.findall(r"[\w-]+", row["warnings"]))
            assert "Internal error" not in (row["error"] or "")
            known[text] = float(row["speed_kn"] or math.nan), warnings | ({"refused"} if row["error"] else set())
        return known[text]

    return outcome_of


def row_of_batch(path):
    return next(csv.DictReader(command("batch", path, "--csv=-", exit_code=None).stdout.splitlines()))


@settings(max_examples=60)
@given(st.sampled_from(NUMBERS), st.sampled_from([10, 0.1]))
@example(next(one for one in NUMBERS if one[0][one[1] : one[2]] == "6.4"), 0.1)
def test_a_number_times_ten_or_a_tenth_is_named_or_harmless(outcome_of, number, factor):
    text, start, end = number
    sound, usual = outcome_of(text)
    speed, warnings = outcome_of(f"{text[:start]}{factor * float(text[start:end]):g}{text[end:]}")
    assert warnings - usual or abs(speed - sound) < 0.05


def test_evaluate_takes_a_path():
    assert trialeval.evaluate(BALLAST).speed_kn == trialeval.evaluate(trialeval.load(BALLAST)).speed_kn
    with pytest.raises(trialeval.InputError):
        trialeval.evaluate("no such file.yaml")
