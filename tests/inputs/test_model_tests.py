"""Model tests as tanks print them. Each form must give the speed of the plain tables, or be refused with its cause."""

import openpyxl
import pytest

import trialeval

from ..support import SAMPLES, codes, evaluated, finding

SAMPLE = SAMPLES / "simulated_ballast.yaml"
BALLAST = dict(zip(range(11, 19), [2065, 2748, 3618, 4730, 6157, 8001, 10395, 13513]))
DESIGN = dict(zip(range(10, 19), [1910, 2566, 3388, 4418, 5710, 7338, 9398, 12019, 15365]))


def text(head, rows):
    return "".join(f"{line}\n" for line in [head, *(",".join(map(str, row)) for row in rows)])


def curve(head, test, factor=1):
    return text(head, [(speed, power * factor) for speed, power in test.items()])


def both(table, **keys):
    return {"trial_draught": {"table": table, **keys}, "contract_draught": {"table": table, **keys}}


def side_by_side(groups):
    return f"{groups}\n" + text("V [kn],PD [kW],V [kn],PD [kW]", [(v, DESIGN[v], v, BALLAST[v]) for v in BALLAST])


PLAIN = {"trial_draught": curve("V [kn],P [kW]", BALLAST), "contract_draught": curve("V [kn],P [kW]", DESIGN)}
SERVICE = "Prediction for service with an allowance of 15 % on the power\n" + curve("V [kn],P [kW]", DESIGN, 1.15)
STACKED = [
    (draught if v == 11 else "", v, test[v]) for draught, test in ((7.2, BALLAST), (11, DESIGN)) for v in BALLAST
]
GAPS = text("Speed [kn],Ballast [kW],Design [kW]", [(v, BALLAST.get(v, ""), p) for v, p in DESIGN.items()])
FORMS = {
    **{
        name: {
            "trial_draught": curve(f"Vs [kn],{name} [kW]", BALLAST),
            "contract_draught": curve(f"Vs [kn],{name} [kW]", DESIGN),
        }
        for name in ("PS", "P_S", "P_B", "DHP", "BHP")
    },
    "brake beside shaft": {
        "trial_draught": curve("V [kn],Shaft power [kW]", BALLAST),
        "contract_draught": curve("V [kn],PB [kW]", DESIGN, 1 / 0.99),
    },
    "delivered beside brake, by the keys": {
        "trial_draught": {"table": curve("V [kn],P [kW]", BALLAST, 0.99), "power_at": "delivered"},
        "contract_draught": {"table": curve("V [kn],P [kW]", DESIGN, 1 / 0.99), "power_at": "brake"},
    },
    "a margin": PLAIN | {"contract_draught": {"table": SERVICE, "sea_margin": "15 %"}},
    "no margin": PLAIN | {"contract_draught": "Without the sea margin of 15 %\n" + PLAIN["contract_draught"]},
    "side by side, by name": both(side_by_side("Design,,Ballast,")),
    "side by side, by draught": both(side_by_side("T = 11.0 m,,T = 7.2 m,")),
    "stacked": both(text("Draught [m],Speed [kn],Power [kW]", STACKED)),
    "gaps": {
        "trial_draught": {"table": GAPS, "columns": {"power": "Ballast"}},
        "contract_draught": {"table": GAPS, "columns": {"power": "Design"}},
    },
}


def speed_with(tests, **keys):
    return trialeval.evaluate(trialeval.load(SAMPLE, overrides={"model_tests": tests, **keys})).speed_kn


@pytest.mark.parametrize("name", FORMS)
def test_a_form_gives_the_speed_of_the_plain_tables(name):
    assert speed_with(FORMS[name]) == pytest.approx(14.32, abs=0.004)


def test_the_sheet_of_each_draught_is_found(tmp_path):
    book = openpyxl.Workbook()
    for name, title, test in (("A", "Draught 11.00 m, with 15 % sea margin", DESIGN), ("B", "Draught 7.20 m", BALLAST)):
        sheet = book.create_sheet(name)
        for row in [[title], ["V [kn]", "PD [kW]"], *([v, p * (1.15 if name == "A" else 1)] for v, p in test.items())]:
            sheet.append(row)
    book.save(tmp_path / "tank.xlsx")
    tank = {"file": str(tmp_path / "tank.xlsx")}
    assert speed_with({"trial_draught": tank, "contract_draught": tank | {"sea_margin": "15 %"}}) == pytest.approx(
        14.32, abs=0.004
    )
    with pytest.raises(trialeval.InputError, match="sheet: NAME"):
        speed_with({"trial_draught": tank, "contract_draught": tank | {"draught": "9 m"}})


@pytest.mark.parametrize(
    "tests, cause",
    [
        (PLAIN | {"contract_draught": SERVICE}, "service allowance of 15 %.*`sea_margin: 15 %`"),
        (PLAIN | {"trial_draught": curve("V [kn],PE [kW]", BALLAST)}, "is an effective power.*efficiency"),
        (both(curve("V [kn],EHP [kW]", BALLAST), columns={"power": "EHP"}), "is an effective power"),
        (both(side_by_side("Design,,Scantling,")), "several tests side by side.*NAME PD"),
        (both(text("Speed [kn],Power [kW]", [row[1:] for row in STACKED])), "speeds come twice"),
        (both(text("Draught [m],Speed [kn],Power [kW]", STACKED), draught="9 m"), "several draughts, 7.2 and 11 m"),
    ],
)
def test_what_would_change_the_answer_is_asked(tests, cause):
    with pytest.raises(trialeval.InputError, match=cause):
        speed_with(tests)


def test_a_margin_in_both_titles_cancels_and_so_is_only_a_warning():
    tests = {"trial_draught": "15 % sea margin\n" + curve("V [kn],P [kW]", BALLAST, 1.15), "contract_draught": SERVICE}
    result = evaluated(SAMPLE, model_tests=tests)
    assert result["contract"]["speed_kn"] == pytest.approx(14.32, abs=0.004) and "model-test" in codes(result)


def test_a_power_of_no_stated_kind_is_read_as_before_with_a_warning():
    result = evaluated(SAMPLE, model_tests=PLAIN | {"contract_draught": curve("V [kn],PB [kW]", DESIGN)})
    assert result["contract"]["speed_kn"] == pytest.approx(14.32, abs=0.004)
    assert "taken to be of one kind" in finding(result, "model-test")["message"]
