"""A plan as one HTML file that opens offline: findings, charts, the drawing, inputs and methods."""

from collections.abc import Iterator
from html import escape

import pandas as pd

from qnet_core.errors import TooLargeError
from qnet_core.formats import files
from qnet_core.model import notebook
from qnet_core.planning.plan import Plan
from qnet_core.planning.upgrades import Quantity
from qnet_core.plots import buying_words as buying
from qnet_core.plots import capacity_words, network, target_words, units
from qnet_core.plots import html_page as page
from qnet_core.plots import plan as figures


def report(plan: Plan, quantity: Quantity = "response_time", cls: str | None = None) -> str:
    """The file's text, to be saved as UTF-8. Upgrades are ranked by this quantity, of one class or of all."""
    name, day = plan.model.name, f"{plan.start.day} {plan.start:%B %Y}"
    parts = [
        f"<header><p>{'Capacity plan · ' * bool(name)}{day}</p><h1>{escape(name or 'Capacity plan')}</h1></header>",
        _summary(plan, quantity, cls),
        *_capacity(plan),
        *_sizings(plan),
        *_upgrades(plan, quantity, cls),
        *_comparison(plan),
        *_inputs(plan),
        page.heading("Methods"),
        page.bullets(_methods(plan)),
    ]
    return page.document(f"Capacity plan: {name or day}", parts)


def _summary(plan: Plan, quantity: Quantity, cls: str | None) -> str:
    findings = [capacity_words.finding(plan.limit, plan.growth, plan.start)]
    findings += [buying.sizing_finding(sizing, month, plan.growth) for month, sizing in plan.sizings.items()]
    if plan.upgrades:
        headline, more = buying.upgrade_finding(plan.upgrades, quantity, cls)
        findings.append((headline, f"{more} {buying.FROM_NEEDED}" if plan.limit.today.overloaded else more))
    if plan.comparison:
        headline, more = buying.scenario_finding(plan.comparison)
        findings.append((headline, more))
    return f'<section class="findings">{"".join(page.finding(*each) for each in findings)}</section>'


def _capacity(plan: Plan) -> Iterator[str]:
    limit, unit = plan.limit, plan.model.time_unit
    rows = [
        (target_words.capital(target_words.wish(each, unit)), target_words.standing(limit.today, each)[1])
        for each in limit.targets
    ]
    yield page.heading("How much load fits")
    yield page.paragraph(f"Today's load is {target_words.load_text(plan.model) or 'nothing'}.")
    yield page.table(pd.DataFrame(rows, columns=["Target", "Today"]))
    yield page.chart(figures.limit_figure(limit), "limit")
    yield from map(page.paragraph, capacity_words.presumptions(limit))


def _sizings(plan: Plan) -> Iterator[str]:
    tables = {month: each for month, each in plan.sizings.items() if each.servers}
    if tables:
        yield page.heading("Servers needed")
    for month, sizing in tables.items():
        yield page.paragraph(buying.sizing_finding(sizing, month, plan.growth)[0])
        yield page.table(buying.sizing_table(sizing))


def _upgrades(plan: Plan, quantity: Quantity, cls: str | None) -> Iterator[str]:
    if not (plan.upgrades and plan.upgrades.options):
        return
    start = "with the servers that today's load needs" if plan.limit.today.overloaded else "at today's load"
    yield page.heading("Upgrades, one at a time")
    yield page.paragraph(f"The change in each class's {buying.NAMES[quantity]}, {start}.")
    yield page.chart(figures.upgrade_figure(plan.upgrades, quantity, cls), "upgrades")
    yield page.table(buying.upgrade_table(plan.upgrades, quantity, cls))


def _comparison(plan: Plan) -> Iterator[str]:
    if plan.comparison is None or plan.comparison.inputs.empty:
        return
    yield page.heading("Against the baseline")
    yield page.table(buying.inputs_table(plan.comparison))
    yield page.table(buying.results_table(plan.comparison))
    if not plan.comparison.curves.empty:
        yield page.chart(figures.overlay_figure(plan.comparison), "overlay")


def _inputs(plan: Plan) -> Iterator[str]:
    model = plan.model
    solution = plan.upgrades.before if plan.upgrades and plan.upgrades.before.model == model else None
    yield page.heading("The model")
    yield page.paragraph(model.description)
    try:
        yield f'<div class="drawing">{network.drawing(model, solution, standalone=True)}</div>'
    except TooLargeError as error:
        yield page.paragraph(str(error))
    yield page.paragraph(
        f"Times are in {model.time_unit}. Service is the mean time of a visit, demand that of all a job's visits, "
        "and scv says how much it varies (0 is constant, 1 exponential)."
    )
    for table in notebook.model_tables(model.stations, model.classes, model.stops).values():
        shown = table.drop(columns="routing", errors="ignore").reset_index()
        yield page.table(shown.rename(columns=lambda name: name.replace("_", " ").capitalize()))
    text = escape(files.write_bytes(model, "model.yaml").decode())
    title = "The whole model with its routing, as a file for QNet Studio"
    yield f"<details><summary>{title}</summary><pre>{text}</pre></details>"


def _methods(plan: Plan) -> list[str]:
    limit, sizings = plan.limit, plan.sizings.values()
    verdicts = [*limit.tried.values(), *(each.verdict for each in sizings)]
    methods = list(dict.fromkeys(name for each in verdicts for name in each.methods))
    others = [
        (name, part.basis)
        for name, part in (("upgrades", plan.upgrades), ("comparison", plan.comparison))
        if part
    ]
    bases = [("load limit", limit.basis), *(("numbers of servers", each.basis) for each in sizings), *others]
    lines = [
        "The figures come from a queueing model in its steady state, and are as good as its inputs.",
        " ".join(f"{name.capitalize()}: {basis}." for name, basis in dict.fromkeys(bases)),
        f"Targets were checked by {target_words.joined(methods, 9)}." * bool(methods),
        capacity_words.method(limit),
        f"Growth compounds at {units.percent(plan.growth)} a month." * bool(plan.growth),
        "Populations are rounded up." * bool(plan.growth and plan.model.closed_classes),
        "Choices of servers were tried in order of cost, from the fewest that could carry the load."
        if sizings
        else "The search for the cheapest servers wasn't finished, so this report has no answer to that.",
    ]
    if "simulation" in methods or "simulated" in dict(others).values():
        lines.append(
            f"Each simulation ran for up to {plan.effort.max_events:,} events with seed {plan.effort.seed}, and "
            "dropped its warm-up. Ranges in brackets, after ± and in bands are 95% intervals."
        )
    return [*lines, *limit.today.notes, *(plan.upgrades.notes if plan.upgrades else ())]
