"""Builds and times simulations of JuPedSim 1.4.2, which pip installs."""

import importlib
import time
from dataclasses import dataclass, field
from typing import Any

DT = 0.01

Point = tuple[float, float]


@dataclass
class Walker:
    start: Point
    goal: Point
    speed: float = 1.3
    radius: float = 0.2
    time_gap: float = 1.0


@dataclass
class Scene:
    room: list[Point]
    walkers: list[Walker]
    seconds: float
    routing: str = "straight"
    exit: list[Point] = field(default_factory=list)  # if given, it is everyone's goal


def box(left: float, bottom: float, right: float, top: float) -> list[Point]:
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def peer_simulation(scene: Scene, model: str = "cfsm") -> tuple[Any, list[int]]:
    """The model is `cfsm` or `sfm`, with the peer's defaults. Also gives each walker's id."""
    jps = importlib.import_module("jupedsim")
    name = {"cfsm": "CollisionFreeSpeedModel", "sfm": "SocialForceModel"}[model]
    simulation = jps.Simulation(model=getattr(jps, name)(), geometry=scene.room, dt=DT)
    routes: dict[Point, tuple[int, int]] = {}  # shared, since each costs the peer time in a step
    ids = []
    for walker in scene.walkers:
        if walker.goal not in routes:
            if scene.exit:
                stage = simulation.add_exit_stage(scene.exit)
            else:
                stage = simulation.add_waypoint_stage(walker.goal, walker.radius)
            routes[walker.goal] = simulation.add_journey(jps.JourneyDescription([stage])), stage
        journey, stage = routes[walker.goal]
        own = {"time_gap": walker.time_gap} if model == "cfsm" else {}
        parameters = getattr(jps, f"{name}AgentParameters")(
            journey_id=journey,
            stage_id=stage,
            position=walker.start,
            desired_speed=walker.speed,
            radius=walker.radius,
            **own,
        )
        ids.append(simulation.add_agent(parameters))
    return simulation, ids


def peer_seconds(scene: Scene, model: str, ends: list[float]) -> list[float]:
    """How long the peer has computed when it reaches each of these times."""
    simulation, _ = peer_simulation(scene, model)
    began, spent = time.perf_counter(), []
    for end in ends:
        simulation.iterate(round(end / DT) - simulation.iteration_count())
        spent.append(time.perf_counter() - began)
    return spent
