"""Cytoscape's simple interaction format: `SOURCE RELATION TARGET...`, or a lone node, on each line.

SIF does not say which relations have a direction, so every interaction is an edge.
"""

import logging
import re
import unicodedata
from collections.abc import Iterator
from itertools import islice

from solver.errors import InputError
from solver.graph.formats.choices import Choices, OnPreview
from solver.graph.formats.raw_lines import is_decimal, numbered_lines
from solver.graph.formats.text import Line, LineError, quoted
from solver.graph.instance import InstanceData

# Cytoscape's own relation has a space in it.
_CELL = re.compile(r'"[^"]*"(?!\S)|interacts with(?!\S)|\S+')
_SOURCE_TITLE = re.compile(r"source.*|from|.*[a-z][ _]?1|.*[ _]a", re.IGNORECASE)
_RELATION_TITLE = re.compile(
    r"(interaction|relation|relationship|edge)([ _]?type)?|type|sign|effect", re.IGNORECASE
)
_TARGET_TITLE = re.compile(r"target.*|to|.*[a-z][ _]?2|.*[ _]b", re.IGNORECASE)


def read_sif(text: str, choices: Choices, on_preview: OnPreview) -> InstanceData:
    # Recognition uses this module for every table, and networkx is slow to load.
    from solver.graph.formats.attributed import check_length
    from solver.graph.formats.mixed_graph import Link, MixedGraph, check_edge_count

    check_length(text, "SIF")
    graph = MixedGraph()
    seen: set[tuple[str, str, str]] = set()
    lone_nodes: dict[str, int] = {}
    for line, cells in _without_titles(sif_rows(text)):
        if len(cells) == 2 or not all(cells):
            wanted = "a node, or a source, a relation and targets"
            raise LineError(line, f"in SIF a line holds {wanted}, not {quoted(' '.join(cells))}")
        source = cells[0]
        graph.vertices.setdefault(source, {})
        if len(cells) == 1:
            lone_nodes.setdefault(source, line)
        for target in cells[2:]:
            graph.vertices.setdefault(target, {})
            relation = cells[1]
            # The same interaction counts once, even if it is listed from both of its ends.
            interaction = (min(source, target), relation, max(source, target))
            if interaction not in seen:
                seen.add(interaction)
                attributes = {"relation": relation} if is_decimal(relation) else {}
                graph.links.append(Link(source, target, attributes))
        check_edge_count(len(graph.links), line)
    if not graph.vertices:
        raise InputError("this SIF file holds no nodes")
    _check_lone_nodes(lone_nodes, {relation for _, relation, _ in seen})
    graph.turn_numerals_into_numbers()
    return graph.instance(choices, on_preview)


def _check_lone_nodes(line_of_node: dict[str, int], relations: set[str]) -> None:
    """Among lines with tabs, an interaction that was typed with spaces looks like one name."""
    for name, line in line_of_node.items():
        if not relations.isdisjoint(_CELL.findall(name)[1:-1]):
            raise LineError(line, f"{quoted(name)} has spaces where the other lines have tabs")


def sif_rows(text: str) -> Iterator[Line]:
    """Yield the cells of each line. If a tab stands between any two, names may hold spaces."""
    has_tabs = any("\t" in content for _, content in _filled_lines(text))
    for line, content in _filled_lines(text):
        cells = content.split("\t") if has_tabs else _CELL.findall(content)
        yield line, [_tidy(cell) for cell in cells]


def is_row_of_titles(cells: list[str]) -> bool:
    """SIF has no titles, but programs that save it as a table write them."""
    titles = (_SOURCE_TITLE, _RELATION_TITLE, _TARGET_TITLE)
    return len(cells) >= 3 and all(map(re.fullmatch, titles, cells))


def _without_titles(rows: Iterator[Line]) -> Iterator[Line]:
    """Skip a first row of titles, unless the second row shows that its relation is a real one."""
    start = list(islice(rows, 2))
    if len(start) == 2:
        (line, first), (_, second) = start
        if is_row_of_titles(first) and first[1:2] != second[1:2]:
            logging.getLogger("solver").warning("line %d is taken as titles, and skipped", line)
            del start[0]
    yield from start
    yield from rows


def _filled_lines(text: str) -> Iterator[tuple[int, str]]:
    for line, content in numbered_lines(text):
        if content.strip()[:1] not in ("", "#"):
            yield line, content.strip()


def _tidy(cell: str) -> str:
    """Names that look the same are the same, as they are in a table."""
    cell = " ".join(unicodedata.normalize("NFC", cell).split())
    is_quoted = len(cell) > 1 and cell.startswith('"') and cell.endswith('"')
    return cell[1:-1] if is_quoted else cell
