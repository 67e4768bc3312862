"""Where a robot's pose and scans come from, and where its commands go."""

import posixpath
from dataclasses import replace
from typing import NamedTuple

from oddic_ros.errors import SettingError
from oddic_ros.motion.topic_names import TF_POSE
from oddic_ros.motion.wire import MAP_POSE_TYPE
from oddic_ros.settings import Settings, Vector, setting


class Topics(Settings):
    odom: str = setting(
        "The Odometry, PoseStamped, PoseWithCovarianceStamped or TransformStamped topic, absolute "
        "or in the robot's namespace.",
        "odom",
    )
    wheel_odom: str | None = setting(
        "The Odometry that fills in between slow poses. Default: odom, for poses with covariance.",
        None,
    )
    cmd_vel: str = setting("The velocity topic, absolute or in the robot's namespace.", "cmd_vel")
    base_frame: str | None = setting("Take the pose from TF: this is the robot's frame.", None)
    map_frame: str | None = setting("The frame that TF gives the pose in. Default: map.", None)
    tf: str | None = setting("The topic of TF, such as tf for the robot's own. Default: /tf.", None)
    scan: str | None = setting("The LaserScan topic, absolute or in the robot's namespace.", None)
    scan_pose: Vector | None = setting(
        "x, y and yaw of the lidar on the robot. Default: from static TF, or else 0, 0, 0.",
        None,
        parts=("x", "y", "yaw"),
        at_least=-10,
        at_most=10,
    )

    def _check(self) -> None:
        if self.scan_pose and not self.scan:
            raise SettingError("scan_pose", "is for a lidar; add scan, such as `scan: scan`")
        if self.base_frame and self.odom != "odom":
            raise SettingError(
                "odom", "the pose comes from a topic or from TF; remove this or base_frame"
            )
        for key in ("map_frame", "tf"):
            if getattr(self, key) and not self.base_frame:
                raise SettingError(key, "is for a pose from TF; add base_frame, such as base_link")

    @property
    def static_tf(self) -> tuple[str, ...]:
        """Where the pose of the lidar on the robot may be published."""
        return (f"{self.tf}_static",) if self.tf else ("tf_static", "/tf_static")

    def sources(self, namespace: str) -> "Sources":
        wheels = posixpath.join(namespace, self.wheel_odom or "odom")
        if self.base_frame:
            return Sources(posixpath.join(namespace, TF_POSE), wheels)
        return Sources(posixpath.join(namespace, self.odom), wheels, self.wheel_odom is not None)

    def simulated(self) -> "Topics":
        """A simulator has no TF. It publishes the pose where the driver would pass that on."""
        mount = self.scan_pose or ((0.0, 0.0, 0.0) if self.scan else None)
        if not self.base_frame:
            return replace(self, scan_pose=mount)
        return Topics(odom=TF_POSE, cmd_vel=self.cmd_vel, scan=self.scan, scan_pose=mount)


class Sources(NamedTuple):
    """The topics that a robot's pose comes from."""

    pose: str
    wheels: str
    are_wheels_named: bool = False

    def uses_wheels(self, pose_type: str) -> bool:
        """A tracker's silence must stop the robot, whereas AMCL is silent between updates."""
        return self.wheels != self.pose and (self.are_wheels_named or pose_type == MAP_POSE_TYPE)

    @property
    def topics(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([self.pose, self.wheels]))
