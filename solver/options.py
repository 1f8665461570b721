"""Every option, once. The flags, the options panel and the property tests are made from this."""

import difflib
import numbers
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from solver.errors import InputError

Value = str | int | bool | Path
Options = Mapping[str, Value]


@dataclass(frozen=True)
class Option:
    """The first of `values` is the plain choice, which the `classic` preset makes."""

    name: str
    section: str
    values: tuple[Value, ...]
    about: str
    also: str = ""  # what it takes besides `values`

    @property
    def is_switch(self) -> bool:
        return self.values == (False, True)

    @property
    def choices(self) -> str:
        return ", ".join(map(str, self.values)) + (f", or {self.also}" if self.also else "")


def _switch(name: str, section: str, about: str) -> Option:
    return Option(name, section, (False, True), about)


_TABLE = (
    Option(
        "engine",
        "Solver",
        ("treewidth", "terminals", "auto"),
        "treewidth is the DP over bags, which needs a narrow graph, and terminals the DP over "
        "subsets of terminals, which needs few of them. auto splits the graph at cut vertices, "
        "and for each part predicts which is quicker, or races them.",
    ),
    Option(
        "reductions",
        "Solver",
        ("none", "classic", "extended", "strong"),
        "Shrinks the graph first, keeping its optimum. classic tests single edges and vertices, "
        "extended also the paths and trees around them, and strong searches those trees in full.",
    ),
    Option(
        "decomposition",
        "Decomposition",
        ("min-degree", "min-fill", "portfolio", "exact", "auto"),
        "How the tree decomposition is found: by eliminating the vertex with the fewest "
        "neighbours or the least fill, or by goatd's portfolio of heuristics. "
        "exact finds one that is proven narrowest. "
        "auto tries more of them the dearer the solve looks, and keeps the one with the least "
        "predicted cost.",
        also="given (the one in the file) or the path of a .td file",
    ),
    Option(
        "root",
        "Decomposition",
        ("first", "best"),
        "The bag at the top of the nice decomposition: bag 1, or the one with the least "
        "joincost. Every root gives the same optimum, but not for the same work.",
        also="a bag number, from 1",
    ),
    _switch(
        "simplify",
        "Shape",
        "Removes each bag that lies within a neighbour, which frees the other shape options. "
        "Then it puts the intersection of any two neighbours between them, as a further root.",
    ),
    _switch(
        "forget-sorting",
        "Shape",
        "Of several vertices to forget, the one with the fewest edges goes first. "
        "More edges then meet a table that has already shrunk.",
    ),
    _switch(
        "join-minimization",
        "Shape",
        "Two branches that share only part of a bag with it are joined in a new bag of just that "
        "part. Each vertex less makes a join up to five times cheaper.",
    ),
    _switch(
        "branch-relocation",
        "Shape",
        "A branch may hang from any bag that holds its separator, so it moves to a smaller one. "
        "Its join becomes smaller, or disappears if that bag was a leaf.",
    ),
    _switch(
        "children-intersection",
        "Shape",
        "A join holds only the vertices that one of its two sides has seen. "
        "The rest of the bag is introduced once above it, instead of twice below.",
    ),
    _switch(
        "edge-placement",
        "Shape",
        "Introduces each edge at the smallest node that holds both its ends, instead of as late as "
        "possible. It also moves edges below the last join, which helps last join.",
    ),
    Option(
        "join-order",
        "Shape",
        ("cascade", "balanced", "smallest-first"),
        "How a bag with three children or more joins them: one after another, in a balanced tree, "
        "or always the two with the smallest separators. Joining small tables first keeps the "
        "tables in between small.",
    ),
    Option(
        "representation",
        "Tables",
        ("union-find", "adjacency", "cutrow", "connections", "sets"),
        "How a row is stored: a leader for each vertex, a bit for each pair, a bit for each cut, "
        "or as Python sets in the slow reference engine. connections stores links that a row could "
        "still buy, and so stands for many partitions at once.",
    ),
    Option(
        "table-reduction",
        "Tables",
        ("none", "always", "large", "by-level"),
        "Drops rows that cheaper rows represent, which leaves at most 2^(k-1) for k used vertices. "
        "large does so only where there are more than that, and by-level compares only rows with "
        "equally many blocks, in much narrower matrices.",
    ),
    _switch(
        "refinement",
        "Tables",
        "Drops a row if another that is no dearer connects all the same vertices and more. "
        "Whatever would complete the first completes the second too.",
    ),
    _switch(
        "last-bags",
        "Tables",
        "Drops rows in which a vertex is alone as soon as its last edge has been introduced. "
        "Otherwise they live on, through any joins, until the vertex is forgotten.",
    ),
    _switch(
        "vertex-constraints",
        "Tables",
        "The tree must cross every separator that has terminals on both sides. "
        "Rows that use none of such a separator's vertices are never made.",
    ),
    _switch(
        "infeasible-subsets",
        "Tables",
        "Predicting the joincost also finds the sets of used vertices that no Steiner tree has. "
        "Their rows are dropped where they would first appear.",
    ),
    Option(
        "join",
        "Joins",
        ("plain", "lattice", "bounded", "sorted"),
        "plain merges every pair of rows, while lattice and bounded skip pairs that cannot beat a "
        "row already found. sorted takes the pairs by cost and reduces as it goes, so it can stop "
        "once the basis is complete.",
    ),
    _switch(
        "cycle-detection",
        "Joins",
        "Two rows that connect the same vertices twice merge into a cycle, which no optimum has. "
        "Such pairs are skipped where that is quick to see, and otherwise dropped after merging.",
    ),
    _switch(
        "last-join",
        "Joins",
        "Above the last join, only the few remaining edges can connect blocks. "
        "Pairs with more blocks than those edges could connect are skipped.",
    ),
    _switch(
        "separator-pruning",
        "Terminal DP",
        "The vertices that a subset reaches most cheaply soon cut the other terminals apart. "
        "The rest of the tree must cross them, so every dearer state is dropped.",
    ),
    _switch(
        "subset-trie",
        "Terminal DP",
        "Finds a subset's partners in a trie, which skips all those that overlap it or lie "
        "elsewhere in the graph.",
    ),
    _switch(
        "meet-in-the-middle",
        "Terminal DP",
        "Every tree splits at some vertex into three parts of at most half the terminals. "
        "So no larger subset is made.",
    ),
    _switch(
        "bound-pruning",
        "Terminal DP",
        "Drops a state if, by the dual ascent's bound on the rest, it cannot beat a heuristic's "
        "tree.",
    ),
)
OPTIONS = {option.name: option for option in _TABLE}

