"""The solver objects and the user's functions, against closed forms."""

import numpy as np
import pytest
import scipy.optimize

import giveway
from giveway import H1, HJB, FluxScheme, FokkerPlanck, Game, Grid, OnFaces, SlopeScheme

pytestmark = pytest.mark.filterwarnings("ignore:.*(not estimated|only be probed)")
near = pytest.approx
LINE = Grid([-6, 6], 300)
SMALL_GAME = {"fp-nash.cells": 24, "fp-nash.steps": 12, "fp-nash.sigma": 0.7}


def normal(x, mean=0.0, variance=0.25):
    return np.exp(-((x - mean) ** 2) / (2 * variance)) / np.sqrt(2 * np.pi * variance)


def central_flux(line, f):
    f = line.padded(f)
    return line.drift * (f[1:] + f[:-1]) / 2 - line.diffusion * np.diff(f) / line.h


def central_adjoint(line, f, by_flux):
    """For reflecting ends, where by_flux is 0."""
    carried, spread = by_flux * line.drift / 2, by_flux * line.diffusion / line.h
    by_f = (carried - spread)[:-1] + (carried + spread)[1:]
    return by_f, central_drift_adjoint(line, f, by_flux).sum()


def central_drift_adjoint(line, f, by_flux):
    f = line.padded(f)
    return by_flux * (f[1:] + f[:-1]) / 2


def central_solve(line, gamma, transposed, f):
    fluxes = np.array([central_flux(line, unit) for unit in np.eye(line.cells)]).T
    fluxes[[0, -1]] = 0
    matrix = np.eye(line.cells) + gamma * np.diff(fluxes, axis=0) / line.h
    return np.linalg.solve(matrix.T if transposed else matrix, f)


CENTRAL = FluxScheme(
    "mine", 2, central_flux, flux_adjoint=central_adjoint, drift_adjoint=central_drift_adjoint
)


def one_sided(line, u):
    slopes = np.diff(u[2:-2]) / line.h
    return slopes[:-1], slopes[1:]


FACES = np.linspace(-6, 6, 301)


@pytest.mark.parametrize("drift", ["-x", lambda x: -x, -LINE.x, OnFaces(-FACES), [lambda x: -x]])
def test_every_form_of_a_drift_gives_the_ornstein_uhlenbeck_density(drift):
    fp = FokkerPlanck(LINE, 0.01, density=lambda x: normal(x, 1), drift=drift, diffusion=0.5)
    fp.step(100)
    exact = normal(LINE.x, np.exp(-1), 0.5 - 0.25 * np.exp(-2))
    assert np.abs(fp.density - exact).max() < 3e-4
    assert (fp.time, fp.steps, fp.mass) == near((1, 100, 1))


def test_a_function_is_called_once_per_step_and_rows_are_y():
    grid, sizes = Grid([-5, -4, 5, 4], (50, 32)), []

    def drift(x, y, t):
        sizes.append(len(x))
        return 2 * t

    start = normal(grid.x) * normal(grid.y)
    fp = FokkerPlanck(
        grid, 0.1, density=start, drift=(drift, 0), diffusion=0.1, scheme="central", threads=1
    )
    fp.set_control(-0.5, axis=1)
    fp.step(10)
    mass = fp.weights * fp.density
    assert [(mass * grid.x).sum(), (mass * grid.y).sum()] == near([1, -0.5], abs=1e-5)
    assert sizes == [51 * 32] * 10


def test_a_broadcast_array_is_read_as_numpy_means_it():
    fp = FokkerPlanck(LINE, 0.1, density=np.broadcast_to(2.0, LINE.shape))
    assert fp.mass == near(24)
    fp.set_density(np.arange(600.0)[::-2])
    assert fp.density == near(np.arange(600.0)[::-2])


