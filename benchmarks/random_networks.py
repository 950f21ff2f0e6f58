"""Seeded product-form networks that are small enough to solve exactly."""

import numpy as np

import qnet_core as qn


def random_network(seed: int) -> qn.Model:
    """1 to 4 closed classes of 1 to 20 jobs on 2 to 10 queues, a third of them with 2 to 16 servers.

    Demands span a factor of 10 per server, and a class skips a fifth of the queues. A third of the networks
    have no think time, and a quarter have an open class that takes up to 60% of its busiest station.
    """
    rng = np.random.default_rng(seed)
    count = int(rng.integers(2, 11))
    servers = np.where(rng.random(count) < 1 / 3, rng.choice([2, 3, 4, 8, 16], count), 1)
    stations = [{"name": f"Q{i}", "servers": int(each)} for i, each in enumerate(servers)]
    thinks = rng.random() < 2 / 3

    def demands() -> dict[str, float]:
        visited = rng.random(count) < 0.8
        visited[rng.integers(count)] = True
        return {f"Q{i}": float(servers[i] * rng.uniform(0.1, 1)) for i in np.flatnonzero(visited)}

    classes = [
        {
            "name": f"C{r}",
            "population": int(rng.integers(1, 21)),
            "service": ({"Think": float(rng.uniform(1, 30))} if thinks else {}) | demands(),
        }
        for r in range(rng.integers(1, 5))
    ]
    if rng.random() < 1 / 4:
        service = demands()
        busiest = max(time / servers[int(name[1:])] for name, time in service.items())
        classes.append({"name": "Open", "arrival_rate": rng.uniform(0.1, 0.6) / busiest, "service": service})
    return qn.Model.from_dict(
        {"stations": [{"name": "Think", "kind": "delay"}, *stations], "classes": classes}
    )
