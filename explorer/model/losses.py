"""What the window says when a change cannot keep the user's decomposition or root."""

from explorer.messages.solving import Plan
from explorer.model.setup import STAND_IN, Setup


def lost_by_edit(before: Setup, after: Setup) -> list[str]:
    """Return a remark for each decomposition of the user's that has just ceased to fit."""
    remarks = []
    for old, new in zip(before.own, after.own, strict=True):
        if old.fault or not new.fault:
            continue
        if old is not before.own_in_use and old.root is None:
            continue  # it came with the graph's file, and the user has never chosen it
        reason = new.fault.removeprefix("the edge axiom fails: ")
        remark = f"The decomposition “{new.name}” no longer fits, because {reason}. "
        if old is before.own_in_use:
            remark += f"The bags on show are {STAND_IN}'s. Undo brings yours back."
        else:
            remark += "It stays in the list, greyed out."
        remarks.append(remark)
    return remarks


def lost_by_plan(setup: Setup, previous: Plan | None, plan: Plan) -> list[str]:
    """Return a remark if this plan, unlike the previous one, lacks the user's bags or root."""
    own = setup.own_in_use
    if own is not None and plan.reduction is not None:
        if previous is not None and previous.reduction and previous.own_tree:
            return []  # the user has been told
        remark = (
            f"The reductions change the graph, so the bags on show are not those of “{own.name}”. "
            "Set Reductions to none to have yours back."
        )
        return [remark]
    if previous is None or setup.root.vertices in (None, plan.root_vertices):
        return []
    if previous.whole.vertices_in(plan.whole, previous.root_vertices) == plan.root_vertices:
        return []
    return [
        "No bag has the same vertices as the root that you chose. "
        f"The root is now bag {plan.nice.root + 1}, which is most like it."
    ]
