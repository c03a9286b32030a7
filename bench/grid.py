"""The figures of docs/grid.md and of the grid in docs/performance.md.

python3 bench/grid.py maps           the seven maps at 1,000 seeds
python3 bench/grid.py patterns       the queue on Map 6, and the lanes on Map 7
python3 bench/grid.py speed FOLDER   on MovingAI's maps and scenarios, which the folder holds
"""

import csv
import json
import random
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from timing import GIVEWAY, Measured, measure

Frame = dict[int, tuple[int, int]]  # each walker's cell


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


def frames_of(scenario: str, seed: int, folder: str) -> list[Frame]:
    command = [str(GIVEWAY), "run", scenario, "--no-plot", "--seed", str(seed), "-o", folder]
    subprocess.run(command, check=True, capture_output=True)
    frames: dict[int, Frame] = defaultdict(dict)
    with Path(folder, "trajectories.csv").open() as file:
        for row in csv.DictReader(file):
            frames[int(row["frame"])][int(row["id"])] = int(row["x"]), int(row["y"])
    return list(frames.values())


def longest_queue(frames: list[Frame]) -> int:
    """The most who stand at once in touching cells, of which one is in the opening."""
    longest = 0
    for now, then in zip(frames, frames[1:], strict=False):
        standing = {cell for walker, cell in now.items() if then.get(walker) == cell}
        queue = [cell for cell in standing if cell[0] in (4, 5) and 4 <= cell[1] <= 6]
        for x, y in queue:
            queue += [c for c in standing - set(queue) if max(abs(c[0] - x), abs(c[1] - y)) == 1]
        longest = max(longest, len(queue))
    return longest


def lane_order(frames: list[Frame], shuffler: random.Random | None) -> float:
    """The mean of ((same - opposite) / all)^2 in a walker's row, where the groups mix."""
    terms = []
    for frame in frames:
        sense = {walker: 1 if frames[0][walker][0] < 9 else -1 for walker in frame}
        spans = [[x for w, (x, _) in frame.items() if sense[w] == s] for s in (1, -1)]
        if not all(spans):
            continue
        low, high = max(min(spans[0]), min(spans[1])), min(max(spans[0]), max(spans[1]))
        mixed = [walker for walker, (x, _) in frame.items() if low <= x <= high]
        senses = [sense[walker] for walker in mixed]
        if shuffler:
            shuffler.shuffle(senses)
        rows = defaultdict(list)
        for walker, own in zip(mixed, senses, strict=True):
            rows[frame[walker][1]].append(own)
        terms += [statistics.mean(row) ** 2 for row in rows.values() for _ in row if len(row) > 1]
    return statistics.mean(terms)


def print_mean(title: str, values: list[float]) -> None:
    half = 1.96 * statistics.stdev(values) / len(values) ** 0.5
    print(f"{title}: {statistics.mean(values):.2f} ± {half:.2f}")


def print_patterns() -> None:
    seeds = range(1, 1001)
    shuffler = random.Random(1)
    with tempfile.TemporaryDirectory() as folder:
        drawn = subprocess.check_output([str(GIVEWAY), "cases", "cnm-map-6"], text=True)
        unwalled = Path(folder, "open.yaml")
        unwalled.write_text(drawn.replace(".##.", "...."))
        for title, scenario in ("queue", "cnm-map-6"), ("without the wall", str(unwalled)):
            runs = [frames_of(scenario, seed, f"{folder}/run") for seed in seeds]
            print_mean(title, [longest_queue(frames) for frames in runs])
        runs = [frames_of("cnm-map-7", seed, f"{folder}/run") for seed in seeds]
    print_mean("lane order", [lane_order(frames, None) for frames in runs])
    print_mean("with the directions shuffled", [lane_order(frames, shuffler) for frames in runs])


def run_benchmark(stem: Path, count: int, *settings: str) -> Measured:
    walkers = [{"scen": f"{stem}-random-1.scen", "count": count}]
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as file:
        json.dump({"domain": {"map": f"{stem}.map"}, "walkers": walkers}, file)
        file.flush()
        return run(file.name, *settings, repeats=5)


def print_speed(folder: Path) -> None:
    rules = "model=cbs", "cbs.moves=4", "cbs.at_goal=stay"
    warehouse = folder / "warehouse-10-20-10-2-1"
    jobs = [(folder / "random-32-32-20", count, rules) for count in (30, 40, 50)]
    for stem, count, settings in (
        *jobs,
        *((warehouse, n, ["model=cnm"]) for n in (50, 200, 500, 1000)),
    ):
        found = run_benchmark(stem, count, *settings)
        grid = found.summary["grid"]
        print(
            f"{settings[0]}, {count} walkers: {found.summary['status']} in {found.solve_s:.4f} s,"
            f" {found.megabytes:.0f} MB, {grid['steps']} steps; cost {grid['sum_of_costs']:.0f},"
            f" {grid['sum_of_costs'] / grid['lower_bound']:.2f} times the lower bound"
        )


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["maps"]:
            print_maps()
        case ["patterns"]:
            print_patterns()
        case ["speed", name]:
            print_speed(Path(name).resolve())
        case _:
            sys.exit(__doc__)
