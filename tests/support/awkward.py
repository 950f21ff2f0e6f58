"""Models that a page may trip over."""

import qnet_core as qn

MARKUP = "![x](x.png) <b>*y*</b>"


def network(*classes, **station):
    stations = [{"name": "Think", "kind": "delay"}, {"name": "Desk"} | station]
    return qn.Model.from_dict({"stations": stations, "classes": list(classes)})


def users(population=3, name="Users", think=4):
    return {"name": name, "population": population, "service": {"Think": think, "Desk": 1}}


def calls(rate=0.5):
    return {"name": "Calls", "arrival_rate": rate, "service": {"Desk": 1}}


def alone(stations, **job_class):
    return qn.Model.from_dict({"stations": stations, "classes": [{"name": "Jobs", **job_class}]})


AWKWARD = {
    "open only": network(calls()),
    "one station": qn.Model.from_dict(
        {
            "stations": [{"name": MARKUP}],
            "classes": [{"name": MARKUP, "population": 2, "service": {MARKUP: 1}}],
        }
    ),
    "an empty class": network(users(0), calls()),
    "no jobs": network(users(0), calls(0)),
    "overloaded": network(users(), calls(1.5)),
    "processor sharing": network(users(), discipline="ps"),
    "no queue": network({"name": "Users", "population": 2, "service": {"Think": 1}}),
    "no service": network({"name": "Users", "population": 2, "service": {"Think": 1, "Desk": 0}}),
    "blocking": network(users(), capacity=2),
    "no formula": network(users(), calls(), capacity=2),
    "no room": qn.Model.from_dict(
        {
            "stations": [{"name": MARKUP, "capacity": 1}, {"name": "Desk", "capacity": 1}],
            "classes": [{"name": MARKUP, "population": 3, "service": {MARKUP: 1, "Desk": 1}}],
        }
    ),
    "by chance": network(calls(), accept=[1, 0.5]),
    "lost calls": network(users(), calls() | {"name": MARKUP, "max_jobs": 2}),
    "stages": alone([{"name": "A"}, {"name": "B"}], population=2, service={"A@x": 1, "A@y": 1, "B": 2}),
    "only delays": alone([{"name": "A", "kind": "delay"}], population=3, service={"A": 1}),
    "no work": alone([{"name": "A"}], arrival_rate=1e-20, service={"A": 0}),
}
LARGE = {
    "too many to draw": alone([{"name": f"S{k}"} for k in range(150)], population=2, service={"S1": 1}),
    "too large for exact": qn.Model.from_dict(
        {
            "stations": [{"name": f"S{i}"} for i in range(8)],
            "classes": [
                {
                    "name": f"C{r}",
                    "population": 60,
                    "service": {f"S{i}": 1 + (i * r + i) % 5 for i in range(8)},
                }
                for r in range(7)
            ],
        }
    ),
}
