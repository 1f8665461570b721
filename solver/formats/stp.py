"""SteinLib's STP format, and PACE 2018's `.gr`, which is STP with a tree decomposition section.

One section is our own: `SECTION Names`, with a line `N VERTEX NAME` for each vertex.
"""

import json
import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.tree import TreeDecomposition
from solver.errors import InputError
from solver.formats.td import parse_td
from solver.formats.text import Line, LineError, index_from_one, quoted, whole_number
from solver.instance import Graph, Instance
from solver.weights import DECIMAL, Number, parse_weight, weights_from

MOST_VERTICES = 20_000_000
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


def parse_stp(lines: Iterator[Line]) -> Instance:
    return _Parser(lines).parse()


def _refuse_other_problem(keyword: str, line: int) -> None:
    if problem := _OTHER_PROBLEMS.get(keyword):
        raise LineError(line, f"this is {problem}; Bagwise solves the plain Steiner tree problem")


def _weight(word: str, line: int) -> Number:
    try:
        return parse_weight(word)
    except ValueError as error:
        raise LineError(line, f"the weight {error}") from None


def _unquoted(text: str) -> str:
    try:
        return str(json.loads(text)) if text.startswith('"') else text
    except ValueError:
        return text.strip('"')


def _expect(words: list[str], form: str, line: int) -> None:
    if len(words) != form.count(" ") + 1:
        raise LineError(line, f"expected '{form}', not {quoted(' '.join(words))}")


class _Parser:
    def __init__(self, lines: Iterator[Line]) -> None:
        self._lines = lines
        self._pushed_back: Line | None = None
        self._vertex_count: int | None = None
        self._ends: list[int] = []
        self._weights: list[Number] = []
        self._terminals: list[int] | None = None
        self._points: dict[int, tuple[float, float]] = {}
        self._names: dict[int, str] = {}
        self._decomposition: TreeDecomposition | None = None

    def parse(self) -> Instance:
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
            raise InputError("found no 'SECTION Graph'; Bagwise reads STP and PACE 2018 .gr files")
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
        arcs: list[tuple[int, int, Number, int]] = []
        for line, words in self._section():
            keyword = words[0].lower()
            if keyword == "e":
                _expect(words, "E FROM TO WEIGHT", line)
                self._ends += self._vertex(words[1], line), self._vertex(words[2], line)
                self._weights.append(_weight(words[3], line))
            elif keyword in ("a", "aa"):
                _expect(words[:4] if len(words) == 5 else words, "A FROM TO WEIGHT", line)
                u, v = self._vertex(words[1], line), self._vertex(words[2], line)
                arcs.append((u, v, _weight(words[3], line), line))
                if len(words) == 5:
                    arcs.append((v, u, _weight(words[4], line), line))
            elif keyword == "nodes":
                self._read_vertex_count(words, line)
            elif keyword in ("edges", "arcs"):
                _expect(words, f"{words[0]} COUNT", line)
                announced.append((line, whole_number(words[1], line, "the number of edges")))
            else:
                _refuse_other_problem(keyword, line)
                raise LineError(line, f"{quoted(words[0])} has no meaning in the Graph section")
        if self._vertex_count is None:
            raise InputError("the Graph section lacks 'Nodes COUNT'")
        listed = len(self._weights) + len({arc[3] for arc in arcs})
        total = sum(count for _, count in announced)
        if announced and total not in (listed, len(self._weights) + len(arcs)):
            raise LineError(
                announced[0][0], f"{total} edges are announced, but {listed} are listed"
            )
        self._pair_arcs(arcs)

    def _read_vertex_count(self, words: list[str], line: int) -> None:
        _expect(words, "Nodes COUNT", line)
        if self._vertex_count is not None:
            raise LineError(line, "a second 'Nodes' line")
        self._vertex_count = whole_number(words[1], line, "the number of vertices")
        if self._vertex_count > MOST_VERTICES:
            raise LineError(line, f"{words[1]} vertices are beyond the limit of {MOST_VERTICES:,}")

    def _pair_arcs(self, arcs: list[tuple[int, int, Number, int]]) -> None:
        present = {arc[:3] for arc in arcs}
        for u, v, weight, line in arcs:
            if (v, u, weight) not in present:
                raise LineError(
                    line,
                    f"the arc from {u + 1} to {v + 1} has no twin of equal weight, so this is a "
                    "directed instance; Bagwise solves the undirected problem",
                )
            if u < v:
                self._ends += u, v
                self._weights.append(weight)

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
                if not DECIMAL.fullmatch(word) or not math.isfinite(float(word)):
                    raise LineError(line, f"the coordinate {quoted(word)} is not a number")
            self._points[self._vertex(words[1], line)] = float(point[0]), float(point[1])

    def _read_names(self) -> None:
        for line, words in self._section():
            if words[0].lower() != "n" or len(words) < 3:
                raise LineError(line, f"expected 'N VERTEX NAME', not {quoted(' '.join(words))}")
            self._names[self._vertex(words[1], line)] = _unquoted(" ".join(words[2:]))

    def _read_decomposition(self) -> None:
        self._decomposition = parse_td(self._section())

    def _instance(self) -> Instance:
        count = self._vertex_count or 0
        if self._terminals is None:
            raise InputError("found no 'SECTION Terminals'; is the file cut short?")
        is_terminal = np.zeros(count, dtype=np.bool_)
        is_terminal[self._terminals] = True
        ends = np.array(self._ends, dtype=np.int32).reshape(-1, 2)
        graph = Graph(self._all_names(count), ends, weights_from(self._weights), is_terminal)
        return Instance(graph, "", self._all_points(count), self._decomposition)

    def _all_names(self, count: int) -> Sequence[Hashable]:
        if not self._names:
            return range(1, count + 1)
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
