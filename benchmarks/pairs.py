"""Pairs and rows under `rank` and `thesis`, on the thesis's instances with min-degree."""

from statistics import geometric_mean

from common import suite

import solver


def main():
    print("| InstanceData | Bag | `rank` rows | `rank` pairs | `thesis` pairs | Ratio |")
    ratios = []
    for row in suite("thesis"):
        instance = solver.read(row["path"])
        rank, thesis = (solver.solve(instance, preset=preset) for preset in ("rank", "thesis"))
        assert rank.value == thesis.value == int(row["optimum"])
        ratios.append(thesis.pairs / rank.pairs)
        figures = f"{rank.largest_bag} | {rank.rows:,} | {rank.pairs:,} | {thesis.pairs:,}"
        print(f"| {instance.name} | {figures} | {ratios[-1]:.2f} |", flush=True)
    print(f"geometric mean of the ratios: {geometric_mean(ratios):.3f}")


if __name__ == "__main__":
    main()
