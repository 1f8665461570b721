"""The options and presets of the Steiner tree problem."""

from solver.decomposition.options import DECOMPOSITION_OPTIONS, TUNED_SHAPE
from solver.options import Option, Options, OptionTable, Preset, plain_values, setting, switch

_OPTIONS = (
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
    *DECOMPOSITION_OPTIONS,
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
    switch(
        "refinement",
        "Tables",
        "Drops a row if another that is no dearer connects all the same vertices and more. "
        "Whatever would complete the first completes the second too.",
    ),
    switch(
        "last-bags",
        "Tables",
        "Drops rows in which a vertex is alone as soon as its last edge has been introduced. "
        "Otherwise they live on, through any joins, until the vertex is forgotten.",
    ),
    switch(
        "vertex-constraints",
        "Tables",
        "The tree must cross every separator that has terminals on both sides. "
        "Rows that use none of such a separator's vertices are never made.",
    ),
    switch(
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
    switch(
        "cycle-detection",
        "Joins",
        "Two rows that connect the same vertices twice merge into a cycle, which no optimum has. "
        "Such pairs are skipped where that is quick to see, and otherwise dropped after merging.",
    ),
    switch(
        "last-join",
        "Joins",
        "Above the last join, only the few remaining edges can connect blocks. "
        "Pairs with more blocks than those edges could connect are skipped.",
    ),
    switch(
        "separator-pruning",
        "Terminal DP",
        "The vertices that a subset reaches most cheaply soon cut the other terminals apart. "
        "The rest of the tree must cross them, so every dearer state is dropped.",
    ),
    switch(
        "subset-trie",
        "Terminal DP",
        "Finds a subset's partners in a trie, which skips all those that overlap it or lie "
        "elsewhere in the graph.",
    ),
    switch(
        "meet-in-the-middle",
        "Terminal DP",
        "Every tree splits at some vertex into three parts of at most half the terminals. "
        "So no larger subset is made.",
    ),
    switch(
        "bound-pruning",
        "Terminal DP",
        "Drops a state if, by the dual ascent's bound on the rest, it cannot beat a heuristic's "
        "tree.",
    ),
)

_NO_PARTITION = "a connection-based row holds no partition until its links are bought"
# What the representation `connections` cannot be combined with, and why.
_NOT_WITH_CONNECTIONS = {
    "join": f"that join compares partitions, and {_NO_PARTITION}",
    "cycle-detection": "a connection-based join keeps a spanning forest, so it never makes a cycle",
    "last-join": f"it counts blocks, and {_NO_PARTITION}",
    "last-bags": f"it looks for lone vertices, and {_NO_PARTITION}",
    "refinement": "connection-based rows have a test of their own for this, which is always on",
}

_CLASSIC = plain_values(_OPTIONS)
_RANK = _CLASSIC | {"table-reduction": "large"}
_THESIS: Options = {
    **_RANK,
    **{option.name: True for option in _OPTIONS if option.section == "Shape" and option.is_switch},
    "last-join": True,
    "infeasible-subsets": True,
    "join": "sorted",
}
_TUNED: Options = {
    **_CLASSIC,
    **TUNED_SHAPE,
    **{option.name: True for option in _OPTIONS if option.section == "Terminal DP"},
    "table-reduction": "by-level",
    "join": "bounded",
    "cycle-detection": True,
    "last-bags": True,
}
_AUTO: Options = {**_TUNED, "engine": "auto", "reductions": "strong"}
PRESETS = {
    "classic": Preset("The textbook DP: min-degree, first root, and no optimisation.", _CLASSIC),
    "rank": Preset("classic with rank-based reduction of large tables.", _RANK),
    "thesis": Preset(
        "rank with the shape switches, last join, infeasible subsets and sorted joins.",
        _THESIS,
    ),
    "tuned": Preset("Whatever makes the bag DP fastest.", _TUNED),
    "auto": Preset("Whatever solves the instance fastest.", _AUTO),
}


class _SteinerTable(OptionTable):
    def conflicts(self, options: Options) -> dict[str, str]:
        if options["representation"] != "connections":
            return {}
        return {
            name: f"{setting(name, options[name])} cannot be combined with representation "
            f"connections: {reason}"
            for name, reason in _NOT_WITH_CONNECTIONS.items()
            if options[name] != _CLASSIC[name]
        }

    def combined(self, preset: str, chosen: Options) -> Options:
        """The preset `auto` promises no particular value, so it gives way to what is chosen."""
        options = super().combined(preset, chosen)
        if preset != "auto":
            return options
        giving_way = set(self.conflicts(options))
        if isinstance(options["root"], int) or options["decomposition"] != "auto":
            giving_way |= {"engine", "reductions"}  # a root or a method is about the whole graph
        return {**options, **{name: _CLASSIC[name] for name in giving_way - chosen.keys()}}


TABLE = _SteinerTable(_OPTIONS, PRESETS)
OPTIONS = TABLE.options
conflicts = TABLE.conflicts
resolve = TABLE.resolve


def is_plain_bag_dp(options: Options) -> bool:
    """Say whether the bag DP runs alone, on the graph as it is given."""
    return options["engine"] == "treewidth" and options["reductions"] == "none"


def reduction_levels(options: Options) -> list[str]:
    """List the levels of reductions in turn. `auto` keeps the strongest for what stays hard."""
    level = str(options["reductions"])
    if level == "none":
        return []
    return ["extended", level] if level == "strong" and options["engine"] == "auto" else [level]
