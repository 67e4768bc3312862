"""What a robot with a scan makes of one peer's word.

It sees that peer's body for itself, so it needs no room for doubt, and never waits for it blindly.
A claim that the scan refutes counts for nothing. The peer is also named for it, unless it had
admitted to a problem with its pose, or the drift of odometry could explain the error.
"""

from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.peer import Peer, Whereabouts
from oddic_ros.motion.scan.claim_check import ClaimCheck
from oddic_ros.motion.scan.view import View
from oddic_ros.motion.settings import Driving


class PeerCheck:
    def __init__(self, peer: Peer, driving: Driving) -> None:
        self._peer = peer
        self._to_ignore, self._to_name = ClaimCheck(driving), ClaimCheck(driving)
        self._is_everywhere = False

    @property
    def is_disbelieved(self) -> bool:
        return self._to_name.is_refuted or self._is_everywhere

    def look(self, view: View, to_view: Pose, scatter: float, drift: float, now: float) -> None:
        """`to_view` leads from the shared frame to the view's, which is off by so many metres."""
        point, doubt, _, problem, _ = self._peer.whereabouts(now)
        self._is_everywhere = self._peer.claims_to_be_everywhere(now)
        if point is None:
            return
        claim, age = to_view.point + to_view.heading * point, now - view.time
        self._to_ignore.look(view, claim, 2 * scatter, age)
        if not problem:
            self._to_name.look(view, claim, scatter + doubt + drift, age)

    def believed(self, claim: Whereabouts) -> Whereabouts:
        if self.is_disbelieved:
            return Whereabouts(None)
        if self._to_ignore.is_refuted:
            return Whereabouts(None, problem=claim.problem)
        return Whereabouts(claim.point, problem=claim.problem) if claim.problem else claim
