"""How a run ended, as data and in words.

A run passes only if every check does. What failed is said first, then what could not be checked.
"""

from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal, NamedTuple, Protocol

from oddic_ros.errors import listing
from oddic_ros.settings import Vector

CheckResult = Literal["failed", "unknown", "passed"]
# Every check, the gravest first.
CHECKS = (
    *("no_contact", "in_range", "on_route", "agreed"),
    *("followed", "arrived", "all_heard", "completed"),
)


class Check(NamedTuple):
    name: str
    result: CheckResult
    sentence: str
    # The verdict's short text leaves out what goes without saying.
    is_routine: bool = False


class Details(Protocol):
    """The figures that a kind of run adds to the summary, under this key."""

    key: ClassVar[str]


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
    stayed_in_range: bool | None = True
    details: Details | None = None
    checks: tuple[Check, ...] = ()
    # Sentences that neither pass nor fail the run.
    remarks: tuple[str, ...] = ()

    @classmethod
    def of_silence(cls, missing: tuple[str, ...]) -> "Verdict":
        unheard = Check("agreed", "unknown", "Unsettled: no honest robot was heard.")
        return cls("unsettled", missing=missing, checks=(unheard,))

    @property
    def result(self) -> CheckResult:
        return self.worst_first[0].result

    @property
    def passed(self) -> bool:
        return self.result == "passed"

    @property
    def worst_first(self) -> list[Check]:
        """Those that passed follow in the order in which they were made."""
        by_gravity = sorted(self.checks, key=lambda check: CHECKS.index(check.name))
        return [
            *(check for check in by_gravity if check.result == "failed"),
            *(check for check in by_gravity if check.result == "unknown"),
            *(check for check in self.checks if check.result == "passed"),
        ]

    def adding(self, checks: list[Check], remarks: list[str]) -> "Verdict":
        """A check takes the place of an earlier one of its name."""
        by_name = {check.name: check for check in (*self.checks, *checks)}
        return replace(self, checks=tuple(by_name.values()), remarks=(*self.remarks, *remarks))

    def doubting(self, doubt: str | None) -> "Verdict":
        """With the range, and whatever failed, left open for this reason."""
        if doubt is None:
            return self
        failed = [check.name for check in self.checks if check.result == "failed"]
        checks = [Check(name, "unknown", doubt) for name in ("in_range", *failed)]
        return replace(self.adding(checks, []), stayed_in_range=None)

    def as_data(self) -> dict[str, Any]:
        checks = {
            check.name: {"result": check.result, "sentence": check.sentence}
            for check in self.worst_first
        }
        data = {"outcome": self.outcome, "passed": self.passed, **vars(self), "checks": checks}
        data["groups"] = [group._asdict() for group in self.groups]
        del data["remarks"], data["details"]
        return data | ({self.details.key: vars(self.details)} if self.details else {})

    def __str__(self) -> str:
        told = [check.sentence for check in self.worst_first if not check.is_routine]
        unmet = [check.name for check in self.worst_first if check.result != "passed"]
        ending = [f"Not passed: {listing(unmet)}."] if unmet else []
        return " ".join([*dict.fromkeys(told), *self.remarks, *ending])

    def in_brief(self) -> str:
        """The worst, and how the values ended."""
        agreement = (check for check in self.checks if check.name == "agreed")
        return " ".join(
            check.sentence for check in dict.fromkeys([self.worst_first[0], *agreement])
        )
