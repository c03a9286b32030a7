"""The share of one core's arithmetic or memory bandwidth that the kernels reach."""

import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import crowds
import fokker_planck
import hjb
import metrics
from operations import count_operations, sample_seconds
from scaling import solve
from timing import GIVEWAY, measure, print_head, print_row, settings

# Per cell. The three sweeps of a step of `central` read 7 doubles and write 3. As in the triad,
# the one target that is not read counts twice.
CENTRAL_BYTES = 88
LARGE_CELLS = 2048


@dataclass
class Job:
    title: str
    arguments: list[str]
    repeats: int  # enough for about a thousand samples of time
    kernels: dict[str, str]  # each title has the files, less _kernel.c, or the functions


def run(scenario: str, **keys: object) -> list[str]:
    return ["run", scenario, "--no-plot", *settings(**keys)]


def games() -> Iterator[Job]:
    yield Job(
        "`turnwald-1c-b2`",
        run("turnwald-1c-b2"),
        30,
        {"Legendre steps and their adjoints": "legendre_pack", "Overlaps": "overlap"},
    )
    yield Job(
        "`pillar`",
        run("pillar"),
        3,
        {"ADI steps and their adjoints": "adi_step_pack adi_adjoint_pack"},
    )
    yield Job(
        "`furnished-room`",
        run("furnished-room"),
        5,
        {
            "Costs and their derivatives": "pairs_pack walk_pack",
            "Cholesky": "cholesky_pack",
            "Bellman's minimum": "bellman_pack",
        },
    )
    yield Job(
        "`closed-loop-pair`",
        run("closed-loop-pair", **{"closed-loop.samples": 0}),
        40,
        {"The values": "stage_pack", "The density": "transport_pack"},
    )
    yield Job("`torus-game`", solve("torus-game"), 10, {"Line solves": "lines_pack"})
    intruder = solve("intruder", cells=[84, 112])
    yield Job("`intruder`", intruder, 10, {"Dense fronts of the LU": "front_pack"})


def equations() -> Iterator[Job]:
    central, spectral = fokker_planck.central(512, 100), fokker_planck.spectral(40, 500)
    yield Job("`central`, 512²", central, 5, {"The step": "flux_solve_pack"})
    yield Job("`spectral`, 40²", spectral, 20, {"The derivatives": "differentiation_pack"})
    stage = "derivatives_pack gw_row_differentiate hamiltonian_pack"
    yield Job("`weno5`, 201²", hjb.weno(201), 5, {"The stage": stage})
    eikonal = solve("speed-gradient", box=[-1, -1, 1, 1], exact="null", cells=1001)
    marching = "update_pack gw_eikonal_solve eikonal.c"
    yield Job("Eikonal, 1001²", eikonal, 5, {"Fast marching": marching})


def walkers(folder: Path) -> Iterator[Job]:
    of_orca = "bodies_pack group_pack group_program_pack"
    of_game = {
        "Choosing opponents": "view_pack",
        "Collision costs and Newton's step": "collision_cost_pack newton_pack",
    }
    for model, seconds, kernels in (
        ("orca", 5, {"Neighbours, half-planes and the linear program": of_orca}),
        ("sfm", 1, {"Pairs and forces": "pairs_pack repulsion_pack"}),
        ("cfsm", 1, {"Pairs and spacings": "pairs_pack spacing_pack"}),
        ("nash-crowd", 2, of_game),
    ):
        arguments = crowds.blocks(folder, model, 10_000, seconds)
        yield Job(f"`{model}`, 10,000 walkers", arguments, 5, kernels)
    crowd = metrics.drifting_crowd(folder, 100_000)
    regions = ["--domain", "-1,-1,50,33", "--area", "0,0,46,32", "--no-plot"]
    yield Job("`metrics`, 1,000 people", crowd + regions, 3, {"Voronoi cells": "cluster_pack"})


def total(by_owner: dict[str, float], names: str) -> float:
    """A name that owns nothing, as after a file was renamed, raises KeyError."""
    owners = (n if n.startswith("gw_") or "." in n else f"{n}_kernel.c" for n in names.split())
    return sum(by_owner[owner] for owner in owners)


def print_share(job: str, kernel: str, rate: float, peak: float, unit: str) -> None:
    print_row(job, kernel, f"{rate:.0f} {unit}", f"{100 * rate / peak:.0f} %")


def large_step_seconds() -> float:
    """The difference of two runs leaves out the sampling of the coefficients."""
    steps = 64
    short, long = (
        measure([*fokker_planck.central(LARGE_CELLS, n), "--threads", "1"], 3).solve_s
        for n in (steps, 3 * steps)
    )
    return (long - short) / (2 * steps)


def print_shares() -> None:
    probe = subprocess.run([GIVEWAY.with_name("bench_machine")], check=True, capture_output=True)
    gigabytes, gigaflops = map(float, probe.stdout.split())
    print(f"\nThe core's peaks are {gigaflops} GFLOP/s and {gigabytes} GB/s.")
    print_head("Job", "Kernel", "Rate", "Fraction of the peak")
    with tempfile.TemporaryDirectory() as folder:
        for job in (*games(), *equations(), *walkers(Path(folder))):
            arguments = [*job.arguments, "--threads", "1", "-o", f"{folder}/out"]
            seconds = sample_seconds(GIVEWAY, arguments, job.repeats)
            operations = dict.fromkeys(seconds, 0.0) | count_operations(GIVEWAY, arguments)
            for kernel, names in job.kernels.items():
                rate = total(operations, names) / total(seconds, names) / 1e9
                print_share(job.title, kernel, rate, gigaflops, "GFLOP/s")
    rate = CENTRAL_BYTES * LARGE_CELLS**2 / large_step_seconds() / 1e9
    print_share(
        f"`central`, {LARGE_CELLS}²", "The step, in memory traffic", rate, gigabytes, "GB/s"
    )
