"""Says what a check that found no fault has covered, and what it has not."""

from collections.abc import Iterator, Sequence

from solver.dp.calling import short_text
from solver.dp.checking.brute_force import BruteForce, Judged
from solver.dp.checking.examiner import Examiner
from solver.dp.checking.running import are_same
from solver.dp.checking.small_graphs import SmallGraph
from solver.dp.checking.wording import answer_text, candidate_text, counted

_LARGEST_WITH_ALL_STATES = 3  # vertices of a graph on which unfinished states are tried too


def passing_sentences(examiner: Examiner, graphs: Sequence[SmallGraph], runs: int) -> list[str]:
    """Return the verdict on a DP that was right in so many runs on these graphs, with remarks."""
    name = examiner.runner.driver.name
    judged = [found for found in map(examiner.judged, graphs) if found is not None]
    verdict = f"{name} passed the check."
    if not judged:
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


def _about_brute_force(examiner: Examiner, judged: Sequence[Judged]) -> Iterator[str]:
    brute_force = examiner.brute_force
    if brute_force is not None and judged:
        graphs = _graphs_text([each.graph for each in judged])
        yield f"They also agreed with brute force by value_of, on {graphs}."
        if examiner.caller.goal.counts:
            yield from _about_lookalikes(brute_force, judged)
        elif brute_force.uses_states:
            yield from _about_unfinished_states(examiner, brute_force, judged)
        return
    if brute_force is None:
        yield "The class has no value_of, so nothing says what the right answers are."
    else:
        yield "Even the smallest graph has too many candidates for brute force."
    yield (
        "A mistake that is the same under every decomposition cannot be seen that way, such as a "
        "forget that lets an unfinished vertex go, or a solution that is always counted twice."
    )


def _about_lookalikes(brute_force: BruteForce, judged: Sequence[Judged]) -> Iterator[str]:
    if brute_force.counting.merges_lookalikes:
        return
    for each in judged:
        if pair := brute_force.lookalikes(each):
            a, b = map(short_text, pair)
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
