"""The workloads. Demands are uniform on 0.01 to 0.1, and each closed class thinks for 1."""

from dataclasses import dataclass

import numpy as np

import qnet_core as qn


@dataclass(frozen=True)
class Workload:
    stations: int
    populations: tuple
    rates: tuple = ()
    pools: tuple = ()  # the first stations have this many servers, and that many times the demand
    think: float = 1.0

    @property
    def servers(self):
        return [*self.pools, *[1] * (self.stations - len(self.pools))]

    @property
    def demand(self):
        shape = self.stations, len(self.populations) + len(self.rates)
        return np.random.default_rng(1).uniform(0.01, 0.1, shape) * np.array(self.servers)[:, None]

    def model(self):
        names = [f"Q{i}" for i in range(self.stations)]
        think = {"Think": self.think} if self.think else {}
        loads = [{"population": n} for n in self.populations] + [
            {"arrival_rate": rate} for rate in self.rates
        ]
        classes = [
            {
                "name": f"C{r}",
                **load,
                "service": (think if "population" in load else {}) | dict(zip(names, demand, strict=True)),
            }
            for r, (load, demand) in enumerate(zip(loads, self.demand.T.tolist(), strict=True))
        ]
        stations = [{"name": name, "servers": count} for name, count in zip(names, self.servers, strict=True)]
        return qn.Model.from_dict(
            {"stations": [{"name": n, "kind": "delay"} for n in think] + stations, "classes": classes}
        )


POOLS = (4, 8, 16, 32)
W1 = Workload(20, (10_000,))
W2 = Workload(10, (50,) * 3)
W3 = Workload(8, (30,) * 4)
W4 = Workload(10, (1000,), pools=POOLS)
W5 = Workload(10, (100, 100), rates=(1.0, 2.0))
W6 = Workload(50, (100,) * 20)
W7 = Workload(10, (50,) * 3, pools=POOLS)
W8 = Workload(3, (100,) * 4, think=0.0)