_NO_PARTITION = "a connection-based row holds no partition until its links are bought"
# What the representation `connections` cannot be combined with, and why.
_NOT_WITH_CONNECTIONS = {
    "join": f"that join compares partitions, and {_NO_PARTITION}",
    "cycle-detection": "a connection-based join keeps a spanning forest, so it never makes a cycle",
    "last-join": f"it counts blocks, and {_NO_PARTITION}",
    "last-bags": f"it looks for lone vertices, and {_NO_PARTITION}",
    "refinement": "connection-based rows have a test of their own for this, which is always on",
}


def conflicts(options: Options) -> dict[str, str]:
    """The options whose values cannot work with the others, each with the reason."""
    if options["representation"] != "connections":
        return {}
    return {
        name: f"{_setting(name, options[name])} cannot be combined with representation "
        f"connections: {reason}"
        for name, reason in _NOT_WITH_CONNECTIONS.items()
        if options[name] != OPTIONS[name].values[0]
    }


def _setting(name: str, value: Value) -> str:
    return name if value is True else f"{name} {value}"


@dataclass(frozen=True)
class Preset:
    about: str
    options: Options


_CLASSIC = {option.name: option.values[0] for option in _TABLE}
_RANK = _CLASSIC | {"table-reduction": "large"}
_SHAPE_SWITCHES = [o.name for o in _TABLE if o.section == "Shape" and o.is_switch]
_THESIS = _RANK | dict.fromkeys([*_SHAPE_SWITCHES, "last-join", "infeasible-subsets"], True)
_TUNED = (
    _CLASSIC
    | {"decomposition": "auto", "root": "best", "table-reduction": "by-level", "join": "bounded"}
    | dict.fromkeys(
        ["join-minimization", "branch-relocation", "children-intersection", "forget-sorting"], True
    )
    | dict.fromkeys(["cycle-detection", "last-bags"], True)
)
_TUNED |= {option.name: True for option in _TABLE if option.section == "Terminal DP"}
_AUTO = _TUNED | {"engine": "auto", "reductions": "strong"}
PRESETS = {
    "classic": Preset("The textbook DP: min-degree, first root, and no optimisation.", _CLASSIC),
    "rank": Preset("classic with rank-based reduction of large tables.", _RANK),
    "thesis": Preset(
        "rank with the shape switches, last join, infeasible subsets and sorted joins.",
        _THESIS | {"join": "sorted"},
    ),
    "tuned": Preset("Whatever makes the bag DP fastest.", _TUNED),
    "auto": Preset("Whatever solves the instance fastest.", _AUTO),
}
DEFAULT_PRESET = "auto"
WINDOW_PRESET = "tuned"  # so that a class sees its own graph


def resolve(preset: str = DEFAULT_PRESET, overrides: Mapping[str, object] | None = None) -> Options:
    """A value for every option: the preset's, unless overridden. None does not override."""
    if preset not in PRESETS:
        raise InputError(f"unknown preset {preset!r}; choose from {', '.join(PRESETS)}")
    chosen: dict[str, Value] = {}
    for keyword, value in (overrides or {}).items():
        name = keyword.replace("_", "-")
        if name not in OPTIONS:
            close = difflib.get_close_matches(name, OPTIONS, n=1)
            hint = f"; did you mean {close[0].replace('-', '_')!r}?" if close else ""
            raise InputError(f"unknown option {keyword!r}{hint}")
        if value is not None:
            chosen[name] = checked_value(OPTIONS[name], value)
    options = {**PRESETS[preset].options, **chosen}
    if preset == "auto":  # which promises no particular value
        if isinstance(options["root"], int) or options["decomposition"] != "auto":
            # Those are about the user's own graph.
            options |= {name: _CLASSIC[name] for name in {"engine", "reductions"} - chosen.keys()}
        options |= {name: _CLASSIC[name] for name in conflicts(options).keys() - chosen}
    if reasons := conflicts(options):
        first, *others = reasons
        rest = ", ".join(_setting(name, options[name]) for name in others)
        raise InputError(reasons[first] + (rest and f"; nor can {rest}"))
    return options


def checked_value(option: Option, value: object) -> Value:
    for known in option.values:
        if type(value) is type(known) and value == known:
            return known
    if option.name == "root" and not isinstance(value, bool):
        is_numeral = isinstance(value, str) and value.isdecimal() and len(value) < 20
        if (is_numeral or isinstance(value, numbers.Integral)) and int(str(value)) >= 1:
            return int(str(value))
    if option.name == "decomposition" and isinstance(value, str | os.PathLike):
        if value == "given":
            return "given"
        path = Path(value)
        if ".td" in path.suffixes or os.path.isfile(path):  # noqa: PTH113 (never raises)
            return path
    raise InputError(f"{option.name} cannot be {value!r}; choose from {option.choices}")