def test_sides_take_values_and_robin_conditions():
    """f = 1 + x is steady, with f(0) = 1 and f'(1) + 2 f(1) = 5."""
    grid, sides = Grid([0, 1], 20), {"left": "value", "right": "robin"}
    fp = FokkerPlanck(grid, 1, density=0, diffusion=1, boundary=sides, stepping="implicit-euler")
    fp.set_boundary_value("left", lambda t: 1.0)
    fp.set_boundary_value("right", 5)
    fp.set_robin_coefficient("right", 2)
    fp.step(20)
    assert fp.density == near(1 + grid.x)
    assert fp.balance["absorbed"] == near(-1.5)


def test_the_operator_is_the_second_difference():
    matrix, offset = FokkerPlanck(Grid([0, 2], 4), 0.1, diffusion=1, source=3).operator()
    second = [[-1, 1, 0, 0], [1, -2, 1, 0], [0, 1, -2, 1], [0, 0, 1, -1]]
    assert matrix.toarray() == near(4 * np.array(second))
    assert offset == near([3] * 4)


@pytest.mark.parametrize("scheme", ["central", CENTRAL])
def test_the_adjoint_gives_the_derivative_of_the_mean(scheme):
    """The mean at the end rises by dt for a unit of control in any one step."""
    grid = Grid([-6, 6], 60)
    fp = FokkerPlanck(grid, 0.05, diffusion=0.1, scheme=scheme, stepping="rk4", adjoint_steps=4)
    fp.set_density(lambda x: normal(x))
    fp.set_drift(OnFaces(np.full(61, 0.3)))
    fp.step(4)
    fp.set_adjoint(0)
    fp.add_to_adjoint(lambda x: x, 2)
    for _ in range(4):
        fp.adjoint_step()
        assert fp.control_gradient == near([0.1])
        assert fp.drift_gradient().sum() == near(0.1)
    assert fp.adjoint[20:40] == near(2 * (grid.x[20:40] + 0.3 * 0.2))


def test_recorded_steps_keep_their_functions():
    fp = FokkerPlanck(LINE, 0.05, density=normal(LINE.x), scheme="central", adjoint_steps=8)
    for step in range(8):
        fp.set_drift(lambda x, t, speed=step: speed / 8)
        fp.step()
    fp.set_adjoint("x")
    fp.adjoint_step(8)
    assert (fp.weights * fp.adjoint * fp.density).sum() == near(0.05 * 28 / 8)


def test_an_implicit_scheme_of_ones_own_damps_a_cosine_as_theory_says():
    grid = Grid([0, np.pi], 8)
    scheme = FluxScheme("mine", 2, central_flux, solve=central_solve)
    fp = FokkerPlanck(grid, 0.5, density="1 + cos(x)", diffusion=1, scheme=scheme)
    before = fp.density
    fp.step()
    rate = (2 - 2 * np.cos(grid.spacing[0])) / grid.spacing[0] ** 2
    assert fp.density - 1 == near((before - 1) * (1 - rate / 4) / (1 + rate / 4))


@pytest.mark.parametrize(
    "options, tolerance",
    [
        ({"control_cost": 0.5}, 1e-5),
        ({"hamiltonian": "-px^2 / 2"}, 1e-5),
        ({"hamiltonian": lambda px: -(px**2) / 2}, 1e-5),
        ({"hamiltonian": lambda px: (-(px**2) / 2, -px)}, 1e-5),
        ({"control_cost": 0.5, "scheme": SlopeScheme("mine", 1, one_sided)}, 0.02),
    ],
)
def test_hjb_gives_the_riccati_solution(options, tolerance):
    """u = x^2 / (2 (1 + T - t)) + T - t, for a running cost of 1."""
    grid = Grid([-2, 2], 80)
    hjb = HJB(grid, 0.5, terminal=lambda x: x**2 / 2, running_cost=1, boundary="open", **options)
    hjb.step(0.5)
    x = grid.x[20:60]
    assert hjb.time == 0
    assert hjb.value[20:60] == near(x**2 / 3 + 0.5, abs=tolerance)
    assert hjb.control()[20:60] == near(-x / 1.5, abs=2 * tolerance)


