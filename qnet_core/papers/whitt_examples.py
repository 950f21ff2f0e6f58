"""The examples in the text of Whitt 1984."""

from qnet_core.papers.networks import cycle, throughput, waiting_room
from qnet_core.papers.printed import Table, grid, listed
from qnet_core.solve import solve


def example_1() -> Table:
    model = cycle([1] * 10 + [1.2] * 10, 20, "Whitt's Example 1")
    ours = []
    for method in ("exact", "fpm"):
        detail = solve(model, method).detail.iloc[[0, -1]]
        ours.append([detail["throughput"].iloc[0], *detail["queue_length"], *detail["response_time"]])
    columns = ("Throughput", "Queue, fast", "Queue, slow", "Time, fast", "Time, slow")
    entries = grid(columns, {"Closed": "0.46 0.83 1.17 1.79 2.53", "FPM": "0.45 0.82 1.18 1.82 2.62"}, ours)
    balanced = cycle([1.1] * 20, 20)
    for row, printed, value in (
        ("FPM, corrected by (17)", "0.46", throughput(model, "fpm-corrected")),
        ("Balanced, FPM", "0.45", throughput(balanced, "fpm")),
        ("Balanced, closed", "0.47", throughput(balanced)),
    ):
        entries += grid(columns[:1], {row: printed}, [[value]])
    about = "20 jobs on a cycle of ten fast queues (mean time 1) and ten slow ones (1.2)."
    return Table("Whitt 1984, Example 1", about, "Method", entries, model)


def example_2() -> Table:
    model = cycle([1] * 4, 2, "Whitt's Example 2")
    exact, plain, refined = (throughput(model, method) for method in ("exact", "fpm", "fpm-fwr"))
    entries = listed(
        ("Utilization, closed", "0.400", exact),
        ("Utilization by FPM", "0.333", plain),
        ("Utilization with finite waiting rooms", "0.384", refined),
        ("Error of FPM (%)", "42", 100 * (1 - plain / exact)),
        ("Error with finite waiting rooms (%)", "4", 100 * (1 - refined / exact)),
    )
    table = Table("Whitt 1984, Example 2", "2 jobs on four equal queues.", "", entries, model)
    return table.noting({("Error of FPM (%)", "Value"): "0.333 is 17% below 0.400."}, misprint=True)


def section_3_4() -> Table:
    model = cycle([1] * 16, 10, "Whitt's section 3.4")
    entries = listed(
        ("Throughput, closed", "0.40", throughput(model)),
        ("Throughput by FPM", "0.385", throughput(model, "fpm")),
        ("Throughput by FPM with evenly spaced arrivals", "0.50", throughput(model, "fpm-smooth")),
    )
    return Table("Whitt 1984, section 3.4", "10 jobs on 16 equal queues.", "", entries, model)


def section_12_1() -> Table:
    printed = {"With 11 jobs, as stated": "2.17 0.495", "With 10 jobs": "2.17 0.495"}
    stations = [solve(waiting_room(0.5, jobs=jobs), "fpm-fwr").stations for jobs in (11, 10)]
    ours = [(each["queue_length"].iloc[0], each["throughput"].iloc[0]) for each in stations]
    columns = ("Mean queue", "Lower bound on throughput")
    about = "FPM with finite waiting rooms, on the first row of Table V(a)."
    table = Table("Whitt 1984, section 12.1", about, "", grid(columns, printed, ours), waiting_room(0.5))
    note = "The printed values belong to 10 jobs, and the network has 11."
    return table.noting({("With 11 jobs, as stated", each): note for each in columns}, misprint=True)
