import math

import pytest
from scipy import stats

import qnet_core as qn
from tests.formats import jmt_files as j
from tests.formats.jmt_files import exponential, one_queue, timed

OPEN = {"A": (None, "In", 0)}


def read(text):
    return j.opened(text, "jsimg")


def two_queues(first=None, **second):
    nodes = [
        j.source("In", {"A": exponential(0.5)}),
        j.queue("X", {"A": exponential(2)}, first and {"A": first}),
        j.queue("Y", {"A": exponential(2)}, **second),
        j.sink("Out"),
    ]
    return j.jsim(OPEN, nodes, ["In>X>Y>Out", "X>Out"])


def two_classes(**options):
    times = {"A": exponential(4), "B": exponential(4)}
    nodes = [
        j.source("In", {"A": exponential(1), "B": exponential(1)}),
        j.queue("X", times, **options),
        j.sink("Out"),
    ]
    return j.jsim({"A": (None, "In", 0), "B": (None, "In", 7)}, nodes, ["In>X>Out"])


def test_one_queue_with_a_limit_loses_arrivals():
    document = read(one_queue(size=2))
    assert qn.solve(document.model).classes.loss_probability["A"] == pytest.approx(1 / 7)
    assert document.notes == () and "private" not in str(document.model.to_dict())


def test_a_class_switch_makes_stages_with_the_classes_own_numbers():
    document = read(j.switching())
    solution = qn.solve(document.model)
    weights = [1.25**k * 4 ** (3 - k) / math.factorial(3 - k) for k in range(4)]
    throughput = (1 - weights[0] / sum(weights)) / 1.25
    assert solution.classes.throughput["A + B"] == pytest.approx(throughput)
    assert solution.stops.throughput["CPU", "A + B", "B"] == pytest.approx(throughput / 4)
    assert solution.stops.utilization["CPU", "A + B", "B"] == pytest.approx(throughput / 2)
    assert "stages" in document.notes[0]


def test_switching_while_routing_into_a_class_with_no_source():
    onward = j.entries({"X": 0.5, "Out": 0.5}, lambda to: j.entries({"A": 0, "B": 1}))
    nodes = [
        j.source("In", {"A": exponential(1), "B": j.sub("ServiceTimeStrategy", value="null")}),
        j.queue(
            "X",
            {"A": exponential(4), "B": exponential(2)},
            {"A": j.sub("ClassSwitchRoutingStrategy", inside=onward), "B": {"Out": 1}},
            kind="PSServer",
        ),
        j.sink("Out"),
    ]
    model = read(j.jsim(OPEN | {"B": (None, "ClassSwitch", 0)}, nodes, ["In>X>X>Out"])).model
    assert qn.solve(model).stops.utilization["X", "A + B"].to_dict() == pytest.approx({"A": 0.25, "B": 0.25})


def test_routers_in_a_loop_fold_into_the_routing_and_closed_jobs_skip_sinks():
    classes = OPEN | {"B": (1, "X", 0)}
    nodes = [
        j.source("In", {"A": exponential(0.1)}),
        j.queue("X", {"A": exponential(1), "B": exponential(1)}),
        j.junction("R", classes),
        j.junction("S", classes, {"A": {"R": 3, "Out": 3}}),
        j.sink("Out"),
    ]
    document = read(j.jsim(classes, nodes, ["In>X>R>S>R>X", "S>Out"]))
    # From R, p = 1/2 + p/4 is the chance of coming back to X.
    assert document.model.job_class("A").routing["X"] == pytest.approx({"X": 2 / 3, "sink": 1 / 3})
    assert document.model.job_class("B").routing == {"X": {"X": 1}}
    assert "out of 'S' don't add to 1" in " ".join(document.notes)


def rows(*values):
    return "".join(j.sub("Double", value=value) for value in values)


TWO_PHASES = j.sub(
    "ServiceTimeStrategy",
    inside=j.sub("PhaseTypeDistr")
    + j.sub(
        "PhaseTypePar", inside=j.sub("Object", "alpha", rows(1, 0)) + j.sub("Object", "T", rows(-4, 4, 0, -4))
    ),
)


@pytest.mark.parametrize(
    ("time", "moments"),
    [
        (timed("Erlang", alpha=6, r=3), stats.erlang(3, scale=1 / 6).stats()),
        (timed("GammaDistr", alpha=0.5, beta=3), stats.gamma(0.5, scale=3).stats()),
        (timed("Uniform", min=0.2, max=1), stats.uniform(0.2, 0.8).stats()),
        (timed("Normal", mean=1, standardDeviation=0.1), (1, 0.01)),
        (timed("Normal", mean=0.5, standardDeviation=1), stats.truncnorm(-0.5, math.inf, 0.5).stats()),
        (timed("Lognormal", mu=-1, sigma=0.7), stats.lognorm(0.7, scale=math.exp(-1)).stats()),
        (timed("Pareto", alpha=3, k=0.5), stats.pareto(3, scale=0.5).stats()),
        (timed("Weibull", alpha=0.8, r=1.5), stats.weibull_min(1.5, scale=0.8).stats()),
        (timed("HyperExp", p=0.25, lambda1=0.5, lambda2=2), (0.875, 2.375 - 0.875**2)),
        (timed("CoxianDistr", lambda0=4, lambda1=0.5, phi0=0.875), (0.5, 1)),
        (timed("DeterministicDistr", t=1.5), (1.5, 0)),
        (exponential("Infinity"), (0, 0)),
        (TWO_PHASES, (0.5, 0.125)),
    ],
)
def test_distributions_keep_their_mean_and_variance(time, moments):
    (stop,) = read(one_queue(time)).model.stops["A"]
    assert (stop.service, stop.scv * stop.service**2) == pytest.approx(moments)


