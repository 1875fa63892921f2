"""The agreement before the trial: what it leaves open, and the page that the parties sign."""

from collections.abc import Iterator, Sequence

from trialeval.analysis.contract.open_terms import OpenTerm
from trialeval.commands.choices import lender_sentences, stated_table
from trialeval.commands.run.statements import clause_words, particulars, ship_name
from trialeval.core.findings import Finding
from trialeval.model.keys import READING
from trialeval.model.particulars import Particulars
from trialeval.model.stated import Agreement
from trialeval.model.trial import Trial
from trialeval.physics.tables import Tabulated
from trialeval.render.page import Appendix, Line, Page
from trialeval.render.table import Field, Fields, Table, tabulate, tabulate_rows

OPEN_FIELDS: Fields[OpenTerm] = (
    Field("key", "key", "", lambda term: term.key),
    Field("example", "for example, if", "", lambda term: term.example),
    Field("worth", "worth", "kn", lambda term: term.worth, 2),
)


def open_table(terms: Sequence[OpenTerm]) -> Table:
    return tabulate_rows("open", "What this file leaves open", OPEN_FIELDS, terms)


def agreed_table(agreement: Agreement) -> Table:
    stated = agreement.stated.values()
    has_readings = any(one.role == READING for one in stated)
    note = "A way of reading is enforced too, but the code does not cover it." if has_readings else ""
    return stated_table(stated, "What this file agrees on", note)


def agreement_page(trial: Trial, agreement: Agreement, terms: Sequence[OpenTerm], findings: Sequence[Finding]) -> Page:
    """The model tests follow the signatures."""
    answer = [
        Line(f"The parties agree on the file with the code {agreement.code}.", "lead"),
        Line("The report of the trial shows this code, and names each departure from the file."),
        *map(Line, lender_sentences(agreement)),
    ]
    method = f"The {trial.conventions.fit} {'method' if trial.conventions.fit == 'traditional' else 'fit'}"
    appendix = Appendix(
        plots=[],
        particulars=particulars(trial),
        statements=[("Contract", clause_words(trial)), ("Method", f"{method}, in format {trial.rules.format}.")],
        parties=("the yard", "the owner"),
    )
    return Page(
        subject="Agreement on the evaluation of the speed trial",
        origins=[trial.origin._replace(id=ship_name(trial), title="")],
        answer=answer,
        findings=findings,
        blocks=list(_test_tables(trial)),
        files=[],
        document={},
        appendix=lambda: appendix,
        way=[agreed_table(agreement), open_table(terms)],
    )


def _test_tables(trial: Trial) -> Iterator[Table]:
    fields: Fields[Tabulated] = (
        Field("speed", "speed", "kn", lambda curve: curve.x, 2),
        Field("power", "power", "kW", lambda curve: curve.y, 0),
    )
    for name, test in (trial.particulars or Particulars()).tests.items():
        title = f"Model test at the {name.replace('eedi', 'EEDI')} draught"
        yield tabulate("", title, fields, test.curve, f"The {test.power_at} power, without any margin.")
