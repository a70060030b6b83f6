"""For each line of times and quaternions, prints SciPy's median fitting time or its angular energy."""
import sys
import timeit

import numpy as np
from scipy.spatial.transform import Rotation, RotationSpline

for line in sys.stdin.read().splitlines():
    rows = np.array(line.split(), dtype=float).reshape(-1, 5)
    times, rotations = rows[:, 0], Rotation.from_quat(rows[:, 1:])
    if sys.argv[1] == "time":
        rounds = min(max(100_000 // len(rows), 3), 101)
        print(np.median(timeit.repeat(lambda: RotationSpline(times, rotations), number=1, repeat=rounds)))
    else:
        nodes, weights = np.polynomial.legendre.leggauss(24)
        widths = np.diff(times)[:, None] / 2
        samples = times[:-1, None] + widths * (nodes + 1)
        squares = (RotationSpline(times, rotations)(samples.ravel(), 2) ** 2).sum(axis=1)
        print((squares * (widths * weights).ravel()).sum())
