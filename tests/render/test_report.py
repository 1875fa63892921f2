import hashlib
import re
import shlex
import shutil
import sys
from html.parser import HTMLParser
from itertools import combinations
from xml.etree import ElementTree

import matplotlib
import pytest
from matplotlib.text import Text

import trialeval
from tests.support import ALL_RUNS
from trialeval.analysis.rational.pipeline import evaluate_trial
from trialeval.commands.run.figures import run_figures, speed_power_figure
from trialeval.render.report import canvas
from trialeval.render.table import text_table

from ..simulation.ship import Ship
from ..simulation.trials import Day, sail, trial_text
from ..support import DEEP, ISO, LIGHT, LOG, MODEL_TEST, PATE, SAMPLES, SHIP_TEST, command, one_line

BALLAST = SAMPLES / "simulated_ballast.yaml"
TITLE = "<b>Hull $1_$ & co</b> 海洋 한라"
FIGURES = [
    "current",
    "normal_paper",
    "power_split",
    "propeller",
    "residuals",
    "shaft_speed",
    "speed_power",
    "steps",
    "wind",
]


class Report(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.pieces = [], [], []
        self.feed(path.read_text(encoding="utf-8"))
        self.text = one_line(" ".join(self.pieces))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        if self.tags[-1:] != ["pre"]:  # that holds the stored data
            self.pieces.append(data)


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    command("run", PATE, "--set", f"title={TITLE}", "--report", folder / "report.html", "--plots", folder / "plots")
    return folder


def test_the_report_holds_the_record_in_order(tmp_path):
    command("run", BALLAST, "--report", tmp_path / "report.html", "--full")
    text = Report(tmp_path / "report.html").text
    parts = [
        *("Hull number 1042", "Yard Simulated yard", "with a sea margin of 15 %", "True wind", "Speed at 6586 kW"),
        *("Current -0.30", "Deep water, from 32 m", "Without any choice", "Result: 14.", "For the yard"),
        *("as they were typed", "Figure 1. From the GPS", "The protocol", "Raven", "The model tests", "the mean ratio"),
        *("Shaft power after each correction", "which is not agreed"),
        *(
            hashlib.sha256(BALLAST.read_bytes()).hexdigest(),
            "no digital signature",
            "Appendix",
            "The joint fit's priors",
            "Figure 6.",
        ),
    ]
    places = [text.index(part, text.index("Speed trial report")) for part in parts]
    assert places == sorted(places)


def test_the_appendix_needs_full_and_only_run_is_signed(written, tmp_path):
    assert "normal paper" not in Report(written / "report.html").text
    command("traditional", BALLAST, "--report", tmp_path / "report.html")
    assert "signature" not in Report(tmp_path / "report.html").text.partition("Cross-check")[2]


@pytest.mark.parametrize("path", [ISO, PATE, BALLAST, ALL_RUNS])
def test_the_signed_page_has_one_verdict_and_no_advice_on_keys(tmp_path, path):
    command(
        "run",
        path,
        "--report",
        tmp_path / "report.html",
        "--set=contract={speed: 14.5, power: 9000}",
        "--set=trial.water_depth=40",
        "--set=format=3",
    )
    signed = Report(tmp_path / "report.html").text.partition("Speed trial report")[2].partition("For the yard")[0]
    signed = re.sub(r"What each choice.*?Without any choice.*?(met|undecided)", "", signed)
    assert len(re.findall(r"\b(met|undecided)\b", signed)) == 1
    assert re.findall(r"conventions\.|`|--\w|\w: \{", signed) == []


def test_a_column_of_equal_values_is_one_line_unless_names_would_be_lost():
    numbered, named = (text_table("", ("key", "sea"), [(kind(row), 1.5) for row in range(12)]) for kind in (int, str))
    assert (len(numbered.condensed().columns), numbered.condensed().note) == (1, "In every row: sea 1.5.")
    assert named.condensed() == named


def test_the_runs_are_shown_as_the_protocol_has_them(write, tmp_path):
    correction = "corrections: [{run: 4B, shaft_power: 10131 PS, reason: misprint}]"
    path = write(f"ship: {{propeller_diameter: 6.8}}\nruns: '{SAMPLES / 'simulated_protocol.xlsx'}'\n{correction}\n")
    command("run", path, "--set=conventions.fit=joint", "--report", tmp_path / "report.html")
    text = Report(tmp_path / "report.html").text
    assert "Shaft power (PS)" in text
    assert re.search(r"4A NCR .* fishing boats 4B .* corrected", text)


def test_the_report_is_self_contained(written):
    report = Report(written / "report.html")
    ids = [value for name, value in report.attributes if name == "id"]
    links = [value for name, value in report.attributes if name.endswith(("href", "src"))]
    assert (report.tags.count("svg"), "script" in report.tags) == (3, False)
    assert len(ids) == len(set(ids))
    assert links
    assert set(links) <= {f"#{name}" for name in ids}


def test_a_title_stays_text_in_the_page_and_the_plots(written):
    assert Report(written / "report.html").pieces.count(f"PATE_02: {TITLE}") == 1
    assert "<b>Hull" not in (written / "report.html").read_text(encoding="utf-8")
    assert sorted(path.stem for path in (written / "plots").iterdir()) == FIGURES
    for path in (written / "plots").iterdir():
        assert f"PATE_02: {TITLE}" in list(ElementTree.parse(path).getroot().itertext())


def test_the_printed_command_gives_the_same_bytes_elsewhere(written, tmp_path, monkeypatch):
    shutil.copy(PATE, tmp_path)
    monkeypatch.chdir(tmp_path)
    (printed,) = [piece for piece in Report(written / "report.html").pieces if piece.startswith("trialeval run")]
    with matplotlib.rc_context({"lines.linewidth": 9, "text.usetex": True}):
        command(*shlex.split(printed)[1:])
    assert (tmp_path / "report.html").read_bytes() == (written / "report.html").read_bytes()


@pytest.mark.parametrize("path", [PATE, ISO, LIGHT])
def test_axes_have_units_and_run_numbers_do_not_overlap(path, monkeypatch):
    panels, place = [], canvas.place_labels
    monkeypatch.setattr(canvas, "place_labels", lambda panel: (place(panel), panels.append(panel)))
    result = evaluate_trial(trialeval.load(path))
    for plot in (speed_power_figure(result), *run_figures(result.solution)):
        canvas.rendered(plot, "png")
    assert len(panels) == 12
    for panel in panels:
        assert (panel.get_ylabel() or panel.get_xlabel()).endswith("]")
        assert all(legend.get_window_extent().width < panel.figure.bbox.width for legend in panel.figure.legends)
        assert panel.texts or panel.get_xlabel() == "run"
        boxes = [Text.get_window_extent(label).padded(-1) for label in panel.texts]
        assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_a_bare_trial_has_no_empty_figure(write, tmp_path):
    columns = {"wind_speed": "ignore", "wind_angle": "ignore"}
    runs = sail(Ship(), Day(tide=0), (0.5, 1), noise=0)
    path = write(trial_text(Ship(), runs, columns=columns, conventions={"current": {"order": 1}}))
    command("run", path, "--plots", tmp_path / "plots", "--plot-format", "png")
    assert sorted(plot.stem for plot in (tmp_path / "plots").glob("*.png")) == FIGURES[:-1]


def test_compare_overlays_its_trials(tmp_path):
    command("compare", DEEP, LIGHT, "--set", f"1:id={TITLE}", "--report", tmp_path / "report.html")
    report = Report(tmp_path / "report.html")
    assert report.pieces.count(f"(1) {TITLE}") == report.pieces.count("(2) simulated_trim_light") == 4


@pytest.mark.parametrize(
    ("words", "figures", "shown"),
    [
        (("reduce", LOG, "--window", "08:56", "09:14"), 3, "--window 08:56 09:14"),
        (("monitor", DEEP, LOG), 2, "outside the calibrated range"),
        (("monitor", PATE, LOG, "--average", "1h"), 2, "Means over 1 h"),
        (("quasi-steady", MODEL_TEST), 5, "power [W]"),
        (("compare", SHIP_TEST, MODEL_TEST, DEEP), 4, "wake_fraction"),
    ],
)
def test_the_commands_for_records_use_the_same_page(tmp_path, words, figures, shown):
    command(*words, "--set", f"title={TITLE}", "--report", tmp_path / "report.html")
    report = Report(tmp_path / "report.html")
    assert (report.tags.count("svg"), "script" in report.tags) == (figures, False)
    assert shown in report.text


def test_without_the_extra_it_says_how_to_install_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "trialeval[report]" in command("run", PATE, "--report", tmp_path / "report.html", exit_code=2).stderr
    assert not list(tmp_path.iterdir())


def first_page_of(folder, *flags):
    command("run", BALLAST, *flags, "--report", folder / "report.html")
    return Report(folder / "report.html").text.partition("Speed trial report")[2].partition("For the yard")


def test_page_1_names_the_method_and_shows_values_as_they_were_typed(tmp_path):
    signed, _, _ = first_page_of(tmp_path, "--set=contract.wind=Bft 2")
    for words in ("The joint fit", "in format 3", "36262 t (35481 m³)", "Bft 2 (2.4 m/s)", "No agreed file"):
        assert words in signed


def test_the_later_pages_give_the_drags_and_each_runs_share(tmp_path):
    _, _, later = first_page_of(tmp_path, "--set=contract.wind=Bft 2")
    assert re.search(r"drag area A = \d+ m²", later) and "sea kN" in later and "true wind U" in later
    assert "speed over ground [kn]" in later


def test_warnings_that_page_1_has_no_room_for_are_announced_there(write, tmp_path):
    agreed = write("format: 3\nship: {propeller_diameter: 6.8}\ncontract: {speed: 15, power: 7000}\n")
    signed, _, later = first_page_of(tmp_path, "--agreed", agreed)
    more = int(re.search(r"The next page has (\d+) more", signed)[1])
    assert more == later.count("Warning.") > 0
    assert f"read the {signed.count('Warning.') + more} warnings" in signed