def test_a_hamiltonian_in_two_dimensions_carries_a_plane():
    grid = Grid([0, 0, 1, 2], (8, 12))
    hjb = HJB(grid, terminal="x + 2*y", hamiltonian=lambda py, t: t * py, boundary="open")
    hjb.step(1)
    assert hjb.value == near(grid.x + 2 * grid.y + 1)


def test_large_grids_are_asked_for_in_pieces():
    grid, sizes = Grid([0, 0, 1, 1], (300, 500)), []

    def plane(x, y):
        sizes.append(len(x))
        return x + 2 * y

    assert np.allclose(FokkerPlanck(grid, 1, density=plane, threads=1).density, grid.x + 2 * grid.y)
    assert np.allclose(HJB(grid, terminal=plane, threads=1).value, grid.x + 2 * grid.y)
    assert (len(sizes), sum(sizes)) == (6, 2 * 300 * 500)
    grid = Grid([0, 0, 1, 1], 70)
    hjb = HJB(grid, terminal=plane, hamiltonian=lambda px, py: (px + py, 1, 1), boundary="open")
    hjb.step(0.001)
    assert np.allclose(hjb.value, grid.x + 2 * grid.y + 0.003)


def test_the_h1_gradient_solves_its_boundary_value_problem():
    """g - g'' = sin(pi t), with g = 0 at both ends."""
    space, t = H1(1, 200, 1), np.linspace(0, 1, 201)
    exact = np.sin(np.pi * t) / (1 + np.pi**2)
    assert space.gradient(np.sin(np.pi * t) / 200) == near(exact, abs=1e-5)
    assert space.norm_squared(np.sin(np.pi * t))[0] == near((1 + np.pi**2) / 2, rel=1e-4)


def test_projection_and_descent_find_the_nearest_point_within_the_bounds():
    space, target = H1(1, 12, 1), np.sin(np.linspace(0, np.pi, 13))
    space.set_bounds(0, upper=0.6)

    def distance(u):
        norm, derivative = space.norm_squared(u - target)
        return norm / 2, derivative

    bounds = [(0, 0), *[(None, 0.6)] * 11, (0, 0)]
    peer = scipy.optimize.minimize(distance, np.zeros(13), jac=True, bounds=bounds, tol=1e-14)
    found = giveway.minimise(distance, np.zeros(13), space)
    assert found.converged
    assert found.u == near(peer.x, abs=1e-5)
    assert space.project(target) == near(peer.x, abs=1e-5)


def test_an_optimiser_of_your_own_serves_minimise_and_a_game():
    problems = []

    def steepest_descent(problem, u):
        problems.append(problem)
        value, derivative = problem.objective(u)
        gradient = problem.metric.gradient(derivative)
        trials = (problem.metric.project(u - 0.5**k * gradient) for k in range(40))
        return next((trial for trial in trials if problem.objective(trial)[0] < value), u)

    space, target = giveway.H1(1, 4, 1), np.array([0, 1, -2, 3, 0.0])

    def distance(u):
        squared, derivative = space.norm_squared(u - target)
        return squared / 2, derivative

    found = giveway.minimise(distance, np.zeros(5), space, method=steepest_descent)
    assert found.converged and problems
    assert found.u == near(target, abs=1e-4)
    for use in (problems[0].objective, problems[0].metric.project):
        with pytest.raises(giveway.ClosedError):
            use(target)

    def quasi_newton(problem, u):
        problems.append(problem)
        return scipy.optimize.minimize(problem.objective, u, jac=True, method="L-BFGS-B").x

    problems.clear()
    usual, own = (
        Game("huber-135", "fp-nash", SMALL_GAME, optimiser=optimiser, threads=1)
        for optimiser in (None, quasi_newton)
    )
    costs = [game.costs(game.best_response(0, game.first_guess()))[0] for game in (usual, own)]
    assert problems
    assert costs[1] == near(costs[0], rel=1e-5)


