"""Making Qt's SVG portable."""

from __future__ import annotations

import re
from xml.etree import ElementTree

_NAMESPACE = "http://www.w3.org/2000/svg"
_POINT = re.compile(r"(-?[0-9.]+(?:e[-+]?[0-9]+)?),(-?[0-9.]+(?:e[-+]?[0-9]+)?)")
_GEOMETRY = {f"{{{_NAMESPACE}}}path": "d", f"{{{_NAMESPACE}}}polyline": "points"}


def with_plain_strokes(svg: bytes) -> bytes:
    """Move curves from the data's coordinates to the page's.

    Qt stretches them and asks for a “non-scaling stroke”. Many programs ignore that, and would
    stretch the width of each line too.
    """
    ElementTree.register_namespace("", _NAMESPACE)
    root = ElementTree.fromstring(svg)
    for group in root.iterfind(".//{*}g[@transform]"):
        if all(
            s.tag in _GEOMETRY and s.get("vector-effect") == "non-scaling-stroke" for s in group
        ):
            matrix = [
                float(n) for n in group.attrib.pop("transform")[len("matrix(") : -1].split(",")
            ]
            for shape in group:
                name = _GEOMETRY[shape.tag]
                shape.set(name, _moved(shape.attrib[name], *matrix))
                del shape.attrib["vector-effect"]
    _unclip_axes(root)
    return ElementTree.tostring(root, "utf-8", xml_declaration=True)


def _unclip_axes(root: ElementTree.Element) -> None:
    """Qt leaves an axis's strokes under the clipping of whatever was drawn before it."""
    for parent in root.findall(".//{*}g[@clip-path]/.."):
        for clipped in parent.findall("{*}g[@clip-path]"):
            for group in list(clipped):
                if len(group) and all(len(s.get("points", "").split()) == 2 for s in group):
                    clipped.remove(group)
                    parent.append(group)


def _moved(points: str, *matrix: float) -> str:
    a, b, c, d, right, down = matrix

    def moved(point: re.Match[str]) -> str:
        x, y = float(point[1]), float(point[2])
        return f"{a * x + c * y + right:.2f},{b * x + d * y + down:.2f}"

    return _POINT.sub(moved, points)
