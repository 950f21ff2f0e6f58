"""Solves one workload with LINE. Runs in the rivals' environment: JSON in on stdin, JSON out on stdout."""

import json
import sys
import time
import warnings

import numpy as np
from line_solver.api import pfqn

warnings.simplefilter("ignore")
given = json.load(sys.stdin)
demand, jobs, rates = np.array(given["demand"]), np.array(given["populations"], float), given["rates"]
think = np.full(len(jobs), given["think"])


def solve():
    if rates:
        closed, opened = np.zeros(len(jobs)), np.zeros(len(rates))
        return pfqn.pfqn_mvamx(
            np.append(closed, rates), demand, np.append(jobs, opened + np.inf), np.append(think, opened)
        )
    if max(given["servers"]) > 1:
        speeds = np.minimum.outer(given["servers"], np.arange(1.0, jobs.sum() + 1))
        return pfqn.pfqn_mvald(demand, jobs, think, speeds)
    return pfqn.pfqn_mva(demand, jobs, think)


times = []
while sum(times) < 1:
    start = time.thread_time()
    throughput = solve()[0]
    times.append(time.thread_time() - start)
print(json.dumps([float(np.median(times)), *np.ravel(throughput).tolist()]))
