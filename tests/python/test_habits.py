"""The forms in which a user of NumPy, pandas and Shapely would guess to give things."""

import pickle

import numpy as np
import pandas as pd
import pytest

import giveway

LINE, PLANE = giveway.Grid([-2, 2], 16), giveway.Grid([-4, -3, 4, 3], (16, 12))
HALL = "POLYGON ((-1 -1, {0} -1, {0} 1, -1 1, -1 -1))"
HEAT = {"box": [-4, 4], "horizon": 0.1, "initial": "exp(-4*x^2)", "diffusion": 0.5, "cells": 32}
pytestmark = pytest.mark.filterwarnings("ignore:.*(probed|error_estimate)")


def walking_at(share):
    return giveway.CrowdModel("mine", lambda crowd: share * crowd.preferred_velocities)


def stepped(grid, **options):
    solver = giveway.FokkerPlanck(grid, 0.05, **{"density": "exp(-x^2)", "diffusion": 1} | options)
    solver.step(2)
    return solver.density


@pytest.mark.parametrize(
    "drift",
    [
        np.negative,
        np.poly1d([-1, 0]),
        np.polynomial.Polynomial([0, -1]),
        np.vectorize(lambda x: -x),
        lambda x, *args, **keywords: -x,
    ],
)
def test_functions_of_numpy_are_coefficients(drift):
    np.testing.assert_allclose(stepped(LINE, drift=drift), stepped(LINE, drift="-x"), rtol=1e-9)


@pytest.mark.parametrize(
    "vector, parts",
    [
        (lambda x, y: (-y, x), ("-y", "x")),
        (lambda x, y: np.stack([-y, x]), ("-y", "x")),
        (lambda t: (1, t), (1, "t")),
        (np.array([1, 2]), (1, 2)),
        (np.stack([-PLANE.y, PLANE.x]), (-PLANE.y, PLANE.x)),
    ],
)
def test_a_drift_may_be_one_vector(vector, parts):
    np.testing.assert_allclose(stepped(PLANE, drift=vector), stepped(PLANE, drift=parts), atol=1e-9)


def test_a_scalar_function_is_no_drift_in_a_plane():
    with pytest.raises(giveway.InputError, match="one entry per axis"):
        stepped(PLANE, drift=lambda x: -x)


def test_a_transposed_array_warns():
    with pytest.warns(giveway.GivewayWarning, match="transposing"):
        stepped(PLANE, density=np.exp(-(PLANE.x**2)).T)


def test_to_dict_keeps_functions_arrays_and_models(walk):
    for given in (
        {"drift": lambda x: -x, "source": np.ones(32)},
        {"drift": [np.sin], "boundary": {"left": {"neumann": lambda t: t}, "right": "reflecting"}},
    ):
        again = giveway.Problem(HEAT | given).to_dict()
        assert np.array_equal(giveway.solve(again).final, giveway.solve(HEAT | given)["final"])
    model = walking_at(1)
    assert giveway.Scenario(walk | {"model": model}).to_dict()["model"] is model


def test_a_sweep_takes_plans_models_and_a_range_of_seeds(walk):
    vary = {"domain": [HALL.format(5), HALL.format(6)], "model": ["sfm", walking_at(0.5)]}
    rows = giveway.sweep(walk, vary, seeds=range(7, 9)).results
    assert list(rows.seed) == [7, 8] * 4
    assert list(rows.model) == ["sfm", "sfm", "mine", "mine"] * 2
    assert set(rows.status) == {"arrived"}
    with pytest.raises(giveway.InputError, match="consecutive"):
        giveway.sweep(walk, seeds=[1, 3])


def test_verify_judges_a_model_of_ones_own():
    """RiMEA's first test asks for 40 m in 26 to 34 s, at a preferred speed of 1.33 m/s."""
    assert giveway.verify(walking_at(1), only="R1", seeds=1).summary["passed"] == 1
    both = giveway.verify(models=["orca", walking_at(0.8)], only="R1", seeds=1).verdicts
    assert list(both.verdict) == ["passes", "fails"]
    assert float(both.measured[1][:4]) == pytest.approx(40 / 1.33 / 0.8, abs=0.2)


def test_a_goal_may_name_exits(walk):
    exits = {"west": [[-1, -1], [-1, 1]], "east": [[5, -1], [5, 1]]}
    sim = giveway.Simulation(walk | {"domain": HALL.format(5), "exits": exits})
    sim.set_goal(1, "west")
    sim.add_walker((3, 0), goal=("west", "east"))
    with pytest.raises(giveway.InputError, match="north"):
        sim.add_walker((2, 0), goal="north")
    assert list(sim.ids) == [1, 2]
    sim.run_until()
    assert list(sim.finish().walkers.exit[:2]) == ["west", "east"]


def test_a_table_may_have_times_alone_text_ids_or_an_index():
    frame = np.tile(np.arange(5), 2)
    table = pd.DataFrame({"id": np.repeat([1, 2], 5), "frame": frame, "t": frame / 4})
    table = table.assign(x=table.t / 3, y=table.id)
    named = giveway.Tracks(table.assign(id=table.id.map({1: "Ann", 2: "Bo, Jr"})))
    assert set(pickle.loads(pickle.dumps(named)).to_pandas().id) == {"Ann", "Bo, Jr"}
    for tracks in (
        named,
        giveway.Tracks(table.drop(columns="frame")),
        giveway.Tracks(table.set_index(["id", "frame"])),
    ):
        assert tracks.fps == 4
        assert np.array_equal(tracks.to_pandas()[["frame", "x", "y"]], table[["frame", "x", "y"]])


def test_remedies_name_what_python_has(walk):
    with pytest.raises(giveway.InputError, match=r"call set_density\(\) first"):
        giveway.FokkerPlanck(LINE, 0.1).step()
    with pytest.raises(giveway.InputError, match=r"use giveway\.run,"):
        giveway.Simulation("huber-135")
    with pytest.raises(TypeError, match="CrowdModel"):
        giveway.run(walk, lambda crowd: 0)
    with pytest.raises(AttributeError, match="no final; it has trajectories"):
        _ = giveway.run(walk).final
