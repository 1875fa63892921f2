"""The benchmarks' figures as Markdown tables, for docs/theory/validation.md."""

import numpy as np


def summary(error):
    return {
        "median error [kn]": np.nanmedian(np.abs(error)),
        "95th percentile of the error [kn]": np.nanpercentile(np.abs(error), 95),
        "bias [kn]": np.nanmedian(error),
    }


def _cell(name, value):
    return "-" if np.isnan(value) else f"{value:z.{1 if '%]' in name else 3}f}"


def _print(header, rows):
    for cells in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(cells)} |")
    print(flush=True)


def print_rows(corner, cases):
    """A row for each case."""
    names = list(next(iter(cases.values())))
    _print([corner, *names], [[case, *(_cell(name, own[name]) for name in names)] for case, own in cases.items()])


def print_table(cases):
    """A column for each case."""
    names = list(next(iter(cases.values())))
    _print(["figure", *cases], [[name, *(_cell(name, own[name]) for own in cases.values())] for name in names])
