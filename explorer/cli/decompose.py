"""`bagwise decompose`."""

from argparse import Namespace

from explorer.cli import problems
from explorer.cli.inputs import Input, read_input
from explorer.cli.running import running
from solver.decomposition import choose, shape
from solver.decomposition.exact.narrowest import narrowest
from solver.decomposition.restructure import restructure
from solver.errors import InputError, LimitError
from solver.graph.formats.td import td_lines
from solver.graph.tree_decomposition import TreeDecomposition
from solver.options import Value
from solver.runtime.supervisor import Progress, Supervisor


def decompose(arguments: Namespace) -> None:
    """Print a decomposition of the graph as it is given.

    It is chosen by the problem's cost model, so its bag numbers are those of a solve of that
    problem without reductions.
    """
    if arguments.reductions not in (None, "none"):
        raise InputError("decompose does not reduce; give it the output of bagwise reduce")
    with running(arguments) as run:
        given = read_input(arguments.file, arguments, run.supervisor, needs_weights=False)
        graph = given.instance.graph
        options = problems.options_of(arguments, given.driver)
        limit = None
        if options["decomposition"] == "exact":
            (found, lower_bound, _), limit = narrowest(graph, run.supervisor)
        else:
            found = _by_method(given, options["decomposition"], run.supervisor)
        decomposition = restructure(found, options)
        shape.check_root(decomposition, options["root"])

        lines = td_lines(decomposition, graph.vertex_count)
        if limit is None:
            run.print_lines(lines)
            return
        width = found.largest_bag - 1
        doubt = f"width {width} is not proven optimal; the lower bound is {lower_bound}"
        run.print_lines([f"c {doubt}", *lines])
        raise LimitError(f"{limit}; {doubt}")


def _by_method(given: Input, method: Value, supervisor: Supervisor) -> TreeDecomposition:
    costs = given.driver.cost_model(given.instance.graph)
    supervisor.announce(Progress("decompose"))
    return supervisor.supervise(lambda: choose.decompose(given.instance, method, costs, supervisor))
