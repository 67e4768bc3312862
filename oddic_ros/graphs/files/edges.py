"""An edge list: a link on each row."""

import ast
import re
from collections.abc import Collection, Iterator, Sequence

from oddic_ros.errors import suggestion
from oddic_ros.graphs.files import cells, headings
from oddic_ros.graphs.files.attributes import Column, apply_columns
from oddic_ros.graphs.files.headings import Parties
from oddic_ros.graphs.files.preamble import Split, splits
from oddic_ros.graphs.files.reading import Fit, GraphFile, Link, MisfitError, Reading
from oddic_ros.graphs.names import natural_order
from oddic_ros.tabular.table import Row, Table, column_of, shown, width_of
from oddic_ros.text import canonical

_SAMPLE = 200
NAME_IN_A_LIST = re.compile(r"""[^\s,;|\[\](){}'"]+""")


def edge_readings(
    table: Table, how: GraphFile, robots: Collection[str]
) -> Iterator[Reading | MisfitError]:
    for split in splits(table, how, robots):
        if not split.body:
            raise MisfitError(Fit.CLOSE, 0, "has a heading but no links; list some")
        layouts = _layouts(split, how)
        for heading, parties in layouts:
            try:
                reading = _EdgeList(split, heading, parties, how).read()
            except MisfitError as misfit:
                yield misfit
                continue
            if len(layouts) > 1:
                reading.key = _columns_key(parties.sender, parties.listener)
            yield reading


def _columns_key(*columns: int) -> str:
    return f"columns: {[column + 1 for column in columns]}"


def _layouts(split: Split, how: GraphFile) -> list[tuple[list[str], Parties]]:
    """Each column's heading, and which hold robots. Two, if the first column may be an index."""
    heading, body = split.heading.cells if split.heading else [], split.body
    if how.columns:
        first, second = (_column(name, heading, body) for name in how.columns[:2])
        return [(heading, Parties(first, second, are_named=True))]
    layouts, named = [heading], headings.parties(heading)
    has_room = width_of(body[:_SAMPLE]) > max(len(heading), 2) and not (named and named.several)
    if has_room and cells.counts_up(column_of(body, 0)):
        layouts.append(["index", *heading])
    return [(each, headings.parties(each) or _first_pair(each, body)) for each in layouts]


def _column(name: str, heading: Sequence[str], body: Sequence[Row]) -> int:
    words, width = [canonical(cell) for cell in heading], width_of(body)
    if cells.is_numeral(name) and 1 <= int(name) <= width:
        return int(name) - 1
    if canonical(name) in words:
        return words.index(canonical(name))
    known = [*filter(None, words), *map(str, range(1, width + 1))]
    problem = f"has no column {name[:40]!r}; {suggestion(canonical(name), known)}"
    raise MisfitError(Fit.STATED, 0, problem)


def _first_pair(heading: Sequence[str], body: Sequence[Row]) -> Parties:
    """The first two columns that are neither an index, weights nor notes."""
    sample, found = body[-_SAMPLE:], []
    for column in range(width_of(sample)):
        word = canonical(heading[column]) if column < len(heading) else None
        labels = sum(cells.is_label(cells.label(cell)) for cell in column_of(sample, column))
        is_other = word in headings.WEIGHTS | headings.INDEXES or (word, column) == ("", 0)
        found += [column] if 2 * labels >= len(sample) and not is_other else []
    first, second = found[:2] if len(found) > 1 else (0, 1)
    return Parties(first, second, are_named=False)


