"""Runs LINE, Octave's `queueing` or a C loop on a workload: (CPU seconds, throughputs), or a reason why not."""

import json
import shutil
import subprocess
import tempfile

import numpy as np

from benchmarks.measure import PEERS_PYTHON, ROOT

PATIENCE = 300  # seconds


def line(workload):
    if not PEERS_PYTHON.exists():
        return "not installed; use make bench"
    given = vars(workload) | {"demand": workload.demand.tolist(), "servers": workload.servers}
    return _run([PEERS_PYTHON, ROOT / "benchmarks" / "line_peer.py"], json.dumps(given))


def octave(workload, approximate=False):
    if not shutil.which("octave"):
        return "not installed; get Debian's octave-queueing"
    closed, opened = len(workload.populations), len(workload.rates)
    if approximate:
        call = "qncmmvabs(N, S, V, m, Z, 1e-5, 1e6)"
    elif opened:
        call = f"qnmix({_matrix([0] * closed + list(workload.rates))}, [N zeros(1, {opened})], S, V)"
    else:
        call = "qncsmva(N, S, V, m, Z)" if closed == 1 else "qncmmva(N, S, V, m, Z)"
    script = f"""
        pkg load queueing; warning("off", "all");
        N = {_matrix(workload.populations)}; S = {_matrix(workload.demand.T)}; V = ones(size(S));
        m = {_matrix(workload.servers)}; Z = {workload.think} * ones(size(N)); times = [];
        while sum(times) < 1
          start = cputime; [U, R, Q, X] = {call}; times(end + 1) = cputime - start;
        end
        printf("[%.17g", median(times)); printf(", %.17g", X(:, 1)); printf("]\\n");
    """
    return _run(["octave", "--quiet", "--norc", "--no-history"], script)


def c_loop(workload):
    if not shutil.which("gcc"):
        return "not installed; get gcc"
    populations = workload.populations
    numbers = [len(populations), workload.stations, *populations, *[workload.think] * len(populations)]
    with tempfile.TemporaryDirectory() as folder:
        program = f"{folder}/floor"
        subprocess.run(
            ["gcc", "-O3", "-march=native", "-o", program, ROOT / "benchmarks/floor.c"], check=True
        )
        return _run([program], " ".join(map(repr, [*numbers, *workload.demand.T.ravel().tolist()])))


def _matrix(values):
    return "[" + "; ".join(" ".join(map(repr, row)) for row in np.atleast_2d(values).tolist()) + "]"


def _run(command, text):
    try:
        done = subprocess.run(
            command, input=text, capture_output=True, text=True, timeout=PATIENCE, check=False
        )
        seconds, *throughputs = json.loads(done.stdout.splitlines()[-1])
    except subprocess.TimeoutExpired:
        return f"over {PATIENCE} s"
    except (IndexError, ValueError):
        return f"failed: {done.stderr.strip()[-200:]!r}"
    return seconds, np.array(throughputs)
