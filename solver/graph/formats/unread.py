"""Formats that Bagwise knows but does not read. Naming one is better than misreading it."""

import re

from solver.errors import InputError

_CONVERT = "save the graph as GraphML or as a list of edges"
_NO_GRAPH = "open a file that lists a graph's edges"
_UNREAD_ROOTS = {
    "gxl": ("GXL", _CONVERT),
    "html": ("a web page in HTML", "if it came from a download, fetch the raw file instead"),
    "kml": ("a map in KML", _NO_GRAPH),
    "mxfile": ("a draw.io diagram", _CONVERT),
    "osm": ("OpenStreetMap's XML", "save its streets as GraphML, for instance with osmnx"),
    "svg": ("a picture in SVG", _NO_GRAPH),
    "workbook": ("a spreadsheet in XML", "save the sheet as CSV"),
}
# Each sign is looked for at the start of the text, after any white space.
_SIGNS = [
    (r"%PDF-", "a PDF document", _NO_GRAPH),
    (r"%!PS", "a PostScript document", _NO_GRAPH),
    (r"\{\\rtf", "a document in RTF", "save it as plain text"),
    (r"version https://git-lfs", "a Git LFS pointer", "fetch the file itself with 'git lfs pull'"),
    (r"%%MatrixMarket[ \t]+matrix[ \t]+array", "dense Matrix Market", "save it as a sparse matrix"),
    (r">>digraph6<<|&[?-~]{2,}[ \t]*(\n&|\s*\Z)", "digraph6", "save the graph as graph6"),
    (r"(#.*\n\s*)*LEDA\.GRAPH", "LEDA's graph format", _CONVERT),
    (r"(;.*\n\s*)*\(tlp\b", "Tulip's TLP", _CONVERT),
    (r"nodedef>", "GUESS's GDF", _CONVERT),
    (r"\*node (data|properties)|\*tie data", "Netdraw's VNA", _CONVERT),
    (r"(flowchart|graph)[ \t]+(TB|TD|BT|LR|RL)[ \t]*[;\n]", "a Mermaid diagram", _CONVERT),
    (r"@prefix\s", "RDF in Turtle", _CONVERT),
    (r"(c.*\n\s*)*p[ \t]+w?cnf[ \t]+\d", "a formula in DIMACS CNF", _NO_GRAPH),
]
_BINARY_SIGNS = {
    b"%PDF-": "a PDF document",
    b"\x89PNG": "a picture in PNG",
    b"\xff\xd8\xff": "a picture in JPEG",
    b"\x93NUMPY": "a numpy array",
    b"\x89HDF": "an HDF5 file",
    b"\x80\x04\x95": "a Python pickle",
    b"\x80\x05\x95": "a Python pickle",
    b"MATLAB 5.0": "a MATLAB file",
    b"SQLite format 3": "an SQLite database",
    b"PAR1\x15": "a Parquet table",
    b"\xe2\x9b\xbe gt": "graph-tool's binary format",
}
_TSPLIB_KEY = r"[ \t]*(NAME|TYPE|COMMENT|DIMENSION)[ \t]*:"
_TSPLIB_SECTION = r"^[ \t]*(DIMENSION[ \t]*:|[A-Z_]{1,30}_SECTION\b)"
_UCINET = r"dl([\s,]+(n|nr|nc|nm)([ \t]*=[ \t]*|[ \t]+)\d|[\s,]+format\b)"


def refuse_binary(data: bytes) -> None:
    """These cannot be decoded as text, so they are told by their first bytes."""
    for sign, name in _BINARY_SIGNS.items():
        if data.startswith(sign):
            raise _refusal(name, _NO_GRAPH)


def refuse_xml(root: str, head: str) -> InputError:
    """Return the refusal of an XML document whose outermost element is called `root`."""
    if root == "graph" and "xgmml" in head.lower():
        return _refusal("Cytoscape's XGMML", _CONVERT)
    other = (f"XML that starts with <{root[:40]}>", "of XML, it reads GraphML and GEXF")
    return _refusal(*_UNREAD_ROOTS.get(root, other))


def refuse_known_text(head: str, ending: str) -> None:
    """Refuse a text whose start, or whose file's ending, shows a format that is not read."""
    start = head.lstrip()
    for sign, name, advice in _SIGNS:
        if re.match(sign, start, re.IGNORECASE):
            raise _refusal(name, advice)
    if re.match(_TSPLIB_KEY, start) and re.search(_TSPLIB_SECTION, start, re.MULTILINE):
        raise _refusal("TSPLIB's format", "list the edges that a tree may use, one on each line")
    if re.match(_UCINET, start, re.IGNORECASE) and not _is_plain_edge_list_in_dl(start):
        raise _refusal("UCINET's DL", _CONVERT)
    if ending == ".tgf" and re.search(r"^#[ \t]*$", head, re.MULTILINE):
        raise _refusal("the Trivial Graph Format", _CONVERT)
    if ending == ".lgl" and start.startswith("#"):
        raise _refusal("the Large Graph Layout's format", _CONVERT)
    if ending == ".hgr":
        raise _refusal("a hypergraph in hMETIS's format", _NO_GRAPH)
    if ending == ".adjlist" and re.search(r"^[^#\s]\S* \S+ \S", head, re.MULTILINE):
        raise _refusal("an adjacency list from networkx", _CONVERT)


def _is_plain_edge_list_in_dl(start: str) -> bool:
    """Such a file is a table of numbers under a few lines of titles, and is read as one."""
    preamble, _, data = start.lower().partition("data:")
    is_numeric = re.fullmatch(r"[\d\s.]+", data) is not None
    return "edgelist1" in preamble and "label" not in preamble and is_numeric


def _refusal(name: str, advice: str) -> InputError:
    return InputError(f"this is {name}, which Bagwise does not read; {advice}")
