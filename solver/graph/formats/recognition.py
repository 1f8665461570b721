"""Tells which format a text is in.

Most formats have a sign: a word that only they start with. The others are told by their structure
and the file's ending. What remains is a table.
"""

import logging
import math
import re
from pathlib import Path

from solver.errors import InputError
from solver.graph.formats import unread
from solver.graph.formats.text import uncompressed
from solver.graph.formats.unmarked import Verdict, judge_metis, judge_or_library, judge_sif

KIND_BY_ENDING = {
    ".stp": "STP",
    ".col": "DIMACS",
    ".graphml": "GraphML",
    ".gml": "GML",
    ".json": "JSON",
    ".gexf": "GEXF",
    ".dot": "DOT",
    ".gv": "DOT",
    ".net": "Pajek",
    ".paj": "Pajek",
    ".g6": "graph6",
    ".graph6": "graph6",
    ".s6": "graph6",
    ".sparse6": "graph6",
    ".graph": "METIS",
    ".metis": "METIS",
    ".chaco": "METIS",
    ".sif": "SIF",
}
_HEAD_LENGTH = 2**18
# In these patterns no text can be matched in two ways, so a failure takes linear time.
_SIGNS = {
    "JSON": r'\A\s*(\{\s*["}]|\[\s*[\[{])',
    "graph6": r"\A\s*>>(graph|sparse)6<<",
    "Pajek": r"\A\s*([%#].*\n\s*)*\*(network\b|vertices[ \t]+\d)",
    "STP": r"\A\s*(33d32945|iso-10303)|^[ \t]*(section[ \t]+(graph|comment)[ \t]*(#|$)|s td \d)",
    "DIMACS": r"\A\s*([c#%].*\n\s*)*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d",
    "GML": r"^[ \t]*graph\s*\[",
}
# These endings are given to edge lists too, so they count only together with a trace of the format.
_TRACES = {
    "DOT": r"\A[^\n]*graph\b|--|->|\{[ \t]*$",
    "Pajek": r"^[ \t]*\*[a-z]",
    "graph6": r"\A\s*[^\s,;]+[ \t]*$",
    "GEXF": r"\A\s*<",
}
_UNMARKED = {"OR-Library": judge_or_library, "METIS": judge_metis, "SIF": judge_sif}
_DOT_STRING_OR_COMMENT = re.compile(r'"(\\.|[^"\\])*"?|//.*|#.*|/\*(?s:.*?)(\*/|\Z)')
_DOT_START = r"\s*(strict\s+)?(di)?graph(\s*<[^>]*>|\s+[-.\w]+)?\s*\{"
_XML_START = r"\s*<(\?xml|!--|!doctype|graphml|gexf)"
_COMMENT_OR_TAG = re.compile(r"<!--.*?(?:-->|\Z)|<(?:[\w.-]+:)?([\w.-]+)", re.DOTALL)


class MayBeTableError(InputError):
    """The file is as likely a table as something else."""


def kind_of(text: str, source: str, has_columns: bool = False) -> str:
    """Return the format's name in the registry. A format that is not read is refused by name.

    If the user has named columns, all that bears no sign of a format that is read is a table.
    """
    head = text[:_HEAD_LENGTH]
    ending = uncompressed(Path(source)).suffix.lower()
    if _is_xml(head, text):
        return _xml_kind(head)
    if _is_dot(head):
        return "DOT"
    if not has_columns:
        unread.refuse_known_text(head, ending)
    for kind, sign in _SIGNS.items():
        if _has(sign, head):
            return kind
    if has_columns:
        return "table"
    suggested = KIND_BY_ENDING.get(ending)
    if suggested and suggested not in _UNMARKED and _has(_TRACES.get(suggested, ""), head):
        return suggested  # whose reader says what is wrong, if anything is
    if _is_bare_graph6(head):
        logging.getLogger("solver").warning("the file is read as graph6 or sparse6")
        return "graph6"
    return _unmarked_kind(text, suggested)


def _has(pattern: str, head: str) -> bool:
    return re.search(pattern, head, re.IGNORECASE | re.MULTILINE) is not None


def _is_xml(head: str, text: str) -> bool:
    """A table may start with a name like `<s>`, but then it does not end with `</s>`."""
    if re.match(_XML_START, head, re.IGNORECASE):
        return True
    first_tag = re.match(r"\s*<([\w:.-]+)[\s>]", head)
    return first_tag is not None and text[-1000:].rstrip().endswith(f"</{first_tag[1]}>")


def _xml_kind(head: str) -> str:
    tags = (found[1].lower() for found in _COMMENT_OR_TAG.finditer(head) if found[1])
    root = next(tags, "graphml")
    if root not in ("graphml", "gexf"):
        raise unread.refuse_xml(root, head)
    return "GraphML" if root == "graphml" else "GEXF"


def _is_dot(head: str) -> bool:
    if "{" not in head or "graph" not in head.lower():
        return False
    bare = _DOT_STRING_OR_COMMENT.sub(" ", head)
    return re.match(_DOT_START, bare, re.IGNORECASE) is not None


def _is_bare_graph6(head: str) -> bool:
    """A line of graph6 has the length that its first character asks for. sparse6 has a colon."""
    if not re.fullmatch(r":?[?-~][:;?-~\n]*", head[:2000].strip()):
        return False
    first = head.split(None, 1)[0]
    if first[0] in ":~":  # after a tilde, the number of vertices takes several characters
        return len(first) > 2
    count = ord(first[0]) - ord("?")
    pairs = count * (count - 1) // 2
    return count > 1 and len(first) == 1 + math.ceil(pairs / 6)  # a character holds six pairs


def _unmarked_kind(text: str, suggested: str | None) -> str:
    """If the file could be a table and something else, the user is told which was taken."""
    if text.startswith("%%MatrixMarket"):
        return "table"
    log = logging.getLogger("solver")
    for kind in sorted(_UNMARKED, key=lambda kind: kind != suggested):
        verdict = _UNMARKED[kind](text, kind == suggested)
        if verdict is Verdict.TABLE:
            continue
        if verdict is Verdict.UNDECIDED:
            raise MayBeTableError(
                f"this may be {kind} or a table of edges; {_how_to_choose(kind)}; "
                "for a table, name its columns with --columns"
            )
        if verdict is Verdict.PROBABLY_TABLE:
            advice = "" if suggested == kind else f"; {_how_to_choose(kind)}"
            log.warning("the file is read as a table of edges, not as %s%s", kind, advice)
            return "table"
        if verdict is Verdict.PROBABLY_FORMAT:
            log.warning("the file is read as %s; to read it as a table, give --columns", kind)
        return kind
    return "table"


def _how_to_choose(kind: str) -> str:
    ending = next(ending for ending, own in KIND_BY_ENDING.items() if own == kind)
    return f"for {kind}, end the file's name with {ending}"
