"""The words in which the window speaks of the Steiner tree problem."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from explorer.messages.rows import MarkMeaning, Marks, MarkShape
from explorer.messages.solving import Plan, Result
from explorer.problems.interface import Label, Remedy, Step, Words
from explorer.problems.steiner.narration import narration
from explorer.text.wording import count
from solver.dp.solution import Answer
from solver.graph.instance import Graph
from solver.options import Options, Value
from solver.problems.steiner.options import OPTIONS
from solver.problems.steiner.reductions.reduction import SteinerReduction

_ENCODINGS = {
    "union-find": "One hexadecimal digit for each slot: the lowest slot of its block.",
    "adjacency": "One bit for each pair of slots, in the order 01, 02, 12, 03 and so on.",
    "cutrow": "Bit i is set if the slots in the binary number i form a union of blocks.",
    "connections": "For each link, its edge's rank by weight, and then its two slots.",
    "sets": "A Python set of sets of slots.",
}


class SteinerWords(Words):
    value_name = "cost"
    value_tip = "The least weight of a forest below this node that connects the row's blocks"
    state_heading = Label(
        "used vertices, by block", "The vertices of one block are already connected to each other"
    )
    filter_hint = Label("a !b cost<9", "Rows that use a, do not use b, and cost less than 9")
    row_invitation = "Click to see why, and its forest."
    square_name = "terminal"
    encoding_heading = "used | encoding"
    shows_vertex_weights = False

    def narration(self, step: Step, options: Options, result: Result | None) -> str:
        has_links = options["representation"] == "connections"
        return narration(step, step.figures_in(result), has_links)

    def answer_marks(self, answer: Answer | None) -> Marks:
        legend = [MarkMeaning(MarkShape.LINE, None, "optimum")]
        return Marks(edges=answer.edges if answer else (), legend=legend)

    def squares(self, graph: Graph) -> NDArray[np.bool_]:
        return graph.is_terminal

    def graph_summary(self, graph: Graph) -> str:
        vertices = count(graph.vertex_count, "vertex", "vertices")
        terminals = count(len(graph.terminals), "terminal")
        return f"{vertices}, {terminals}, {count(graph.edge_count, 'edge')}"

    def widest_chips(self, step: Step, options: Options, digits: int) -> list[str]:
        """The widest row has every vertex in a block of its own, and a tree of links on them."""
        names = step.bag_names
        if options["representation"] != "connections" or not names:
            return names
        longest = max(names, key=len)
        link = f"{longest}–{longest} +{'0' * digits}"
        return names + [link] * (len(names) - 1)

    def encoding_tip(self, step: Step, options: Options) -> str:
        slots = step.nice.slot[step.nice.vertices(step.node)].tolist()
        named_slots = sorted(zip(slots, step.bag_names, strict=True))
        key = ", ".join(f"slot {slot} is {name}" for slot, name in named_slots)
        return (
            f"{_ENCODINGS[str(options['representation'])]}\n"
            f"Before the bar, a bit for each slot says if it is used. Here {key}."
        )

    def lesson_figures(self, step: Step, result: Result | None) -> Mapping[str, int]:
        numbers = {"terminals": len(step.graph.terminals)}
        if result is not None and result.solution is not None:
            figures = step.figures_in(result)
            for name in ("dependent", "stranded"):
                numbers[name] = 0 if figures is None else figures[name]
        return numbers

    def why_unsolved(self, plan: Plan) -> str:
        if plan.options["engine"] != "treewidth":
            return "Not solved yet: with this many terminals it can take a while."
        return super().why_unsolved(plan)

    def advice_if_too_wide(self) -> str:
        return "Reductions may make it narrow enough, and the terminal DP needs no decomposition."

    def other_engine_note(self, result: Result) -> str:
        if result.summary is None:
            return ""
        return "The terminal DP has no tables by bag. The Subsets panel steps through it."

    def remedies(self, options: Options) -> list[Remedy]:
        remedies = []
        if options["reductions"] == "none":
            label = Label("Reduce the graph", "Switch on the extended reductions")
            remedies.append(Remedy(label, {"reductions": "extended"}, "reductions"))
        if options["engine"] == "treewidth":
            label = Label("Use the terminal DP", "With all its pruning")
            remedies.append(Remedy(label, _terminal_dp_with_pruning(), "terminal DP"))
        return remedies

    def options_for_tables(self, plan: Plan) -> Options:
        """If the reductions leave nothing for the DP to do, they have to go too."""
        options = super().options_for_tables(plan)
        reduction = plan.solver_plan.reduction
        if isinstance(reduction, SteinerReduction) and reduction.is_solved:
            return {**options, "reductions": "none"}
        return options


def _terminal_dp_with_pruning() -> Options:
    changes: dict[str, Value] = {"engine": "terminals"}
    for name, option in OPTIONS.items():
        if option.section == "Terminal DP":
            changes[name] = True
    return changes
