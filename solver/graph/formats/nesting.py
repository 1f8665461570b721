"""Brings nested attributes to one level, in the same way for every format.

| Nested                                        | Flat                          |
| `{"data": {"weight": 5}}`                     | `weight`                      |
| `{"road": {"cost": 5}}`                       | `road.cost`                   |
| `{"weight": 1, "data": {"weight": 5}}`        | `weight` and `data.weight`    |
| `{"data": [{"name": "weight", "value": 5}]}`  | `weight`                      |
| `{"LabelGraphics": {"text": "5"}}`            | `label`                       |
"""

from collections import deque
from collections.abc import Mapping
from typing import Any

from solver.graph.formats import labels

# These only wrap other attributes, so their own names say nothing.
_WRAPPERS = {"attributes", "attribute", "attrs", "attr", "data", "properties", "props", "metadata"}
# These say where and how something is drawn. They stay nested, for a font's weight is no cost.
_DRAWINGS = {
    *("graphics", "labelgraphics", "edgeanchor", "viz", "pos", "position", "points", "geometry"),
    *("style", "linestyle", "css", "font", "color", "arrows", "smooth", "shadow", "scaling"),
    *("itemstyle", "labelstyle", "emphasis"),
}
_KEYS_OF_A_NAME = ("name", "key", "for", "id")
_CONTAINERS = frozenset([dict, list])


def _is_flat(attributes: Mapping[Any, Any]) -> bool:
    return _CONTAINERS.isdisjoint(map(type, attributes.values()))


def flattened(attributes: Mapping[Any, Any], wanted: str | None = None) -> Mapping[Any, Any]:
    """Return the attributes on one level. A drawing is opened only if `wanted` lies inside it."""
    if _is_flat(attributes):
        return attributes
    flat: dict[str, Any] = {}
    # Outer attributes are taken first, so that they get the short names.
    waiting: deque[tuple[tuple[str, ...], Any]] = deque()
    waiting.extend(((str(name),), value) for name, value in attributes.items())
    while waiting:
        path, value = waiting.popleft()
        short_name = _short_name(path)
        is_wanted = wanted is not None and wanted.startswith(f"{short_name}.")
        stays_nested = path[-1].lower() in _DRAWINGS and not is_wanted
        inner = None if stays_nested else _inner_attributes(value)
        if inner is not None:
            waiting.extend(((*path, name), own) for name, own in inner)
        elif short_name in flat:
            flat[".".join(path)] = value
        else:
            flat[short_name] = value
    return flat


def flat_edge(attributes: Mapping[Any, Any], wanted: str | None) -> Mapping[Any, Any]:
    """Return an edge's attributes on one level, with its labels and without its drawing."""
    if _is_flat(attributes):
        return attributes
    flat = _with_drawn_labels(flattened(attributes, wanted))
    return {name: value for name, value in flat.items() if not _is_drawing(name, value)}


def _with_drawn_labels(attributes: Mapping[Any, Any]) -> Mapping[Any, Any]:
    """Make attributes of an edge's labels, if it has several or they are part of a drawing."""
    if "LabelGraphics" not in attributes and not isinstance(attributes.get("label"), list):
        return attributes
    texts = _as_list(attributes.get("label", []))
    for drawing in _as_list(attributes.get("LabelGraphics", [])):
        if isinstance(drawing, dict) and "text" in drawing:
            texts.append(drawing["text"])
    others = {name: value for name, value in attributes.items() if name != "label"}
    return others | labels.as_attributes(map(str, texts))


def _is_drawing(name: str, value: object) -> bool:
    """Tell whether this is one of the attributes that `flattened` leaves nested."""
    return type(value) in _CONTAINERS and name.rpartition(".")[2].lower() in _DRAWINGS


def _short_name(path: tuple[str, ...]) -> str:
    outer = [name for name in path[:-1] if name.lower() not in _WRAPPERS]
    return ".".join([*outer, path[-1]])


def _inner_attributes(value: object) -> list[tuple[str, Any]] | None:
    """Return the names and values inside a value, or None if it is not made of attributes."""
    records = _as_list(value)
    if not records or not all(isinstance(record, dict) for record in records):
        return None
    inner = []
    for record in records:
        name_key = next((key for key in _KEYS_OF_A_NAME if key in record), None)
        if isinstance(value, list) and name_key is not None and "value" in record:
            inner.append((str(record[name_key]), record["value"]))
        else:
            inner.extend((str(name), own) for name, own in record.items())
    return inner


def _as_list(value: object) -> list[Any]:
    """networkx makes a list of a key that GML repeats, and leaves a single value as it is."""
    return list(value) if isinstance(value, list) else [value]
