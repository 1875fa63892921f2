"""Speed clauses as contracts word them. Each sum is worked out by hand."""

import pytest

import trialeval
from trialeval.analysis.contract.settlement import settle
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import KNOT

from ..render.test_report import first_page_of
from ..support import ROOT, SAMPLES, codes, command, document, evaluated, finding, one_line

BALLAST = SAMPLES / "simulated_ballast.yaml"
RATE = {"amount": "45000 EUR", "per": "0.1 kn"}
TABLE = [{"shortfall": edge, "amount": amount} for edge, amount in ((0.3, 25000), (0.5, 60000), (0.8, 110000))]


def settled(penalty, shortfall, radius=0.2, **terms):
    keys = {f"contract.{key}": value for key, value in terms.items()} | {"contract.penalty": penalty}
    contract = trialeval.load(BALLAST, overrides=keys).contract
    speed = Uncertain.stated(contract.speed - shortfall * KNOT, radius * KNOT, "test")
    return settle(speed, contract.speed, contract.terms)


@pytest.mark.parametrize(
    ("penalty", "sums"),
    [
        (RATE, {0.30: 0, 0.39: 0, 0.40: 45000, 1.25: 405000}),
        (RATE | {"fractions": "started"}, {0.30: 0, 0.31: 45000, 0.40: 45000, 0.41: 90000}),
        (RATE | {"fractions": "pro rata"}, {0.30: 0, 0.31: 4500, 0.57: 121500}),
        (RATE | {"at_most": "200,000 EUR"}, {0.70: 180000, 0.80: 200000, 1.5: 200000}),
        (RATE | {"at_most": "0.85 kn", "fractions": "pro_rata"}, {0.84: 243000, 0.86: 247500}),
        (RATE | {"at_most": "0.85 kn", "fractions": "started"}, {0.80: 225000, 2.0: 270000}),
        (TABLE, {0.29: 0, 0.30: 25000, 0.49: 25000, 0.50: 60000}),
        ({"amount": "1.000 %", "per": "0.1 kn"}, {0.50: 2}),
        ({"amount": "0.125 %", "per": "0.1 kn", "fractions": "pro_rata"}, {0.31: 0.0125}),
    ],
)
def test_the_sum_for_each_shortfall(penalty, sums):
    assert {shortfall: settled(penalty, shortfall).penalty for shortfall in sums} == sums


@pytest.mark.parametrize(("fractions", "edge"), [("whole", 0.395), ("started", 0.305), ("pro_rata", 0.305)])
def test_the_chance_of_a_penalty_is_a_half_at_the_first_sum(fractions, edge):
    assert settled(RATE | {"fractions": fractions}, edge).chance_of_penalty == pytest.approx(0.5)
    assert settled(TABLE, 0.295).chance_of_penalty == pytest.approx(0.5)


def test_the_sum_is_given_at_both_ends_of_the_interval():
    found = settled(RATE, 0.58, radius=0.21)
    assert (found.least_penalty, found.penalty, found.most_penalty) == (0, 90000, 180000)
    assert "the sum is 0 USD to 200,000 USD" in one_line(command("run", BALLAST).stdout)


def test_without_a_cap_it_says_where_contracts_stop():
    result = evaluated(BALLAST, **{"contract.speed": "15.6 kn"})
    assert (
        result["contract"]["settlement"]["penalty"] == 450000
        and "at 350,000 USD" in finding(result, "clause")["message"]
    )
    assert "clause" not in codes(
        evaluated(BALLAST, **{"contract.speed": "15.6 kn", "contract.penalty.at_most": "1 kn"})
    )


@pytest.mark.parametrize(("cap", "words"), [("0.7", "a shortfall"), ("0.2 kn", "within"), ("9000 EUR", "in EUR")])
def test_a_doubtful_cap_is_refused(cap, words):
    assert words in command("run", BALLAST, f"--set=contract.penalty.at_most={cap}", exit_code=2).stderr


