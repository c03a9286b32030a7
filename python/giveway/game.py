"""A Nash game as an object: its potential, gradient, best responses and equilibria."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from ._arrays import Array, as_nodes, doubles
from ._cached import cached_property
from ._driven import Driven, new_options
from ._guard import Guard
from ._library import create, ffi, lib
from ._settings import settings_array
from ._study import Watch
from .documents import ScenarioLike
from .functions import Batches, Function, RunningCost
from .h1 import H1
from .optimise import Optimiser, optimiser_struct
from .result import Result
from .schemes import FluxScheme, SlopeScheme
from .studies import Changes, Params, _scenario


class Game(Driven):
    """The game between the walkers of a scenario. Players count from 0.

    A strategy is an array [player][axis][node], which may be flattened, as scipy.optimize does.
    `running_cost` is a function of the arrays player, x, y and t. It is added to each player's
    cost per second, and must not change while the game lives. `optimiser` is a `method` of your
    own, as `minimise` takes it. The game may call it from several threads.
    """

    def __init__(
        self,
        scenario: ScenarioLike,
        model: str | None = None,
        set: Changes = None,
        *,
        params: Params = None,
        running_cost: Function | None = None,
        scheme: FluxScheme | SlopeScheme | None = None,
        optimiser: Optimiser | None = None,
        threads: int | None = None,
    ) -> None:
        guard, options = Guard(), new_options("gw_game_options")
        if isinstance(scheme, FluxScheme):
            options.fp_scheme = scheme._struct(guard)
        elif isinstance(scheme, SlopeScheme):
            options.hjb_scheme = scheme._struct(guard)
        elif scheme is not None:
            raise TypeError("scheme takes one of your own; the scenario's keys choose the others")
        if optimiser is not None:
            options.optimiser = optimiser_struct(optimiser, guard)
        if running_cost is not None:
            batches = Batches(guard)
            batch = guard.keep(batches.add(RunningCost(running_cost, "the running cost")))
            options.running_cost_batch, options.user = batches.c_function, batch.user
        options.threads = operator.index(threads or 0)
        snapshot = _scenario(scenario, params, {"model": model}, set, guard)
        super().__init__(
            guard.call(create, "gw_game", lib.gw_game_create, snapshot, options), guard
        )
        self._threads = threads

    @cached_property
    def _nodes(self) -> int:
        return self.first_guess().shape[-1]

    def _strategy(self, strategy: ArrayLike) -> Array:
        return as_nodes(strategy, self._nodes, "the strategy")

    def first_guess(self) -> Array:
        """A strategy to start from, in which the players swerve to pass each other."""
        return self._view(lib.gw_game_first_guess)

    def potential(self, strategy: ArrayLike) -> float:
        """The function whose local minima are Nash equilibria.

        It is not finite where a path crosses a wall, or a control is too strong for the grid.
        """
        numbers, potential = self._strategy(strategy), ffi.new("double *")
        self._call(lib.gw_game_potential, numbers.size, doubles(numbers), potential)
        return float(potential[0])

    def potential_and_gradient(self, strategy: ArrayLike) -> tuple[float, Array]:
        """Both at once, as scipy.optimize.minimize takes them with jac=True."""
        numbers, potential = self._strategy(strategy), ffi.new("double *")
        gradient = numbers.copy()
        arguments = numbers.size, doubles(numbers), potential, doubles(gradient)
        self._call(lib.gw_game_gradient, *arguments)
        return float(potential[0]), gradient

    def gradient(self, strategy: ArrayLike) -> Array:
        """The potential's derivative by each number of the strategy; 0 for those that are fixed."""
        return self.potential_and_gradient(strategy)[1]

    def costs(self, strategy: ArrayLike) -> Array:
        """Each player's cost."""
        numbers = self._strategy(strategy)
        return self._view(lib.gw_game_costs, numbers.size, doubles(numbers))

    def paths(self, strategy: ArrayLike) -> Array:
        """The players' positions, or the means of their densities, as [player][axis][node]."""
        numbers = self._strategy(strategy)
        return self._view(lib.gw_game_paths, numbers.size, doubles(numbers))

    def best_response(self, player: int, strategy: ArrayLike) -> Array:
        """A copy of the strategy, in which that player responds to the others at the least cost."""
        numbers = self._strategy(strategy).copy()
        self._call(lib.gw_game_best_response, player, numbers.size, doubles(numbers))
        return numbers

    def metric(self) -> H1:
        """If the strategies are controls: their H1 space with its bounds, for `minimise`."""
        with self._exclusive():
            pointer = self._guard.call(create, "gw_h1", lib.gw_game_metric, self._pointer)
        return H1.__new__(H1)._adopt(pointer, self._nodes)

    def _study(self, function: Callable[..., int], *arguments: object, **options: Any) -> Result:
        options.setdefault("threads", self._threads)
        watch = Watch(**options)
        watch.places = self._guard.places
        with self._exclusive():
            self._guard.watch = watch.watch  # so that an exception in a part stops this study
            guarded: Callable[..., Any] = partial(self._guard.call, function)
            return watch.study(guarded, self._pointer, *arguments)

    def solve(self, **options: Any) -> Result:
        """Searches for the equilibria. It has the options and the result of `run`."""
        return self._study(lib.gw_game_solve, **options)

    def converge(
        self,
        *,
        levels: int | None = None,
        refine: str | None = None,
        schemes: str | Sequence[str] | None = None,
        **options: Any,
    ) -> Result:
        """Solves for one equilibrium on finer and finer grids, for the table "convergence"."""
        settings = settings_array({"levels": levels, "refine": refine, "schemes": schemes})
        return self._study(lib.gw_game_converge, settings, **options)
