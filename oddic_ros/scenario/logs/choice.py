"""Which series each robot reads: those that `columns` names, or the only ones possible."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice

from oddic_ros.errors import listing
from oddic_ros.graphs.names import natural_order, unknown
from oddic_ros.scenario.logs.keys import Choice, QuestionError
from oddic_ros.scenario.logs.samples import EVERYONE, Fleet
from oddic_ros.scenario.logs.series import Series
from oddic_ros.scenario.logs.words import (
    coordinate_order,
    has_phrase,
    is_bookkeeping,
    shape_of,
    words_of,
)
from oddic_ros.tabular.sheet import Sheet, without_unit

_MOST_ANSWERS = 6
# For each robot, or for EVERYONE, a series for each coordinate.
Chosen = dict[str, list[Series]]


class _UnclearError(Exception):
    pass


class Chooser:
    def __init__(self, sheet: Sheet, series: Sequence[Series], fleet: Fleet) -> None:
        self._sheet, self._series = sheet, series
        self._robots, self._dimension = fleet.robots, fleet.dimension
        self._by_name = {each.name: each for each in series}
        self._readings = _without_bookkeeping(series)

    def choose(self, choice: Choice) -> Chosen:
        try:
            return self._stated(choice) if choice.every_name else self._only_one()
        except _UnclearError as doubt:
            answers = (each.as_key() for each in self._that_work(self._likely_choices()))
            raise QuestionError(str(doubt), islice(answers, _MOST_ANSWERS)) from None

    def _only_one(self) -> Chosen:
        owned = _by_owner(each for each in self._readings if each.owner)
        others = [each for each in self._readings if not each.owner]
        if not owned and not others[0].label:
            return {EVERYONE: self._vector(others, is_owned=False)}
        shapes = {shape_of(each.name) for some in owned.values() for each in some}
        strangers = [each for each in others if each.label or shape_of(each.name) in shapes]
        # With every robot found, a further one is no slip of the pen.
        if strangers and len(owned) < len(self._robots):
            raise _UnclearError(unknown(strangers[0].label or strangers[0].name, self._robots))
        if extra := [s.name for s in others if not s.label and shape_of(s.name) not in shapes]:
            raise _UnclearError(f"no robot is named by {listing(map(repr, extra), 6)}")
        return _aligned({name: self._vector(some, is_owned=True) for name, some in owned.items()})

    def _vector(self, series: list[Series], *, is_owned: bool) -> list[Series]:
        """Several series are one reading only if something says so."""
        if ordered := _as_coordinates(series):
            return ordered
        # Columns such as r1_temp and r1_hum were put there by hand. Topics came as they were.
        is_by_hand = is_owned and all(s.name == s.column.name and s.name[0] != "/" for s in series)
        is_named = len({each.quantity for each in series}) == len(series)
        if is_named and (is_by_hand or len(series) == self._dimension):
            return series
        raise _several(series)

    def _stated(self, choice: Choice) -> Chosen:
        if choice.of_robots:
            return _even(
                {
                    robot: [each for name in names for each in self._one(self._named(name), robot)]
                    for robot, names in choice.of_robots
                }
            )
        found = [self._named(name) for name in choice.names]
        if all(any(each.owner for each in some) for some in found):
            chosen: Chosen = defaultdict(list)
            for some in found:
                for robot, own in _by_owner(each for each in some if each.owner).items():
                    chosen[robot] += self._one(own, robot)
            return _aligned(chosen)
        series = [each for some in found for each in self._one(some, EVERYONE)]
        is_vector = choice.is_vector or self._dimension == len(series) or _as_coordinates(series)
        if len(series) == len(self._robots) and not is_vector:
            return {robot: [each] for robot, each in zip(self._robots, series, strict=True)}
        if any(each.owner for each in series):
            raise _UnclearError("only some of `columns` name a robot")
        return {EVERYONE: series}

    def _named(self, name: str) -> list[Series]:
        """By its whole name, its column, what it measures, or a part of its name."""
        if name in self._by_name:
            return [self._by_name[name]]
        column, words = self._sheet.find(name), words_of(name)
        for found in (
            (each for each in self._series if each.column is column),
            (each for each in self._series if words_of(each.quantity) == words),
            (each for each in self._series if words_of(each.label) == words),
            (each for each in self._series if has_phrase(each.name, name)),
        ):
            if some := list(found):
                return _without_bookkeeping(some)
        role = "holds no readings in" if column else "has no column"
        raise _UnclearError(f"{role} {name[:60]!r}, which `columns` names")

    def _one(self, series: list[Series], robot: str) -> list[Series]:
        """One series, or the coordinates of one vector."""
        series = [each for each in series if each.owner == robot] or series
        if ordered := _as_coordinates(series):
            return ordered
        raise _several(series)

    def _likely_choices(self) -> Iterator[Choice]:
        owned = [each for each in self._readings if each.owner]
        others = [each for each in self._readings if not each.owner]
        by_owner = _by_owner(owned)
        for same in _by_quantity(owned):
            yield as_choice(_by_owner(same), self._robots)
        # Each robot's own, and for those that have none, the series that are left over.
        lacking = [name for name in self._robots if name not in by_owner]
        for same in _by_quantity(others) if others and others[0].label else [others]:
            same = sorted(same, key=lambda each: natural_order(each.label))
            spare = {robot: [each] for robot, each in zip(lacking, same, strict=False)}
            if spare and len(by_owner | spare) > 1 and (same[0].label or len(same) >= len(lacking)):
                yield _of_robots(by_owner | spare)
        if len({each.quantity for each in owned}) < max(map(len, by_owner.values()), default=0):
            yield _of_robots(by_owner)
        if not owned:
            yield from (Choice((each.name,)) for each in others[: _MOST_ANSWERS - 2])
            if len(others) > 1 and not others[0].label:
                yield as_choice({EVERYONE: others}, self._robots)

    def _that_work(self, choices: Iterable[Choice]) -> Iterator[Choice]:
        for choice in islice(choices, 4 * _MOST_ANSWERS):
            with suppress(_UnclearError):
                if self._dimension in (None, len(next(iter(self._stated(choice).values())))):
                    yield choice


def as_choice(chosen: Chosen, robots: Sequence[str]) -> Choice:
    """The shortest `columns` that says so."""
    first, *_ = chosen.values()
    if EVERYONE in chosen:
        return Choice(tuple(each.name for each in first), is_vector=len(first) == len(robots) > 1)
    quantities = {tuple(each.quantity for each in some) for some in chosen.values()}
    if len(quantities) == 1 and first[0].quantity:
        return Choice(quantities.pop())
    return Choice(tuple(each.name for some in chosen.values() for each in some))


def _of_robots(chosen: Chosen) -> Choice:
    names = ((robot, tuple(each.name for each in some)) for robot, some in chosen.items())
    return Choice(of_robots=tuple(names))


def _several(series: Sequence[Series]) -> _UnclearError:
    names = listing((repr(each.name[:60]) for each in series), most=6)
    return _UnclearError(f"any of {names} may be the reading")


def _without_bookkeeping(series: Sequence[Series]) -> list[Series]:
    return [each for each in series if not is_bookkeeping(each.quantity)] or list(series)


def _by_owner(series: Iterable[Series]) -> Chosen:
    found = defaultdict(list)
    for each in series:
        found[each.owner].append(each)
    return found


def _by_quantity(series: Iterable[Series]) -> Iterable[list[Series]]:
    found = defaultdict(list)
    for each in series:
        found[_measured(each)].append(each)
    return found.values()


def _measured(series: Series) -> tuple[str, ...]:
    return words_of(without_unit(series.quantity))


def _as_coordinates(series: Sequence[Series]) -> list[Series]:
    order = [0] if len(series) == 1 else coordinate_order([each.quantity for each in series])
    return [series[place] for place in order or ()]


def _even(chosen: Chosen) -> Chosen:
    if len({len(each) for each in chosen.values()}) > 1 or not all(chosen.values()):
        raise _UnclearError("the robots have different numbers of columns")
    return chosen


def _aligned(chosen: Mapping[str, list[Series]]) -> Chosen:
    """Every robot's coordinates in the first robot's order, matched by what they measure."""
    first, *_ = _even(dict(chosen)).values()
    order = {_measured(each): place for place, each in enumerate(first)}
    aligned = {}
    for robot, some in chosen.items():
        if sorted(map(_measured, some)) == sorted(order):
            aligned[robot] = sorted(some, key=lambda each: order[_measured(each)])
        elif len(some) == 1 or (_as_coordinates(some) and _as_coordinates(first)):
            aligned[robot] = some
        else:
            raise _UnclearError(f"the columns of {robot} do not match those of {first[0].owner}")
    return aligned
