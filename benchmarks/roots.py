"""How close `--root best` comes to the truly best root, and how long predicting all roots takes."""

import time
from statistics import geometric_mean

from common import INSTANCES, suite

from solver.decomposition import shape
from solver.decomposition.choose import decompose
from solver.graph import formats
from solver.problems.steiner.bagdp.run import Run
from solver.problems.steiner.compiling import kernels_for
from solver.problems.steiner.costs.model import SteinerCosts
from solver.problems.steiner.options import resolve
from solver.runtime import compiling
from solver.runtime.supervisor import Supervisor

MOST_SECONDS = 12  # predicted, for trying every root of one instance


def pairs_under(graph, tree, options, root):
    run = Run(graph, shape.rooted(graph, tree, options | {"root": root}), options, Supervisor())
    run.solve()
    return int(run.figures.pairs.sum())


def main():
    options, ratios = resolve("thesis"), []
    compiling.prepare(kernels_for(options), Supervisor())
    for row in suite("thesis"):
        instance = formats.read(row["path"])
        graph = instance.graph
        tree = shape.unrooted(
            graph,
            decompose(instance, "min-degree", SteinerCosts(instance.graph), Supervisor()),
            options,
            SteinerCosts(graph),
            Supervisor(),
        )
        bags = len(tree.joincosts.by_root)
        if tree.joincosts.seconds_by_root.sum() + 1e-5 * bags**2 < MOST_SECONDS:
            pairs = [pairs_under(graph, tree, options, root) for root in range(1, bags + 1)]
            ratios.append(pairs[tree.joincosts.best_root] / min(pairs))
            print(
                f"{instance.name}: {ratios[-1]:.3f}; the worst root {max(pairs) / min(pairs):.2f}"
            )
    print(f"best over truly best, {len(ratios)} instances: {geometric_mean(ratios):.3f}")

    instance = formats.read(INSTANCES / "thesis" / "es250fst08.gr")
    decomposition, start = (
        decompose(instance, "min-degree", SteinerCosts(instance.graph), Supervisor()),
        time.perf_counter(),
    )
    roots = len(
        shape.unrooted(
            instance.graph, decomposition, options, SteinerCosts(instance.graph), Supervisor()
        ).joincosts.by_root
    )
    print(f"predicting the {roots} roots of es250fst08: {time.perf_counter() - start:.3f} s")


if __name__ == "__main__":
    main()
