"""How a fleet with leaders followed them, summed up."""

from dataclasses import dataclass

from oddic_ros.errors import listing
from oddic_ros.motion.settings import IN_THE_SLOT
from oddic_ros.settings import Vector, show


@dataclass(frozen=True)
class Journey:
    """The route is what most compliant leaders said. Lengths are in metres."""

    distance: float
    is_under_way: bool
    # The furthest that a compliant robot's slot ever was from where the route put it.
    off_route: float | None
    # Of the rounds in which the route moved, those with every compliant robot in its slot.
    in_slot_share: float | None
    stale_share: float
    stale_at_the_end: tuple[str, ...]

    def headline(self, last_round: int, spread: float | None, value: Vector | None) -> str:
        if spread is None:
            return f"Stale in round {last_round}: too few neighbours could vouch for the route."
        if value is None:
            return f"Off the route in round {last_round}; the origins are {spread:.3g} m apart."
        where = show(tuple(round(each, 3) + 0.0 for each in value))
        if self.off_route is None:
            return f"Agreed on {where}, with no route from compliant leaders to hold that against."
        ending = ", and still under way" if self.is_under_way else ""
        return f"Followed the leaders for {self.distance:.3g} m, to {where}{ending}."

    def sentences(self) -> list[str]:
        found = []
        if self.off_route is not None:
            found.append(
                f"No slot strayed more than {round(self.off_route, 3):g} m from the route."
            )
        if self.in_slot_share is not None:
            found.append(
                f"The robots were all within {IN_THE_SLOT} m of their slots for "
                f"{int(100 * self.in_slot_share)}% of the way."
            )
        if self.stale_share:
            ending = listing(self.stale_at_the_end)
            at_the_end = f"; at the end, those of {ending}" if ending else ""
            found.append(f"{self.stale_share:.1%} of the outputs were stale{at_the_end}.")
        return found
