"""Each reduction rule keeps the optimum whatever the incumbent, and a broken rule is caught."""

from typing import NamedTuple

import pytest

from solver.problems.steiner.network.history import Test as Rule
from tests.interpreted import Interpreted
from tests.reduction_checks import (
    INCUMBENTS,
    RULES,
    check_rules,
    quick_and_long,
    reduce_with,
    tangled_case,
)

QUICK_SEEDS = 40
DEGREES = RULES[:3]
ASCENT = Rule.DUAL_ASCENT
# These rules use the reduced costs too, but only if the dual ascent has run.
WITH_ASCENT = [[ASCENT, rule] for rule in RULES if rule == Rule.LOW_DEGREE or rule > ASCENT]
RULE_SETS = [DEGREES, *([rule] for rule in RULES[3:]), *WITH_ASCENT, RULES[6:], RULES]


def name_of(rules):
    return "+".join(rule.name for rule in rules) if len(rules) < 4 else f"from {rules[0].name}"


@quick_and_long(QUICK_SEEDS, 300)
@pytest.mark.parametrize("rules", RULE_SETS, ids=name_of)
def test_the_rules_keep_the_optimum(rules, seeds):
    for incumbent in INCUMBENTS:
        fired = set()
        for seed in seeds:
            fired |= check_rules(incumbent, tangled_case(seed), rules)
        if incumbent != "heuristic" and len(rules) < 4:  # among more, the first leave too little
            assert fired >= set(rules)


def test_a_poor_incumbent_is_never_optimal():
    uppers = []
    for case in map(tangled_case, range(QUICK_SEEDS)):
        bounds = reduce_with("poor", case, [ASCENT]).history.bounds
        if case.graph.weights.units.all():
            uppers += [bound.upper - case.optimum for bound in bounds]
    assert min(uppers) == 1


def test_the_interpreted_copies_take_the_same_steps_as_the_kernels():
    load = Interpreted()
    for seed, incumbent in enumerate(2 * INCUMBENTS):
        case = tangled_case(seed)
        compiled = reduce_with(incumbent, case, RULES[5:]).history.steps
        interpreted = reduce_with(incumbent, case, RULES[5:], load).history.steps
        assert interpreted.tolist() == compiled.tolist()


class Fault(NamedTuple):
    """An edit to a module of the reductions that makes these rules unsound."""

    rules: list[Rule]
    module: str
    old: str
    new: str
    incumbent: str = "bound"


FAULTS = {
    "a dead end may have three edges": Fault(
        DEGREES, "degrees", "vertex.degree > 2 or", "vertex.degree > 3 or"
    ),
    "a vertex of degree two leaves no bypass": Fault(
        DEGREES, "degrees", "add_bypass(net, a, b, False)", "pass"
    ),
    "a leaf terminal may have two edges": Fault(
        DEGREES, "degrees", "vertex.degree != 1", "vertex.degree not in (1, 2)"
    ),
    "the nearest vertex is out by one": Fault(
        [Rule.NEAREST_VERTEX],
        "voronoi",
        "path_length <= next_weight",
        "path_length <= next_weight + 1",
    ),
    "the short link is out by one": Fault(
        [Rule.SHORT_LINK], "voronoi", "path_length <= next_weight", "path_length <= next_weight + 1"
    ),
    "a tie in Steiner distance is not confirmed": Fault(
        [Rule.STEINER_DISTANCE], "conditions", "if is_confirmed:", "if True:"
    ),
    "a vertex is never tried with three edges": Fault(
        [Rule.LOW_DEGREE], "expansion", "and arc_count < 3", "and arc_count < 4"
    ),
    "the Voronoi bound is out by one": Fault(
        [Rule.VORONOI_BOUND], "voronoi", "if bound >= limit:", "if bound + 1 >= limit:"
    ),
    "the radii count one region too many": Fault([Rule.VORONOI_BOUND], "voronoi", "[:-2]", "[:-1]"),
    "the Voronoi bound deletes the best tree": Fault(
        [Rule.VORONOI_BOUND], "voronoi", " and not arc.is_kept", "", "heuristic"
    ),
    "the bound by reduced costs is out by one": Fault(
        [ASCENT], "conditions", "if bound >= state.limit:", "if bound + 1 >= state.limit:"
    ),
    "a tree is never directed from another leaf": Fault(
        [ASCENT], "conditions", "inside + tree.turning_costs[index, ascent]", "inside"
    ),
    "a bypass's reduced cost is out by one": Fault(
        [ASCENT, Rule.LOW_DEGREE],
        "replacing",
        "costs[forward, ascent] = costs",
        "costs[forward, ascent] = 1 + costs",
    ),
    "a path must go on beyond a terminal": Fault(
        [Rule.PATH_EXPANSION], "expansion", "degree > 1 or vertex.is_terminal or", "degree > 1 or"
    ),
    "a key path runs through a fork": Fault(
        [Rule.VERTEX_EXPANSION],
        "conditions",
        "before.degree == 2 and source != fork",
        "before.degree == 2",
    ),
    "a leaf never takes all its edges": Fault(
        [Rule.FULL_EXPANSION],
        "expansion",
        "if frame.extension > extension_count:",
        "if frame.extension > extension_count - (frame.choice_count > 1 and not is_lone_vertex):",
        "poor",
    ),
    "an expansion never branches": Fault(
        [Rule.EDGE_EXPANSION],
        "expansion",
        "is_lone_vertex and arc_count < 3",
        "arc_count < 3 if is_lone_vertex else arc_count > 1",
    ),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_broken_rule_fails_the_quick_test(name):
    fault = FAULTS[name]
    assert fault.rules in RULE_SETS
    load = Interpreted(
        {f"solver.problems.steiner.reductions.{fault.module}": (fault.old, fault.new)}
    )
    with pytest.raises(AssertionError, match="with the incumbent"):
        for seed in range(QUICK_SEEDS):
            check_rules(fault.incumbent, tangled_case(seed), fault.rules, load)


def test_each_rule_is_broken_in_turn():
    assert {rule for fault in FAULTS.values() for rule in fault.rules} == set(RULES)
