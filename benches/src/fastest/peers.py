"""Prints a peer's median seconds to compute a motion, its duration, and the greatest share of a limit that it uses.

The arguments are the peer's name and the limits on speed, acceleration and jerk. Each line of the input is a time and
a place in a plane.
"""
import sys
import timeit

import numpy as np

ROUNDS = 11
POINTS_A_SEGMENT = 100
DIRECTIONS = 16

speed, acceleration, jerk = map(float, sys.argv[2:])
rows = np.loadtxt(sys.stdin)
times, places = rows[:, 0], rows[:, 1:]


def median_seconds(work, repeats=1):
    return np.median(timeit.repeat(work, number=repeats, repeat=ROUNDS)) / repeats


def by_toppra():
    """Along the natural spline. It bounds each joint, so the joints are directions whose bounds make a polygon."""
    import toppra

    count = DIRECTIONS if places[:, 1].any() else 1
    angles = np.pi * np.arange(count) / count
    joints = places @ np.array([np.cos(angles), np.sin(angles)])
    segments = len(times) - 1
    grid = np.interp(np.linspace(0, segments, segments * POINTS_A_SEGMENT + 1), range(segments + 1), times)

    def solve():
        path = toppra.SplineInterpolator(times, joints, bc_type="natural")
        constraints = [
            toppra.constraint.JointVelocityConstraint(np.full(count, speed)),
            toppra.constraint.JointAccelerationConstraint(np.full(count, acceleration)),
        ]
        return toppra.algorithm.TOPPRA(constraints, path, gridpoints=grid).compute_parameterization(0, 0)

    pushes, rates, _ = solve()
    plane = toppra.SplineInterpolator(times, places, bc_type="natural")
    shares = []
    for within in np.linspace(0, 1, 9):
        at = grid[:-1] + within * np.diff(grid)
        squares = (rates[:-1] ** 2 + within * np.diff(rates**2))[:, None]
        shares.append(np.linalg.norm(plane(at, 1) * np.sqrt(squares), axis=1) / speed)
        shares.append(np.linalg.norm(plane(at, 1) * pushes[:, None] + plane(at, 2) * squares, axis=1) / acceleration)
    return median_seconds(solve), np.sum(2 * np.diff(grid) / (rates[:-1] + rates[1:])), np.max(shares)


def by_ruckig():
    """From rest to rest along each chord. Intermediate waypoints would be sent to its makers' server."""
    import ruckig

    legs = []
    for length in np.linalg.norm(np.diff(places, axis=0), axis=1):
        leg = ruckig.InputParameter(1)
        leg.current_position, leg.target_position = [0.0], [length]
        leg.max_velocity, leg.max_acceleration, leg.max_jerk = [speed], [acceleration], [jerk]
        legs.append((leg, ruckig.Trajectory(1)))
    planner = ruckig.Ruckig(1)

    def solve():
        for leg, motion in legs:
            planner.calculate(leg, motion)

    solve()
    states = np.array([motion.at_time(time) for _, motion in legs for time in np.linspace(0, motion.duration, 200)])
    share = np.max(np.abs(states[:, 1:, 0]) / [speed, acceleration])
    return median_seconds(solve, 100), sum(motion.duration for _, motion in legs), share


print(*{"toppra": by_toppra, "ruckig": by_ruckig}[sys.argv[1]]())
