"""W1 to W5 beside LINE and Octave: CPU time, and whether their throughputs match ours to 1e-8."""

from dataclasses import replace

import numpy as np

import qnet_core as qn
from benchmarks import rivals
from benchmarks import workloads as w
from benchmarks.measure import Row, shown, solve_seconds

TARGETS = {"W1": (w.W1, 20), "W2": (w.W2, 300), "W3": (w.W3, 300), "W4": (w.W4, 20), "W5": (w.W5, 20)}
# Jobs: throughput, and the queue at the fourth station, from a sum in 60 digits.
W4_EXACT = {100: (10.225948, 46.346), 300: (10.431653, 137.448), 1000: (10.462159, 374.349)}


def run():
    for name, (workload, target) in TARGETS.items():
        ratios = []
        for rival, solver in (("LINE", rivals.line), ("Octave", rivals.octave)):
            # Octave's mixed solver takes no think time.
            same = replace(workload, think=0.0) if rival == "Octave" and workload.rates else workload
            result = solver(same)
            if isinstance(result, str):
                yield Row(f"{name}, {rival}", result)
                continue
            ours, (seconds, throughputs) = solve_seconds(same), result
            agrees = np.allclose(throughputs, qn.solve(same.model()).classes.throughput, rtol=1e-8, atol=0)
            ratios.append(seconds / ours)
            answer = "same answer" if agrees else f"throughput {throughputs[0]:.6g}, which differs"
            yield Row(
                f"{name}, {rival}",
                f"{shown(seconds)} against {shown(ours)}; {answer}",
                met=None if name == "W4" else agrees,
            )
        least = min(ratios, default=0)
        yield Row(f"{name}, against the faster", f"{least:,.0f} times faster", str(target), least >= target)
    for jobs, (throughput, queue) in W4_EXACT.items():
        solution = qn.solve(replace(w.W4, populations=(jobs,)).model())
        ours = round(solution.classes.throughput["C0"], 6), round(solution.stations.queue_length["Q3"], 3)
        yield Row(
            f"W4 at {jobs} jobs",
            f"{ours[0]}; {ours[1]}",
            f"{throughput}; {queue}",
            ours == (throughput, queue),
        )
