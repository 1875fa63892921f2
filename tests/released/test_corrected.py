"""Reports that older releases really wrote, on trials whose results have been corrected since."""

import gzip
from pathlib import Path

import pytest

from ..support import command, document, one_line


@pytest.fixture
def report(write):
    folder = Path(__file__).with_name("corrected")
    return lambda name: write(gzip.decompress((folder / f"{name}.html.gz").read_bytes()), f"{name}.html")


def test_a_right_penalty_in_thousands_still_holds(report):
    path = report("thousands")
    assert "penalty 100 kUSD" in path.read_text(encoding="utf-8")
    assert document("verify", path)["answer"]["penalty"] == 100_000


@pytest.mark.parametrize(
    "name, words, verdict_then, verdict_now",
    [
        ("impossible_value", "a value that cannot be", "not-met", None),
        ("drawn_air", "the propeller drew air", "not-met", "undecided"),
        ("weather_left_in", "could not correct for the recorded weather", "not-met", "undecided"),
        ("slow_ship", "much slower than both of her model tests", "undecided", "not-met"),
        ("cap_in_other_unit", "10 % or 7 steps", "not-met", None),
        ("same_test", "one model test stood for both draughts", "met", "undecided"),
        ("waves_by_order", "read by its rows' order", "not-met", "not-met"),
        ("waves_dropped", "for want of a length", "not-met", "undecided"),
        ("unbounded", "for want of a bound", "met", "met"),
        ("brake_test", "a model test's kind of power", "not-met", "not-met"),
    ],
)
def test_the_correction_is_named_with_both_answers(report, name, words, verdict_then, verdict_now):
    found = document("verify", report(name), exit_code=3)
    assert words in found["corrections"][-1]["description"]
    assert (found["reported_answer"]["verdict"], found["answer"]["verdict"]) == (verdict_then, verdict_now)
    output = one_line(command("verify", report(name), exit_code=3).stdout)
    assert "is intact" in output and "does not hold" not in output


def test_a_report_holds_although_a_way_of_reading_has_a_row_now(report):
    assert document("verify", report("peak_periods"))["answer"]["verdict"] == "not-met"
