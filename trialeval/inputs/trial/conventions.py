"""The `conventions` of a trial file."""

from typing import Any

import numpy as np

from trialeval.core.units import HOUR, LENGTH, MEGAWATT, NUMBER, POSITIVE, Kind
from trialeval.inputs.columns.times import read_instant
from trialeval.inputs.documents import subsection, word_at
from trialeval.model.conventions import (
    CHOICES,
    WATER_PARAMETERS,
    WAVE_SYSTEMS,
    Conventions,
    Fixed,
)
from trialeval.model.currents import CURRENT_MODELS, CurrentConvention
from trialeval.model.quantities import CURRENT
from trialeval.model.rules import RULES
from trialeval.parsing.numbers import CellError, read_quantity, split_radius
from trialeval.parsing.section import Section

from .priors import LoadSource, read_priors
from .runs import RunTable, known_runs

_OFF = ("none", "no", "false", "off")


def read_conventions(root: Section, table: RunTable | None, load: LoadSource) -> Conventions:
    """Where the run table could not be read, the checks that need it are left out."""
    section = subsection(root, "conventions")
    smoothed = "wind_smoothing" in section and str(section.members["wind_smoothing"].value).lower() not in _OFF
    choices: dict[str, Any] = {key: word_at(section, key) for key in CHOICES}
    current = _current(section, table, load)
    order = section.integer("wind_smoothing", 0, 5) if smoothed else None
    rules = RULES[root.reader.format]
    fit = word_at(section, "fit", rules.default_fit)
    if fit == "joint":  # it always fits a tide
        root.reader.defaults[section.path("current")] = {"model": "tide"}
    choices["suspects"] = word_at(section, "suspects", rules.default_suspects)
    choices["approaches"] = word_at(section, "approaches", rules.default_approaches)
    priors = read_priors(section, load)
    conventions = Conventions(
        fit, priors, current, wind_smoothing=order, fixed={}, fairing=_fairing(section, table), **choices
    )
    return conventions._replace(fixed=_fixed(subsection(section, "fixed"), conventions, table, load))


def _current(parent: Section, table: RunTable | None, load: LoadSource) -> CurrentConvention:
    keys = [key for model in CURRENT_MODELS.values() for key in model.keys]
    if parent.holds_mapping("current"):
        section = parent.section("current", ("model", *keys))
    else:
        node = parent.members.get("current")
        if node is None:
            return CurrentConvention()
        section = Section(node._replace(value={"model": node}), parent.path("current"), None, parent.reader)
    implied = [model for model, own in CURRENT_MODELS.items() if any(key in section for key in own.keys)]
    before = len(parent.reader.problems)
    model = section.choice("model", CURRENT_MODELS) if "model" in section else next(iter(implied), None)
    if len(parent.reader.problems) > before:
        return CurrentConvention()
    for key in keys:
        # A model from the command line replaces the file's, with what belonged to it.
        replaced = (
            "model" in section and not section.members["model"].line and key in section and section.members[key].line
        )
        if key in section and key not in CURRENT_MODELS[model or "none"].keys and not replaced:
            section.problem(key, f"this does not go with the model {model}", "Remove it, or change the model.")
    if model == "polynomial":
        section.require("order", "1")
        return CurrentConvention(model, section.integer("order", 0, 3))
    if table is None:
        if "from" in section:  # for its code alone. Before the day, that trial may not have been sailed
            before = len(parent.reader.problems)
            load(section, "from")
            del parent.reader.problems[before:]
        return CurrentConvention()
    if model == "given":
        return _given(section, table, load)
    if model == "tide" and (text := section.text("high_tide")):
        times = table.runs.time[np.isfinite(table.runs.time)]
        try:
            return CurrentConvention(model, high_tide=read_instant(text, table.clock, times.sum() / max(len(times), 1)))
        except CellError as error:
            section.problem("high_tide", error.cause, error.remedy)
    return CurrentConvention(model)


