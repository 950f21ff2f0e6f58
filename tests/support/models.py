"""Short ways to write models, and seeded random ones."""

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

import qnet_core as qn

THINK = {"name": "Think", "kind": "delay"}


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )


def model(stations, *classes):
    """Stations may be bare names. Classes are named A, B, … unless they name themselves."""
    return qn.Model.from_dict(
        {
            "stations": [{"name": each} if isinstance(each, str) else each for each in stations],
            "classes": [{"name": chr(ord("A") + r), **each} for r, each in enumerate(classes)],
        }
    )


def terminals(jobs, think, service=1.0, **cpu):
    """The machine-repair model: class A between Think and CPU."""
    return model(
        [THINK, {"name": "CPU", **cpu}], {"population": jobs, "service": {"Think": think, "CPU": service}}
    )


def single_queue(rate, service=1.0, **cpu):
    """Poisson arrivals of class A at CPU."""
    return model([{"name": "CPU", **cpu}], {"arrival_rate": rate, "service": {"CPU": service}})


TIMES = st.floats(0.05, 2.0)
PLAIN = st.one_of(st.just({}), st.just({"kind": "delay"}))
SPEEDS = st.one_of(
    PLAIN,
    st.builds(dict, servers=st.integers(2, 4)),
    st.builds(dict, adaptive=st.sampled_from([0.0, 0.3, 1.0, 1.7])),
    st.builds(dict, rates=st.lists(st.floats(0.5, 3.0), min_size=1, max_size=4)),
)


@st.composite
def mixed_networks(draw, speeds=SPEEDS, closed=(0, 3), opened=(0, 2), most_jobs=3):
    """Product-form networks whose open load takes at most half of any station."""
    stations = [{"name": f"S{i}", **draw(speeds)} for i in range(draw(st.integers(1, 4)))]
    shared = {each["name"]: draw(st.one_of(st.none(), TIMES)) for each in stations}

    def route():
        stops = draw(st.lists(st.sampled_from(list(shared)), min_size=1, unique=True))
        return {
            "service": {stop: shared[stop] or draw(TIMES) for stop in stops},
            "visits": {stop: draw(st.sampled_from([0.5, 1, 3])) for stop in stops},
        }

    classes = [
        {"population": draw(st.integers(0, most_jobs)), **route()} for _ in range(draw(st.integers(*closed)))
    ]
    for _ in range(draw(st.integers(max(opened[0], not classes), max(opened[1], 1 - len(classes))))):
        each = route()
        heaviest = max(each["service"][stop] * each["visits"][stop] for stop in each["service"])
        classes.append({"arrival_rate": draw(st.sampled_from([0, 0.03, 0.125])) / heaviest, **each})
    return model(stations, *draw(st.permutations(classes)))
