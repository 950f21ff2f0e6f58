"""One label and one tooltip for each quantity and term of art. Quantities go by their column's name."""

from typing import Literal, NamedTuple

Kind = Literal["time", "rate", "share", "count", "text"]


class Term(NamedTuple):
    label: str
    help: str
    kind: Kind = "text"


TERMS = {
    "class": Term("Class", "A kind of job, with its own load, service times and route."),
    "open": Term("Open", "An open class's jobs arrive from outside, however busy the system is, and leave."),
    "closed": Term(
        "Closed", "A closed class has a fixed number of jobs or users. Each ends one job before its next."
    ),
    "station": Term("Station", "A place where jobs are served, and may have to wait."),
    "stage": Term("Stage", "One of several roles in which a job passes the same station."),
    "population": Term(
        "Population", "The fixed number of jobs or users that circulate in a closed class.", "count"
    ),
    "arrival_rate": Term("Arrival rate", "How fast an open class's jobs come in from outside.", "rate"),
    "throughput": Term(
        "Throughput", "Jobs finished per unit of time. At a station, visits finished.", "rate"
    ),
    "response_time": Term(
        "Response time", "Mean time that a job takes, waiting and in service, without think time.", "time"
    ),
    "visit_time": Term("Time per visit", "Mean time of one visit, waiting and in service.", "time"),
    "residence_time": Term("Time per job", "Mean time that a job spends here over all its visits.", "time"),
    "jobs": Term("Jobs", "Mean number of the class's jobs in the network.", "count"),
    "loss_probability": Term("Lost", "The share of arrivals that are turned away.", "share"),
    "refusal_probability": Term(
        "Refused", "The share of the jobs coming to this station that it doesn't let in.", "share"
    ),
    "useful_utilization": Term("Useful work", "The utilization spent on jobs that then move on.", "share"),
    "repeated_utilization": Term(
        "Repeated work",
        "The utilization spent on jobs that can't move on, and must be served again.",
        "share",
    ),
    "unlimited_throughput": Term("Throughput, no limits", "If every job were let in everywhere.", "rate"),
    "unlimited_response_time": Term(
        "Response time, no limits", "If every job were let in everywhere.", "time"
    ),
    "blocking": Term(
        "Blocking",
        "A full station refuses a job, which is served again where it was and then chooses afresh. "
        "A job that is refused on arriving from outside is lost.",
    ),
    "routing_slope": Term(
        "State-dependent routing",
        "A job's chance of going to a station depends on how many of its class are there. "
        "With fixed routing it doesn't.",
    ),
    "utilization": Term(
        "Utilization",
        "The share of time that each server is busy. Where the speed depends on the queue, the share of time "
        "that the station isn't empty. A delay has none.",
        "share",
    ),
    "saturation": Term(
        "Saturation",
        "The share of the station's top speed that is in use. At 100% it can do no more.",
        "share",
    ),
    "queue_length": Term(
        "Queue length", "Mean number of jobs at the station, waiting or in service.", "count"
    ),
    "queue_variance": Term(
        "Variance", "How much the queue length swings: its mean squared distance from the mean.", "count"
    ),
    "visits": Term("Visits", "Mean number of times that one job comes here.", "count"),
    "discipline": Term(
        "Discipline",
        "The order of service. FCFS: first come, first served. PS: all jobs share the server at once. "
        "LCFS: the newest job interrupts. Priority interrupts lesser jobs; HOL lets them finish. "
        "Delay: nobody waits.",
    ),
    "bottleneck": Term("Bottleneck", "The station closest to its top speed. It limits the throughput."),
    "knee": Term("Knee", "The load past which more users mostly add waiting, not throughput.", "count"),
    "waiting_time": Term("Wait", "The wait before service starts, on one visit.", "time"),
    "sojourn_time": Term("Wait and service", "The whole time at the station, on one visit.", "time"),
    "backlog": Term("Backlog", "The wait that a probe would meet at a random instant.", "time"),
    "fpm": Term(
        "FPM",
        "The fixed-population-mean method: a quick answer from an open network that holds as many jobs, "
        "on average, as the closed one.",
    ),
    "variability": Term(
        "Population's c²",
        "The variance of the number of jobs in FPM's open network, over its squared mean. "
        "In the closed network it is 0, so the smaller it is, the more alike the two are.",
        "count",
    ),
    "queue_bounds": Term(
        "Queue bounds", "The mean queue at each single server, bounded with no exact solution (Casale 2006)."
    ),
    "bound": Term("Bound", "A value that the exact answer is proven not to pass."),
    "exact": Term("Exact", "Exact for the model as given, up to rounding. Only the model itself can be off."),
    "approximate": Term("Approximate", "An estimate: the model's true answer may differ."),
}

DISCIPLINES = {
    "fcfs": "FCFS",
    "ps": "PS",
    "lcfs": "LCFS",
    "priority": "Priority",
    "hol": "HOL",
    "delay": "Delay",
}


def label(name: str) -> str:
    return TERMS[name].label


def tooltip(name: str) -> str:
    return TERMS[name].help
