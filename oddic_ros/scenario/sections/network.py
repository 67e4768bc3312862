"""The `network` section: the faults that `oddic simulate` puts between the robots."""

from collections.abc import Sequence

from oddic_ros.protocol.member import Names
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.sections.robots import require_robots
from oddic_ros.settings import Settings, setting


class Partition(Settings):
    robots: Names = setting("The robots that are cut off from the rest.")
    start: float = setting("Seconds into the run.", at_least=0, at_most=1e9)
    end: float | None = setting(
        "When it heals. Unset is never.", None, at_most=1e9, not_below="start"
    )


class Outage(Settings):
    robot: str = setting("The robot that loses power.")
    at: float = setting("Seconds into the run; 0 means that it is absent.", at_least=0, at_most=1e9)
    restart: float | None = setting(
        "When it starts afresh. Unset is never.", None, at_most=1e9, not_below="at"
    )


class Network(Settings):
    loss: float = setting("Share of packets lost.", 0.0, at_least=0, at_most=0.99)
    duplicates: float = setting("Share of packets that come twice.", 0.0, at_least=0, at_most=1)
    delay: float = setting("Seconds that every packet takes.", 0.002, at_least=0, at_most=3600)
    jitter: float = setting("Up to this many seconds more.", 0.0, at_least=0, at_most=3600)
    repair: float = setting(
        "Seconds until a reliable link resends a lost packet.", 0.3, above=0, at_most=3600
    )
    drift: float = setting("Clocks are off by up to this share.", 0.0, at_least=0, at_most=0.5)
    start_spread: float = setting(
        "Robots start at random within this many seconds.", 0.0, at_least=0, at_most=3600
    )
    partitions: tuple[Partition, ...] = setting("Times at which the fleet is cut in two.", ())
    crashes: tuple[Outage, ...] = setting("Times at which a robot loses power.", ())


def read_network(entry: Entry, robots: Sequence[str]) -> Network:
    require_robots(entry.section("partitions"), "robots", robots)
    require_robots(entry.section("crashes"), "robot", robots)
    return entry.settings(Network)