def test_page_1_has_the_rule_and_says_which_weather_was_meant(tmp_path):
    flags = ["--set=contract.penalty.fractions=started", "--set=contract.penalty.at_most=1 kn"]
    signed, _, _ = first_page_of(tmp_path, *flags, "--set=contract.wind=Beaufort scale 2")
    assert (
        "The yard pays 50,000 USD for each 0.10 kn beyond that, with a part of a step counted in full, and at most the "
        "sum for a shortfall of 1.00 kn."
    ) in signed
    assert "against a head wind of Beaufort scale 2" in signed and "costs 0.14 kn" in signed
    signed, _, _ = first_page_of(tmp_path, "--set=contract.trial_weather={wind: Bft 5, wave_height: sea state 4}")
    assert "wind of up to Bft 5 (10.8 m/s) and waves of up to sea state 4 (2.5 m); that is a limit" in signed


@pytest.mark.parametrize(("name", "words"), [("row_at_allowance", "at the allowance"), ("per_cent", "as 1000 %")])
def test_an_older_report_with_a_wrong_penalty_is_explained(name, words):
    result = document("verify", ROOT / f"tests/released/format_2/corrected/{name}.html", exit_code=3)
    assert words in result["corrections"][0]["description"]


def test_an_intact_older_report_that_no_known_correction_explains_is_not_called_altered(monkeypatch):
    monkeypatch.setattr("trialeval.commands.verify.checking.corrections_behind", lambda *_: [])
    said = command("verify", ROOT / "tests/released/format_2/corrected/per_cent.html", exit_code=3).stdout
    assert "matches its check code" in one_line(said)


@pytest.fixture(scope="module")
def plain():
    return evaluated(BALLAST)


@pytest.mark.parametrize(
    "keys",
    [
        {"contract.power": "85 % CMCR"},
        {"contract.power": "85% of the SMCR"},
        {"contract.power": "2 x 3825 kW", "contract.power_at": "brake"},
        {"ship.mcr": "2 × 4,500 kW"},
        {"contract.wind": "no wind"},
        {"contract.wind": "trial"},
        {"contract.trial_weather": {"wind": "Beaufort 5", "wave_height": "2 m"}},
    ],
)
def test_other_words_for_the_same_clause(plain, keys):
    result = evaluated(BALLAST, **keys)
    assert (result["contract"], result["status"]) == (plain["contract"], "ok")


def test_the_trials_weather_is_a_limit(plain):
    result = evaluated(BALLAST, **{"contract.trial_weather": {"wind": "Bft 2"}})
    assert result["contract"] == plain["contract"]
    assert (finding(result, "outside-limits")["limit"], result["status"]) == (3.3, "doubtful")


@pytest.mark.parametrize("words", ["NCR", "90 % of NCR", "CSR"])
def test_a_service_rating_is_asked_for_its_figure(words):
    assert "Give its figure" in command("run", BALLAST, f"--set=contract.power={words}", exit_code=2).stderr


@pytest.mark.parametrize(
    ("keys", "severity", "words"),
    [
        ({"contract.power": "7650 kW"}, "note", "taken at the shaft. If they are the engine's, the speed is 0.04 kn"),
        ({"contract.shaft_speed": "88 rpm"}, "note", "88.0 rpm was not compared"),
        ({"contract.draught": "ballast"}, "warning", "That makes -0.72 kn"),
        ({"contract.draught": "design"}, "note", "model_tests.contract_draught"),
    ],
)
def test_a_guess_about_the_clause_is_said(keys, severity, words):
    found = finding(evaluated(BALLAST, **keys), "clause")
    assert found["severity"] == severity and words in found["message"]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (
            {"eedi.draught": "trial"},
            "the contract's is 11 m. At the contract's draught she is 0.72",
        ),
        ({"eedi.draught": "trial", "contract.draught": "trial"}, "8 m aft and 6.4 m forward"),
        ({"trial.water_depth": None, "contract.water_depth": None}, "no depth was recorded"),
        ({"exclude": [1, 2, 3, 4, 9, 10]}, "2 power settings"),
    ],
)
def test_a_doubtful_eedi_speed_is_a_warning(keys, words):
    found = finding(evaluated(BALLAST, **keys), "eedi")
    assert found["severity"] == "warning" and "EEDI" in found["message"] and words in found["message"]


