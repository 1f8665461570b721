"""Says what a check that found no fault has covered, and what it has not."""

from collections.abc import Iterator, Sequence

from solver.dp.calling import state_text
from solver.dp.checking.brute_force import BruteForce, Judged
from solver.dp.checking.examiner import Examiner
from solver.dp.checking.running import are_same
from solver.dp.checking.small_graphs import SmallGraph
from solver.dp.checking.wording import answer_text, candidate_text, counted, listed

_LARGEST_WITH_ALL_STATES = 3  # vertices of a graph on which unfinished states are tried too
_MOST_NAMED_STATES = 8


def passing_sentences(examiner: Examiner, graphs: Sequence[SmallGraph], runs: int) -> list[str]:
    """Return the verdict on a DP that was right in so many runs on these graphs, with remarks."""
    name = examiner.runner.driver.name
    judged = [found for found in map(examiner.judged, graphs) if found is not None]
    verdict = f"{name} passed the check."
    if not _had_a_choice(judged):
        verdict = f"{name} passed the check, but was not compared with brute force."
    return [
        verdict,
        f"Its answers agreed in {counted(runs, 'run')} on {_graphs_text(graphs)}, under different "
        "decompositions, roots, shape options and directions of the edges.",
        *_about_brute_force(examiner, judged),
        *_about_one_answer(examiner, graphs),
    ]


def _graphs_text(graphs: Sequence[SmallGraph]) -> str:
    largest = counted(max(map(len, graphs)), "vertex", "vertices")
    return f"{counted(len(graphs), 'graph')} of up to {largest}"


def _had_a_choice(judged: Sequence[Judged]) -> bool:
    """Say whether brute force ever had two candidates. With one, it can only repeat the DP."""
    return any(each.tried > 1 for each in judged)


def _about_brute_force(examiner: Examiner, judged: Sequence[Judged]) -> Iterator[str]:
    brute_force = examiner.brute_force
    if brute_force is None or not judged:
        yield from _about_no_brute_force(has_value_of=brute_force is not None)
        return
    if _had_a_choice(judged):
        graphs = _graphs_text([each.graph for each in judged])
        tried = _what_was_tried(brute_force, judged)
        yield f"They also agreed with brute force by value_of, on {graphs}. It tried {tried}."
    else:
        yield from _about_one_candidate(brute_force, judged)
    if examiner.caller.goal.counts:
        yield from _about_ignored_values(brute_force, judged)
        yield from _about_lookalikes(brute_force, judged)
    elif brute_force.uses_states:
        yield from _about_unfinished_states(examiner, brute_force, judged)


def _about_no_brute_force(has_value_of: bool) -> Iterator[str]:
    if has_value_of:
        yield "Even the smallest graph has too many candidates for brute force."
    else:
        yield "The class has no value_of, so nothing says what the right answers are."
    yield (
        "A mistake that is the same under every decomposition cannot be seen that way, such as a "
        "forget that lets an unfinished vertex go, or a solution that is always counted twice."
    )


def _what_was_tried(brute_force: BruteForce, judged: Sequence[Judged]) -> str:
    """Complete the sentence "Brute force tried ...", so that a missing state can be noticed."""
    if brute_force.lists_candidates:
        return "only what candidates yields"
    if not brute_force.uses_states:
        return "True and False for each vertex"
    states = {state for each in judged for own in each.choices or () for state in own}
    names = sorted(map(state_text, states))
    if not names:
        return "nothing, because the DP gives the vertices no state"
    if len(names) == 1:
        return f"only the DP's own state {names[0]}"
    if len(names) > _MOST_NAMED_STATES:
        others = counted(len(names) - _MOST_NAMED_STATES, "other")
        names = [*names[:_MOST_NAMED_STATES], others]
    return f"only the DP's own states {listed(names)}"


def _about_one_candidate(brute_force: BruteForce, judged: Sequence[Judged]) -> Iterator[str]:
    yield (
        "Warning: brute force never had more than one candidate for a graph, so it could not look "
        f"for another solution. It tried {_what_was_tried(brute_force, judged)}."
    )
    if brute_force.uses_states:
        yield (
            "Look at whether introduce leaves out a state. If all solutions give the vertices the "
            "same states, as sets of edges may, brute force needs a method called candidates."
        )


def _about_ignored_values(brute_force: BruteForce, judged: Sequence[Judged]) -> Iterator[str]:
    """Either `value_of` was written for an optimum, or the DP lacks its weights."""
    counting = brute_force.counting
    if not counting.ignores_values:
        return
    for each in judged:
        number = brute_force.count(each, counting)
        total = brute_force.count(each, counting._replace(ignores_values=False))
        if number != total:
            size = counted(len(each.graph), "vertex", "vertices")
            yield (
                "Warning: the counts agree only if each solution counts once, whatever value_of "
                f"returns for it. On a graph with {size}, the DP finds {answer_text(number)}, but "
                f"the values add up to {answer_text(total)}."
            )
            yield (
                "If you mean a weighted count, the DP is wrong: forget or edge must yield the "
                "weight. If you do not, let value_of return 1 for a solution."
            )
            return


def _about_lookalikes(brute_force: BruteForce, judged: Sequence[Judged]) -> Iterator[str]:
    if brute_force.counting.merges_lookalikes:
        return
    for each in judged:
        if pair := brute_force.lookalikes(each):
            a, b = map(state_text, pair)
            yield (
                f"value_of never tells the state {a} from {b}, yet the DP counts them as different "
                "solutions. If they mean the same, it counts solutions twice."
            )
            return


def _about_unfinished_states(
    examiner: Examiner, brute_force: BruteForce, judged: Sequence[Judged]
) -> Iterator[str]:
    """Either `forget` is too strict or `value_of` is too trusting. Only the author knows which."""
    for each in judged:
        if len(each.graph) > _LARGEST_WITH_ALL_STATES:
            return
        plain = examiner.plain_run(each.graph)
        with_all_states = brute_force.judge_assignments(each.graph, plain.states)
        if with_all_states is None:
            return
        truth = brute_force.truth(with_all_states)
        if not are_same(truth.value, plain.value):
            yield (
                f"On a graph with {counted(len(each.graph.edges), 'edge')}, value_of would prefer "
                f"{candidate_text(truth.best)}, which has a state that forget never lets go. "
                "If that is a solution, forget drops too much."
            )
            return


def _about_one_answer(examiner: Examiner, graphs: Sequence[SmallGraph]) -> Iterator[str]:
    answers = {examiner.plain_run(graph).value for graph in graphs}
    if len(answers) == 1:
        yield (
            f"The DP found {answer_text(answers.pop())} on every graph, which is suspicious. "
            "Look at whether the rules drop the rows that they should, and only those."
        )
