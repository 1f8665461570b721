"""Pajek's `.net`, and a `.paj` project that holds one network.

networkx's reader is not used: it takes `*Edgeslist` and `*Arcslist` for weighted edges, merges
vertices that share a label, and reads the heading of a second section as an edge.
"""

import logging
import re
from collections.abc import Callable, Hashable, Iterator

from solver.errors import InputError
from solver.graph.formats.attributed import check_length
from solver.graph.formats.choices import Choices, OnPreview
from solver.graph.formats.edges import limited_count
from solver.graph.formats.mixed_graph import (
    Attributes,
    Link,
    MixedGraph,
    check_edge_count,
    check_unlisted_vertices,
    second_graph,
)
from solver.graph.formats.raw_lines import is_decimal, numbered_lines
from solver.graph.formats.text import Line, LineError, index_from_one, quoted, whole_number
from solver.graph.instance import InstanceData

_WORD = re.compile(r'"[^"]*"?|\S+')
_RELATION = re.compile(r"\d+:")
# A project keeps these beside its network. Each has a `*Vertices` line of its own.
_OTHER_OBJECTS = {"*partition", "*vector", "*permutation", "*cluster", "*hierarchy"}
# These parameters of an edge only say how it is drawn. `w`, for one, is the width of its line.
_DRAWING = re.compile(r"[wcpsa]|ap|l[prc]|lphi|la|fos|font|[hak][12]", re.IGNORECASE)


def read_pajek(text: str, choices: Choices, on_preview: OnPreview) -> InstanceData:
    check_length(text, "Pajek")
    return _Parser(text).parse().instance(choices, on_preview)


def _lines_of_words(text: str) -> Iterator[Line]:
    for line, content in numbered_lines(text):
        if content.strip()[:1] in ("", "%", "#"):
            continue
        words = _WORD.findall(content)
        if words[-1].startswith('"') and words[-1].count('"') == 1:
            raise LineError(line, "a quotation mark is never closed")
        yield line, words


def _unquoted(word: str) -> str:
    return word[1:-1] if word.startswith('"') else word


def _parameters(words: list[str]) -> Attributes:
    """Names alternate with their values."""
    pairs = zip(words[::2], words[1::2], strict=False)
    return {_unquoted(name): _unquoted(value) for name, value in pairs}


