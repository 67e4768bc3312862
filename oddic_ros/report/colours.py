"""The colours that plots, RViz and Gazebo share."""

COMPLIANT = "#1f6fb2"
MARKED = "#d1495b"
PALETTE = (COMPLIANT, "#e08e0b", "#2a9d6f", "#7b52ab", "#555555", MARKED)


def of_obstacle(*, is_known: bool) -> str:
    return "#5f6368" if is_known else "#c4b59a"


def as_fractions(colour: str) -> list[float]:
    return [byte / 255 for byte in bytes.fromhex(colour.removeprefix("#"))]
