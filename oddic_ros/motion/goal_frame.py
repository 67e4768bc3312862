"""Whether a goal is in the shared frame. One in any other would send the fleet elsewhere."""

from oddic_ros.errors import BadInputError
from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.locator import SHARED_FRAMES
from oddic_ros.motion.status import DriverStatus


def require_shared_frame(frame: str, named: str | None, driver: DriverStatus | None) -> None:
    """`named` is `leaders.goal_frame`, and `driver` the status of this leader's own driver."""
    frame, accepted = frame.strip("/"), [named.strip("/")] if named else _shared_names(driver)
    if frame and frame not in accepted:
        raise BadInputError(
            f"the goal is in {frame[:60]}, which is not known to be the shared frame; send it in "
            f"{accepted[0]}, or set leaders.goal_frame if it is"
        )


def _shared_names(driver: DriverStatus | None) -> list[str]:
    own = driver.frame_name.strip("/") if driver else ""
    if own and driver and driver.frames.pose == Pose() and "odom" not in own:
        # The monitor's markers call the shared frame `map`, and so does RViz then.
        return [own, "map"]
    return [name for name in SHARED_FRAMES if name != own]
