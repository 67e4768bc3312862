"""A leader: where it says that the formation should be, and what it does with an order.

- Its reading in a round is the posture `lag` rounds later, when that reading has reached everyone.
- An order changes nothing by itself. The leader proposes a plan, and goes by the one adopted.
- Proposals change only every `lag` rounds, and depend only on the adopted plan and the order. So
  leaders that got the same order at different moments still propose the very same plan.
"""

import math
from collections import deque
from enum import Enum

from oddic_ros.errors import BadInputError, suggestion
from oddic_ros.protocol.convoy.plan import Plan
from oddic_ros.protocol.convoy.route import Posture, Route
from oddic_ros.protocol.convoy.settings import DEFAULT_SHAPE, FURTHEST, Briefing, Convoy
from oddic_ros.settings import Vector, show

_PROPOSALS_AN_ORDER = 6
# Plans that are adopted but have not begun, and the one in force.
_PLANS_KEPT = 5


class _Kind(Enum):
    PAUSE = ("is_paused",)
    GOAL = ("has_goal", "to_x", "to_y", "to_heading")
    SHAPE = ("shape",)


class Navigator:
    def __init__(self, convoy: Convoy, briefing: Briefing, seconds_a_round: float) -> None:
        self.briefing = briefing
        # Whether this robot's driver holds a stop of the whole fleet.
        self.is_stopped = False
        # For the log. Its reader empties it.
        self.news: deque[str] = deque(maxlen=20)
        self._convoy, self._seconds = convoy, seconds_a_round
        self._plans: deque[tuple[Plan, Route]] = deque(maxlen=_PLANS_KEPT)
        self._script = deque(briefing.script)
        self._wishes: dict[_Kind, tuple[Vector, int]] = {}
        self._proposal: Plan | None = None
        self._sure_from = 0
        self.adopt(Plan())

    def order_goal(self, x: float, y: float, heading: float) -> None:
        x_min, y_min, x_max, y_max = self.briefing.bounds or (-FURTHEST,) * 2 + (FURTHEST,) * 2
        if not (x_min <= x <= x_max and y_min <= y <= y_max and math.isfinite(heading)):
            raise BadInputError(
                f"the goal {show((x, y))} would take the formation out of bounds; keep it within "
                f"{show((x_min, y_min))} and {show((x_max, y_max))}"
            )
        heading = heading if self.briefing.turn_rate else 0.0
        self._wish(_Kind.GOAL, (1.0, *(round(each, 6) for each in (x, y, heading))))

    def order_shape(self, name: str) -> None:
        if name not in (names := [DEFAULT_SHAPE, *self.briefing.shapes]):
            raise BadInputError(f"the shape {name[:60]!r} is not known; {suggestion(name, names)}")
        self._wish(_Kind.SHAPE, (float(names.index(name)),))

    def adopt(self, plan: Plan) -> None:
        briefing = self.briefing
        if self._plans:
            self.news.append(f"from round {plan.start:.0f}: {self._described(plan)}")
        if plan.has_goal:
            points = [complex(plan.from_x, plan.from_y), complex(plan.to_x, plan.to_y)]
            headings: Vector = (plan.from_heading, plan.to_heading)
        else:
            points, headings = briefing.points, ()
        self._plans.append((plan, Route(points, briefing.speed, briefing.turn_rate, *headings)))
        self._proposal = None

    def skip_to(self, round_number: int) -> None:
        """It may have missed the plan in force, and a wrong reading would count as a lie."""
        self._sure_from = round_number + self._convoy.lag
        self._proposal = None
        while self._script and self._script[0].at < round_number * self._seconds:
            self._script.popleft()

    def reading(self, round_number: int) -> Vector | None:
        if round_number < self._sure_from:
            return None
        return self.value_in(round_number + self._convoy.lag)

    def first_stages(self) -> list[Vector]:
        """As if it had been reading the route all along."""
        return [self.value_in(number) for number in range(self._convoy.lag, -1, -1)]

    def value_in(self, round_number: int) -> Vector:
        # Rounded, as sines differ in their last digits from one processor to another.
        posture = self._posture_in(round_number)[: self._convoy.stages.dimension]
        return tuple(round(each, 9) + 0.0 for each in posture)

    def metres_left(self, round_number: int) -> float | None:
        """None once the route has ended, with its last turn."""
        _, route, seconds = self._progress(round_number)
        return route.metres_left(seconds) if max(seconds, 0) < route.times[-1] - 1e-6 else None

    def proposal(self, round_number: int) -> Plan | None:
        """Call it once a round."""
        while self._script and self._script[0].at <= round_number * self._seconds + 1e-9:
            _, shape, *goal = self._script.popleft()
            if shape < 0:
                self.order_goal(*goal)
            else:
                self._wish(_Kind.SHAPE, (shape,))
        turn, rest = divmod(round_number, self._convoy.lag)
        if not rest and self.briefing.takes_orders:
            self._proposal = self._propose(turn, round_number + 2 * self._convoy.lag)
        return self._proposal

    def _wish(self, kind: _Kind, value: Vector) -> None:
        if not self.briefing.takes_orders:
            raise BadInputError("some leader could not hear of a new plan; see `oddic check`")
        self._wishes[kind] = value, _PROPOSALS_AN_ORDER

    def _propose(self, turn: int, start: int) -> Plan | None:
        """The kinds take turns, so that an order which only this leader has blocks no other."""
        plan, kinds = self._plans[-1][0], list(_Kind)
        self._wishes[_Kind.PAUSE] = (float(self.is_stopped),), 1
        for kind, (value, chances) in list(self._wishes.items()):
            if (is_met := value == tuple(getattr(plan, key) for key in kind.value)) or not chances:
                del self._wishes[kind]
                if not is_met:
                    self.news.append(f"dropped the {kind.name.lower()}: too few leaders had it")
        in_turn = kinds[turn % len(kinds) :] + kinds
        chosen = next((kind for kind in in_turn if kind in self._wishes), None)
        if chosen is None or start <= plan.start:
            return None
        value, chances = self._wishes[chosen]
        self._wishes[chosen] = value, chances - 1
        changes = dict(zip(chosen.value, value, strict=True), elapsed=self._elapsed(plan, start))
        if chosen is _Kind.GOAL:
            x, y, heading, _ = self._posture_in(start)
            changes |= {"elapsed": 0.0, "from_x": x, "from_y": y, "from_heading": heading}
        return plan._replace(start=float(start), **{k: round(v, 6) for k, v in changes.items()})

    def _posture_in(self, round_number: int) -> Posture:
        plan, route, seconds = self._progress(round_number)
        return route.at(seconds)._replace(shape=plan.shape)

    def _progress(self, round_number: int) -> tuple[Plan, Route, float]:
        """The plan in force, its route, and the seconds along that."""
        begun = (each for each in reversed(self._plans) if each[0].start <= round_number)
        plan, route = next(begun, self._plans[0])
        wait = 0.0 if plan.has_goal else self.briefing.wait
        return plan, route, self._elapsed(plan, round_number) - wait

    def _elapsed(self, plan: Plan, round_number: int) -> float:
        return plan.elapsed + (0 if plan.is_paused else (round_number - plan.start) * self._seconds)

    def _described(self, plan: Plan) -> str:
        where = f"for {show((plan.to_x, plan.to_y))}" if plan.has_goal else "along the waypoints"
        shape = dict(enumerate(self.briefing.shapes, 1)).get(int(plan.shape), DEFAULT_SHAPE)
        return f"heading {where} in the shape {shape}{', but paused' if plan.is_paused else ''}"
