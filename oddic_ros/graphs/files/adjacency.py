"""An adjacency list: a robot and then its neighbours on each row, or with a mark between them."""

import re
from collections.abc import Iterator, Sequence

from oddic_ros.graphs.files import cells
from oddic_ros.graphs.files.edges import NAME_IN_A_LIST
from oddic_ros.graphs.files.reading import Fit, GraphFile, Link, MisfitError, Reading
from oddic_ros.graphs.names import natural_order
from oddic_ros.tabular.table import MOST_ROWS_ABOVE, Row, Table, shown

_FORM = "an adjacency list"
_KEY = "format: adjacency_list"
_NO_DIRECTION = "a robot's list may hold those that it hears, or those that hear it"
# Whether each mark makes the robot before it a sender, and whether a listener.
_MARKS = {
    **dict.fromkeys(("<->", "<-->", "<=>", "↔", "--"), (True, True)),
    **dict.fromkeys(("->", "-->", "=>", "→", ":"), (True, False)),
    **dict.fromkeys(("<-", "<--", "←", "hears"), (False, True)),
}
_MARK = "|".join(sorted(map(re.escape, _MARKS), key=len, reverse=True))
_MARKED = re.compile(rf"""[\s{{"']*(\w+?)["'\s,;]*({_MARK})(?<!\whears)(?!(?<=s)\w)(.*)""")


def marked_reading(lines: Sequence[tuple[int, str]]) -> Reading | None:
    """Such as `a -> b`, `a: [b, c]` or `a hears b, c`."""
    if not any(_MARKED.match(line) for _, line in lines[: MOST_ROWS_ABOVE + 2]):
        return None
    lines = _joined(lines)
    if not lines or not _MARKED.fullmatch(lines[-1][1]) or not _MARKED.match(lines[-2:][0][1]):
        return None
    reading = Reading(_FORM, _KEY, Fit.STATED, [], [])
    labels: set[str] = set()
    for number, line in lines:
        # A dictionary may have all its lists on one line.
        for part in re.split(r"(?<=\]),", line.rstrip(", ")):
            if (match := _MARKED.fullmatch(part)) is None:
                if labels or number > MOST_ROWS_ABOVE:
                    problem = f"found {part.strip()[:40]!r}; write each line as the last is written"
                    raise MisfitError(Fit.STATED, number, problem)
                reading.unused.append(f"line {number}")
                continue
            robot, (sends, listens) = cells.label(match[1]), _MARKS[match[2]]
            others = [cells.label(name) for name in NAME_IN_A_LIST.findall(match[3])]
            # What follows an arrow's robot might be a weight.
            is_listed = match[2] in (":", "hears") or match[3].count(",") >= len(others) - 1
            if not is_listed or not all(map(cells.is_label, others)):
                problem = f"found {match[3].strip()[:40]!r}; write only robots, with commas between"
                raise MisfitError(Fit.STATED, number, problem)
            labels.update([robot, *others])
            reading.links += [Link(robot, other, number) for other in others if sends]
            reading.links += [Link(other, robot, number) for other in others if listens]
            if match[2] == ":":
                reading.why_undirected = _NO_DIRECTION
    reading.labels = sorted(labels, key=natural_order)
    return reading


def _joined(lines: Sequence[tuple[int, str]]) -> list[tuple[int, str]]:
    """JSON and YAML may spread a list over several lines."""
    joined: list[tuple[int, list[str]]] = []
    is_open = False
    for number, line in lines:
        if joined and (is_open or line.lstrip().startswith("- ")):
            joined[-1][1].append(line.strip().removeprefix("- "))
        elif line.strip("{} "):
            joined.append((number, [line]))
        is_open = line.rfind("[") > line.rfind("]") or (is_open and "]" not in line)
    return [(number, " ".join(parts)) for number, parts in joined]


def adjacency_readings(table: Table, how: GraphFile) -> Iterator[Reading]:
    is_asked_for = how.format == "adjacency_list"
    rows = table.rows
    if not is_asked_for and len({row.cells[0] for row in rows}) < len(rows):
        return
    lists = [[cells.label(cell) for cell in row.cells if cell] for row in rows]
    above = _rows_above(lists, how)
    lists, owners = lists[above:], {each[0] for each in lists[above:]}
    heard = {name for each in lists for name in each[1:]}
    lengths = set(map(len, lists))
    is_sound = all(len(set(each)) == len(each) for each in lists)
    is_sound &= all(map(cells.is_label, owners | heard)) and cells.are_of_one_kind(owners | heard)
    if not is_asked_for and (lengths <= {2} or not heard or not is_sound):
        return
    seconds = {each[1] for each in lists if len(each) > 1}
    is_numbered = all(map(cells.is_numeral, owners))
    is_close = heard <= owners | seconds or (is_numbered and len(lengths) > 1)
    links = [
        Link(own, other, row.line)
        for row, (own, *others) in zip(rows[above:], lists, strict=True)
        for other in others
    ]
    yield Reading(
        form=_FORM,
        key=_KEY,
        fit=Fit.CLOSE if is_close else Fit.LOOSE,
        labels=sorted(owners | heard, key=natural_order),
        links=links,
        why_undirected=_NO_DIRECTION,
        lists_every_robot=heard <= owners,
        unused=[shown(Row(*row)) for row in rows[:above]],
    )


def _rows_above(lists: Sequence[Sequence[str]], how: GraphFile) -> int:
    """Titles and headings have only words that no other row uses."""
    if how.header is not None:
        return int(how.header and len(lists) > 1)
    for place, words in enumerate(lists[: min(MOST_ROWS_ABOVE, len(lists) - 1)]):
        is_used = not {word for each in lists[place + 1 :] for word in each}.isdisjoint(words[:2])
        could_be_alone = len(words) == 1 and cells.is_name(words[0])
        if is_used or cells.is_numeral(words[0]) or could_be_alone:
            return place
    return 0
