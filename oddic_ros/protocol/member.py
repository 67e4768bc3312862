"""What a robot is told about its place in the fleet."""

from oddic_ros.consensus.circle import ANGLES, Angles, require_angles
from oddic_ros.settings import Settings, Vector, setting

DEFAULT_STARTUP_ROUNDS = 8
DEFAULT_TOLERANCE = 1e-3
LISTENERS = "Namespaces or nodes that must have heard this robot before it exits."

Names = tuple[str, ...]


class Member(Settings):
    initial: Vector = setting("The value for round 0: a number, or a list for a vector state.")
    in_neighbours: Names = setting(
        "Whose state to hear: namespaces beside this robot's, or absolute ones.", ()
    )
    listeners: Names = setting(LISTENERS, ())
    startup_rounds: int = setting(
        "Rounds in which a delay may be due to a late starter: the graph's diameter or more.",
        DEFAULT_STARTUP_ROUNDS,
        at_least=0,
    )
    tolerance: float = setting(
        "Values this close together count as settled.", DEFAULT_TOLERANCE, above=0
    )
    wait_for_proposal: bool = setting(
        "Take the initial value from the proposal topic; `initial` gives only its length.", False
    )
    angles: Angles = setting(ANGLES, (), broadcast=True)

    def _check(self) -> None:
        require_angles(self.angles, len(self.initial))
