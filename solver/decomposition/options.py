"""The options that every problem has: how the graph is decomposed, rooted and made nice."""

from solver.options import Option, Options, OptionTable, Preset, plain_values, switch

DECOMPOSITION_OPTIONS = (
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
    switch(
        "simplify",
        "Shape",
        "Removes each bag that lies within a neighbour, which frees the other shape options. "
        "Then it puts the intersection of any two neighbours between them, as a further root.",
    ),
    switch(
        "forget-sorting",
        "Shape",
        "Of several vertices to forget, the one with the fewest edges goes first. "
        "More edges then meet a table that has already shrunk.",
    ),
    switch(
        "join-minimization",
        "Shape",
        "Two branches that share only part of a bag with it are joined in a new bag of just that "
        "part. Each vertex less makes a join several times cheaper.",
    ),
    switch(
        "branch-relocation",
        "Shape",
        "A branch may hang from any bag that holds its separator, so it moves to a smaller one. "
        "Its join becomes smaller, or disappears if that bag was a leaf.",
    ),
    switch(
        "children-intersection",
        "Shape",
        "A join holds only the vertices that one of its two sides has seen. "
        "The rest of the bag is introduced once above it, instead of twice below.",
    ),
    switch(
        "edge-placement",
        "Shape",
        "Introduces each edge at the smallest node that holds both its ends, instead of as late as "
        "possible. It also moves edges below the last join.",
    ),
    Option(
        "join-order",
        "Shape",
        ("cascade", "balanced", "smallest-first"),
        "How a bag with three children or more joins them: one after another, in a balanced tree, "
        "or always the two with the smallest separators. Joining small tables first keeps the "
        "tables in between small.",
    ),
)

_PLAIN = plain_values(DECOMPOSITION_OPTIONS)
TUNED_SHAPE: Options = {
    **_PLAIN,
    "decomposition": "auto",
    "root": "best",
    "forget-sorting": True,
    "join-minimization": True,
    "branch-relocation": True,
    "children-intersection": True,
}

# This is the whole table of a problem that has no options of its own.
DECOMPOSITION_TABLE = OptionTable(
    DECOMPOSITION_OPTIONS,
    {
        "classic": Preset("The textbook DP: min-degree, first root, and no optimisation.", _PLAIN),
        "tuned": Preset("The decomposition, root and shape that make the DP fastest.", TUNED_SHAPE),
        "auto": Preset("Whatever solves the instance fastest, which is tuned.", TUNED_SHAPE),
    },
)
