"""Whether the run reached its end, and whether the record shows all of it and all its robots."""

from collections.abc import Sequence

from oddic_ros.errors import listing
from oddic_ros.record.verdict import Check, Verdict
from oddic_ros.scenario.model import Scenario


def completion_check(verdict: Verdict, endings: Sequence[str], caveats: Sequence[str]) -> Check:
    """`endings` say why the run ended early, and `caveats` what the record lacks."""
    if flaws := [each.rstrip(".") for each in (*endings, *caveats)]:
        sentence = "; ".join([flaws[0], *(each[0].lower() + each[1:] for each in flaws[1:])])
        return Check("completed", "failed" if endings else "unknown", f"{sentence}.")
    sentence = f"The run went on to its end, in round {verdict.last_round or 0}."
    return Check("completed", "passed", sentence, is_routine=True)


def attendance_check(scenario: Scenario | None, verdict: Verdict) -> Check:
    """A robot may be gone if the scenario itself removes it, or lets the fleet forget it."""
    if not verdict.missing:
        sentence = "Every honest robot was heard at the end."
        return Check("all_heard", "passed", sentence, is_routine=True)
    sentence = f"Not heard at the end: {listing(verdict.missing)}"
    if scenario and verdict.last_round is not None:
        crashes = scenario.network.crashes if scenario.network else ()
        removed = {each.robot for each in crashes if each.restart is None}
        if scenario.timing.forget_after or removed.issuperset(verdict.missing):
            return Check("all_heard", "passed", f"{sentence}, which the scenario allows for.")
    return Check("all_heard", "failed", f"{sentence}.")
