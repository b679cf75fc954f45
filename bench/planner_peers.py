"""Times pyastar2d, or OMPL's RRT, on the grid and queries that bench/planners.ts wrote. Prints milliseconds."""

import json
import sys
import time

import numpy as np


def time_pyastar(weights, queries):
    import pyastar2d

    for start, goal in queries:
        began = time.perf_counter()
        pyastar2d.astar_path(weights, tuple(start), tuple(goal), allow_diagonal=True)
        yield 1000 * (time.perf_counter() - began)


def time_ompl(weights, queries):
    from ompl import base, geometric, util

    util.setLogLevel(util.LogLevel.LOG_NONE)
    free = np.isfinite(weights).tolist()
    space = base.RealVectorStateSpace(2)
    bounds = base.RealVectorBounds(2)
    for axis in (0, 1):
        bounds.setLow(axis, 0)
        bounds.setHigh(axis, weights.shape[axis] - 1e-6)
    space.setBounds(bounds)
    for ends in queries:
        setup = geometric.SimpleSetup(space)
        setup.setStateValidityChecker(lambda state: free[int(state[0])][int(state[1])])
        # Every four cells: coarser than Trundle checks, and no inflated wall is thinner.
        setup.getSpaceInformation().setStateValidityCheckingResolution(4 / space.getMaximumExtent())
        states = [space.allocState() for _ in ends]
        for state, (row, column) in zip(states, ends, strict=True):
            state[0], state[1] = row + 0.5, column + 0.5
        setup.setStartAndGoalStates(*states)
        setup.setPlanner(geometric.RRT(setup.getSpaceInformation()))
        setup.setup()
        began = time.perf_counter()
        setup.solve(10.0)
        yield 1000 * (time.perf_counter() - began)


job = json.load(sys.stdin)
grid = np.fromfile(job["file"], np.float32).reshape(job["height"], job["width"])
print(json.dumps(list({"pyastar2d": time_pyastar, "ompl": time_ompl}[job["peer"]](grid, job["queries"]))))
