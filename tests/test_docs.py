"""The manual's examples run as written, and its lists are complete."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

import trialeval
from tests.support import one_line
from trialeval.cli import cli
from trialeval.model.keys import KEYS, in_own_place
from trialeval.parsing.section import Section

from .reference import key_list, reference
from .released.interface import finding_codes
from .support import ROOT, SAMPLES, command, evaluated

PAGES = {
    path.relative_to(ROOT).as_posix().removeprefix("docs/"): path.read_text(encoding="utf-8")
    for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")))
}


def examples(language):
    """Each with the output that is printed below it, if any."""
    pattern = re.compile(rf"```{language}\n(.*?)```\n(?:\n```text\n(.*?)```)?", re.DOTALL)
    return [
        pytest.param(*found, id=f"{name}-{index}")
        for name, text in PAGES.items()
        if name != "tutorial.md"
        for index, found in enumerate(pattern.findall(text))
    ]


@pytest.fixture(autouse=True)
def all_80_columns(monkeypatch):
    """On an old Windows console, rich keeps the last column free, and lines break elsewhere than in the manual."""
    monkeypatch.setattr("rich.console.detect_legacy_windows", lambda: False)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(SAMPLES, tmp_path / SAMPLES.name)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(("script", "output"), examples("sh"))
def test_shell_example(folder, script, output):
    if os.name == "nt" or not all(map(shutil.which, ["bash", *["jq"] * ("jq" in script)])):
        pytest.skip("needs bash, and jq")
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    done = subprocess.run(
        ["bash", "-eo", "pipefail", "-c", script], capture_output=True, text=True, env=os.environ | {"PATH": path}
    )
    assert done.returncode == 0, done.stderr
    assert not output or done.stdout == output


@pytest.mark.parametrize(("code", "output"), examples("python"))
def test_python_example(folder, capsys, code, output):
    exec(code, {})
    assert capsys.readouterr().out == output


@pytest.mark.parametrize(("text", "output"), examples("yaml"))
def test_trial_file_example(folder, write, text, output):
    assert evaluated(write(text))["sensitivity"]["reference_speed_radius_kn"] < 1


def test_the_tutorial_can_be_followed(folder):
    """Its YAML goes to the file that its first line names, and its text is looked for in the last command's output."""
    for language, text in re.findall(r"```(\w+)\n(.*?)```", PAGES["tutorial.md"], re.DOTALL):
        if language == "sh":
            for program, *arguments in map(shlex.split, text.splitlines()):
                output = shutil.copy(*arguments) if program == "cp" else command(*arguments).stdout
        elif language == "yaml":
            with open(re.search(r"\w+\.yaml", text)[0], "a", encoding="utf-8") as file:
                file.write(text)
        else:
            assert [part for part in text.split("...\n") if part not in output] == []
    assert (folder / "report.html").exists()


def test_the_command_reference_is_up_to_date():
    assert one_line(PAGES["commands.md"]) == one_line(reference())


def test_the_list_of_keys_is_up_to_date():
    assert PAGES["keys.md"] == key_list()


def test_the_readme_shows_real_output_and_the_command_that_ci_runs():
    readme = PAGES["README.md"]
    shown = re.search(r"```text\n(.*?)```", readme, re.DOTALL)[1]
    assert command("run", ROOT / re.search(r"trialeval run (\S+)", readme)[1]).stdout.endswith(shown)
    assert re.search(r"^    (.*pytest)$", readme, re.MULTILINE)[1] in (ROOT / ".ci/run").read_text(encoding="utf-8")
    assert f"## {trialeval.__version__}\n" in (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")


def test_every_finding_is_listed_and_no_other():
    first_cells = re.findall(r"^\| (`.*?) \|", PAGES["findings.md"], re.MULTILINE)
    assert sorted(re.findall(r"`(.*?)`", " ".join(first_cells))) == sorted(finding_codes())


def missing_from(pages, names):
    """A name counts only where it is set as code, so that a word of the running text cannot stand in for it."""
    text = re.sub(r"```.*?```", "", "\n".join(PAGES[page] for page in pages), flags=re.DOTALL)
    written = set(re.findall(r"[\w-]+", " ".join(re.findall(r"`([^`]+)`", text))))
    return [name for name in names if name not in written]


def test_every_key_that_a_reader_accepts_is_in_the_table_or_in_the_manual(monkeypatch):
    """The keys inside one value, and those of a quasi-steady test, are described on the pages of their topics."""
    accepted, create = set(), Section.__init__

    def recording(section, node, name, keys, reader):
        accepted.update(in_own_place(f"{name}.{key}".strip(".")) for key in keys or ())
        create(section, node, name, keys, reader)

    monkeypatch.setattr(Section, "__init__", recording)
    command("check", SAMPLES, ROOT / "tests/released")
    assert {path for path in KEYS if path.count(".") < 2} <= accepted
    assert missing_from(PAGES, {path.rpartition(".")[2] for path in accepted - KEYS.keys()}) == []
    assert missing_from(PAGES, [path.rpartition(".")[2] for path, key in KEYS.items() if not key.help]) == []


def test_every_command_flag_and_python_name_is_in_the_manual():
    flags = [flag for one in cli.commands.values() for option in one.params for flag in option.opts if flag[0] == "-"]
    assert missing_from(PAGES, (*cli.commands, *flags, *trialeval.__all__)) == []
    assert missing_from(PAGES, ["sailed", "--no-such-flag"]) == ["sailed", "--no-such-flag"]


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    page = ROOT / name if name == "README.md" else ROOT / "docs" / name
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", PAGES[name]):
        linked = page.parent / (target or page.name)
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]


def test_a_flag_has_one_wording_in_all_commands():
    wordings = {}
    for one in cli.commands.values():
        assert "Example:" in one.help
        for option in one.params:
            if option.opts[0].startswith("--") and (one.name, option.opts[0]) != ("batch", "--csv"):
                assert wordings.setdefault(option.opts[0], option.help) == option.help


def test_completion_offers_the_commands():
    words = {"_TRIALEVAL_COMPLETE": "bash_complete", "COMP_WORDS": "trialeval qu", "COMP_CWORD": "1"}
    assert command(env=words, prog_name="trialeval").stdout.split() == ["plain,quasi-steady"]
