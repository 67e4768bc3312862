"""ROS ignores a parameter that is misspelt or keyed to another node, which hides a slip."""

from difflib import get_close_matches

from oddic_ros.errors import BadInputError, listing
from oddic_ros.nodes.common import written_parameters
from oddic_ros.nodes.common.runtime import FleetNode


def check_given(node: FleetNode, *, is_strict: bool = False) -> None:
    """Call once all are declared. If `is_strict`, refuse a file that misses the node narrowly."""
    declared, warn = list(node.get_parameters_by_prefix("")), node.get_logger().warning
    given = getattr(node, "_parameter_overrides", {})
    for name in (each for each in given if each not in declared):
        unprefixed = [each for each in declared if each.endswith(f".{name}")]
        if close := unprefixed or get_close_matches(name, declared, n=1, cutoff=0.75):
            warn(f"{name} is not a parameter here; did you mean {close[0]}?")
    full_name = node.get_fully_qualified_name()
    for source, sections in written_parameters.by_source().items():
        own = [key for key in sections if written_parameters.matches(key, full_name)]
        reaching = {name for key in own for name in sections[key]}
        for key, names in sections.items():
            ours = [name for name in names if name in declared and name != "use_sim_time"]
            is_near_miss = key.strip("/") == node.get_name()
            if key in own:
                if outranked := [name for name in ours if name in node.planned]:
                    warn(f"{source}: the scenario outranks {listing(outranked)}; set it there")
            elif (lost := [name for name in ours if name not in reaching]) and (
                is_near_miss or not own
            ):
                problem = (
                    f"{source}: the key {key} does not match {full_name}, so ROS ignores "
                    f"{listing(lost)}; write {full_name} or /**/{node.get_name()}"
                )
                if is_strict and is_near_miss:
                    raise BadInputError(problem)
                warn(problem)
