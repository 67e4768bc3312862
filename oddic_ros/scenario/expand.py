"""Write a scenario out with nothing left to draw or default, so that it repeats the run."""

from typing import Any

import yaml

from oddic_ros.consensus.disruptions import Truthful
from oddic_ros.scenario.model import FORMAT_VERSION, Scenario

_DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)


def expanded_text(scenario: Scenario) -> str:
    text: str = yaml.dump(
        expanded_data(scenario), Dumper=_DUMPER, sort_keys=False, default_flow_style=None, width=100
    )
    return text


def expanded_data(scenario: Scenario) -> Any:
    graph, changes = scenario.in_neighbours, scenario.changes
    data = {
        "version": FORMAT_VERSION,
        **scenario.options.as_data(),
        **scenario.timing.as_data(),
        "algorithm": scenario.rule.as_data(),
        "robots": scenario.robots,
        "topology": changes.as_topology(graph) if changes else {"in_neighbours": graph},
        **(
            {"motion": scenario.motion.as_data()}
            if scenario.motion
            else {"initial": {"values": scenario.initial}}
        ),
        "disruptors": {name: _disruptor(scenario, name) for name in scenario.disruptors},
    }
    if not scenario.has_values:
        del data["initial"]
    if scenario.angles:
        data["angles"] = scenario.angles
    if scenario.tracking:
        sensing = scenario.sensing.as_data() if scenario.sensing else {}
        data["tracking"] = {**scenario.tracking.as_data(), **sensing}
    if scenario.leaders:
        data["leaders"] = scenario.leaders.as_data()
    if scenario.network:
        data["network"] = scenario.network.as_data()
    return _plain(data)


def _disruptor(scenario: Scenario, name: str) -> dict[str, Any]:
    disruption, lie = scenario.disruptors[name], scenario.pose_lies.get(name)
    if lie and isinstance(disruption, Truthful):
        return lie.as_data()
    return {
        "type": disruption.kind,
        **disruption.as_data(),
        **({"pose": lie.as_data()} if lie else {}),
    }


def _plain(data: Any) -> Any:
    """Fresh lists and dicts, so that YAML writes no aliases; a scalar state loses its brackets."""
    if isinstance(data, dict):
        return {key: _plain(value) for key, value in data.items()}
    if isinstance(data, tuple | list):
        is_scalar_state = len(data) == 1 and isinstance(data[0], float)
        return data[0] if is_scalar_state else [_plain(item) for item in data]
    return data
