"""A new condition of the contract takes one file and one line."""

import json
import shutil
import subprocess

from ..support import PROGRAM, ROOT, SAMPLES

FOULING = """
from trialeval.core.units import Kind

from .condition import Condition, ConditionKey, CurveChange


def correct(day, target):
    ratio = (1 + target["fouling"]) / (1 + day.trial.conditions.further["hull_fouling"])
    return CurveChange("fouling", "A cleaner hull", lambda before, speed: ratio * before(speed), 0.5, "P by a ratio.")


CONDITION = Condition(
    keys=(ConditionKey("fouling", "of the hull", Kind("number", "%", 0, 1), "hull_fouling", "4 %", standard=0.0),),
    correct=correct,
    clause=lambda target, typed: f"with a fouling of {typed('fouling', 100 * target['fouling'], '%')}",
)
"""


def test_a_new_condition_is_read_checked_applied_and_signed(tmp_path):
    shutil.copytree(ROOT / "trialeval", tmp_path / "trialeval")
    folder = tmp_path / "trialeval/model/conditions"
    (folder / "fouling.py").write_text(FOULING, encoding="utf-8")
    listed = (folder / "__init__.py").read_text(encoding="utf-8")
    line = "    __import__('importlib').import_module('.fouling', __name__).CONDITION,\n"
    (folder / "__init__.py").write_text(
        listed.replace("    depth.CONDITION,\n", f"{line}    depth.CONDITION,\n"), "utf-8"
    )

    def run(*arguments):
        trial = SAMPLES / "simulated_ballast.yaml"
        done = subprocess.run([*PROGRAM, "run", trial, "--json", *arguments], cwd=tmp_path, capture_output=True)
        return json.loads(done.stdout)

    assert "`hull_fouling: 4 %`" in run("--set=contract.fouling=1 %")["error"]
    (silent,) = [one for one in run("--set=trial.hull_fouling=5 %")["findings"] if one["severity"] == "warning"]
    assert "`fouling: 0 %`" in silent["remedy"]
    result = run("--set=contract.fouling=1 %", "--set=trial.hull_fouling=5 %", "--report=report.html")
    step = result["contract"]["steps"][0]
    assert step["step"] == "fouling" and 0.13 < step["change_kn"] < 0.17  # 4 % of the power, and 1 % is 0.04 kn
    assert step["speed_radius_kn"] > result["trial_condition"]["speed_radius_kn"] + 0.01
    page_1, _, rest = (tmp_path / "report.html").read_text(encoding="utf-8").partition('class="signatures"')
    assert "with a fouling of 1 %" in page_1 and "A cleaner hull" in page_1 and "P by a ratio." in rest
