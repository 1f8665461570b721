"""What a step of the bag DP does, in words.

`figures` is the step's record of the run, or None if it is not known or must not be given away.
"""

from typing import Any

from explorer.problems.interface import Step
from explorer.text.wording import count, figure, listed
from solver.decomposition.nice import Kind
from solver.graph.weights import format_number

# These words follow the number of pairs or rows that each rule took out.
SKIPPED_BY = {
    "skipped_cycle": "by cycle detection",
    "skipped_last_join": "by last join",
    "skipped_last_bag": "by last bags",
    "skipped_bound": "by the join's bounds",
}
DROPPED_BY = {
    "duplicate": "as duplicates",
    "cyclic": "with a cycle",
    "last_bag": "by last bags",
    "constrained": "by a vertex constraint",
    "infeasible": "as infeasible",
    "refined": "as refinements",
    "dependent": "by table reduction",
}


def narration(step: Step, figures: Any, has_links: bool) -> str:
    """Say what a step does. With `has_links`, rows hold links to buy in place of blocks."""
    if step.kind == Kind.LEAF:
        return "Nothing has been seen yet, so the only row is the empty forest, at cost 0."
    if step.kind == Kind.INTRODUCE:
        text = _introduce(step)
    elif step.kind == Kind.EDGE:
        text = _offer_link() if has_links else _edge(step)
    elif step.kind == Kind.FORGET:
        text = _buy_link(step, figures) if has_links else _forget(step, figures)
    else:
        text = _join(step, figures, "pool their links" if has_links else "merge their blocks")
    return text if figures is None else text + _dropped(figures)


def _may_be_finished(step: Step) -> bool:
    """Say whether all terminals are forgotten, so that a row may hold the whole tree."""
    is_terminal = step.graph.is_terminal
    forgotten = step.nice.below(step.node, Kind.FORGET)
    return bool(is_terminal[forgotten].sum() == is_terminal.sum())


def _introduce(step: Step) -> str:
    name = step.subject_name
    if step.graph.is_terminal[step.subject]:
        return f"It is a terminal, so every row must use it: {name} arrives alone in its block."
    text = f"The tree may use {name} or not, so each row appears without it, and with it alone"
    if _may_be_finished(step):
        return text + "; only the finished tree takes no more vertices."
    return text + " in a new block."


def _edge(step: Step) -> str:
    u, v = step.subject_names
    weight = format_number(step.graph.weight_of_edge(step.subject))
    return (
        f"A row that has {u} and {v} in different blocks may take this edge, "
        f"which merges the blocks and adds {weight} to its cost."
    )


def _forget(step: Step, figures: Any) -> str:
    if step.is_root:
        return "It was the last vertex, and the one row that is left is the optimum."
    name = step.subject_name
    text = f"It has no edges to come, so rows in which {name} is alone can never connect"
    if _may_be_finished(step):
        text += ", unless its tree is the finished one"
    if figures is None:
        return text + "."
    if figures.stranded == 0:
        return text + ": there are none."
    verb = "goes" if figures.stranded == 1 else "go"
    return f"{text}: {figure(figures.stranded)} {verb}."


def _join(step: Step, figures: Any, merging: str) -> str:
    if not step.bag_names:
        return "The two sides share no vertex, so their costs are simply added."
    names = listed(step.bag_names)
    text = f"Two rows that agree on which of {names} they use {merging} and add their costs"
    if figures is None:
        return text + "."
    return f"{text}: {count(figures.pairs, 'pair')}, giving {count(figures.rows, 'row')}."


def _offer_link() -> str:
    return (
        "Each row that uses both ends gets this edge as a link that it could buy later, and keeps "
        "only a minimum spanning forest of its links."
    )


def _buy_link(step: Step, figures: Any) -> str:
    name = step.subject_name
    text = f"Each row that uses {name} now buys its cheapest link there, or goes if it has none"
    if figures is None:
        return text + "."
    return f"{text}: {figure(figures.stranded)} had none."


def _dropped(figures: Any) -> str:
    text = ""
    for heading, reasons in (("Pairs skipped", SKIPPED_BY), ("Rows dropped", DROPPED_BY)):
        counts = [
            f"{figure(figures[name])} {why}" for name, why in reasons.items() if figures[name]
        ]
        if counts:
            text += f" {heading}: {', '.join(counts)}."
    return text
