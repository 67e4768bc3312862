"""Reads each robot's sensor topic from a bag, or one topic for all."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from oddic_ros.errors import BadInputError, counted, listing
from oddic_ros.graphs.names import natural_order
from oddic_ros.installing import require_libraries
from oddic_ros.scenario.logs.samples import EVERYONE, Fleet, Recording, Samples

if TYPE_CHECKING:
    from oddic_ros.bags.readings import TopicReadings

# In an absolute topic, it stands for each robot's name.
ANY_ROBOT = "*"


def is_bag(path: Path) -> bool:
    ends = (".mcap", ".db3", ".mcap.zstd", ".db3.zstd", ".bag", "metadata.yaml")
    return path.name.endswith(ends) or path.is_dir()


def read_sensors(path: Path, topic: str, fields: tuple[str, ...] | None, fleet: Fleet) -> Recording:
    # A robot's process loads these only if its scenario names a bag.
    require_libraries("rosbags", "mcap", "zstandard")
    from oddic_ros.bags.readings import read_bag

    robots = frozenset(fleet.robots)
    bag = read_bag(path, lambda name: _reader_of(name, topic, robots) is not None, fields)
    try:
        topics = _topics(bag.types, topic, robots)
        read = {
            name: bag.topics[topics[name]] for name in (EVERYONE, *fleet.robots) if name in topics
        }
        length = _usual_length({topics[name]: each for name, each in read.items()})
    except BadInputError as error:
        raise BadInputError(" ".join([f"{path}: {error}", *bag.notes])) from None
    rows = {name: each.rows(length) for name, each in read.items()}
    doubts = [
        f"{topics[name]}: {each.count - len(rows[name]):,} of {counted(each.count, 'message')} "
        f"gave no reading: {each.problem or f'the others have {length} numbers'}"
        for name, each in read.items()
        if each.count > len(rows[name]) or each.problem
    ]
    count = counted(sum(map(len, rows.values())), "message")
    who = listing((f"{name or 'every robot'} reads {topics[name]}" for name in read), 4)
    return Recording(
        {name: [Samples(each[:, 0], each[:, 1:])] for name, each in rows.items()},
        is_by_round=False,
        about=f"{listing(fields or ['data'], 6)} of {count}, as they were received; {who}",
        unused=[n for n in bag.types if n.endswith(f"/{topic}") and n not in topics.values()],
        warnings=[*bag.notes, *doubts[:3]],
    )


def _reader_of(name: str, topic: str, robots: frozenset[str]) -> tuple[str, str] | None:
    """The fleet's namespace and the robot that would read this topic of the bag, if any."""
    name = f"/{name.lstrip('/')}"
    if name == topic:
        return "", EVERYONE
    before, _, after = topic.partition(ANY_ROBOT) if topic[0] == "/" else ("", "", f"/{topic}")
    namespace, _, robot = name.removesuffix(after).rpartition("/")
    is_match = name.endswith(after) and robot in robots and before in ("", f"{namespace}/")
    return (namespace, robot) if is_match else None


def _topics(types: Mapping[str, str], topic: str, robots: frozenset[str]) -> dict[str, str]:
    fleets: dict[str, dict[str, str]] = defaultdict(dict)
    for name in types:
        if reader := _reader_of(name, topic, robots):
            fleets[reader[0]][reader[1]] = name
    if len(fleets) > 1:
        answers = _answers(f"{each}/{ANY_ROBOT}/{topic}" for each in sorted(fleets))
        raise BadInputError(f"has {topic} in several fleets; beside `bag`, write {answers}.")
    if fleets:
        return next(iter(fleets.values()))
    names = sorted(types, key=natural_order)
    where = "" if topic[0] == "/" else f" in the namespace of {listing(sorted(robots), 4)}"
    shared = [name for name in names if name.endswith(f"/{topic}")][:3]
    remedy = f"for all to measure one, write {_answers(shared)}" if shared else "set `topic`"
    there_are = listing((f"{name} ({types[name].rpartition('/')[2]})" for name in names), 40)
    raise BadInputError(
        f"has no topic {topic}{where}; {remedy}. Its topics are {there_are or 'none'}."
    )


def _answers(topics: Iterable[str]) -> str:
    return " or ".join(f"`topic: {each}`" for each in topics)


def _usual_length(topics: Mapping[str, "TopicReadings"]) -> int:
    counts = Counter[int]()
    for each in topics.values():
        counts.update(
            {length: len(rows) // (length + 1) for length, rows in each.by_length.items()}
        )
    if not counts:
        name, first = max(topics.items(), key=lambda item: bool(item[1].problem))
        raise BadInputError(f"{name}: {first.problem or 'has no message with numbers'}.")
    return max(counts, key=counts.__getitem__)
