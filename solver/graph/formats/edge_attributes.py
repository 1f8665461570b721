"""The named attributes of a file's edges, and the weights that the user's choices make of them."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from solver.errors import InputError
from solver.graph.formats.choices import Attribute, AttributeSummary, Choices
from solver.graph.formats.fields import Field, is_label
from solver.graph.formats.labels import numbers_in
from solver.graph.formats.nesting import flat_edge
from solver.graph.formats.text import quoted
from solver.graph.formats.weight_choice import WeightChoice, choose_weight, field_named

_SAMPLES = 3

_log = logging.getLogger("solver")


class EdgeAttributes:
    """It is made from one mapping of names to values for each edge."""

    def __init__(self, edges: Iterable[Mapping[Any, Any]], choices: Choices) -> None:
        self._choices = choices
        self._edge_count = 0
        self._typed_names: set[str] = set()
        # For each attribute, this has its value on each edge that has one.
        self._by_name = _merge_spellings(self._gather(edges))
        self._take_numbers_from_labels()
        self._fields = [
            Field(name, list(values.values()), is_typed=name in self._typed_names)
            for name, values in self._by_name.items()
        ]
        self._choice = self._choose()

    def _gather(self, edges: Iterable[Mapping[Any, Any]]) -> dict[str, dict[int, str]]:
        by_name: defaultdict[str, dict[int, str]] = defaultdict(dict)
        wanted = self._choices.weight_name
        for attributes in edges:
            for key, value in flat_edge(attributes, wanted).items():
                name = str(key)
                if type(value) in (int, float):
                    self._typed_names.add(name)
                elif value is None:
                    continue
                text = str(value).strip()
                if text:
                    by_name[name][self._edge_count] = text
            self._edge_count += 1
        return by_name

    def _take_numbers_from_labels(self) -> None:
        wanted = (self._choices.weight_name or "").lower()
        for name, values in self._by_name.items():
            is_wanted = name.lower() == wanted
            if name not in self._typed_names and (is_label(name) or is_wanted):
                numbers = numbers_in(list(values.values()), takes_any_caption=is_wanted)
                self._by_name[name] = dict(zip(values, numbers, strict=True))

    def _choose(self) -> WeightChoice:
        if self._choices.is_unweighted:
            return WeightChoice(None)
        if self._choices.weight is None:
            return choose_weight(self._fields, self._edge_count, "attribute")
        try:
            return WeightChoice(field_named(self._choices.weight, self._fields, "attribute"))
        except InputError as error:
            return WeightChoice(None, doubt=str(error))  # it is raised after the preview

    def summary(self, has_one_way_arcs: bool) -> AttributeSummary:
        chosen = self._choice.field
        offered = tuple(
            Attribute(field.name, tuple(field.values[:_SAMPLES]), len(field.values))
            for field in self._fields
            if field.is_numeric or field is chosen
        )
        return AttributeSummary(
            offered,
            None if chosen is None else chosen.name,
            has_one_way_arcs,
            self._edge_count,
            is_in_doubt=bool(self._choice.doubt),
        )

    def weight_words(self) -> list[str]:
        """Return each edge's weight as the file spells it. An edge that has none weighs 1."""
        if self._choice.doubt:
            raise InputError(self._choice.doubt)
        values = {} if self._choice.field is None else self._by_name[self._choice.field.name]
        return [values.get(edge, "1") for edge in range(self._edge_count)]

    def warn(self) -> None:
        """Say what was guessed. Call this once the file is known to be readable."""
        if not self._choices.needs_weights:
            return
        if self._choice.note:
            _log.warning("%s", self._choice.note)
        field = self._choice.field
        if field is not None and len(field.values) < self._edge_count:
            missing = self._edge_count - len(field.values)
            _log.warning("edges without a %s weigh 1: %d of them", quoted(field.name), missing)


def _merge_spellings(by_name: dict[str, dict[int, str]]) -> dict[str, dict[int, str]]:
    """`Cost` on some edges and `cost` on the others are one attribute."""
    merged: dict[str, dict[int, str]] = {}
    first_spelling: dict[str, str] = {}
    for name, values in by_name.items():
        first = first_spelling.setdefault(name.lower(), name)
        if first != name and merged[first].keys().isdisjoint(values):
            merged[first].update(values)
        else:
            merged[name] = values
    return merged
