"""Failing callbacks and wrong use of the objects give exceptions, and never a crash."""

import contextlib
import copy
import gc
import inspect
import pickle
import signal
import threading
import traceback

import numpy as np
import pytest

import giveway
from giveway import (
    H1,
    HJB,
    CrowdModel,
    FluxScheme,
    FokkerPlanck,
    Game,
    Grid,
    Simulation,
    SlopeScheme,
)

GRID = Grid([0, 1], 8)
WALK = {"model": "straight-to-goal", "walkers": [{"start": [0, 0], "goal": [4, 0]}]}
HEAT = {"box": [0, 1], "horizon": 0.01, "initial": 1, "diffusion": 1, "cells": 8, "steps": 4}
GAME = {"fp-nash.cells": 16, "fp-nash.steps": 4, "fp-nash.sigma": 0.9}


def fp(**options):
    return FokkerPlanck(GRID, 0.001, density=1, **options)


def game(**options):
    return Game("huber-135", "fp-nash", GAME, **options)


# Each calls a function without arguments from within the library.
CALLERS = {
    "drift": lambda f: fp(drift=lambda x: f()).step(),
    "flux": lambda f: fp(scheme=FluxScheme("mine", 1, lambda line, u: f())).step(),
    "terminal": lambda f: HJB(GRID, terminal=lambda x: f()).step(0.1),
    "hamiltonian": lambda f: HJB(GRID, hamiltonian=lambda px: f()).step(0.1),
    "slopes": lambda f: HJB(GRID, scheme=SlopeScheme("mine", 1, lambda line, u: f())).step(0.1),
    "objective": lambda f: giveway.minimise(lambda u: f(), np.zeros(5), H1(1, 4, 1)),
    "optimiser": lambda f: game(optimiser=lambda problem, u: f()).solve(),
    "running cost": lambda f: game(running_cost=lambda x: f()).solve(),
    "steer": lambda f: Simulation(WALK, CrowdModel("mine", lambda crowd: f())).step(),
    "run": lambda f: giveway.run(WALK, CrowdModel("mine", lambda crowd: f())),
    "solve": lambda f: giveway.solve({**HEAT, "source": lambda x, t: f()}),
    "threads": lambda f: FokkerPlanck(
        Grid([0, 0, 1, 1], 128), 0.1, density=1, source=lambda x, y: f(), threads=2
    ).step(),
}
each_caller = pytest.mark.parametrize("caller", CALLERS.values(), ids=CALLERS)


@each_caller
def test_an_exception_comes_back_with_its_traceback(caller, recwarn):
    error = LookupError("mine")

    def fail():
        raise error

    with pytest.raises(LookupError) as caught:
        caller(fail)
    assert caught.value is error
    assert traceback.extract_tb(error.__traceback__)[-1].name == "fail"
    assert not [warning for warning in recwarn if "interrupted" in str(warning.message)]


@each_caller
def test_ctrl_c_in_a_callback_comes_back(caller):
    with pytest.raises(KeyboardInterrupt):
        caller(lambda: signal.raise_signal(signal.SIGINT))


@each_caller
@pytest.mark.parametrize("result", [None, "text", np.ones((3, 7)), (np.ones(99),) * 2, 1j])
def test_a_wrong_result_is_refused(caller, result):
    with pytest.raises((TypeError, giveway.InputError)):
        caller(lambda: result)


def test_a_result_that_is_not_a_number_is_reported():
    with pytest.raises(giveway.NumericError, match="not a number"):
        CALLERS["drift"](lambda: np.nan)
    with pytest.raises(giveway.NumericError, match="walker 1"):
        CALLERS["steer"](lambda: np.nan)


@pytest.mark.parametrize("failing_call", [1, 4])
def test_a_solver_is_as_it_was_after_an_exception(failing_call):
    calls = []

    def flux(line, f):
        calls.append(line)
        assert len(calls) != failing_call
        return line.faces

    solver = fp(scheme=FluxScheme("mine", 1, flux))
    with pytest.raises(AssertionError):
        solver.step()
    assert (solver.time, solver.density.tolist()) == (0, [1] * 8)
    solver.step()
    assert solver.density[:-1] == pytest.approx(1 - 0.001)


def test_a_callback_may_keep_and_change_its_arguments():
    kept = []

    def source(x):
        kept.append(x)
        x *= 2
        return x

    solver = fp(source=source)
    solver.step()
    assert solver.density == pytest.approx(1 + 0.002 * GRID.x)
    CALLERS["run"](lambda: np.array([[1, 0]]))
    giveway.run(WALK, CrowdModel("mine", lambda c: kept.append(c) or c.preferred_velocities))
    del solver
    gc.collect()
    assert kept[0] == pytest.approx(2 * GRID.x)
    assert kept[1].positions.tolist() == [[0, 0]]
    with pytest.raises(giveway.ClosedError):
        kept[1].neighbours(1)


def test_a_callback_cannot_step_its_object_but_may_close_it_or_use_another():
    solver = fp(source=lambda t: solver.step())
    with pytest.raises(giveway.BusyError):
        solver.step()
    solver.set_source(lambda x, t: fp(source=lambda x: x).step() or 1)
    solver.step()
    assert solver.mass == pytest.approx(1.001)

    def steer(crowd):
        sim.close()
        gc.collect()
        return crowd.neighbours(1).offset[:, 0]

    sim = Simulation(WALK, CrowdModel("mine", steer))
    with pytest.raises(giveway.ClosedError):
        sim.step(2)


