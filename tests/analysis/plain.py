"""A plain log of two runs with a turn between them, whose means are known exactly."""

import numpy as np

from ..simulation.logs import as_csv, stamp
from ..support import document

HEADER = ["time", "heading", "sog", "rpm", "power", "wind speed [m/s]", "wind angle"]
START = 23 * 3600 + 50 * 60  # so that it passes midnight


def plain_rows(course=70.0, count=1100, seed=0):
    random, second = np.random.default_rng(seed), np.arange(count)
    turn = np.clip((second - 450) / 200, 0, 1)
    columns = [
        (course + 180 * turn + random.normal(0, 0.6, count)) % 360,
        14 + turn - 3 * np.sin(np.pi * turn) + random.normal(0, 0.03, count),
        90 + random.normal(0, 0.1, count),
        9000 + random.normal(0, 30, count),
        10 + random.normal(0, 0.5, count),
        random.normal(0, 5, count) % 360,
    ]
    return [[stamp(START + s), *(f"{value:.3f}" for value in row)] for s, row in enumerate(np.array(columns).T)]


def reduced(content, *flags, **options):
    """The JSON document for the rows of a log, or for its text."""
    text = as_csv([HEADER, *content]) if isinstance(content, list) else content
    return document("reduce", "-", *flags, input=text, **options)


def changed(rows, column, change, where=slice(None)):
    rows = [list(row) for row in rows]
    for index in range(len(rows))[where]:
        rows[index][column] = change(rows[index][column], index)
    return rows
