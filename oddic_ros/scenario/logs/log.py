"""Reads a log where only one reading of it is possible, and otherwise asks.

1. The keys, or else the headings and cells, say which columns give the time and label the rows.
2. That leaves some series, of which `columns` chooses, unless there is nothing to choose.
3. Two readings at one time may yet show that a label was missed.
4. Whatever is not used is named.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from oddic_ros.errors import BadInputError, counted, listing, place
from oddic_ros.scenario.logs.choice import Chooser, Chosen, as_choice
from oddic_ros.scenario.logs.keys import Keys, QuestionError, Questions, columns_found
from oddic_ros.scenario.logs.layout import Layout
from oddic_ros.scenario.logs.rows import Rows, require_even_rows
from oddic_ros.scenario.logs.samples import EVERYONE, Fleet, Recording, Samples
from oddic_ros.scenario.logs.series import Series
from oddic_ros.tabular.files import FROM_PANDAS, Format, refuse_any, refuse_binary
from oddic_ros.tabular.sheet import Sheet
from oddic_ros.tabular.table import TableError, shown
from oddic_ros.text import read_text

MOST_BYTES = 256 * 2**20
_BINARY = (Format("a Python pickle", FROM_PANDAS, "\x80[\x02-\x05]"),)
_TEXT = (
    Format("JSON", FROM_PANDAS, r"""\s*\[?\s*\{\s*["']"""),
    Format("what `ros2 topic echo` prints", "add --csv", r"header:\n|data:.*\n---"),
)


def read_log(path: Path, keys: Keys, fleet: Fleet, text: str | None = None) -> Recording:
    """Given its `text`, the path only names it."""
    questions = Questions()
    try:
        sheet = _sheet(_text_of(path) if text is None else text, keys)
        with questions.gathering():
            layout = Layout(sheet, keys, fleet, questions)
            chosen = Chooser(sheet, layout.series, fleet).choose(keys.columns)
            if not questions:
                return _recording(sheet, keys, layout, chosen, fleet.robots)
    except TableError as error:
        raise BadInputError(f"{place(str(path), error.line)}: {error}") from None
    line = questions[0].line or [*sheet.heading_lines, sheet.lines[0]][0]
    raise BadInputError(f"{place(str(path), line)}: {questions} {columns_found(sheet)}.")


def _text_of(path: Path) -> str:
    refuse_binary(path, _BINARY)
    text = read_text(path, MOST_BYTES, "keep only the rows and columns that you need")
    refuse_any(_TEXT, path, text[:200])
    return text


def _sheet(text: str, keys: Keys) -> Sheet:
    if not (sheet := Sheet(text, keys.decimal)).lines:
        problem = "no reading follows the headings" if sheet.columns else "is empty"
        raise TableError(0, f"{problem}; list readings under headings such as `time,r1,r2`")
    return sheet


def _recording(
    sheet: Sheet, keys: Keys, layout: Layout, chosen: Chosen, robots: Sequence[str]
) -> Recording:
    if not layout.is_timed and not keys.time:
        require_even_rows(sheet)
    choice = keys.columns if keys.columns.every_name else as_choice(chosen, robots)
    rows, samples = Rows(sheet, keys, choice, layout.labelling), {}
    for name, series in chosen.items():
        if not (clock := layout.clocks.get(name) or layout.clocks.get(EVERYONE)):
            raise QuestionError(f"no column gives the time of {series[0].name}; name `time`", ())
        samples[name] = [rows.samples(each, clock) for each in series]
    clocks = layout.clocks.values()
    if len(kinds := {each.is_rounds for each in clocks}) > 1:
        raise QuestionError("`time` mixes rounds with times; keep to one", ())
    about = (counted(len(sheet.lines), "row"), listing((each.about for each in clocks), 2))
    unused = [*_left_out(layout.series, chosen), *(each.name for each in layout.unused())]
    return Recording(
        _by_row(samples, chosen),
        is_by_round=kinds.pop(),
        about="; ".join([*about, _who_reads_what(chosen)]),
        unused=[*unused, *map(shown, sheet.skipped)],
        warnings=list(rows.warnings.values()),
    )


def _by_row(samples: dict[str, list[Samples]], chosen: Chosen) -> dict[str, list[Samples]]:
    """The coordinates in a row belong together, unless the log has no row with them all."""
    if any(each.rows is not some[0].rows for some in chosen.values() for each in some):
        return samples
    joined = {
        name: [Samples(parts[0].times, np.hstack([each.values for each in parts]))]
        for name, parts in samples.items()
    }
    return joined if any(whole.are_sound().any() for (whole,) in joined.values()) else samples


def _left_out(every: Sequence[Series], chosen: Chosen) -> Iterator[str]:
    used = [each for some in chosen.values() for each in some]
    names, columns = {each.name for each in used}, {each.column for each in used}
    labels = {each.label for each in used}
    for each in every:
        if each.column not in columns:
            yield each.column.name
        elif each.name not in names:
            yield f"the rows of {each.quantity if each.label in labels else each.label or 'nobody'}"


def _who_reads_what(chosen: Chosen) -> str:
    def names(series: Sequence[Series]) -> str:
        return series[0].name if len(series) == 1 else f"({listing((s.name for s in series), 6)})"

    if all(names(some) == robot for robot, some in chosen.items()):
        return f"a column for each of {listing(chosen, 6)}"
    return listing((f"{n or 'every robot'} reads {names(some)}" for n, some in chosen.items()), 4)
