"""Elements of an SDF file."""

from collections.abc import Mapping
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from oddic_ros.report.colours import as_fractions


def add_shape(
    link: Element,
    name: str,
    geometry: Mapping[str, Any],
    colour: str,
    *,
    at: tuple[float, float, float] = (0, 0, 0),
    yaw: float = 0,
    friction: float = 1,
) -> None:
    placed = {"pose": (*at, 0, 0, yaw), "geometry": geometry}
    surface = {"friction": {"ode": {"mu": friction, "mu2": friction}}}
    paint = (*(round(share, 3) for share in as_fractions(colour)), 1)
    add(link, "collision", {**placed, "surface": surface}, name=f"{name}_collision")
    add(link, "visual", {**placed, "material": {"ambient": paint, "diffuse": paint}}, name=name)


def add(parent: Element, tag: str, content: Any, /, **attributes: str) -> Element:
    element = SubElement(parent, tag, attributes)
    if isinstance(content, Mapping):
        for child, inner in content.items():
            add(element, child, inner)
    else:
        element.text = " ".join(map(str, content)) if isinstance(content, tuple) else str(content)
    return element
