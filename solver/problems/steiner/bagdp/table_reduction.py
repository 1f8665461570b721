"""These two rules thin out a group, by dropping rows that other rows of it can stand in for.

A *group* is the rows that use the same vertices. Its candidates wait in the bucket, and the first
`bucket.kept` entries of `scratch.order` list those that are still kept, cheapest first.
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
    """Say whether a group of `count` rows on the slots `used` is to go through table reduction."""
    # No row's vector is zero and no two are equal, so two rows are always independent.
    if rules.reduction == Reduction.NONE or count <= 2:
        return False
    if rules.reduction != Reduction.LARGE:
        return True
    full_basis = 1 << (bit_count(used) - 1)
    return count > full_basis


@helper
def thin_out(
    scratch: Scratch, partitions: Partitions, rules: Record, step: Record, group: Record
) -> Status:
    """Sort the bucket, and apply those of the two rules that the options ask for."""
    bucket = scratch.bucket
    if not bucket.is_reduced:
        sort_bucket(scratch)
    if rules.refinement:
        drop_refinements(scratch, partitions)
    if bucket.is_reduced or step.defers:
        return Status.FINE
    if wants_reduction(rules, bucket.kept, group.used):
        by_level = rules.reduction == Reduction.BY_LEVEL
        if not open_basis(scratch, partitions.leaders(group.top), by_level, bucket.kept):
            return Status.NEEDS_MATRIX
        keep_basis(scratch, partitions)
    return Status.FINE


@subroutine
def keep_basis(scratch: Scratch, partitions: Partitions) -> None:
    """Drop each row whose vector, as `basis.py` defines it, is a sum of those of earlier rows.

    Whatever completes such a row to a tree also completes one of those earlier rows, which is no
    dearer. See Fafianie, Bodlaender and Nederlof, "Speeding Up Dynamic Programming with
    Representative Sets", section 3.2.
    """
    bucket = scratch.bucket
    order = scratch.order
    kept = 0
    for index in range(bucket.kept):
        leaders = partitions.leaders(scratch.candidates[order[index]].partition)
        if not is_complete(scratch) and extend_basis(scratch, leaders):
            order[kept] = order[index]
            kept += 1
        else:
            drop_candidate(scratch, Figure.DEPENDENT, order[index])
        if is_raised(scratch.stop_flag):
            break
    bucket.kept = kept


@subroutine
def drop_refinements(scratch: Scratch, partitions: Partitions) -> None:
    """Drop each row for which another, that is no dearer, connects all the same vertices and more.

    Whatever completes the first row also connects the second, at no more cost. Two rows cannot each
    connect more than the other, so even among ties one always stays. See van der Graaff, "Dynamic
    programming on Nice Tree Decompositions", section 1.6.2.
    """
    bucket = scratch.bucket
    order = scratch.order
    rows = scratch.candidates
    kept = 0
    for index in range(bucket.kept):
        row = rows[order[index]]
        is_refined = False
        for earlier in range(kept):
            is_refined = partitions.refines(row.partition, rows[order[earlier]].partition)
            if is_refined:
                break
        # The later rows that cost the same are no dearer either.
        later = index + 1
        while not is_refined and later < bucket.kept and rows[order[later]].cost == row.cost:
            is_refined = partitions.refines(row.partition, rows[order[later]].partition)
            later += 1
        if is_refined:
            drop_candidate(scratch, Figure.REFINED, order[index])
        else:
            order[kept] = order[index]
            kept += 1
        if is_raised(scratch.stop_flag):
            break
    bucket.kept = kept
