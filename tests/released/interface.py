"""Everything that a script can rely on. To add today's names to the record: python -m tests.released.interface"""

import ast
import importlib
import json
import tempfile
from pathlib import Path

import trialeval
from trialeval.cli import cli
from trialeval.model.relations.doubts import UNLIKELY

from ..support import AS_PUBLISHED, DEEP, ISO, LIGHT, LOG, ROOT, SAMPLES, SHIP_TEST, command, document

RECORD = Path(__file__).with_name("interface.json")
FORMAT_2 = Path(__file__).with_name("format_2")
FORMAT_3 = Path(__file__).with_name("format_3")
SISTERS = sorted(SAMPLES.glob("simulated_sisters_?.yaml"))
# A command has several examples where parts of its document are null in one of them.
EXAMPLES = [
    ("run", ISO, "--wind", "5m/s", "--set", "format=1"),
    ("plan", SAMPLES / "simulated_plan.yaml", "--radius", "0.05kn"),
    ("compare", DEEP, LIGHT),
    ("audit", AS_PUBLISHED),
    ("traditional", SAMPLES / "simulated_particulars.yaml"),
    ("reduce", LOG),
    ("monitor", DEEP, LOG, "--average", "1h"),
    ("quasi-steady", SHIP_TEST),
    ("run", SAMPLES / "simulated_particulars.yaml"),
    ("run", FORMAT_2 / "ballast.yaml"),
    ("run", FORMAT_2 / "new_keys.yaml"),
    ("plan", SAMPLES / "simulated_on_board.yaml", "--radius", "0.2kn"),
    ("plan", FORMAT_2 / "logged.yaml"),
    ("compare", *sorted(SAMPLES.glob("simulated_trims_?.yaml")), "--together"),
    ("run", FORMAT_3 / "ballast.yaml", "--agreed", FORMAT_3 / "agreed.yaml", "--exclude", "1,2"),
    ("run", FORMAT_3 / "logged.yaml"),
    ("audit", FORMAT_3 / "new_keys.yaml"),
    ("run", SAMPLES / "simulated_ballast.yaml", "--witness", SAMPLES / "simulated_track.gpx"),
    ("audit", SAMPLES / "simulated_ballast.yaml", "--set=reported.speed=14.6", "--set=reported.steps.wind=0.3"),
    ("compare", *SISTERS),
]


def finding_codes():
    """The first argument of every call that makes a finding: a text, or the name of a constant."""
    codes = set()
    for path in (ROOT / "trialeval").rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if not (isinstance(call, ast.Call) and call.args):
                continue
            code = call.args[0]
            maker = ast.unparse(call.func).split()[0].rpartition(".")[2]
            if maker not in ("note", "warning", "warn", "make", "_not_identified", "_by_size"):
                continue
            if isinstance(code, ast.Constant):
                codes.add(code.value)
            elif isinstance(code, ast.Name) and code.id.isupper():
                module = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
                codes.add(getattr(importlib.import_module(module), code.id))
    return codes | {UNLIKELY}


def keys_by_place(value, place):
    if isinstance(value, list):
        return keys_by_place(value[0], f"{place}[]") if value else {}
    found = {place: list(value)} if isinstance(value, dict) else {}
    for key in found.get(place, ()):
        found |= keys_by_place(value[key], f"{place}.{key}")
    return found


def header_of(text):
    return text.partition("\n")[0].strip().split(",")


def interface():
    names = {"python": trialeval.__all__, "finding codes": finding_codes(), "commands": cli.commands}
    for name, subcommand in cli.commands.items():
        names[f"{name} flags"] = [flag for option in subcommand.params for flag in option.opts if flag[0] == "-"]
    for name, *arguments in EXAMPLES:
        with tempfile.TemporaryDirectory() as folder:
            found = keys_by_place(document(name, *arguments, "--csv", folder), f"{name} json")
            found |= {f"{name} {path.name}": header_of(path.read_text("utf-8-sig")) for path in Path(folder).iterdir()}
        for place, keys in found.items():
            names[place] = {*names.get(place, ()), *keys}
    names |= keys_by_place(document("verify", FORMAT_2 / "report.html", FORMAT_2 / "ballast.yaml"), "verify json")
    verified = document("verify", FORMAT_3 / "report.html", FORMAT_3 / "ballast.yaml")
    names |= keys_by_place(verified["agreement"], "verify json.agreement")
    names["Evaluation"] = [name for name in dir(trialeval.evaluate(trialeval.load(ISO))) if name[0] != "_"]
    names |= keys_by_place(document("check", ISO), "check json")
    names["batch csv"] = header_of(command("batch", ISO, "--csv", "-").stdout)
    names["batch --series csv"] = header_of(command("batch", *SISTERS, "--series", "--csv", "-").stdout)
    names["Archive"] = [name for name in dir(trialeval.evaluate_all(ISO)) if name[0] != "_"]
    return {place: set(members) for place, members in names.items()}


def released():
    return {place: set(text.split()) for place, text in json.loads(RECORD.read_text(encoding="utf-8")).items()}


if __name__ == "__main__":
    old, new = released(), interface()
    record = {place: " ".join(sorted(old.get(place, set()) | new.get(place, set()))) for place in sorted(old | new)}
    RECORD.write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8", newline="\n")
