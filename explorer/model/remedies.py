"""The changes that are worth trying on the current options."""

from collections.abc import Iterator

import numpy as np

from explorer.messages.solving import Plan
from explorer.model.session import Session
from explorer.problems.advisers import adviser_for
from explorer.text.wording import setting
from explorer.worker.trials import Remedy
from solver.options import Value

_ROOTS_TO_TRY = 3


def ablation(session: Session) -> list[Remedy]:
    """List every other value of the tables' options, one at a time."""
    assert session.plan is not None
    return [_remedy(name, value) for name, value in _single_changes(session.plan)]


def remedies(session: Session) -> list[Remedy]:
    """List the likely gains first, since the user may not wait for the rest."""
    plan = session.plan
    assert plan is not None
    adviser = adviser_for(plan.driver)
    decompositions = []
    optimisations = []
    plain_choices = []
    for name, value in _single_changes(plan):
        if name == "root" or not adviser.may_help(name, value):
            continue
        if name == "decomposition":
            decompositions.append(_remedy(name, value))
        elif value == plan.driver.table.options[name].values[0]:
            plain_choices.append(_remedy(name, value))
        else:
            optimisations.append(_remedy(name, value))
    return [
        *_presets(session, plan),
        *reversed(decompositions),  # the more thorough methods are listed last
        *_best_roots(plan),
        *optimisations,
        *plain_choices,
    ]


def _remedy(name: str, value: Value) -> Remedy:
    return Remedy(setting(name, value).capitalize(), {name: value})


def _single_changes(plan: Plan) -> Iterator[tuple[str, Value]]:
    """Yield each value that one option could take instead, unless it is slow to try."""
    adviser = adviser_for(plan.driver)
    table = plan.driver.table
    for name, option in table.options.items():
        if not adviser.is_about_tables(option):
            continue
        values = list(option.values)
        if name == "decomposition" and plan.whole.instance.decomposition is not None:
            values.append("given")
        for value in values:
            if value == plan.options[name] or table.conflicts({**plan.options, name: value}):
                continue
            if adviser.is_quick_to_try(plan, name, value):
                yield name, value


def _presets(session: Session, plan: Plan) -> Iterator[Remedy]:
    """Yield the presets that change several options. A single change is tried anyway."""
    adviser = adviser_for(plan.driver)
    table = plan.driver.table
    for preset in adviser.presets_to_try:
        options = table.presets[preset].options
        if session.own_in_use is not None:
            options = session.changes_for_preset(preset)
        changes = {
            name: value
            for name, value in options.items()
            if plan.options[name] != value and adviser.is_about_tables(table.options[name])
        }
        if len(changes) > 1:
            yield Remedy(f"Preset {preset}", changes)


def _best_roots(plan: Plan) -> Iterator[Remedy]:
    ranked = np.argsort(plan.shape.joincosts.by_root, kind="stable")
    for bag in ranked[:_ROOTS_TO_TRY].tolist():
        if bag != plan.nice.root:
            yield Remedy(f"Root {bag + 1}", {"root": bag + 1})
