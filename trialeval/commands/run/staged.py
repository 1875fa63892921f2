"""The diagnostics of the two solves, as parts of the JSON document."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from trialeval.analysis.rational.propeller import PropellerLine
from trialeval.analysis.rational.result import Attempt
from trialeval.analysis.rational.staged.scrutiny import Deletion
from trialeval.analysis.rational.staged.solution import StagedSolution
from trialeval.core.least_squares import Fit
from trialeval.core.units import MEGAWATT
from trialeval.model.conventions import REQUIRED_PARAMETERS
from trialeval.render.table import Field, Fields, Table, record, tabulate_rows

LINE_FIELDS: Fields[PropellerLine] = (
    Field("p0", "p0", "", lambda line: line.p0 / MEGAWATT, radius=True),
    Field("p1", "p1", "", lambda line: line.p1 / MEGAWATT, radius=True),
    Field("pn0", "pn0", "", lambda line: line.pn0, radius=True),
    Field("pn1", "pn1", "", lambda line: line.pn1, radius=True),
)
_STATISTICS: Fields[Fit] = (
    Field("dof", "", "", lambda one: one.dof),
    Field("residual_std", "", "kW", lambda one: one.residual_std),
    Field("condition", "", "", lambda one: one.condition),
)


def required_field(name: str) -> Field[StagedSolution]:
    return Field(name, name, "", lambda s: (value := s.required_parameter(name)) and value / MEGAWATT, radius=True)


def staged_of(attempts: Mapping[str, Attempt]) -> StagedSolution | None:
    solution = attempts["staged"].solution if attempts else None
    return solution if isinstance(solution, StagedSolution) else None


def supplied_section(staged: StagedSolution | None) -> dict[str, Any]:
    supplied = staged and staged.solves.supplied
    return record(LINE_FIELDS, supplied and supplied.propeller) | record(_STATISTICS, supplied and supplied.fit)


def required_section(staged: StagedSolution | None) -> dict[str, Any]:
    parameters = {"parameters": record([required_field(name) for name in REQUIRED_PARAMETERS], staged)}
    return (
        parameters
        | record([required_field("c_pv")], staged)
        | record(_STATISTICS, staged and staged.solves.required.fit)
    )


def scrutiny_table(staged: StagedSolution | None) -> Table:
    numbers = staged.trial.runs.number if staged else np.empty(0)
    fields: Fields[Deletion] = (
        Field("runs", "without runs", "", lambda test: sorted(numbers[list(test.rows)].tolist())),
        Field("f_ratio", "F", "", lambda test: test.f_ratio),
        Field("dof", "dof", "", lambda test: test.dof),
        Field("p_value", "p", "", lambda test: test.p_value),
    )
    return tabulate_rows("scrutiny", "Refits", fields, staged.scrutiny.deletions if staged else ())
