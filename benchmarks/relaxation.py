"""How near the root's bound comes to the linear relaxation: python -m benchmarks.relaxation --help"""

import argparse
from random import Random

import highspy

from benchmarks.families import FAMILIES
from benchmarks.flow_model import flow_model
from benchmarks.trace import print_header, print_row
from solver import Instance, Options, Progress, solve
from solver.network import build_network


def linear_relaxation(instance: Instance) -> float:
    """With one origin, links are directed away from it, which on trees is far stronger."""
    model, highs = flow_model(build_network(instance), directs_links=True), highspy.Highs()
    model.integrality_ = []
    highs.setOptionValue("output_flag", False)
    highs.passModel(model)
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return float(highs.getInfo().objective_function_value)


def root_of(instance: Instance, max_iterations: int) -> Progress:
    """The last report before any branching."""
    reports: list[Progress] = []
    options = Options(max_iterations=max_iterations, time_limit=3600)
    solve(
        instance,
        options,
        on_progress=reports.append,
        should_stop=lambda: bool(reports) and reports[-1].phase == "branching",
    )
    branched = [report.phase == "branching" for report in reports]
    return reports[branched.index(True) - 1 if any(branched) else -1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=3)
    parser.add_argument("--seeds", type=int, default=3, help="instances of each family")
    parser.add_argument("--iterations", type=int, default=5000, help="the most that the root may take")
    arguments = parser.parse_args()
    print_header("family", "most below the relaxation %", "most iterations")
    for name, family in FAMILIES.items():
        instances = [
            Instance.model_validate(family(Random(seed), arguments.size)) for seed in range(arguments.seeds)
        ]
        roots = [root_of(instance, arguments.iterations) for instance in instances]
        short = max(
            1 - root.lower_bound / linear_relaxation(i) for root, i in zip(roots, instances, strict=True)
        )
        print_row(name.replace("_", " "), f"{100 * short:.3f}", max(root.iteration for root in roots))


if __name__ == "__main__":
    main()
