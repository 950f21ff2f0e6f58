"""What comes next: a heap of the jobs in service at each station, and one tree of all the timers."""

import numpy as np

from qnet_core.simulation.inlining import inlined
from qnet_core.simulation.records import Records


@inlined
def place(heap: Records, start: int, size: int, hole: int, job: int, key: float) -> None:
    """Fill the hole in heap[start : start + size] with this job, and restore the order."""
    while hole > 0 and heap[start + (hole - 1) // 2].key > key:
        heap[start + hole] = heap[start + (hole - 1) // 2]
        hole = (hole - 1) // 2
    while 2 * hole + 1 < size:
        child = 2 * hole + 1
        child += heap[start + min(child + 1, size - 1)].key < heap[start + child].key
        if heap[start + child].key >= key:
            break
        heap[start + hole] = heap[start + child]
        hole = child
    heap[start + hole].item, heap[start + hole].key = job, key


@inlined
def set_timer(timers: Records, timer: int, time: float) -> None:
    """The second half of `timers` holds the leaves, and timers[1] the earliest. The lower number wins a tie."""
    node = len(timers) // 2 + timer
    timers[node].key = time
    while node > 1:
        rival = timers[np.uint64(node ^ 1)]  # unsigned, to spare the check for an index from the end
        beaten = (rival.key < time) | ((rival.key == time) & (rival.item < timer))
        timer, time = (rival.item if beaten else timer), min(rival.key, time)
        node >>= 1
        timers[np.uint64(node)].item, timers[np.uint64(node)].key = timer, time
