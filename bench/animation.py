"""The time, size and memory of animations, for docs/pictures.md. Needs GNU time."""

import json
import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from timing import GIVEWAY, print_head, print_row

REPEATS = 5

# People keep entering a corridor, so a longer run has more frames but no larger crowd.
STREAM = """\
domain: {box: [0, 0, 20, 5]}
walkers: [{rate: 2, count: 10000, area: [0, 0, 2, 5], goal: {box: [19, 0, 20, 5]}}]
model: sfm
"""


@dataclass
class Cost:
    cpu_s: float  # the median of user and system time
    memory_mb: float  # the largest resident set
    frames: int
    file_mb: float


def cost(folder: Path, arguments: list[str], repeats: int) -> Cost:
    command = ["time", "-f", "%U %S %M", "-o", "usage", str(GIVEWAY), "run", *arguments]
    seconds, peaks = [], []
    for _ in range(repeats):
        subprocess.run(
            [*command, "--threads", "1", "-o", "run"], cwd=folder, check=True, capture_output=True
        )
        user, system, kilobytes = map(float, (folder / "usage").read_text().split())
        seconds.append(user + system)
        peaks.append(kilobytes * 1024 / 1e6)
    animation = json.loads((folder / "run" / "summary.json").read_text()).get("animation")
    size = (folder / animation["file"]).stat().st_size / 1e6 if animation else 0
    return Cost(statistics.median(seconds), max(peaks), animation["frames"] if size else 0, size)


def main() -> None:
    gif = ["--animate", "a.gif"]
    stream = ["stream.yaml", "--no-plot", "--set"]
    cases = [
        (["bottleneck"], REPEATS),
        (["bottleneck", *gif], REPEATS),
        (["bottleneck", *gif, "--speed", "1"], 1),
        (["bottleneck", *gif, "--speed", "0.4"], 1),
        ([*stream, "time_limit=100"], 1),
        ([*stream, "time_limit=1000"], 1),
        ([*stream, "time_limit=100", *gif, "--speed", "4"], 1),
        ([*stream, "time_limit=1000", *gif, "--speed", "4"], 1),
    ]
    print_head("`giveway run`", "Frames", "CPU time", "File", "Peak memory")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "stream.yaml").write_text(STREAM)
        for arguments, repeats in cases:
            found = cost(Path(folder), arguments, repeats)
            print_row(
                f"`{' '.join(arguments)}`",
                f"{found.frames or ''}",
                f"{found.cpu_s:.2f} s",
                f"{found.file_mb:.1f} MB" if found.frames else "",
                f"{found.memory_mb:.1f} MB",
            )


if __name__ == "__main__":
    main()