def test_the_report_shows_the_working_of_the_eedi(tmp_path):
    _, _, later = first_page_of(tmp_path, "--set=eedi.limited_mcr=7000 kW")
    assert "83 % of the limit of 7000 kW" in later and f"that is {0.99 * 0.83 * 7000:.0f} kW" in later
    for words in ("summer load line", "secondary sources", "A verifier asks", "The EEDI's draught, by the model tests"):
        assert words in later
    assert document("verify", tmp_path / "report.html")["holds"]


@pytest.mark.parametrize(("claimed", "is_within"), [(14.5, True), (14.6, False), (14.05, False)])
def test_audit_judges_the_one_speed_that_is_claimed(plain, tmp_path, claimed, is_within):
    flags = [f"--set=reported.speed={claimed} kn"]
    result = document("audit", BALLAST, *flags, "--report", tmp_path / "audit.html")
    assert result["reported"]["is_speed_within"] == is_within
    assert any("changes the penalty" in one["message"] for one in result["findings"])  # even within the interval
    assert result["reported"]["contract_speed_difference_kn"] == pytest.approx(claimed - plain["contract"]["speed_kn"])
    assert f"lies {'within' if is_within else 'outside'} our interval" in command("audit", BALLAST, *flags).stdout


def test_the_claimed_speed_may_stand_beside_a_table():
    result = document(
        "audit", SAMPLES / "pate_02_as_published.yaml", "--set=reported.speed=15", "--set=contract.power=10000"
    )
    assert result["reported"]["speed_kn"] == 15 and result["reported"]["speed_difference_kn"] is not None


SAMPLE = SAMPLES / "simulated_ballast.yaml"


@pytest.mark.parametrize("cap", ["10 %", "7 steps"])
def test_a_cap_that_is_no_sum_is_refused_beside_an_amount_without_a_currency(refusal_of, cap):
    penalty = {"amount": "50000", "per": "0.1 kn", "at_most": cap}
    assert f"'{cap}' is no sum" in refusal_of(SAMPLE.read_text("utf-8"), **{"contract.penalty": penalty})


def test_a_cap_with_a_currency_is_a_sum_all_the_same():
    penalty = {"amount": "50000", "per": "0.1 kn", "at_most": "80000 USD"}
    assert evaluated(SAMPLE, **{"contract.penalty": penalty})["contract"]["settlement"]["penalty"] == 80_000


def test_a_penalty_that_can_never_be_due_has_no_chance():
    result = evaluated(SAMPLE, **{"contract.penalty.at_most": "0.35 kn"})
    settlement = result["contract"]["settlement"]
    assert (settlement["penalty"], settlement["chance_of_penalty_percent"]) == (0, 0)
    assert "no shortfall costs anything" in finding(result, "clause")["message"]


@pytest.mark.parametrize("wind, is_beyond", [("Bft 3", True), ("Bft 6", False)])
def test_the_verdict_says_if_the_parties_have_to_accept_the_trial(wind, is_beyond):
    setting = f"--set=contract.trial_weather.wind={wind}"
    output = one_line(command("run", SAMPLE, setting, "--brief").stdout)
    assert ("kn. That holds only if the parties accept the trial" in output) == is_beyond
    assert document("run", SAMPLE, setting)["needs_acceptance"] == is_beyond


def test_a_hurricane_is_refused_as_a_wind_and_not_as_a_number(refusal_of):
    assert "no trial is sailed in Beaufort 12" in refusal_of(SAMPLE.read_text("utf-8"), **{"contract.wind": "Bft 12"})