class _EdgeList:
    def __init__(self, split: Split, heading: list[str], parties: Parties, how: GraphFile) -> None:
        self._split, self._heading, self._parties, self._how = split, heading, parties, how
        self._is_understood = bool(how.columns or headings.parties(heading))
        self._rows = split.body
        self._pair = [parties.sender, parties.listener]
        # A direction counts the columns as they stand in the file, or as `columns` lists them.
        if how.direction not in (None, "both") and not how.columns:
            self._pair.sort()
        self._further = [c for c in range(width_of(split.body)) if c not in self._pair]
        self._labels: set[str] = set()

    def read(self) -> Reading:
        split = self._split
        if self._parties.several is not None:
            self._spread(self._parties.several)
        links = self._links()
        reading = Reading(
            form="an edge list",
            key=split.key or "format: edges",
            fit=self._fit(),
            labels=sorted(self._labels | self._counted(), key=natural_order),
            links=links,
            may_be_two_way=not headings.speaks_of_hearing(self._heading),
            lists_every_robot=bool(split.robots),
            unused=[shown(row) for row in split.titles],
            warnings=list(split.warnings),
        )
        if split.heading and not self._is_understood and not self._is_numbered_heading():
            reading.why_undirected = f"the heading on {shown(split.heading)} is not understood"
        apply_columns(reading, self._columns(reading))
        return reading

    def _fit(self) -> Fit:
        if self._parties.are_named:
            return Fit.STATED
        return Fit.LOOSE if self._has_flaws() else Fit.CLOSE

    def _is_numbered_heading(self) -> bool:
        return cells.counts_up([cell for cell in self._heading if cell])

    def _spread(self, several: int) -> None:
        """Give each robot of a list a row of its own."""
        more = [c for c in self._further if headings.continues(self._heading, several, c)]
        self._further = [column for column in self._further if column not in more]
        (subject,) = set(self._pair) - {several}
        self._labels.update(map(cells.label, filter(None, column_of(self._rows, subject))))
        self._rows = [
            Row(row.line, [*row.cells[:several], name, *row.cells[several + 1 :]])
            for row in self._rows
            for name in NAME_IN_A_LIST.findall(" ".join(map(row.cell, (several, *more))))
        ]

    def _links(self) -> list[Link]:
        senders, listeners = (list(map(cells.label, column_of(self._rows, c))) for c in self._pair)
        links = list(map(Link, senders, listeners, (row.line for row in self._rows)))
        self._labels.update(senders, listeners)
        weak = Fit.STATED if self._parties.are_named else Fit.LOOSE
        if "" in self._labels:
            line = next(link.line for link in links if "" in link[:2])
            problem = "found one name; write a sender and a listener on each line"
            raise MisfitError(weak, line, problem)
        if not cells.are_of_one_kind(self._labels):
            is_numbered = 2 * sum(map(cells.is_numeral, self._labels)) > len(self._labels)
            is_usual = cells.is_numeral if is_numbered else cells.is_name
            odd = min(label for label in self._labels if not is_usual(label))
            line = next((link.line for link in links if odd in link[:2]), 0)
            problem = f"found {odd[:40]!r}; give every robot a name, or every one a whole number"
            raise MisfitError(weak, line, problem)
        return links

    def _counted(self) -> set[str]:
        count = self._split.robots
        if count in (0, len(self._labels)) or not all(map(cells.is_numeral, self._labels)):
            return set()
        first = 0 if "0" in self._labels else 1
        return set(map(str, range(first, first + min(count, 10**6))))

    def _columns(self, reading: Reading) -> Iterator[Column]:
        chosen = [_column(name, self._heading, self._rows) for name in self._how.columns[2:]]
        for column in self._further:
            heading = self._heading[column] if column < len(self._heading) else ""
            name, found = heading or str(column + 1), column_of(self._rows, column)
            is_index = (
                not heading and column < min(self._pair) and all(map(cells.is_numeral, found))
            )
            # The one after the robots holds weights, unless it is among headings that are known.
            is_third = column == max(self._pair) + 1 and not (heading and self._parties.are_named)
            if self._how.columns and column not in chosen:
                reading.unused.append(f"the column {name}")
            elif any(cell.startswith("{") for cell in found[:_SAMPLE]):
                yield from self._attributes(found)
            elif not is_index:
                self._check_for_robots(name, found, reading)
                keys = _columns_key(*self._pair), _columns_key(*self._pair, column)
                yield Column(name, found, is_third or column in chosen, keys)

    def _attributes(self, found: Sequence[str]) -> Iterator[Column]:
        parsed = {}
        for row, cell in zip(self._rows, found, strict=True):
            if cell not in parsed:
                try:
                    plain = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", cell or "{}")
                    parsed[cell] = dict(ast.literal_eval(plain))
                except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError) as error:
                    problem = f"found {cell[:40]!r}; write attributes as in {{'weight': 1}}"
                    raise MisfitError(Fit.CLOSE, row.line, problem) from error
        for key in dict.fromkeys(key for each in parsed.values() for key in each):
            yield Column(str(key), [str(parsed[cell].get(key, "")) for cell in found])

    def _check_for_robots(self, heading: str, found: Sequence[str], reading: Reading) -> None:
        names = [name for name in set(found) & self._labels if not cells.is_numeral(name)]
        if not names or (self._heading and not self._is_understood):
            return
        doubt = f"the column {heading} names robots, such as {min(names)}"
        if (self._is_understood and not heading.isdecimal()) or self._how.format == "edges":
            reading.warnings.append(f"{doubt}, and is not used")
            return
        raise MisfitError(
            Fit.STATED if self._parties.are_named else Fit.LOOSE,
            0,
            f"{doubt}; say `format: adjacency_list` if a row lists a robot's neighbours, or "
            f"leave it out with `{_columns_key(*self._pair)}`",
        )

    def _has_flaws(self) -> bool:
        """What a table of another form shows when it is read as links."""
        if not all(map(cells.is_numeral, self._labels)):
            return False
        if not self._further:
            return len(self._rows) <= 3 and any(r.cell(0) == r.cell(1) for r in self._rows)
        pairs = set(zip(*(column_of(self._rows, column) for column in self._pair), strict=True))
        loops = (row for row in self._rows if len(set(map(row.cell, self._pair))) == 1)
        has_loops = any(cells.weight(row.cell(self._further[-1])) != 0 for row in loops)
        after = self._rows[-1].cells[max(self._pair) + 1 :]
        numeric = [cell for cell in after if cells.number(cell) is not None]
        is_matrix_like = len(numeric) > 1 and len(self._rows) <= len(numeric) + 3
        has_repeats = len(self._rows) > min(len(pairs), len(self._labels) * (len(self._labels) - 1))
        return has_loops or is_matrix_like or has_repeats