def test_load_dependent_ranges_become_rates():
    text = one_queue(j.by_load({1: "2/n^2", 3: "0.4"}), kind="PSServer")
    # JMT writes no <refClass> before such an entry.
    unlabelled = text.replace(
        '<refClass>A</refClass><subParameter classPath="Load', '<subParameter classPath="Load'
    )
    assert unlabelled != text and read(unlabelled).model == read(text).model
    assert read(text).model.stations[0].rates == (1, 4, 5)


@pytest.mark.parametrize(
    ("order", "discipline", "ranks"),
    [
        ("TailStrategyPriority", "hol", [2, 1]),
        ("FCFSPRStrategyPriority", "priority", [2, 1]),
        ("LCFSPRStrategy", "lcfs", [None, None]),
        ("RandStrategy", "fcfs", [None, None]),
    ],
)
def test_orders_of_service(order, discipline, ranks):
    document = read(two_classes(order=order))
    assert (document.model.stations[0].discipline, [c.priority for c in document.model.classes]) == (
        discipline,
        ranks,
    )
    assert bool(document.notes) == (order == "RandStrategy")


def test_positions_keep_their_arrangement():
    def at(gap):
        drawing = "".join(
            f'<station name="{name}"><position x="{x}" y="0"/></station>'
            for name, x in (("X", 0), ("Y", gap))
        )
        return read(two_queues().replace("<jmodel>", f"<jmodel>{drawing}")).model.station("Y").position

    assert (at(300), at(85)) == ((300, 0), (170, 0))


@pytest.mark.parametrize(
    ("fields", "sweep"),
    [
        ({"Type": "Arrival rates", "Class": "A", "To": 0.9}, {qn.ArrivalRate("A"): [0.5, 0.7, 0.9]}),
        (
            {"Type": "Arrival rates", "Is single class": "false", "To": 150},
            {qn.ArrivalScale(): [1, 1.25, 1.5]},
        ),
        (
            {"Type": "Service times", "Class": "A", "Station": "Café", "From": 0.5, "To": 1.5},
            {qn.ServiceTime("Café", "A"): [0.5, 1, 1.5]},
        ),
        ({"Type": "Seed", "To": 3}, None),
    ],
)
def test_what_ifs(fields, sweep):
    inside = "".join(
        f'<field name="{name}" value="{value}"/>' for name, value in (fields | {"Steps": 3}).items()
    )
    document = read(one_queue(drawing=f'<parametric enabled="true">{inside}</parametric>'))
    assert (document.sweep, bool(document.notes)) == (sweep, not sweep)


WEIGHTED = j.per_class("PSStrategy", dict.fromkeys("AB", j.sub("DPSStrategy"))) + j.per_class(
    "serviceWeights", {"A": rows(1), "B": rows(2)}, "Double"
)
RENEGING = j.per_class(
    "Impatience", {"A": j.sub("Reneging", inside=j.distribution("Exponential", lambda_=1))}
)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (one_queue(rest=j.node("Split", j.section("Fork"))), "'Split' is a fork"),
        (one_queue(rest=j.node("P", j.section("Storage"))), "'P' is part of a Petri net"),
        (one_queue(rest=j.node("S", j.section("Semaphore"))), "'S' has the section 'Semaphore'"),
        (one_queue(rest="<blockingRegion/>"), "<blockingRegion>"),
        (one_queue(more=j.parameter("magic", 1)), "'Café' has the parameter 'magic'"),
        (one_queue(more=j.parameter("setUpTime", inside=exponential(1))), "'setUpTime'"),
        (one_queue().replace('"Queue">', f'"Queue">{RENEGING}'), "impatience .Reneging"),
        (one_queue(arrivals=timed("Erlang", alpha=1, r=2)), "'In' .* aren't Poisson"),
        (one_queue(timed("Replayer", fileName="trace")), "'Replayer'"),
        (one_queue(timed("Pareto", alpha=1.5, k=1)), "infinite variance"),
        (one_queue(exponential("PLACEHOLDER")), "'lambda' must be a number"),
        (one_queue(j.by_load({1: "open(n)", 2: "1"})), "formula 'open"),
        (one_queue(order="SJFStrategy"), "'SJFStrategy'"),
        (one_queue(size=3, rule="BAS blocking"), "'BAS blocking'"),
        (one_queue(j.sub("DisabledServiceTimeStrategy")), "no service time"),
        (two_classes(kind="PSServer", more=WEIGHTED), "'DPSStrategy'"),
        (two_queues("ShortestQueueLengthRoutingStrategy"), "'X' routes 'A' by 'ShortestQueueLength"),
        (two_queues("DisabledRoutingStrategy"), "reach 'X', but no route"),
        (two_queues(size=3), "'Y' .*dropped inside the network"),
        (j.jsim({}, [], []), "no classes"),
    ],
    ids=lambda each: "" if "<?xml" in each else each,
)
def test_what_can_t_be_represented_is_refused_by_name(text, words):
    with pytest.raises(qn.ModelError, match=words):
        read(text)


def test_options_that_change_nothing_are_let_through():
    plain = read(two_queues()).model
    assert read(two_queues(routes={"A": "RoundRobinStrategy"}, rule="BAS blocking")).model == plain
    waiting = read(two_queues(size=3, rule="waiting queue"))
    assert waiting.model == plain and "wait their turn outside" in waiting.notes[0]
