"""Checks that JuPedSim's and PedPy's own readers get every row of the files that giveway writes.

Usage: python3 bench/peer_readers.py [PROGRAM]

It needs `pip install jupedsim pedpy`. The rows of a converted file are compared with those that
this script wrote, and the rows of a run with its trajectories.csv, as Python's csv module reads it.
"""

import csv
import math
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

import jupedsim
import pandas
import pedpy

Rows = dict[tuple[int, int], tuple[float, float]]  # (id, frame) -> (x, y)

FPS = 10
ROOM = "domain: {box: [0, 0, 8, 4]}\n"
SCENARIOS = {
    "sources": ROOM + "model: sfm\nwalkers:\n"
    "  - {area: [0.5, 0.5, 1.5, 3.5], goal: {box: [7, 0, 8, 4]}, rate: 1, count: 12}\n"
    "  - {area: [6.5, 0.5, 7.5, 3.5], goal: {box: [0, 0, 1, 4]}, rate: 0.5, count: 5}\n",
    "late-start-and-pause": ROOM + "model: orca\nwalkers:\n"
    "  - {start: [1, 1], goal: [4, 1], rate: 1, count: 2, delay: 5}\n"
    "  - {start: [1, 3], goal: [4, 3], rate: 1, count: 2, delay: 30}\n",
    "open-ground": "model: cfsm\nwalkers:\n"
    "  - {start: [0, 0], goal: [2, 0]}\n  - {start: [0, 2], goal: [9, 2], delay: 3}\n",
    "game": "model: fp-nash\nwalkers:\n"
    "  - {start: [-2, 0], goal: [2, 0]}\n  - {start: [2, 0.3], goal: [-2, 0.3]}\n",
}
# The frames of each person.
RECORDINGS: dict[str, list[Iterable[int]]] = {
    "late": [range(780, 900), range(850, 1000)],
    "skipping": [range(780, 1400, 6), range(900, 2000, 6)],
    "gaps": [[*range(20), *range(60, 80)], range(500, 520)],
    "negative": [range(-30, 10), range(-5, 40)],
    "far": [range(42_000_000_000, 42_000_000_050), range(42_000_000_020, 42_000_000_090)],
}


def rows_of(tracks: pedpy.TrajectoryData) -> Rows:
    data = tracks.data
    return {
        (i, frame): (x, y)
        for i, frame, x, y in zip(data.id, data.frame, data.x, data.y, strict=True)
    }


def read_with_jupedsim(path: Path) -> Rows:
    recording = jupedsim.Recording(str(path))
    recording.geometry()
    recording.bounds()
    rows: Rows = {}
    for frame in range(recording.num_frames):
        recording.geometry_id_for_frame(frame)
        rows |= {(agent.id, frame): agent.position for agent in recording.frame(frame).agents}
    return rows


def count_found(expected: Rows, found: Rows, offset: int) -> int:
    """The expected rows that were found in their places; 0 if there are others too."""
    if len(found) > len(expected):
        return 0
    missing = (math.inf, math.inf)
    return sum(
        math.dist(at, found.get((i, frame - offset), missing)) < 1e-9
        for (i, frame), at in expected.items()
    )


def check(name: str, folder: Path, expected: Rows, offset: int = 0) -> bool:
    """`offset` is the frame that the SQLite file numbers as 0."""
    database = folder / "trajectories.sqlite"
    pedpy.load_walkable_area_from_jupedsim_sqlite(trajectory_file=database)
    table = pandas.read_csv(folder / "trajectories.csv")
    text = pedpy.load_trajectory_from_txt(trajectory_file=folder / "trajectories.txt")
    counts = [
        count_found(expected, read_with_jupedsim(database), offset),
        count_found(
            expected,
            rows_of(pedpy.load_trajectory_from_jupedsim_sqlite(trajectory_file=database)),
            offset,
        ),
        count_found(expected, rows_of(text), 0),
        count_found(expected, rows_of(pedpy.TrajectoryData(data=table, frame_rate=FPS)), 0),
    ]
    print(f"| {name} | {len(expected)} | " + " | ".join(map(str, counts)) + " |")
    return len(expected) > 0 and all(count == len(expected) for count in counts)


def check_run(program: str, folder: Path, scenario: str) -> bool:
    source = folder.with_suffix(".yaml")
    source.write_text(scenario)
    options = ["--format", "txt,sqlite", "--no-plot", "--threads", "1", "-q"]
    subprocess.run([program, "run", source, "-o", folder, *options], check=True)
    with (folder / "trajectories.csv").open() as file:
        expected = {
            (int(row["id"]), int(row["frame"])): (float(row["x"]), float(row["y"]))
            for row in csv.DictReader(file)
        }
    return check(f"run: {folder.name}", folder, expected)


def check_conversion(program: str, folder: Path, people: list[list[int]]) -> bool:
    expected = {
        (i, frame): (0.13 * (frame - frames[0]), 1.1 * i)
        for i, frames in enumerate(people, 1)
        for frame in frames
    }
    source = folder.with_suffix(".csv")
    lines = [f"{i},{frame},{x},{y}\n" for (i, frame), (x, y) in expected.items()]
    source.write_text("id,frame,x/m,y/m\n" + "".join(lines))
    folder.mkdir()
    for extension in ("csv", "txt", "sqlite"):
        target = folder / f"trajectories.{extension}"
        subprocess.run([program, "convert", source, target, "--fps", str(FPS), "-q"], check=True)
    offset = people[0][0] if folder.name in ("negative", "far") else 0
    return check(f"convert: {folder.name}", folder, expected, offset)


def main() -> int:
    program = sys.argv[1] if len(sys.argv) > 1 else "build/giveway"
    print("| Case | Rows | JuPedSim, SQLite | PedPy, SQLite | PedPy, text | PedPy, CSV |")
    print("|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        passed = [check_run(program, Path(scratch, name), text) for name, text in SCENARIOS.items()]
        passed += [
            check_conversion(program, Path(scratch, name), [list(frames) for frames in people])
            for name, people in RECORDINGS.items()
        ]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
