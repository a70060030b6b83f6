"""Writes toppra.txt: tracks, and the least time that toppra finds for each. It needs `pip install toppra`.

toppra bounds each joint, where a track bounds a vector's length. So each joint here is the position's share along one
of many directions, and their bounds make a polyhedron round the ball. The paths are SciPy's natural splines.
"""
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import numpy as np
import toppra

POINTS_A_SEGMENT = 1500
LINE = np.array([[2.0, -1.0, 2.0]]) / 3
ANGLES = np.pi * np.arange(48) / 48
PLANE = np.stack([np.cos(ANGLES), 0 * ANGLES, np.sin(ANGLES)], axis=1)


def hemisphere(count):
    heights = (np.arange(count) + 0.5) / count
    turns = np.pi * (3 - np.sqrt(5)) * np.arange(count)
    radii = np.sqrt(1 - heights**2)
    return np.stack([radii * np.cos(turns), heights, radii * np.sin(turns)], axis=1)


@dataclass
class Case:
    name: str
    times: np.ndarray
    limits: dict
    positions: np.ndarray = None
    directions: np.ndarray = None
    yaws: np.ndarray = None
    points: int = POINTS_A_SEGMENT


def joints(case):
    """Each joint's keys, top speed and top acceleration."""
    limits = case.limits
    if case.positions is not None:
        for direction in case.directions:
            yield case.positions @ direction, limits.get("speed", 1e6), limits["acceleration"]
    if case.yaws is not None:
        # About a principal axis the torque is the moment times the angular acceleration.
        by_torque = np.degrees(limits["torque"] / limits["inertia"][1]) if "torque" in limits else np.inf
        yield case.yaws, limits["angular_speed"], min(by_torque, limits.get("angular_acceleration", np.inf))


def least_time(case):
    keys, speeds, accelerations = map(np.array, zip(*joints(case)))
    path = toppra.SplineInterpolator(case.times, keys.T, bc_type="natural")
    constraints = [
        toppra.constraint.JointVelocityConstraint(speeds),
        toppra.constraint.JointAccelerationConstraint(accelerations),
    ]
    segments = len(case.times) - 1
    grid = np.interp(np.linspace(0, segments, segments * case.points + 1), range(segments + 1), case.times)
    _, rates, _ = toppra.algorithm.TOPPRA(constraints, path, gridpoints=grid).compute_parameterization(0, 0)
    return np.sum(2 * np.diff(grid) / (rates[:-1] + rates[1:]))


def ron(case):
    keys = []
    for index, time in enumerate(case.times):
        fields = [f"time: {time:g}"]
        if case.positions is not None:
            fields.append("position: ({:g}, {:g}, {:g})".format(*case.positions[index]))
        if case.yaws is not None:
            fields.append(f"rotation: Euler(yaw: {case.yaws[index]:g})")
        keys.append(f"({', '.join(fields)})")
    limits = ", ".join(f"{name}: {most}" for name, most in case.limits.items())
    return f"(method: Natural, pace: Fastest, limits: ({limits}), keys: [{', '.join(keys)}])"


def cases():
    rng = np.random.default_rng(1)
    for index, count in enumerate([3, 5, 8]):
        times = np.cumsum(np.r_[0, 0.4 * 5 ** rng.random(count - 1)]).round(1)
        speed, acceleration = [(3, 2.5), (20, 1), (1.5, 6)][index]
        linear = dict(speed=speed, acceleration=acceleration)
        angular = dict(angular_speed=10 * speed, angular_acceleration=8 * acceleration)
        wheels = dict(angular_speed=6, torque=0.5, inertia=(10, 20, 28))
        along = 3 * rng.uniform(-3, 3, (count, 1)).round(1) * LINE
        flat = rng.uniform(-8, 8, (count, 3)).round(1) * [1, 0, 1] + 0.0
        yaws = rng.uniform(-60, 60, count).round()
        yield Case(f"line {count}", times, linear, along, LINE)
        yield Case(f"axis {count}", times, angular, yaws=yaws)
        yield Case(f"torque {count}", times, wheels, yaws=yaws)
        yield Case(f"plane {count}", times, linear, flat, PLANE)
        yield Case(f"plane and axis {count}", times, linear | angular, flat, PLANE, yaws)
    yield Case("plane, no top speed", times, dict(acceleration=2), flat, PLANE)
    winding = np.array([[0, 0, 0], [9, 1, 0], [10, 1, 2], [3, 4, 3], [3, 0, 8], [-6, 0, 7]])
    yield Case("space", np.arange(6.0), dict(speed=3, acceleration=2.5), winding, hemisphere(800), points=400)


lines = [f"# name | seconds by toppra {version('toppra')} | track. Written by {Path(__file__).name}."]
lines += [f"{case.name} | {least_time(case):.4f} | {ron(case)}" for case in cases()]
Path(__file__).with_name("toppra.txt").write_text("\n".join(lines) + "\n")
