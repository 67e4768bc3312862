import pytest

from oddic_ros.api import BadInputError
from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.goal_frame import require_shared_frame
from oddic_ros.motion.locator import Frames
from oddic_ros.motion.status import DriverStatus

UNDER_VICON = DriverStatus(frames=Frames(Pose()), frame_name="vicon")
IN_ITS_OWN_MAP = DriverStatus(frames=Frames(Pose(2, 0, 0)), frame_name="map")
ON_ODOMETRY = DriverStatus(frames=Frames(Pose()), frame_name="r1/odom")


@pytest.mark.parametrize(
    ("named", "driver", "accepted", "refused"),
    [
        (None, None, ["", "map", "/world"], ["odom", "r1/base_link", "camera", "r1/map"]),
        (None, UNDER_VICON, ["", "vicon", "map"], ["world", "camera"]),
        (None, IN_ITS_OWN_MAP, ["", "world"], ["map"]),
        (None, ON_ODOMETRY, ["map"], ["r1/odom"]),
        ("vicon", UNDER_VICON, ["", "vicon"], ["map"]),
        ("map", IN_ITS_OWN_MAP, ["map"], ["world"]),
    ],
)
def test_a_goal_must_be_in_the_shared_frame(named, driver, accepted, refused):
    for frame in accepted:
        require_shared_frame(frame, named, driver)
    for frame in refused:
        with pytest.raises(BadInputError, match=f"is in {frame}, .* set leaders.goal_frame"):
            require_shared_frame(frame, named, driver)
