from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context

import pandas as pd
import pytest

import qnet_core as qn
from benchmarks.workloads import Workload

MIXED = Workload(3, (6, 4), rates=(1.0,), pools=(2,)).model()
AXES = {qn.ArrivalRate("C2"): [1, 5, 500], qn.Population("C0"): range(1, 9)}


@contextmanager
def dask_executor():
    distributed = pytest.importorskip("distributed")
    cluster = distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None
    )
    with cluster, distributed.Client(cluster) as client:
        yield client.get_executor()


@pytest.mark.parametrize(
    "pool",
    [lambda: ThreadPoolExecutor(2), lambda: ProcessPoolExecutor(1, get_context("spawn")), dask_executor],
    ids=["threads", "processes", "dask"],
)
def test_an_executor_changes_no_result(pool):
    alone = qn.sweep(MIXED, AXES, variance=True)
    with pool() as executor:
        shared = qn.sweep(MIXED, AXES, variance=True, executor=executor)
    for name in ("classes", "stations", "detail", "points"):
        pd.testing.assert_frame_equal(getattr(shared, name), getattr(alone, name), check_exact=True)
    assert shared.notes == alone.notes
    assert shared.solution(5, 3).queue_length("Q0").var() == alone.solution(5, 3).queue_length("Q0").var()
    with pytest.raises(qn.UnstableError) as overload:
        shared.solution(500, 3)
    assert overload.value.station


def test_a_sweep_is_exact_as_far_as_the_budget_goes_and_estimated_beyond():
    network = Workload(10, (40,) * 3).model()
    swept = qn.sweep(network, {qn.PopulationScale(): [50, 0.5, 1, 100]}, budget=qn.Budget(seconds=0.1))
    assert swept.points.method.tolist() == ["linearizer", "mva", "mva", "linearizer"]
    assert not swept.exact