def _given(section: Section, table: RunTable, load: LoadSource) -> CurrentConvention:
    if "from" in section:
        if "values" in section:
            section.problem("values", "the current is also taken from another trial", "Keep one of the two.")
        source = load(section, "from")
        shift = 0.0 if source is None else table.clock.shift_to(source.clock)
        if shift is None:
            remedy = "Give both trials a `date` such as 2013-06-05, or dated times; or neither, for the same day."
            section.problem("from", "the two trials' times cannot be related", remedy)
        elif source is not None and not table.clock.days:
            message = f"Neither this trial nor {source.origin.id} has a date. Their times were taken as on one clock."
            section.reader.note("reading", message, "If they were on different days, give both their `date`.")
        return CurrentConvention("given", source=source, clock_shift=shift or 0.0, lag=_lag(section))
    if "lag" in section:
        section.problem("lag", "a lag needs a trial to take the current from", "Add `from`, or remove the lag.")
    if "values" in section:
        items = section.items("values")
        if len(items) != len(table.used):
            section.problem("values", f"{len(items)} values for {len(table.used)} runs", "Give one for every run.")
        entries = [Section(item._replace(value={"values": item}), section.name, None, section.reader) for item in items]
        for entry in entries:
            entry.require("values", "0.3 kn")
        return CurrentConvention("given", values=np.array([e.quantity("values", CURRENT) for e in entries], float))
    if table.columns and "current" in table.columns:
        return CurrentConvention("given", values=table.columns.values("current", table.used))
    remedy = "Add a current column to the runs, a list under `values`, or another trial under `from`."
    section.problem("model", "the current is not given", remedy)
    return CurrentConvention()


def _lag(section: Section) -> float:
    """How much later the tide arrives here than at the other trial."""
    if not section.holds_mapping("lag"):
        return section.quantity("lag", Kind("time", "s", -24 * HOUR, 24 * HOUR)) or 0.0
    lag = section.section("lag", ("distance", "speed"))
    lag.require("distance", "20 nmi")
    lag.require("speed", "25 m/s")
    distance = lag.quantity("distance", LENGTH._replace(low=-1e7, high=1e7))
    return (distance or 0.0) / (lag.quantity("speed", Kind("speed", "kn", POSITIVE, 400)) or 1.0)


def _fairing(section: Section, table: RunTable | None) -> tuple[int, ...] | None:
    if section.holds_mapping("fairing"):
        numbers = table and known_runs(table.runs.number.tolist(), table.runs.labels)
        return section.section("fairing", ("without",)).run_numbers("without", numbers)
    return None if section.choice("fairing", (*_OFF, "true", "yes", "on")) in _OFF else ()


def _fixed(section: Section, conventions: Conventions, table: RunTable | None, load: LoadSource) -> dict[str, Fixed]:
    fixed = {}
    for name in section.members:
        if name.startswith("water") and name not in WATER_PARAMETERS[conventions.water]:
            own = ", ".join(WATER_PARAMETERS[conventions.water])
            section.problem(name, f"the {conventions.water} has no such parameter", f"It has: {own}.")
        elif table is not None and not _has_column(name, conventions, table):
            remedy = "Remove it, or add the data; waves also need conventions.waves."
            section.problem(name, f"no {name} is fitted in this trial", remedy)
        fixed[name] = read_fixed_value(section, name, load)
        source = fixed[name].source
        topic = "water" if name.startswith("water") else "waves" if name in WAVE_SYSTEMS else name
        if source is not None and getattr(source.conventions, topic) != getattr(conventions, topic):
            section.problem(name, f"{source.origin.file} has another conventions.{topic}", "Use the same in both.")
    return fixed


def _has_column(name: str, conventions: Conventions, table: RunTable) -> bool:
    if name in WAVE_SYSTEMS:
        waves = table.runs.waves.get(name)
        return conventions.waves != "none" and waves is not None and all(part is not None for part in waves)
    return name != "wind" or table.runs.wind_speed is not None


def read_fixed_value(section: Section, name: str, load: LoadSource) -> Fixed:
    """`0.0182`, `0.0182 ± 0.0004`, `{value, radius}`, or `{from: sister.yaml}`. For P in MW, as they are printed."""
    radius_kind = NUMBER._replace(low=0)
    if section.holds_mapping(name):
        entry = section.section(name, ("value", "radius", "from"))
        if "from" not in entry:
            entry.require("value", "0.0182")
            value = entry.quantity("value", NUMBER)
            radius = entry.quantity("radius", radius_kind)
            return Fixed((value or 0.0) * MEGAWATT, (radius or 0.0) * MEGAWATT)
        if len(entry.members) > 1:
            entry.problem("from", "the other trial gives both the value and the radius", "Keep `from` alone.")
        return Fixed(source=load(entry, "from"))
    text = section.text(name) or "0"
    if text.lower().endswith((".yaml", ".yml")):
        return Fixed(source=load(section, name))
    stated, margin = split_radius(text)
    try:
        return Fixed(read_quantity(stated, NUMBER) * MEGAWATT, read_quantity(margin, radius_kind) * MEGAWATT)
    except CellError as error:
        section.problem(name, error.cause, "Write it as 0.0182, or as 0.0182 ± 0.0004.")
        return Fixed()
