"""A driver's process on a stand-in base, with the test playing its robot node."""

from geometry_msgs.msg import Twist

from support.lab import Base, Reports
from support.processes import node


class Driven(Base):
    """Starts at its odometry's origin, and is told to go to (50, 0)."""

    def __init__(self, start, probe, *parameters, kind=Twist, cmd_vel=None, has_odometry=True):
        super().__init__(probe, "me", kind=kind, cmd_vel=cmd_vel)
        self._reports = Reports(probe)
        agreed = probe.speaker("/me/agreed")
        self.odometry = has_odometry and self.count_wheels()
        self.consensus = probe.every(0.05, lambda: agreed(1, 1, 50, 0))
        settings = [word for each in parameters for word in ("-p", each)]
        self._start = lambda: start(*node("driver"), "--ros-args", "-r", "__ns:=/me", *settings)
        self.process = self._start()

    def restart(self):
        self.process.kill()
        self.process = self._start()

    def await_report(self, text):
        return self._reports.wait_for("/me: driver", text)