def test_scipy_finds_the_equilibrium_of_a_game():
    game = Game("huber-135", "fp-nash", SMALL_GAME, threads=1)
    start = game.first_guess()
    peer = scipy.optimize.minimize(
        game.potential_and_gradient, start.ravel(), jac=True, method="L-BFGS-B"
    )
    found = giveway.minimise(game.potential_and_gradient, start, game.metric())
    assert found.value == near(peer.fun, rel=1e-6)
    assert found.value < game.potential(start)
    assert game.best_response(0, found.u) == near(found.u, abs=1e-2)
    assert game.paths(peer.x).shape == game.gradient(start).shape == start.shape


@pytest.mark.parametrize("model", ["fp-nash", "hjb-game"])
def test_a_running_cost_adds_its_integral(model):
    settings = {"horizon": 5, **SMALL_GAME} if model == "fp-nash" else {"horizon": 5}
    free = Game("huber-135", model, settings, running_cost=lambda t: 0)
    paying = Game("huber-135", model, settings, running_cost=lambda player, t: player * t)
    strategy = free.first_guess()
    assert paying.costs(strategy) - free.costs(strategy) == near([0, 12.5], abs=1e-6)


HEAT = {"box": [-6, 6], "horizon": 0.5, "cells": 120, "steps": 100}


@pytest.mark.parametrize(
    "parts",
    [
        {"drift": lambda t: 4 * t, "diffusion": lambda x: 0.25, "scheme": "central"},
        {"drift": [np.ones(5)], "diffusion": np.full(3, 0.25), "scheme": CENTRAL},
    ],
)
def test_a_problem_takes_functions_arrays_and_schemes(parts):
    result = giveway.solve({**HEAT, "initial": lambda x: normal(x), **parts})
    assert result.arrays["final"] == near(normal(Grid([-6, 6], 120).x, 0.5, 0.5), abs=4e-3)


def test_setting_a_key_replaces_its_function():
    problem = giveway.Problem({**HEAT, "diffusion": 1, "initial": lambda x: 1})
    assert giveway.solve(problem, {"initial": 2}).arrays["final"] == near(2)
    assert giveway.solve(problem).arrays["final"] == near(1)


def test_a_problem_takes_functions_on_its_sides():
    sides = {"left": lambda t: 1, "right": {"robin": lambda t: 2, "value": lambda t: 5}}
    problem = {**HEAT, "box": [0, 1], "diffusion": 1, "initial": "1 + x", "boundary": sides}
    assert giveway.solve(problem).arrays["final"] == near(1 + Grid([0, 1], 120).x)


def test_a_problem_takes_a_hamiltonian():
    problem = {"equation": "hjb", "box": [0, 1], "horizon": 1, "cells": 16, "terminal": "x"}
    result = giveway.solve(problem, {"boundary": "open", "hamiltonian": lambda px: 3 * px})
    assert result.arrays["final"] == near(Grid([0, 1], 16).x + 3)


def test_converge_measures_the_order_of_ones_own_scheme():
    problem = {
        "box": [0, 1],
        "horizon": 0.01,
        "diffusion": 1,
        "cells": 8,
        "initial": "cos(pi*x) + 1",
    }
    problem["exact"] = lambda x, t: np.cos(np.pi * x) * np.exp(-(np.pi**2) * t) + 1
    table = giveway.converge(problem, schemes=[CENTRAL], levels=3).tables["convergence"]
    assert table["order_l1"].iloc[-1] == near(2, abs=0.1)


@pytest.mark.filterwarnings("ignore::giveway.GivewayWarning")
def test_a_game_is_solved_as_run_solves_it():
    game = Game("huber-135", "fp-nash", SMALL_GAME)
    potential = giveway.run("huber-135", "fp-nash", SMALL_GAME).summary["game"]["potential"]
    assert game.solve().summary["game"]["potential"] == potential
    assert len(game.converge(levels=2, refine="time").tables["convergence"]) == 2
