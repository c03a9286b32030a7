"""What the benchmarks share."""

import json
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Array = Any  # of NumPy, whose annotations differ from version to version
GIVEWAY = Path(__file__).resolve().parent.parent / "build" / "giveway"


@dataclass
class Measured:
    summary: dict[str, Any]
    solve_s: float  # the median of timing.solve_s
    command_s: float  # the median of the whole process
    megabytes: float  # the largest resident set


def measure(arguments: list[str], repeats: int) -> Measured:
    """Every repeat is a new process, so nothing is warm. Needs GNU time."""
    solves, commands, peaks = [], [], []
    with tempfile.TemporaryDirectory() as folder:
        peak = Path(folder, "peak")
        command = ["time", "-f", "%M", "-o", str(peak), str(GIVEWAY), *arguments, "-o", folder]
        for _ in range(repeats):
            began = time.perf_counter()
            subprocess.run(command, check=True, capture_output=True)
            commands.append(time.perf_counter() - began)
            summary = json.loads(Path(folder, "summary.json").read_text())
            solves.append(summary["timing"]["solve_s"])
            peaks.append(int(peak.read_text()) * 1024 / 1e6)
    return Measured(summary, statistics.median(solves), statistics.median(commands), max(peaks))
