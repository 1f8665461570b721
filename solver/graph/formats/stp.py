"""SteinLib's STP format, and PACE 2018's `.gr`, which is STP with a tree decomposition section.

One section is our own: `SECTION Names`, with a line `N VERTEX NAME` for each vertex.
"""

import logging
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.errors import InputError
from solver.graph.formats.choices import Choices, OnPreview
from solver.graph.formats.edges import NumberedEdges, limited_count
from solver.graph.formats.td import parse_td
from solver.graph.formats.text import (
    Line,
    LineError,
    Lines,
    index_from_one,
    quoted,
    unquoted,
    whole_number,
)
from solver.graph.instance import Graph, InstanceData
from solver.graph.tree_decomposition import TreeDecomposition
from solver.graph.weights import DECIMAL, weights_from

_MOST_UNNAMED = 1_000_000
_LARGEST_COORDINATE = 1e100
_NODES_COME_FIRST = "'Nodes COUNT' must come before this line"
_OTHER_PROBLEMS = {
    "tp": "a prize-collecting instance",
    "rootp": "a prize-collecting instance",
    "g": "a group Steiner instance",
    "groups": "a group Steiner instance",
    "maximumdegrees": "a degree-constrained instance",
    "nodeweights": "a node-weighted instance",
    "hoplimit": "a hop-constrained instance",
    "obstacles": "an obstacle-avoiding instance",
}


def read_stp(text: str, choices: Choices, on_preview: OnPreview) -> InstanceData:
    return _Parser(Lines(text), choices, on_preview).parse()


def _refuse_other_problem(keyword: str, line: int) -> None:
    if keyword in _OTHER_PROBLEMS:
        problem = _OTHER_PROBLEMS[keyword]
        raise LineError(line, f"this is {problem}; Bagwise solves the plain Steiner tree problem")


def _expect(words: list[str], form: str, line: int) -> None:
    """Check that the line has as many words as `form`, which is like "Nodes COUNT"."""
    if len(words) != len(form.split()):
        raise LineError(line, f"expected '{form}', not {quoted(' '.join(words))}")


def _coordinate(word: str, line: int) -> float:
    if not DECIMAL.fullmatch(word) or abs(float(word)) >= _LARGEST_COORDINATE:
        raise LineError(line, f"the coordinate {quoted(word)} is not a number")
    return float(word)


class _Count(NamedTuple):
    """A line announces so many edges or terminals."""

    line: int
    number: int


