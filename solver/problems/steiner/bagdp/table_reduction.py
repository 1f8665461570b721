"""Thins out a sorted bucket: refinement elimination, and rank-based table reduction.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", 1.6 and 4.8.
"""

from solver.problems.steiner.bagdp.basis import extend_basis, is_complete, open_basis
from solver.problems.steiner.bagdp.bucket import sort_bucket
from solver.problems.steiner.bagdp.figures import Figure
from solver.problems.steiner.bagdp.journal import drop_candidate
from solver.problems.steiner.bagdp.partitions import Partitions
from solver.problems.steiner.bagdp.storage import Record, Reduction, Scratch, Status
from solver.runtime.jit import bit_count, helper, is_raised, subroutine


@helper
def wants_reduction(rules: Record, count: int, used: int) -> bool:
    """No vector is zero and no two are equal, so two rows are always independent."""
    if rules.reduction == Reduction.NONE or count <= 2:
        return False
    return rules.reduction != Reduction.LARGE or count > 1 << (bit_count(used) - 1)


@helper
def thin_out(
    scratch: Scratch, partitions: Partitions, rules: Record, step: Record, group: Record
) -> Status:
    bucket = scratch.bucket
    if not bucket.is_reduced:
        sort_bucket(scratch)
    if rules.refinement:
        drop_refinements(scratch, partitions)
    if not (bucket.is_reduced or step.defers) and wants_reduction(rules, bucket.kept, group.used):
        by_level = rules.reduction == Reduction.BY_LEVEL
        if not open_basis(scratch, partitions.leaders(group.top), by_level, bucket.kept):
            return Status.NEEDS_MATRIX
        keep_basis(scratch, partitions)
    return Status.FINE


@subroutine
def keep_basis(scratch: Scratch, partitions: Partitions) -> None:
    bucket, order, kept = scratch.bucket, scratch.order, 0
    for index in range(bucket.kept):
        leaders = partitions.leaders(scratch.candidates[order[index]].partition)
        if not is_complete(scratch) and extend_basis(scratch, leaders):
            order[kept] = order[index]
            kept += 1
        else:
            drop_candidate(scratch, Figure.DEPENDENT, order[index])
        if is_raised(scratch.flag):
            break
    bucket.kept = kept


@subroutine
def drop_refinements(scratch: Scratch, partitions: Partitions) -> None:
    """Whatever completes a row also completes one that connects all the same and more. If that is
    no dearer, the first can go; "strictly coarser" has no cycles, so one of them always stays."""
    bucket, order, rows, kept = scratch.bucket, scratch.order, scratch.candidates, 0
    for index in range(bucket.kept):
        row, is_refined = rows[order[index]], False
        for earlier in range(kept):
            is_refined = partitions.refines(row.partition, rows[order[earlier]].partition)
            if is_refined:
                break
        tie = index + 1
        while not is_refined and tie < bucket.kept and rows[order[tie]].cost == row.cost:
            is_refined = partitions.refines(row.partition, rows[order[tie]].partition)
            tie += 1
        if is_refined:
            drop_candidate(scratch, Figure.REFINED, order[index])
        else:
            order[kept] = order[index]
            kept += 1
        if is_raised(scratch.flag):
            break
    bucket.kept = kept
