"""A result that repeats its study to draw it never shows another run."""

from pathlib import Path

import pytest

import giveway

HEAT = {"box": [-4, 4], "horizon": 0.1, "initial": "exp(-4*x^2)", "diffusion": 0.5, "cells": 32}
SMALL = {"size": 200, "to": 0.2}


def swerver(side):
    """The two sides give mirror images."""

    def steer(crowd):
        return crowd.preferred_velocities + [0, 0.3 * side[0] * (crowd.time < 1)]

    return giveway.CrowdModel("swerver", steer)


def test_a_run_that_comes_out_differently_is_drawn_from_its_trajectories(walk):
    side = [1]
    drawn, animated = (giveway.run(walk, swerver(side)) for _ in range(2))
    side[0] = -1
    with pytest.warns(giveway.GivewayWarning, match="came out differently"):
        assert drawn.picture() == drawn.tracks.picture()
    with pytest.warns(giveway.GivewayWarning, match="came out differently"):
        assert giveway.animate(animated, **SMALL) == giveway.animate(animated.tracks, **SMALL)


def test_a_run_whose_plan_has_gone_is_drawn_from_its_trajectories(walk):
    Path("hall.wkt").write_text("POLYGON ((-1 -1, 5 -1, 5 1, -1 1, -1 -1))")
    result = giveway.run(walk | {"domain": "hall.wkt"})
    Path("hall.wkt").unlink()
    with pytest.warns(giveway.GivewayWarning, match="came out differently"):
        assert result.picture() == result.tracks.picture()


@pytest.mark.filterwarnings("ignore:.*(probed|error_estimate)")
def test_a_solve_that_comes_out_differently_is_not_drawn():
    rate = [1]
    result = giveway.solve(HEAT | {"drift": lambda x: -rate[0] * x})
    rate[0] = 2
    assert result._repr_png_() is None
    with pytest.raises(giveway.InputError, match="differently.*plots=True"):
        result.picture()


def test_a_notebook_does_not_call_a_model_again(walk):
    side = [1]
    result = giveway.run(walk, swerver(side))
    side.clear()  # a further call would fail
    assert result._repr_png_() == result.tracks._repr_png_()


@pytest.mark.filterwarnings("ignore::giveway.GivewayWarning")
@pytest.mark.parametrize(
    "study",
    [
        lambda walk: giveway.run("huber-135"),
        lambda walk: giveway.run(walk, discard_tracks=True),
        lambda walk: giveway.compare(walk, ["sfm", "orca"]),
        lambda walk: giveway.sweep(walk, {"walkers.1.speed": [1, 2]}),
        lambda walk: giveway.verify("orca", only="R1", seeds=1),
        lambda walk: giveway.converge(HEAT, levels=2),
        lambda walk: giveway.metrics(giveway.run(walk)),
        lambda walk: giveway.score(giveway.run(walk), "sfm"),
    ],
)
def test_times_do_not_count_as_a_difference(study, walk):
    assert study(walk)._repeated() is not None