class _Parser:
    """It has one method for each section that is read."""

    def __init__(self, lines: Lines, choices: Choices, on_preview: OnPreview) -> None:
        self._lines = lines
        self._choices = choices
        self._on_preview = on_preview
        self._pushed_back: Line | None = None  # a heading that ended the section before it
        self._seen_sections: set[str] = set()
        self._vertex_count: int | None = None
        self._two_way_lines = 0  # each of these lists an arc and its opposite
        self._ends = np.zeros((0, 2), np.int32)
        self._weights = weights_from([])
        self._terminals: list[int] | None = None
        self._points: dict[int, tuple[float, float]] = {}
        self._names: dict[int, str] = {}
        self._decomposition: TreeDecomposition | None = None

    def parse(self) -> InstanceData:
        for line, title in self._section_titles():
            _refuse_other_problem(title.lower(), line)
            if title.lower() == "presolve" and "graph" in self._seen_sections:
                self._read_presolve()
                break  # what follows is numbered as the graph was before presolving
            self._read_section(title, line)
        if "graph" not in self._seen_sections:
            raise InputError("found no 'SECTION Graph', so this is not an STP file")
        return self._instance()

    def _section_titles(self) -> Iterator[tuple[int, str]]:
        """Yield the line and the title of each section. The caller reads it before the next."""
        while True:
            entry = self._pushed_back or next(self._lines, None)
            self._pushed_back = None
            if entry is None:
                return
            line, words = entry
            keyword = words[0].lower()
            if keyword.startswith("iso-10303"):
                raise InputError("this is a STEP CAD model, not a SteinLib STP file")
            if keyword == "s" and words[1:2] == ["td"] and not self._seen_sections:
                raise InputError("this is a tree decomposition; open the graph that it belongs to")
            if keyword == "section" and len(words) > 1:
                yield line, words[1]

    def _read_section(self, title: str, line: int) -> None:
        readers: dict[str, Callable[[], None]] = {
            "graph": self._read_graph,
            "terminals": self._read_terminals,
            "coordinates": self._read_coordinates,
            "names": self._read_names,
            "tree": self._read_decomposition,
        }
        section = title.lower()
        if section not in readers:
            self._skip_section()
            return
        if section in self._seen_sections:
            raise LineError(line, f"a second {title} section")
        if section != "graph" and "graph" not in self._seen_sections:
            raise LineError(line, f"the {title} section must follow the Graph section")
        self._seen_sections.add(section)
        readers[section]()

    def _section(self) -> Iterator[Line]:
        """Yield the lines up to END, or up to the next section if END is missing."""
        for line, words in self._lines:
            keyword = words[0].lower()
            if keyword == "section":
                self._pushed_back = line, words
            if keyword in ("end", "eof", "section"):
                return
            yield line, words

    def _skip_section(self) -> None:
        for _ in self._section():
            pass

    def _vertex(self, word: str, line: int) -> int:
        if self._vertex_count is None:
            raise LineError(line, _NODES_COME_FIRST)
        return index_from_one(word, self._vertex_count, line, "vertex")

    def _read_graph(self) -> None:
        announced: list[_Count] = []
        edges = None
        for line, words in self._section():
            keyword = words[0].lower()
            if keyword in ("e", "a", "aa"):
                if edges is None:
                    raise LineError(line, _NODES_COME_FIRST)
                self._read_edges(edges, words, line)
            elif keyword == "nodes":
                _expect(words, "Nodes COUNT", line)
                if edges is not None:
                    raise LineError(line, "a second 'Nodes' line")
                self._vertex_count = limited_count(words[1], line, "vertices")
                edges = NumberedEdges(self._vertex_count, self._choices)
            elif keyword in ("edges", "arcs"):
                _expect(words, f"{words[0]} COUNT", line)
                announced.append(_Count(line, limited_count(words[1], line, "edges")))
            else:
                _refuse_other_problem(keyword, line)
                raise LineError(line, f"{quoted(words[0])} has no meaning in the Graph section")
        if edges is None:
            raise InputError("the Graph section lacks 'Nodes COUNT'")
        self._check_edge_count(announced, len(edges))
        self._ends, self._weights = edges.undirected(self._on_preview)

    def _read_edges(self, edges: NumberedEdges, words: list[str], line: int) -> None:
        """Read the edge or arc on this line, and then at once all the lines like it that follow.

        An arc may have a second weight, which is that of its opposite.
        """
        letter = words[0][0].lower()
        is_arc = letter == "a"
        lacks_weight = len(words) == 3 and self._choices.is_unweighted
        if lacks_weight:
            words = [*words, "1"]
        weight_back = None
        if is_arc and len(words) == 5:
            *words, weight_back = words
        _expect(words, f"{letter.upper()} FROM TO WEIGHT", line)
        _, source, target, weight = words
        edges.add(source, target, weight, line, is_arc)
        if weight_back is not None:
            edges.add(target, source, weight_back, line, is_arc)
            self._two_way_lines += 1
        edges.add_run(self._lines, letter, is_weighted=not lacks_weight)

    def _check_edge_count(self, announced: list[_Count], edges_and_arcs: int) -> None:
        """A line with two arcs may count once or twice."""
        listed = edges_and_arcs - self._two_way_lines
        total = sum(count.number for count in announced)
        if announced and total not in (listed, edges_and_arcs):
            problem = f"{total} edges are announced, but {listed} are listed"
            raise LineError(announced[0].line, problem)

    def _read_presolve(self) -> None:
        """Report the weight of the edges that presolving has fixed, unless it is zero."""
        uses_weights = self._choices.needs_weights and not self._choices.is_unweighted
        for _, words in self._section():
            if words[0].lower() != "fixed" or len(words) != 2:
                continue
            is_zero = not words[1].strip("0.")
            if uses_weights and not is_zero:
                logging.getLogger("solver").warning(
                    "this instance was presolved; add %.40s for the original's optimum", words[1]
                )

    def _read_terminals(self) -> None:
        """A root is a terminal too, which the announced number may or may not include."""
        announced = None
        listed: list[int] = []
        roots: list[int] = []
        for line, words in self._section():
            keyword = words[0].lower()
            _refuse_other_problem(keyword, line)
            if keyword == "terminals":
                _expect(words, "Terminals COUNT", line)
                announced = _Count(line, whole_number(words[1], line, "the number of terminals"))
            elif keyword in ("t", "root"):
                _expect(words, f"{words[0]} VERTEX", line)
                vertices = listed if keyword == "t" else roots
                vertices.append(self._vertex(words[1], line))
            else:
                raise LineError(line, f"{quoted(words[0])} has no meaning in the Terminals section")
        self._terminals = listed + roots
        if announced and announced.number not in (len(listed), len(set(self._terminals))):
            problem = f"{announced.number} terminals are announced, but {len(listed)} are listed"
            raise LineError(announced.line, problem)

    def _read_coordinates(self) -> None:
        """The keyword has a D for each dimension. Of more than two, the first two are drawn."""
        for line, words in self._section():
            if set(words[0].lower()) != {"d"} or len(words) < 3:
                raise LineError(line, f"expected 'DD VERTEX X Y', not {quoted(' '.join(words))}")
            x = _coordinate(words[2], line)
            y = _coordinate(words[3], line) if len(words) > 3 else 0.0
            self._points[self._vertex(words[1], line)] = x, y

    def _read_names(self) -> None:
        for line, words in self._section():
            if words[0].lower() != "n" or len(words) < 3:
                raise LineError(line, f"expected 'N VERTEX NAME', not {quoted(' '.join(words))}")
            self._names[self._vertex(words[1], line)] = unquoted(" ".join(words[2:]))

    def _read_decomposition(self) -> None:
        self._decomposition = parse_td(self._section())

    def _instance(self) -> InstanceData:
        count = self._vertex_count or 0
        is_terminal = np.zeros(count, dtype=np.bool_)
        is_terminal[self._terminals or []] = True
        graph = Graph(self._all_names(count), self._ends, self._weights, is_terminal)
        return InstanceData(
            graph,
            coordinates=self._all_points(count),
            decomposition=self._decomposition,
            lacks_terminals=self._terminals is None,
        )

    def _all_names(self, count: int) -> Sequence[Hashable]:
        if not self._names:
            return range(1, count + 1)
        if count - len(self._names) > _MOST_UNNAMED:
            raise InputError(f"the Names section leaves out more than {_MOST_UNNAMED:,} vertices")
        names = tuple(self._names.get(vertex, str(vertex + 1)) for vertex in range(count))
        name, uses = Counter(names).most_common(1)[0]
        if uses > 1:
            raise InputError(f"the Names section gives {uses} vertices the name {quoted(name)}")
        return names

    def _all_points(self, count: int) -> NDArray[np.float64] | None:
        """Coordinates are only for drawing, and of no use unless every vertex has them."""
        if not count or len(self._points) < count:
            return None
        return np.array([self._points[vertex] for vertex in range(count)])
