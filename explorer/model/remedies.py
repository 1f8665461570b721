"""The changes that are worth trying on the current options."""

import numpy as np

from explorer.model.session import Session
from explorer.text.wording import setting
from explorer.worker.trials import Remedy
from solver.problems.registry import DEFAULT_DRIVER
from solver.problems.steiner.options import OPTIONS, PRESETS, conflicts
from solver.runtime.compiling import needs_compiling

_ROOTS_TO_TRY = 3


def _is_of_bag_dp(name: str) -> bool:
    return OPTIONS[name].section not in ("Solver", "Terminal DP")


def ablation(session: Session) -> list[Remedy]:
    """Every other value of the bag DP's options, one at a time, but none that is slow to try."""
    assert session.document is not None
    ideas = []
    for name, option in OPTIONS.items():
        values = [value for value in option.values if value != "exact" and _is_of_bag_dp(name)]
        if name == "decomposition" and session.document.instance.decomposition is not None:
            values.append("given")
        for value in values:
            options = {**session.options, name: value}
            must_compile = name == "representation" and needs_compiling(
                DEFAULT_DRIVER.kernels(options)
            )
            if options != session.options and not conflicts(options) and not must_compile:
                ideas.append(Remedy(setting(name, value).capitalize(), {name: value}))
    return ideas


def remedies(session: Session) -> list[Remedy]:
    """Likely gains come first, since the user may not wait for the rest."""
    assert session.plan is not None
    ideas = []
    for preset in ("tuned", "thesis"):
        options = PRESETS[preset].options
        if session.own_in_use is not None:
            options = session.changes_for_preset(preset)
        changes = {
            name: value
            for name, value in options.items()
            if session.options[name] != value and _is_of_bag_dp(name)
        }
        if len(changes) > 1:
            ideas.append(Remedy(f"Preset {preset}", changes))
    single = [
        idea
        for idea in ablation(session)
        if "root" not in idea.changes
        and idea.changes.get("representation", "union-find") == "union-find"
    ]
    roots = np.argsort(session.plan.shape.joincosts.by_root, kind="stable")[:_ROOTS_TO_TRY].tolist()
    ideas += [idea for idea in single if "decomposition" in idea.changes][::-1]
    ideas += [
        Remedy(f"Root {r + 1}", {"root": r + 1}) for r in roots if r != session.plan.nice.root
    ]
    rest = [idea for idea in single if "decomposition" not in idea.changes]
    is_plainer = [all(v == OPTIONS[k].values[0] for k, v in i.changes.items()) for i in rest]
    return ideas + [
        idea for _, idea in sorted(zip(is_plainer, rest, strict=True), key=lambda p: p[0])
    ]
