"""The grid models.

python3 bench/grid.py maps               the seven maps at 1,000 seeds
python3 bench/grid.py warehouse FOLDER   cnm on MovingAI's warehouse, which the folder holds
"""

import json
import statistics
import sys
import tempfile
from pathlib import Path

from timing import Measured, measure, print_race


def run(scenario: str, *settings: str, repeats: int = 1) -> Measured:
    options = [word for setting in settings for word in ("--set", setting)]
    return measure(["run", scenario, "--no-plot", "--threads", "1", *options], repeats)


def print_maps() -> None:
    for title, *settings in (
        ("cnm", "cnm.runs=1000"),
        ("cnm, attention", "cnm.runs=1000", "cnm.attention=true"),
        ("cnm, the paper's rules alone", "cnm.runs=1000", "cnm.escape=false", "cnm.patience=0"),
        ("grid-sfm", "model=grid-sfm", "grid-sfm.runs=1000"),
    ):
        runs = [run(f"cnm-map-{number}", *settings) for number in range(1, 8)]
        print(f"{title}: {sum(each.solve_s for each in runs):.2f} s")
        for key in "dist", "wait", "inequity", "complete":
            means = [each.summary["grid"]["over_seeds"][key] for each in runs]
            cells = " | ".join(f"{mean['mean']:.2f}" for mean in means)
            later = statistics.mean(mean["mean"] for mean in means[1:])
            half = max(mean["high"] - mean["mean"] for mean in means)
            print(f"| {key} | {cells} | Maps 2 to 7: {later:.3f}; within {half:.3f}")


def run_benchmark(stem: Path, count: int, *settings: str) -> Measured:
    walkers = [{"scen": f"{stem}-random-1.scen", "count": count}]
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as file:
        json.dump({"domain": {"map": f"{stem}.map"}, "walkers": walkers}, file)
        file.flush()
        return run(file.name, *settings, repeats=5)


def race(folder: Path) -> None:
    rules = "model=cbs", "cbs.moves=4", "cbs.at_goal=stay"
    for count in 30, 40:
        found = run_benchmark(folder.resolve() / "random-32-32-20", count, *rules)
        cost = found.summary["grid"]["sum_of_costs"]
        print_race(f"`cbs`, {count} walkers on `random-32-32-20`, cost {cost:.0f}", found.solve_s)


def print_warehouse(folder: Path) -> None:
    for count in 50, 200, 500, 1000:
        found = run_benchmark(folder / "warehouse-10-20-10-2-1", count, "model=cnm")
        grid = found.summary["grid"]
        print(
            f"{count} walkers: {found.summary['status']} in {found.solve_s:.3f} s,"
            f" at {grid['sum_of_costs'] / grid['lower_bound']:.2f} times the lower bound"
        )


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["maps"]:
            print_maps()
        case ["warehouse", name]:
            print_warehouse(Path(name).resolve())
        case _:
            sys.exit(__doc__)