class _Parser:
    def __init__(self, text: str) -> None:
        self._lines = _lines_of_words(text)
        self._heading = next(self._lines, None)
        self._count: int | None = None
        self._count_line = 0
        self._first_mode = 0  # in a two-mode network, the number of vertices of the first kind
        self._listed: dict[int, Attributes] = {}
        self._links: list[Link] = []

    def parse(self) -> MixedGraph:
        readers: dict[str, Callable[[int], None]] = {
            "*edges": lambda _: self._read_pairs(is_arc=False),
            "*arcs": lambda _: self._read_pairs(is_arc=True),
            "*edgeslist": lambda _: self._read_lists(is_arc=False),
            "*arcslist": lambda _: self._read_lists(is_arc=True),
            "*matrix": self._read_matrix,
        }
        is_in_network = True
        has_links = False
        while self._heading is not None:
            line, words = self._heading
            keyword = words[0].lower().partition(":")[0]
            if keyword == "*network" or keyword in _OTHER_OBJECTS:
                is_in_network = keyword == "*network"
                self._skip_section()
            elif not is_in_network:
                self._skip_section()
            elif keyword == "*vertices":
                self._read_vertices(line, words)
            elif keyword in readers:
                self._vertex_count(line)
                readers[keyword](line)
                has_links = True
            else:
                raise LineError(line, f"{quoted(words[0])} is no section of a Pajek network")
        if not has_links:
            raise InputError("this Pajek file has no *Edges, *Arcs or *Matrix, so it is no network")
        return self._graph()

    def _section(self) -> Iterator[Line]:
        """Yield the lines up to the next heading."""
        self._heading = None
        for line, words in self._lines:
            if words[0].startswith("*"):
                self._heading = line, words
                return
            yield line, words

    def _skip_section(self) -> None:
        for _ in self._section():
            pass

    def _vertex_count(self, line: int) -> int:
        if self._count is None:
            raise LineError(line, "'*Vertices COUNT' must come before this line")
        return self._count

    def _vertex(self, word: str, line: int) -> int:
        return index_from_one(word, self._vertex_count(line), line, "vertex") + 1

    def _read_vertices(self, start: int, heading: list[str]) -> None:
        """Each line is `NUMBER [LABEL [X Y [Z]] [SHAPE] PARAMETERS]`, and may be left out."""
        if self._count is not None:
            raise second_graph(start)
        if len(heading) not in (2, 3):
            raise LineError(start, "expected '*Vertices COUNT'")
        self._count = limited_count(heading[1], start, "vertices")
        self._count_line = start
        if len(heading) == 3:
            self._first_mode = whole_number(heading[2], start, "the size of the first mode")
            if self._first_mode >= self._count:
                raise LineError(start, "the first mode leaves no vertices for the second")
        for line, words in self._section():
            vertex = self._vertex(words[0], line)
            if vertex in self._listed:
                raise LineError(line, f"vertex {vertex} is listed twice")
            self._listed[vertex] = _vertex_attributes(words[1:])

    def _link_lines(self) -> Iterator[Line]:
        """A network of several relations may start each line with the relation, as in `2:`."""
        for line, words in self._section():
            has_relation = len(words) > 1 and _RELATION.fullmatch(words[0])
            yield line, words[1:] if has_relation else words

    def _read_pairs(self, is_arc: bool) -> None:
        """Each line is `FROM TO [WEIGHT] PARAMETERS`."""
        for line, words in self._link_lines():
            if len(words) < 2:
                raise LineError(line, f"expected an edge's two ends, not {quoted(words[0])}")
            source = self._vertex(words[0], line)
            target = self._vertex(words[1], line)
            self._add(Link(source, target, _link_attributes(words[2:], line), is_arc), line)

    def _read_lists(self, is_arc: bool) -> None:
        """Each line is a vertex and then its neighbours."""
        for line, words in self._link_lines():
            source = self._vertex(words[0], line)
            for word in words[1:]:
                self._add(Link(source, self._vertex(word, line), {}, is_arc), line)

    def _read_matrix(self, start: int) -> None:
        """An entry other than 0 is the weight of an arc, or of an edge between the two modes."""
        has_two_modes = self._first_mode > 0
        rows = self._first_mode if has_two_modes else self._vertex_count(start)
        columns = self._vertex_count(start) - self._first_mode
        entries = 0
        for line, words in self._section():
            for word in words:
                if entries == rows * columns:
                    raise LineError(line, f"the matrix has more than {rows} × {columns} entries")
                row, column = divmod(entries, columns)
                entries += 1
                if float(_number(word, line).replace(",", ".")) != 0:
                    target = self._first_mode + column + 1
                    self._add(Link(row + 1, target, {"weight": word}, not has_two_modes), line)
        if entries < rows * columns:
            raise LineError(start, f"the matrix has {entries} entries, not {rows} × {columns}")

    def _add(self, link: Link, line: int) -> None:
        self._links.append(link)
        check_edge_count(len(self._links), line)

    def _graph(self) -> MixedGraph:
        count = self._vertex_count(1)
        check_unlisted_vertices(count - len(self._listed) - 2 * len(self._links), self._count_line)
        graph = MixedGraph()
        graph.vertices = {vertex: self._listed.get(vertex, {}) for vertex in range(1, count + 1)}
        graph.links = self._links
        if any("weight" in link.attributes for link in graph.links):
            for link in graph.links:
                link.attributes.setdefault("weight", "1")  # as Pajek defines it
        if len({own.get("pos") for own in graph.vertices.values()}) == 1:
            for own in graph.vertices.values():
                own.pop("pos", None)  # networkx writes 0 0 where it knows no position
        _name_by_numeric_labels(graph)
        return graph


def _number(word: str, line: int) -> str:
    if not is_decimal(word.replace(",", ".")):
        raise LineError(line, f"the weight {quoted(word)} is not a number")
    return word


def _vertex_attributes(words: list[str]) -> Attributes:
    attributes: Attributes = {"label": _unquoted(words[0])} if words else {}
    if len(words) >= 3 and is_decimal(words[1]) and is_decimal(words[2]):
        attributes["pos"] = (float(words[1]), -float(words[2]))  # Pajek's y grows downwards
    if "terminal" in words[1:-1]:
        attributes["terminal"] = _unquoted(words[words.index("terminal", 1) + 1])
    return attributes


def _link_attributes(words: list[str], line: int) -> Attributes:
    attributes = {}
    starts_with_parameter = len(words) > 1 and words[0][0].isalpha()
    if words and not starts_with_parameter and not words[0].startswith("["):  # [1-5] is a time
        attributes["weight"] = _number(words[0], line)
        words = words[1:]
    for name, value in _parameters(words).items():
        if not _DRAWING.fullmatch(name):
            attributes["label" if name == "l" else name] = value
    return attributes


def _name_by_numeric_labels(graph: MixedGraph) -> None:
    """A program that numbers vertices from 0 writes its own numbers as the labels.

    The user knows the vertices by those. So if a number could mean one vertex by its label and
    another by its place, the label wins.
    """
    names: dict[Hashable, Hashable] = {}
    for vertex, own in graph.vertices.items():
        if not re.fullmatch(r"0|[1-9][0-9]{0,17}", own.get("label", "")):
            return
        names[vertex] = int(own["label"])
    is_ambiguous = any(label != vertex and label in names for vertex, label in names.items())
    if is_ambiguous and len(set(names.values())) == len(names):
        logging.getLogger("solver").warning(
            "the vertices are named by their labels, which are numbers, and not by their places"
        )
        graph.rename(names)
