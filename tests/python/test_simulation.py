"""The stepped simulation, and crowd models in Python."""

import pickle

import numpy as np
import pytest
import shapely.geometry

import giveway
from giveway import CrowdModel, Parameter, Simulation

near = pytest.approx


def rows(*values):
    return near(np.array(values, dtype=float))


def test_a_walker_moves_at_its_speed(walk):
    sim = Simulation(walk)
    sim.run_until(2)
    assert sim.time == near(2)
    assert sim.positions == rows([2, 0])
    assert sim.velocities == rows([1, 0])
    assert sim.goals == rows([4, 0])
    assert (sim.ids.tolist(), sim.arrived.tolist(), sim.count) == ([1], [False], 1)
    assert [*sim.radii, *sim.preferred_speeds] == near([0.2, 1])
    sim.run_until()
    assert sim.has_ended
    assert sim.finish().trajectories.equals(giveway.run(walk).trajectories)
    assert sim.closed


def test_walkers_are_added_redirected_and_removed(walk):
    sim = Simulation(walk)
    assert sim.add_walker((0, 2), shapely.geometry.box(5, 1, 6, 3), speed=2) == 2
    assert sim.add_walker(shapely.geometry.Point(-3, -3), radius=0.3) == 3
    sim.set_goal(1, (0, -4))
    sim.set_speed(1, 0.5)
    sim.run_until(1)
    assert sim.positions == rows([0, -0.5], [2, 2], [-3, -3])
    sim.remove_walker(1)
    sim.set_velocity(3, (0, 1))
    sim.step()
    assert sim.ids.tolist() == [2, 3]
    assert sim.positions[1] == near([-3, -3 + sim.dt])


def test_a_walker_is_sent_to_an_exit(walk):
    exits = {"north": "POLYGON ((-1 3, 1 3, 1 4, -1 4, -1 3))"}
    sim = Simulation({**walk, "exits": exits})
    sim.set_exits(1, "north")
    sim.run_until(1)
    assert sim.positions == rows([0, 1])


def test_an_array_outlives_steps_growth_and_close(walk):
    with Simulation(walk) as sim:
        first = sim.positions
        for k in range(200):
            sim.add_walker((k, 5), (k, 9))
        sim.step(3)
        last = sim.positions
    del sim
    assert first == rows([0, 0])
    assert last[1:, 0] == near(np.arange(200))


def test_a_model_gets_its_parameters_and_keeps_its_state(walk):
    """It speeds up by `gain` in each step, so ten steps of 0.1 s cover 5.5 gain."""

    def steer(crowd):
        crowd.state[:, 0] += crowd.params["gain"]
        return crowd.state * [1, 0]

    model = CrowdModel("eager", steer, {"gain": Parameter(0.1, per_walker=True)}, state=2, dt=0.1)
    walk["walkers"].append({"start": [0, 3], "goal": [9, 3], "gain": 0.2})
    sim = Simulation(walk, model)
    sim.step(10)
    assert sim.positions == rows([0.55, 0], [1.1, 3])


def test_a_model_sees_neighbours_and_walls():
    seen = []

    def steer(crowd):
        seen.extend([crowd, crowd.neighbours(4.5, most=2), crowd.walls(1.5, most=1)])
        return crowd.preferred_velocities

    walkers = [{"start": [x, y], "goal": [15, y]} for x, y in [(5, 1), (8, 5), (5, 5)]]
    walkers[1]["reactive"] = False
    scenario = {"domain": {"box": [0, 0, 20, 10]}, "walkers": walkers}
    Simulation({**scenario, "model": CrowdModel("looking", steer)}).step()
    crowd, others, walls = seen
    assert crowd.yields.tolist() == [True, False, True]
    assert others.distance == rows([4, np.inf], [3, np.inf], [3, 4])
    assert others.index[others.found].tolist() == [2, 2, 1, 0]
    assert others.offset[2] == rows([3, 0], [0, -4])
    assert others.radius[others.found] == near(0.2)
    assert walls.found[:, 0].tolist() == [True, False, False]
    assert walls.offset[0] == rows([0, -1])
    assert [*walls.start[0, 0], *walls.end[0, 0]] == near([0, 0, 20, 0])


def test_a_models_noise_follows_the_seed(walk):
    def steer(crowd):
        return crowd.preferred_velocities + 0.1 * crowd.random.normal(size=(len(crowd), 2))

    model = CrowdModel("noisy", steer)
    first, again, other = (giveway.run(walk, model, {"seed": k}).trajectories for k in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)


def at_half_speed(crowd):
    return crowd.preferred_velocities / 2


def test_a_model_is_compared_swept_and_pickled_but_not_scored(walk):
    """It covers the 3.8 m to within a radius of the goal in 7.6 s."""
    slow = CrowdModel("slow", at_half_speed, dt=0.01)
    scenario = pickle.loads(pickle.dumps(giveway.Scenario({**walk, "model": slow})))
    swept = giveway.sweep(scenario, {"walkers.1.speed": [1, 2]})
    assert swept.tables["results"]["metrics.duration"].tolist() == near([7.6, 3.8], abs=0.02)
    compared = giveway.compare(walk, [slow, "straight-to-goal"])
    assert compared.tables["results"]["duration"].tolist() == near([7.6, 3.8], abs=0.1)
    for study in (giveway.score, giveway.calibrate):
        with pytest.raises(giveway.InputError, match="only built-in"):
            study("unread.txt", slow)