def test_a_second_thread_is_refused_but_may_close():
    inside, done = threading.Event(), threading.Event()
    solver = fp(source=lambda t: inside.set() or done.wait())
    thread = threading.Thread(target=solver.step)
    thread.start()
    inside.wait()
    try:
        for use in (solver.step, lambda: solver.density, lambda: solver.set_source(0)):
            with pytest.raises(giveway.BusyError):
                use()
        solver.close()
    finally:
        done.set()
        thread.join()


MAKERS = {
    "FokkerPlanck": lambda: fp(adjoint_steps=3, boundary="robin"),
    "HJB": lambda: HJB(GRID, boundary="dirichlet"),
    "H1": lambda: H1(1, 4, 1),
    "Game": game,
    "Simulation": lambda: Simulation(WALK),
}
each_object = pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)
ODD_VALUES = [None, -1, 1, 2**70, np.nan, -np.inf, "left", "\0", b"x", object(), {}, (1, 1), 1j]
ODD_VALUES += [np.empty(0), np.full(5, np.nan), np.ones((2,) * 5), [[1], [2, 3]], lambda z: z]
REFUSALS = (giveway.Error, TypeError, ValueError, OverflowError)


def methods_of(thing):
    """The quick public methods, each with the names of its parameters."""
    for name, member in inspect.getmembers(type(thing), inspect.isfunction):
        if name[0] != "_" and name not in ("close", "finish", "solve", "converge"):
            yield getattr(thing, name), list(inspect.signature(member).parameters)[1:]


def properties_of(thing):
    members = inspect.getmembers(type(thing), lambda member: isinstance(member, property))
    return [name for name, _ in members if name[0] != "_" and name != "closed"]


@each_object
@pytest.mark.filterwarnings("ignore")
def test_odd_arguments_raise_or_work(make):
    thing, refused = make(), 0
    for method, names in methods_of(thing):
        for name in (name for name in names if name != "names"):
            for value in ODD_VALUES:
                if name == "count" and value is ODD_VALUES[3]:
                    continue
                usual = {"side": "left", "id": 1, "position": (0, 1), "goal": (1, 1)}
                arguments = {other: usual.get(other, 0) for other in names} | {name: value}
                try:
                    method(**arguments)
                except REFUSALS:
                    refused += 1
        for name in properties_of(thing):
            with contextlib.suppress(giveway.Error):
                getattr(thing, name)
    assert refused > len(ODD_VALUES)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "kind, usual",
    [
        (Grid, {"box": [0, 1], "cells": 4}),
        (FokkerPlanck, {"grid": GRID, "time_step": 0.1}),
        (HJB, {"grid": GRID}),
        (H1, {"components": 1, "steps": 4, "horizon": 1}),
        (
            giveway.minimise,
            {"objective": lambda u: (0, u), "start": [0] * 5, "metric": H1(1, 4, 1)},
        ),
    ],
)
def test_odd_options_raise_or_work(kind, usual):
    kind(**usual)
    for name in inspect.signature(kind).parameters:
        for value in ODD_VALUES:
            with contextlib.suppress(*REFUSALS):
                kind(**usual | {name: value})


@pytest.mark.parametrize(
    "use, message",
    [
        (lambda: fp(drift=np.ones((8, 8))), "rank 2"),
        (lambda: fp(drift=np.full(8, np.nan)), "finite"),
        (lambda: fp(drift=lambda z: z), "parameter 'z'"),
        (lambda: fp(boundary={"top": "value"}), "no side 'top'"),
        (lambda: FokkerPlanck(Grid([0, 0, 1, 1], 10**6), 1), "memory"),
        (lambda: FokkerPlanck(Grid([0, 0, 1, 1], 8), 1, drift="x"), "per axis"),
        (lambda: H1(1, 4, 1).project(np.ones(4)), "4"),
        (lambda: game().potential(np.ones(3)), "3"),
        (lambda: game().potential(game().first_guess().T), "last axis"),
        (lambda: H1(2, 4, 1).project(np.ones((5, 2))), "last axis"),
        (lambda: fp(drift=np.ma.masked_greater(GRID.x, 0.5)), "finite"),
        (lambda: Simulation(WALK).set_goal(7, (0, 0)), "7"),
        (lambda: Simulation(WALK).add_walker((0, 0, 0)), "shape"),
        (lambda: giveway.solve({**HEAT, "box": [0, 0, 1, 1], "drift": lambda x: x}), "drift"),
    ],
)
def test_a_mistake_is_named(use, message):
    with pytest.raises((giveway.Error, TypeError), match=message):
        use()


@each_object
def test_an_object_is_neither_copied_nor_used_once_closed(make):
    thing = make()
    for duplicate in (copy.copy, copy.deepcopy, pickle.dumps):
        with pytest.raises(TypeError):
            duplicate(thing)
    thing.close()
    thing.close()
    for name in properties_of(thing):
        with pytest.raises(giveway.ClosedError):
            getattr(thing, name)
    for method, names in methods_of(thing):
        usual = {"side": "left", "axis": 0, "position": (0, 1), "goal": (1, 1), "velocity": (1, 1)}
        with pytest.raises(giveway.ClosedError):
            method(**{name: usual.get(name, 1) for name in names if name != "names"})
