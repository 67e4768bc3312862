"""Whether the robots touched nothing: no other robot, no obstacle and no wall of the arena."""

from collections.abc import Collection

from oddic_ros.errors import listing
from oddic_ros.motion.settings import Driving
from oddic_ros.record.paths import Paths
from oddic_ros.record.verdict import Check

# Between two poses further apart than this, in metres, a robot may have touched anything.
_LONGEST_STRIDE = 0.5


def contact_check(paths: Paths, driving: Driving | None, lost: Collection[str]) -> Check:
    """The last poses of the robots that are `lost` are not where they ended."""
    metres, pair = paths.closest_approach, " and ".join(paths.closest_pair)
    if driving and metres < driving.separation:
        sentence = f"TOO CLOSE: {pair} came within {metres:.3f} m, inside the separation."
        return Check("no_contact", "failed", sentence)
    to_obstacle, robot, obstacle = paths.nearest_obstacle
    if driving and to_obstacle < driving.body_radius:
        return Check("no_contact", "failed", f"CONTACT: {robot} touched {obstacle}.")
    if driving and driving.arena and (escaped := paths.outside(driving.arena)):
        return Check("no_contact", "failed", f"Left the arena: {listing(escaped)}.")
    tracks = paths.tracks()
    strides = zip(paths.robots, paths.longest_strides, strict=True)
    unseen = [name for name, stride in strides if stride > _LONGEST_STRIDE or name in lost]
    lacks = {
        "never located": [name for name in paths.robots if name not in tracks],
        "in no frame that is known to be shared": [n for n in paths.robots if n in paths.unplaced],
        "not located for part of the way": unseen,
    }
    doubts = [f"{lack}: {listing(names)}" for lack, names in lacks.items() if names]
    doubts += [] if driving else ["only the scenario gives the separation"]
    closest = f"The closest that two came was {metres:.3f} m"
    if doubts:
        seen = f"{closest}, but contact" if pair else "Contact"
        return Check("no_contact", "unknown", f"{seen} cannot be ruled out ({'; '.join(doubts)}).")
    sentence = f"{closest}." if pair else "The robot was alone."
    if driving and obstacle:
        sentence += (
            f" Every body kept {to_obstacle - driving.body_radius:.3f} m from the obstacles."
        )
    return Check("no_contact", "passed", sentence)
