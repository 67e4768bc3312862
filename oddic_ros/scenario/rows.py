"""A table that is written in the scenario, where a file's name could stand."""

import csv
import io
from dataclasses import replace

from oddic_ros.scenario.entry import Entry

_NO_CELL = Entry(None, "")


def as_table(rows: Entry) -> str:
    """As the text of such a file, so that one reader serves both. A row may be a mapping."""
    text = io.StringIO()
    first = rows.items(at_least=1)[0]
    if isinstance(first.content, dict):
        headings = [replace(first, content=key) for key in first.content]
        records = [
            [row.named().get(key, _NO_CELL) for key in first.content] for row in rows.items()
        ]
        rows = replace(rows, content=[replace(rows, content=each) for each in (headings, *records)])
    for row in rows.items():
        if isinstance(row.content, list):
            cells = ("" if each.content is None else each.text() for each in row.content)
            csv.writer(text, lineterminator="\n").writerow(cells)
        else:
            print(row.text(), file=text)
    return text.getvalue()
