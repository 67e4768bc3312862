"""A short digest of each part of a scenario, by which robots can tell that their copies differ."""

import hashlib
import json
from itertools import zip_longest
from typing import Any

from oddic_ros.plugins.origin import digest_of
from oddic_ros.scenario.expand import expanded_data
from oddic_ros.scenario.model import Scenario

FINGERPRINT = "A digest of the scenario, by which `oddic status` compares robots."
_PARTS = ("algorithm", "robots", "topology", "initial", "motion", "disruptors")


def fingerprint(scenario: Scenario) -> str:
    data = _comparable(expanded_data(scenario))
    # The seed is already spent, and the others do not reach a live robot.
    for name in ("version", "seed", "network"):
        data.pop(name, None)
    data.get("motion", {}).pop("simulated", None)
    if "leaders" in data:
        data["motion"] = [data.get("motion"), data.pop("leaders")]
    liars = [each.origin for each in scenario.disruptors.values()]
    for name, origins in (("algorithm", [scenario.rule.origin]), ("disruptors", liars)):
        if code := digest_of(origins):
            data[name] = [data[name], code]
    parts = [*(data.pop(name, None) for name in _PARTS), data]
    return "-".join(hashlib.sha256(json.dumps(part).encode()).hexdigest()[:6] for part in parts)


def with_behaviour_of(other: str, own: str) -> str:
    """For one who cannot work out those parts."""
    parts = zip_longest(_PARTS, other.split("-"), own.split("-"), fillvalue="")
    return "-".join(a if name in ("algorithm", "disruptors") else b for name, a, b in parts)


def differences(one: str, other: str) -> list[str]:
    """The parts in which two fingerprints differ."""
    names = (*_PARTS, "timing or options")
    return [
        name for name, a, b in zip(names, one.split("-"), other.split("-"), strict=False) if a != b
    ]


def _comparable(data: Any) -> Any:
    """Sines differ in their last digits from one processor to another."""
    if isinstance(data, dict):
        return {key: _comparable(value) for key, value in data.items()}
    if isinstance(data, list):
        return [_comparable(item) for item in data]
    return round(data, 8) + 0.0 if isinstance(data, float) else data
