"""Prints GTSAM's median milliseconds and its χ² for a g2o file, by Gauss-Newton from the file's own poses."""

import statistics
import sys
import time

import gtsam

graph, initial = gtsam.readG2o(sys.argv[1], False)
graph.add(gtsam.PriorFactorPose2(0, initial.atPose2(0), gtsam.noiseModel.Isotropic.Sigma(3, 1e-4)))
times = []
for _ in range(5):
    began = time.perf_counter()
    result = gtsam.GaussNewtonOptimizer(graph, initial).optimize()
    times.append(1000 * (time.perf_counter() - began))
print(statistics.median(times), 2 * graph.error(result))
