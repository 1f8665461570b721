"""Every row's stated origin reproduces it, and every candidate is accounted for."""

from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.decomposition.nice import Kind
from solver.graph.instance import InstanceData
from solver.problems.steiner.bagcommon.tables import slots_of
from solver.problems.steiner.bagdp import cut_matrix, explain
from solver.problems.steiner.options import OPTIONS
from solver.problems.steiner.reference import recurrences
from tests.graphs import all_rows, brute_force, problems, random_options, solved_run


def partition_of(row):
    return frozenset(frozenset(slots_of(block)) for block in row.blocks)


def rebuilt(run, node, candidate):
    """The partition and the cost that the recurrence makes of the candidate's sources."""
    step = run.queue.instructions[node]
    rows = [run.table(child).rows(number, number + 1)[0] for child, number in candidate.sources]
    partition, cost = frozenset(), sum(row.cost for row in rows)
    for row in rows:
        partition = recurrences.merge(partition, partition_of(row))
    slot = int(step.slot)
    if step.kind == Kind.INTRODUCE and sum(candidate.row.blocks) >> slot & 1:
        partition |= {frozenset({slot})}
    elif step.kind == Kind.FORGET and candidate.fate != "stranded":
        partition = recurrences.without(partition, slot)
        cost += min((w for a, b, w in rows[0].links if slot in (a, b)), default=0)
    elif candidate.takes_edge:
        partition, cost = (
            recurrences.glue(partition, frozenset({slot, int(step.other)})),
            cost + step.weight,
        )
    return partition, cost


@pytest.mark.parametrize("representation", OPTIONS["representation"].values)
@settings(max_examples=25)
@given(problems(8), st.integers(0, 10**9))
def test_origins_reproduce_rows_and_fates_add_up(representation, problem, seed):
    if brute_force(*problem) is None:
        return
    options = random_options(seed, representation=representation)
    run = solved_run(InstanceData.from_networkx(*problem), 10**9, **options)
    for node in range(len(run.nice)):
        groups = [
            explain.candidates(run, node, used) for used in explain.candidate_groups(run, node)
        ]
        found = [candidate for group, _ in groups for candidate in group]
        figures, rows = run.figures[node], all_rows(run, node)
        counted = {name: figures[name] for name in run.figures.dtype.names[4:]} | {
            "kept": len(rows)
        }
        assert Counter(candidate.fate for candidate in found) == +Counter(counted)
        assert run.nice.kind[node] != Kind.JOIN or len(found) == figures.possible
        for candidate in filter(lambda candidate: candidate.row, found):
            assert rebuilt(run, node, candidate) == (
                partition_of(candidate.row),
                candidate.row.cost,
            )
        kept = {
            candidate.number: candidate for candidate in found if candidate.fate == explain.KEPT
        }
        assert [kept[number].row for number in range(len(rows))] == rows
        for number in range(0, len(rows), 3):
            assert explain.origin(run, node, number)[0].sources == kept[number].sources


@pytest.mark.parametrize("representation", ["union-find", "connections", "sets"])
@settings(max_examples=25)
@given(problems(8), st.integers(0, 10**9))
def test_the_optimum_is_followed_through_every_table(representation, problem, seed):
    if brute_force(*problem) is None:
        return
    options = random_options(seed, representation=representation)
    run = solved_run(InstanceData.from_networkx(*problem), 10**9, **options)
    top = len(run.nice) - 1
    waiting = [(top, 0)]
    while waiting:
        node, number = waiting.pop()
        assert explain.ancestor(run, top, 0, node) == number
        waiting += explain.origin(run, node, number)[0].sources


@pytest.mark.parametrize("by_level", [False, True])
def test_elimination_names_the_rows_that_a_dependent_one_sums(by_level):
    rows = [[[1], [2], [3]], [[1, 2], [3]], [[1, 3], [2]], [[1], [2, 3]], [[1, 2, 3]]]
    steps = list(cut_matrix.eliminate([cut_matrix.vector_of(r, [1, 2, 3], by_level) for r in rows]))
    expected = [None, None, None, [1, 2] if by_level else [0, 1, 2], None]
    assert [step.sum_of for step in steps] == expected
