"""Goes through a bag's poses and drivers' statuses, as the live monitor takes them."""

import math
import posixpath
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from oddic_ros.analysis.bags.harvest import Harvest
from oddic_ros.analysis.bags.recording import Recording
from oddic_ros.arrays import Points
from oddic_ros.errors import listing
from oddic_ros.motion import topic_names
from oddic_ros.motion.geometry import Pose, Reading
from oddic_ros.motion.locator import SHARED_FRAMES, Locator
from oddic_ros.motion.sources import Sources, Topics
from oddic_ros.motion.status import ALARMING, DriverStatus
from oddic_ros.record.halts import SECONDS_UNTIL_SILENT, Halts
from oddic_ros.scenario.motion import Motion


class Tracks(NamedTuple):
    # The stamp, the robot, the pose and when it was received, in order.
    poses: list[tuple[float, int, Pose, float]]
    # (rounds, robots): where each robot was when its state came.
    points: Points
    halts: Halts
    # The robots whose poses are in no frame that is known to be shared.
    unplaced: list[str]
    # On what could not be known.
    notes: list[str]


def read_tracks(recording: Recording, found: Harvest, motion: Motion | None) -> Tracks:
    notes, located, unreported, halts = [], [], [], Halts()
    own_frames: dict[str, str] = {}
    times = recording.block.times
    points = np.full(recording.block.states.shape[:2], complex(math.nan))
    ended_at = math.inf if times is None else float(np.nanmax(times))
    for robot, name in enumerate(recording.robots):
        home = posixpath.join(recording.namespace, name)
        sources = motion.sources(name, recording.namespace) if motion else _guess(found, home)
        locator = motion.locator(name) if motion else Locator(Pose(), "shared")
        log = found.drivers.get(posixpath.join(home, topic_names.STATUS))
        if motion and not log and (guess := _by_name_alone(found, sources, motion, name)):
            notes.append(
                f"{name}'s frame was taken by its name; set odometry if its path is wrong."
            )
            locator = guess
        # After the last round, values go stale and processes end.
        statuses = [
            (time, status)
            for time, status in (log.received if log else ())
            if time <= ended_at or status.halt in ALARMING
        ]
        track = list(_track(name, sources, statuses, found, locator, halts, is_guess=not motion))
        if not track and motion and locator.problem:
            notes.append(f"{name}: {locator.problem}.")
        if log and log.received and log.received[-1][0] < ended_at - SECONDS_UNTIL_SILENT:
            halts.note_silence(name)
        if track and not motion and not any(status.frames.pose for _, status in statuses):
            own_frames[name] = locator.frame_name.strip("/")
        unreported += [name] if track and not log else []
        located += [(stamp, robot, pose, time) for time, stamp, pose in track]
        if track and times is not None:
            received, places = zip(*((time, pose.point) for time, _, pose in track), strict=True)
            points[:, robot] = np.interp(times[:, robot], received, places, left=math.nan)
    # A robot's own map is called `map` too.
    shared = {*own_frames.values()} & {*SHARED_FRAMES} - {"map"}
    unplaced = [name for name, frame in own_frames.items() if [frame] != [*shared]]
    if unplaced:
        notes.append(
            f"The bag does not say where the frames of {listing(unplaced)} lie, so each path is in "
            "its own, and no distance to it is given. Pass --scenario."
        )
    if unreported:
        notes.append(
            f"The bag has no {topic_names.STATUS} of {listing(unreported)}, so shows no halts."
        )
    return Tracks(sorted(located), points, halts, unplaced, notes)


def _guess(found: Harvest, home: str) -> Sources:
    """With no scenario: the pose from TF, the usual topic, or the only one that names the robot."""
    usual = Topics().sources(home)
    named = [
        topic
        for topic in found.poses
        if posixpath.basename(home) in topic.split("/") and not topic.endswith("/slot")
    ]
    if (from_tf := posixpath.join(home, topic_names.TF_POSE)) in named:
        return usual._replace(pose=from_tf)
    return usual._replace(pose=named[0]) if usual.pose not in named and len(named) == 1 else usual


def _by_name_alone(found: Harvest, sources: Sources, motion: Motion, name: str) -> Locator | None:
    """A bag may begin anywhere, so its first pose cannot bear a frame's name out."""
    trial, log = motion.locator(name), found.poses.get(sources.pose)
    if (
        motion.is_measured
        or not (log and (messages := log.messages()))
        or trial.read(messages[0][1])
    ):
        return None
    return Locator(motion.poses[name], "shared" if trial.is_shared else "start")


def _track(
    name: str,
    sources: Sources,
    statuses: list[tuple[float, DriverStatus]],
    found: Harvest,
    locator: Locator,
    halts: Halts,
    *,
    is_guess: bool,
) -> Iterator[tuple[float, float, Pose]]:
    """Each pose, after its time of receipt and its stamp."""
    poses, wheels = (found.poses.get(topic) for topic in (sources.pose, sources.wheels))
    if not (poses and sources.uses_wheels(poses.kind)):
        wheels = None
    for _, status in statuses:
        # The driver's word also serves for the poses that came before it.
        if locator.needs_its_driver or (is_guess and locator.frames.pose is None):
            locator.adopt(status.frames)
    events: list[tuple[float, Callable[[Reading], Pose | None] | None, Reading | DriverStatus]] = [
        *((time, None, status) for time, status in statuses),
        *((time, locator.read, each) for time, each in (poses.messages() if poses else ())),
        *(
            (time, locator.read_wheels, each)
            for time, each in (wheels.messages() if wheels else ())
        ),
    ]
    for time, read, news in sorted(events, key=lambda event: event[0]):
        if isinstance(news, DriverStatus):
            locator.adopt(news.frames)
            halts.note(name, news)
        elif read and (pose := read(news)) and name not in halts.lost:
            yield time, news.time, pose
