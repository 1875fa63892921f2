import pytest
from hypothesis import HealthCheck, settings

import trialeval

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def plain_terminal(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    for name in ("FORCE_COLOR", "NO_COLOR", "TTY_COMPATIBLE"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def write(tmp_path):
    """Writes text or bytes to a file in a fresh folder, and returns its path."""

    def write(content, name="trial.yaml"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def result_of(write):
    """The JSON document of a trial file's text."""
    return lambda text, **overrides: trialeval.evaluate(trialeval.load(write(text), overrides=overrides)).to_dict()


@pytest.fixture
def refusal_of(write):
    """The message with which a trial file's text is refused as bad input."""

    def refusal_of(text, **overrides):
        with pytest.raises(trialeval.InputError) as caught:
            trialeval.load(write(text), overrides=overrides)
        return str(caught.value)

    return refusal_of
