"""The paper's Table 2 beside `method: paper`: python -m benchmarks.paper_table"""

from statistics import mean

from benchmarks.instances import generate
from benchmarks.trace import print_header, print_row
from solver import Options, solve

# Nodes: mean gap in percent, iterations, and time on a 33 MHz i486.
PUBLISHED = {
    5: (0.00, 20, "0:00:01"),
    15: (0.62, 167, "0:00:22"),
    25: (0.87, 257, "0:07:07"),
    35: (0.97, 266, "0:31:06"),
    45: (1.36, 300, "1:27:28"),
    55: (1.64, 300, "3:15:09"),
    65: (1.70, 300, "8:03:24"),
}


def main() -> None:
    print_header("nodes", "gap %", "paper's", "iterations", "paper's", "mean s", "longest s", "paper's h:m:s")
    for nodes, (gap, iterations, time) in PUBLISHED.items():
        results = [solve(generate(nodes, seed), Options(method="paper")) for seed in range(10)]
        seconds = [result.seconds for result in results]
        print_row(
            nodes,
            f"{100 * mean(result.upper_bound / result.lower_bound - 1 for result in results):.2f}",
            f"{gap:.2f}",
            round(mean(result.iterations for result in results)),
            iterations,
            f"{mean(seconds):.2f}",
            f"{max(seconds):.2f}",
            time,
        )


if __name__ == "__main__":
    main()
