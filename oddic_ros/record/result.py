"""What is known about a run besides its states."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from oddic_ros.record.trace import Trace
from oddic_ros.record.verdict import Verdict


@dataclass(frozen=True, kw_only=True)
class Findings:
    malformed: Mapping[str, int] = field(default_factory=dict)
    # The reason for each suspect. Only the analysis of a bag looks for them.
    suspects: Mapping[str, str] | None = None
    remarks: Mapping[str, str] = field(default_factory=dict)
    notes: Sequence[str] = ()
    # Sentences that belong in the verdict.
    caveats: Sequence[str] = ()
    what_ifs: Mapping[str, tuple[Trace, Verdict]] = field(default_factory=dict)
    # More keys for summary.json.
    facts: Mapping[str, Any] = field(default_factory=dict)

    def as_data(self) -> dict[str, Any]:
        malformed = {name: count for name, count in self.malformed.items() if count}
        for_a_bag = {"suspects": list(self.suspects or ()), "notes": self.notes}
        return {
            "malformed": malformed,
            **({} if self.suspects is None else for_a_bag),
            **self.facts,
        }
