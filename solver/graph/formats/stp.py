"""SteinLib's STP format, and PACE 2018's `.gr`, which is STP with a tree decomposition section.

One section is our own: `SECTION Names`, with a line `N VERTEX NAME` for each vertex.
"""

import logging
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence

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
    if problem := _OTHER_PROBLEMS.get(keyword):
        raise LineError(line, f"this is {problem}; Bagwise solves the plain Steiner tree problem")


def _expect(words: list[str], form: str, line: int) -> None:
    if len(words) != form.count(" ") + 1:
        raise LineError(line, f"expected '{form}', not {quoted(' '.join(words))}")


class _Parser:
    def __init__(self, lines: Lines, choices: Choices, on_preview: OnPreview) -> None:
        self._lines = lines
        self._choices = choices
        self._on_preview = on_preview
        self._pushed_back: Line | None = None
        self._vertex_count: int | None = None
        self._ends, self._weights = np.zeros((0, 2), np.int32), weights_from([])
        self._terminals: list[int] | None = None
        self._points: dict[int, tuple[float, float]] = {}
        self._names: dict[int, str] = {}
        self._decomposition: TreeDecomposition | None = None

    def parse(self) -> InstanceData:
        readers: dict[str, Callable[[], None]] = {
            "graph": self._read_graph,
            "terminals": self._read_terminals,
            "coordinates": self._read_coordinates,
            "names": self._read_names,
            "tree": self._read_decomposition,
        }
        seen: set[str] = set()
        while (entry := self._pushed_back or next(self._lines, None)) is not None:
            self._pushed_back = None
            line, words = entry
            keyword = words[0].lower()
            if keyword.startswith("iso-10303"):
                raise InputError("this is a STEP CAD model, not a SteinLib STP file")
            if keyword == "s" and not seen and words[1:2] == ["td"]:
                raise InputError("this is a tree decomposition; open the graph that it belongs to")
            if keyword != "section" or len(words) < 2:
                continue
            section = words[1].lower()
            _refuse_other_problem(section, line)
            if section == "presolve" and "graph" in seen:
                self._read_presolve()
                break  # what follows is numbered as the graph was before presolving
            if section not in readers:
                for _ in self._section():
                    pass
            elif section in seen:
                raise LineError(line, f"a second {words[1]} section")
            elif section != "graph" and "graph" not in seen:
                raise LineError(line, f"the {words[1]} section must follow the Graph section")
            else:
                seen.add(section)
                readers[section]()
        if "graph" not in seen:
            raise InputError("found no 'SECTION Graph', so this is not an STP file")
        return self._instance()

    def _section(self) -> Iterator[Line]:
        """The lines up to END, or up to the next section if END is missing."""
        for entry in self._lines:
            keyword = entry[1][0].lower()
            if keyword == "section":
                self._pushed_back = entry
            if keyword in ("end", "eof", "section"):
                return
            yield entry

    def _vertex(self, word: str, line: int) -> int:
        if self._vertex_count is None:
            raise LineError(line, "'Nodes COUNT' must come before this line")
        return index_from_one(word, self._vertex_count, line, "vertex")

    def _read_graph(self) -> None:
        announced: list[tuple[int, int]] = []
        edges, doubles = None, 0
        for line, words in self._section():
            keyword = words[0].lower()
            if keyword in ("e", "a", "aa"):
                if edges is None:
                    raise LineError(line, "'Nodes COUNT' must come before this line")
                lacks_weight = len(words) == 3 and self._choices.is_unweighted
                if lacks_weight:
                    words = [*words, "1"]
                is_double = keyword != "e" and len(words) == 5
                _expect(
                    words[: len(words) - is_double], f"{keyword[0].upper()} FROM TO WEIGHT", line
                )
                edges.add(words[1], words[2], words[3], line, keyword != "e")
                if is_double:
                    edges.add(words[2], words[1], words[4], line, True)
                doubles += is_double
                edges.add_run(self._lines, keyword[0], is_weighted=not lacks_weight)
            elif keyword == "nodes":
                _expect(words, "Nodes COUNT", line)
                if edges is not None:
                    raise LineError(line, "a second 'Nodes' line")
                self._vertex_count = limited_count(words[1], line, "vertices")
                edges = NumberedEdges(self._vertex_count, self._choices)
            elif keyword in ("edges", "arcs"):
                _expect(words, f"{words[0]} COUNT", line)
                announced.append((line, limited_count(words[1], line, "edges")))
            else:
                _refuse_other_problem(keyword, line)
                raise LineError(line, f"{quoted(words[0])} has no meaning in the Graph section")
        if edges is None:
            raise InputError("the Graph section lacks 'Nodes COUNT'")
        listed, total = len(edges) - doubles, sum(count for _, count in announced)
        if announced and total not in (listed, len(edges)):
            raise LineError(
                announced[0][0], f"{total} edges are announced, but {listed} are listed"
            )
        self._ends, self._weights = edges.undirected(self._on_preview)

    def _read_presolve(self) -> None:
        for _, words in self._section():
            has_fixed = words[0].lower() == "fixed" and len(words) == 2 and words[1].strip("0.")
            if has_fixed and self._choices.needs_weights and not self._choices.is_unweighted:
                logging.getLogger("solver").warning(
                    "this instance was presolved; add %s for the original's optimum", words[1][:40]
                )

    def _read_terminals(self) -> None:
        announced = None
        roots: list[int] = []
        self._terminals = []
        for line, words in self._section():
            keyword = words[0].lower()
            _refuse_other_problem(keyword, line)
            if keyword == "terminals":
                _expect(words, "Terminals COUNT", line)
                announced = line, whole_number(words[1], line, "the number of terminals")
            elif keyword in ("t", "root"):
                _expect(words, f"{words[0]} VERTEX", line)
                (self._terminals if keyword == "t" else roots).append(self._vertex(words[1], line))
            else:
                raise LineError(line, f"{quoted(words[0])} has no meaning in the Terminals section")
        listed = len(self._terminals)
        self._terminals += roots
        if announced and announced[1] not in (listed, len(set(self._terminals))):
            line, count = announced
            raise LineError(line, f"{count} terminals are announced, but {listed} are listed")

    def _read_coordinates(self) -> None:
        for line, words in self._section():
            if set(words[0].lower()) != {"d"} or len(words) < 3:
                raise LineError(line, f"expected 'DD VERTEX X Y', not {quoted(' '.join(words))}")
            point = [*words[2:4], "0"][:2]  # of more than two dimensions, two are drawn
            for word in point:
                if not DECIMAL.fullmatch(word) or not abs(float(word)) < 1e100:
                    raise LineError(line, f"the coordinate {quoted(word)} is not a number")
            self._points[self._vertex(words[1], line)] = float(point[0]), float(point[1])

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
            graph, "", self._all_points(count), self._decomposition, self._terminals is None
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
