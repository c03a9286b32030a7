"""The share of one core's memory bandwidth or arithmetic that the kernels reach."""

import statistics
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial

import eikonal
import fokker_planck
import hjb
from timing import GIVEWAY, measure, print_head, print_row

# All counts are from the source, per cell, and leave out comparisons and selections.
# The three sweeps of a step of `central` read 7 doubles and write 3. As in the triad, the one
# target that is not read counts twice.
CENTRAL_BYTES = 88
CENTRAL_OPERATIONS = 11 + 25 + 31
# A stage of `spectral` on n² cells has four products with a matrix, of n + 3 operations each.
SPECTRAL_CELLS = 40
SPECTRAL_OPERATIONS = 4 * (SPECTRAL_CELLS + 3) + 14
WENO_OPERATIONS = 183
# Fast marching updates a node twice on average, and accepts it once.
EIKONAL_OPERATIONS = 2 * 53 + 11


def seconds_per_step(job: Callable[[int], list[str]], steps: int) -> float:
    """The difference of two runs leaves out the sampling of the coefficients."""
    short, long = (measure([*job(n), "--threads", "1"], 3).solve_s for n in (steps, 3 * steps))
    return (long - short) / (2 * steps)


def central_seconds(cells: int) -> float:
    return seconds_per_step(partial(fokker_planck.central, cells), 2**28 // cells**2) / cells**2


def spectral_seconds() -> float:
    job = partial(fokker_planck.spectral, SPECTRAL_CELLS)
    return seconds_per_step(job, 2000) / (4 * SPECTRAL_CELLS**2)


def weno_seconds() -> float:
    run = measure([*hjb.weno(hjb.NODES), "--threads", "1"], 7)
    return run.solve_s / (3 * hjb.STEPS * hjb.NODES**2)


def eikonal_seconds() -> float:
    with tempfile.NamedTemporaryFile() as file:
        runs = [eikonal.solve(0.4, file.name) for _ in range(eikonal.REPEATS)]
    return statistics.median(runs) / eikonal.NODES**2


def print_share(kernel: str, seconds: float, work: int, peak: float, unit: str) -> None:
    rate = work / seconds / 1e9
    share = f"{100 * rate / peak:.0f} %"
    print_row(kernel, f"{seconds * 1e9:.1f} ns", f"{rate:.1f} {unit}", share, f"{peak} {unit}")


def print_shares() -> None:
    probe = subprocess.run([GIVEWAY.with_name("bench_machine")], check=True, capture_output=True)
    gigabytes, gigaflops = map(float, probe.stdout.split())
    print_head("Kernel", "Time per cell", "Rate", "Fraction of the peak", "The core's peak")
    print_share(
        "A step of `central`, 2048²", central_seconds(2048), CENTRAL_BYTES, gigabytes, "GB/s"
    )
    for kernel, seconds, operations in (
        ("A step of `central`, 512²", central_seconds(512), CENTRAL_OPERATIONS),
        (f"A stage of `spectral`, {SPECTRAL_CELLS}²", spectral_seconds(), SPECTRAL_OPERATIONS),
        (f"A stage of `weno5`, {hjb.NODES}²", weno_seconds(), WENO_OPERATIONS),
        (f"Fast marching, {eikonal.NODES}²", eikonal_seconds(), EIKONAL_OPERATIONS),
    ):
        print_share(kernel, seconds, operations, gigaflops, "GFLOP/s")
