"""Spoilt trial files and logs give a result or a message, and never a traceback or NaN."""

import pytest

from ..benchmarks import mutation


@pytest.mark.parametrize("start", [0, 250])
def test_spoilt_files_end_cleanly(start):
    outcomes = {seed: mutation.outcome(seed) for seed in range(start, start + 250)}
    assert {seed: found for seed, found in outcomes.items() if found not in range(4)} == {}
    assert set(outcomes.values()) == {0, 1, 2, 3}


def test_a_traceback_and_a_nan_would_be_noticed(monkeypatch):
    monkeypatch.setattr(mutation, "case", lambda _: ("unused.txt", "", ["run", "pate_02.yaml"]))
    monkeypatch.setattr("trialeval.commands.run.answer.kilowatts", lambda _: "nan kW")
    assert mutation.outcome(0).startswith("printed")
    monkeypatch.setattr("trialeval.commands.run.answer.kilowatts", lambda _: 1 / 0)
    assert mutation.outcome(0).startswith("ZeroDivisionError")
