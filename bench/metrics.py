"""Times the metrics against PedPy, and the loading of large files.

python3 bench/metrics.py pedpy bi_corr_400_b_03.txt
python3 bench/metrics.py rows
"""

import importlib
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from timing import GIVEWAY

DOMAIN = (
    "POLYGON ((-6.5 -1.5, 5.5 -1.5, 5.5 6.5, -6.5 6.5, -6.5 -1.5),"
    " (-5 0, 5 0, 5 -1, -5 -1, -5 0), (-5 4.1, 5 4.1, 5 5, -5 5, -5 4.1))"
)
AREA = "POLYGON ((-1 0, 1 0, 1 4, -1 4, -1 0))"


def command(*arguments: str) -> tuple[float, float]:
    """The seconds and megabytes of the whole process. Needs GNU time."""
    began = time.perf_counter()
    done = subprocess.run(
        ["time", "-f", "%M", str(GIVEWAY), *arguments], check=True, capture_output=True
    )
    return time.perf_counter() - began, int(done.stderr.split()[-1]) * 1024 / 1e6


def pedpy_seconds(path: str) -> float:
    pedpy = importlib.import_module("pedpy")
    began = time.perf_counter()
    tracks = pedpy.load_trajectory_from_txt(trajectory_file=Path(path))
    border = pedpy.SpeedCalculation.BORDER_SINGLE_SIDED
    pedpy.compute_individual_speed(traj_data=tracks, frame_step=5, speed_calculation=border)
    cells = pedpy.compute_individual_voronoi_polygons(
        traj_data=tracks, walkable_area=pedpy.WalkableArea(DOMAIN)
    )
    pedpy.compute_voronoi_density(
        individual_voronoi_data=cells, measurement_area=pedpy.MeasurementArea(AREA)
    )
    return time.perf_counter() - began


def against_pedpy(path: str) -> None:
    peer = statistics.median(pedpy_seconds(path) for _ in range(3))
    print(f"PedPy, without its start: {peer:.2f} s")
    for threads in "12":
        job = "metrics", path, "--domain", DOMAIN, "--area", AREA, "--threads", threads
        seconds = statistics.median(command(*job)[0] for _ in range(11))
        print(f"the whole command, {threads} threads: {seconds:.3f} s, ratio {peer / seconds:.0f}")


def write_crowd(path: Path, rows: int, shuffled: bool) -> None:
    """A thousand people drift along x, in the columns of a run's trajectories."""
    random = np.random.default_rng(1)
    start = random.uniform(0, 32, (1000, 2))
    frame, person = np.divmod(random.permutation(rows) if shuffled else np.arange(rows), 1000)
    x, y = start[person].T
    speed = np.full(rows, 1.3)
    columns = person, frame, frame / 10, x + 0.13 * frame, y, speed, 0 * speed
    form = "%d,%d,%.1f,%.9f,%.9f,%.9f,%.9f"
    np.savetxt(path, np.column_stack(columns), form, header="id,frame,t,x,y,vx,vy", comments="")


def large_files() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "crowd.csv")
        for rows, shuffled in (10**6, False), (10**7, False), (10**7, True):
            write_crowd(path, rows, shuffled)
            for job in ["convert", str(path), f"{folder}/crowd.txt"], ["metrics", str(path)]:
                seconds, megabytes = command(*job)
                order = ", shuffled" if shuffled else ""
                print(f"{job[0]}, {rows} rows{order}: {seconds:.2f} s, {megabytes:.0f} MB")


if __name__ == "__main__":
    if sys.argv[1:] == ["rows"]:
        large_files()
    elif len(sys.argv) == 3 and sys.argv[1] == "pedpy":
        against_pedpy(sys.argv[2])
    else:
        sys.exit(__doc__)
