"""How a run ended, as data and in words."""

from dataclasses import dataclass
from typing import Any, ClassVar, Literal, NamedTuple, Protocol

from oddic_ros.errors import listing
from oddic_ros.settings import Vector, show


class Details(Protocol):
    """What a kind of run says in place of a plain agreement."""

    # In the summary.
    key: ClassVar[str]

    def sentences(self, verdict: "Verdict", /) -> list[str]: ...


class Group(NamedTuple):
    value: Vector
    robots: tuple[str, ...]


@dataclass(frozen=True)
class Verdict:
    outcome: Literal["agreed", "split", "unsettled"]
    last_round: int | None = None
    spread: float | None = None
    tolerance: float | None = None
    value: Vector | None = None
    agreed_round: int | None = None
    groups: tuple[Group, ...] = ()
    missing: tuple[str, ...] = ()
    stayed_in_range: bool = True
    details: Details | None = None
    # Sentences on the rest of the run: how it ended, and where the robots did.
    sequel: tuple[str, ...] = ()

    def as_data(self) -> dict[str, Any]:
        data = {**vars(self), "groups": [group._asdict() for group in self.groups]}
        del data["sequel"], data["details"]
        return data | ({self.details.key: vars(self.details)} if self.details else {})

    def __str__(self) -> str:
        return " ".join([self.of_the_values(), *self.sequel])

    def of_the_values(self) -> str:
        if self.last_round is None:
            return "Unsettled: no compliant robot was heard."
        sentences = self.details.sentences(self) if self.details else [self._headline()]
        if not (self.details or self.stayed_in_range):
            sentences.append("A compliant robot left the range of the compliant initial values.")
        if self.missing:
            sentences.append(f"Not heard at the end: {listing(self.missing)}.")
        return " ".join(sentences)

    def _headline(self) -> str:
        if self.value is not None:
            return f"Agreed on {show(self.value)} by round {self.agreed_round}."
        if self.groups:
            groups = (f"[{listing(group.robots)}] at {show(group.value)}" for group in self.groups)
            return f"Split into {len(self.groups)} groups: {listing(groups, most=6)}."
        together = (self.spread or 0) <= (self.tolerance or 0)
        state = "together, but still moving" if together else f"still {self.spread:.3g} apart"
        return f"Unsettled after round {self.last_round}: the compliant robots are {state}."
