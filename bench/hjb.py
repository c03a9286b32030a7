"""WENO5 with RK3 on the problem `riccati`, against hj_reachability.

The peer runs in double precision on one core, and its compiling is excluded.
"""

import importlib.metadata
import importlib.util
import os
import time

import numpy as np
from timing import Array, measure, print_race, settings

NODES, STEPS, HORIZON = 401, 134, 0.25


class Riccati:
    """What the peer asks of its dynamics, for H = x^2 + y^2 - |p|^2 / 4."""

    def hamiltonian(self, state: Array, _time: Array, _value: Array, gradient: Array) -> Array:
        return (state**2 - gradient**2 / 4).sum()

    def partial_max_magnitudes(
        self, _state: Array, _time: Array, _value: Array, box: Array
    ) -> Array:
        return box.max_magnitudes / 2


def time_peer() -> tuple[str, float]:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})  # which the threads that JAX starts inherit
    jax = importlib.import_module("jax")
    jax.config.update("jax_enable_x64", True)
    hj = importlib.import_module("hj_reachability")
    corner = np.full(2, 1 - 1 / NODES)  # the last of our centres
    grid = hj.Grid.from_lattice_parameters_and_boundary_conditions(
        hj.sets.Box(-corner, corner), (NODES, NODES)
    )
    method, dynamics = hj.SolverSettings.with_accuracy("very_high"), Riccati()
    squares = (grid.states**2).sum(-1)
    dt = HORIZON / STEPS  # below the peer's own limit, so that it takes these steps

    def step(index: Array, values: Array) -> Array:
        return hj.step(method, dynamics, grid, -index * dt, values, -(index + 1) * dt, False)

    solve = jax.jit(lambda values: jax.lax.fori_loop(0, STEPS, step, values))
    compiled = solve.lower(squares).compile()
    began = time.perf_counter()
    values = compiled(0.25 * squares).block_until_ready()
    seconds = time.perf_counter() - began
    os.sched_setaffinity(0, cores)
    exact = (np.tanh(HORIZON) + 0.25) / (1 + 0.25 * np.tanh(HORIZON)) * squares
    inner = slice(NODES // 4, -NODES // 4)  # since the open sides are not exact
    if np.abs(values - exact)[inner, inner].max() > 1e-8:
        raise RuntimeError("hj_reachability has not solved the same problem")
    return f"hj_reachability {importlib.metadata.version('hj_reachability')}", seconds


def weno(nodes: int) -> list[str]:
    """The horizon shrinks with the cells, so that the same number of steps is stable."""
    grid = settings(box="[-1,-1,1,1]", cells=nodes, steps=STEPS, horizon=HORIZON * NODES / nodes)
    rest = settings(scheme="weno5", boundary="open", exact="null")
    return ["solve", "riccati", "--no-plot", *grid, *rest]


def race() -> None:
    peer = time_peer() if importlib.util.find_spec("hj_reachability") else ("", None)
    seconds = measure([*weno(NODES), "--threads", "1"], 7).solve_s
    print_race(f"`weno5`, {NODES}² × {STEPS} steps", seconds, *peer)
