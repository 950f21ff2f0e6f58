"""The app's charts for notebooks and scripts, as `qn.charts`. Each is a Plotly figure that says if it is exact."""

import plotly.graph_objects as go

from qnet_core.errors import ModelError, suggest
from qnet_core.model import Model
from qnet_core.planning import comparison
from qnet_core.planning.capacity import LoadLimit
from qnet_core.planning.sweep import Sweep
from qnet_core.plots import bounds as bound_plots
from qnet_core.plots import delays, load_curves, overview, plan, queues, style
from qnet_core.plots.network import drawing
from qnet_core.results.solution import Solution, verdict
from qnet_core.simulation.result import Simulation

_BY_CLASS = {"throughput": "Throughput", "response_time": "Response time"}


class Svg(str):
    """SVG text, which a notebook shows as a picture."""

    def _repr_svg_(self) -> str:
        return str(self)


def network(source: Model | Solution) -> Svg:
    """The drawing; of a solution, with its utilizations and queues."""
    model, solution = (source, None) if isinstance(source, Model) else (source.model, source)
    return Svg(drawing(model, solution, standalone=True))


def time_spent(solution: Solution) -> go.Figure:
    return _titled(overview.time_figure(solution), "Where the time goes", solution)


def throughput(sweep: Sweep, *, log: bool = False) -> go.Figure:
    return _titled(load_curves.throughput_figure(sweep, log), "Throughput", sweep)


def response_time(sweep: Sweep, *, log: bool = False) -> go.Figure:
    return _titled(load_curves.response_time_figure(sweep, log), "Response time", sweep)


def utilization(sweep: Sweep) -> go.Figure:
    return _titled(load_curves.utilization_figure(sweep), "Utilization", sweep)


def heat_map(sweep: Sweep, cls: str, quantity: str = "response_time") -> go.Figure:
    """Of a sweep over two parameters."""
    if quantity not in _BY_CLASS:
        raise ModelError(f"A heat map has no quantity '{quantity}'. {suggest(quantity, _BY_CLASS)}")
    return _titled(load_curves.heat_figure(sweep, quantity, cls), f"{_BY_CLASS[quantity]} of {cls}", sweep)


def queue_distribution(solution: Solution, station: str, cls: str | None = None) -> go.Figure:
    figure, exact = (
        queues.distribution_figure(solution, station, cls),
        solution.queue_length(station, cls).exact,
    )
    return _titled(figure, f"Queue length at {station}", solution, exact)


def queue_spread(sweep: Sweep, station: str, cls: str | None = None, *, log: bool = False) -> go.Figure:
    """Of a sweep made with `variance=True`."""
    return _titled(queues.spread_figure(sweep, station, cls, log), f"Queue length at {station}", sweep)


def queue_variance(sweep: Sweep, station: str, *, log: bool = False) -> go.Figure:
    """Of a sweep made with `variance=True`."""
    return _titled(queues.variance_figure(sweep, station, log), f"Variance at {station}", sweep)


def delay_tail(
    solution: Solution, station: str, cls: str, measure: str = "waiting_time", *, target: float = 0.0
) -> go.Figure:
    """`measure` may also be "sojourn_time" or "backlog"."""
    delay = delays.delay_of(solution, measure, station, cls)
    figure = delays.tail_figure(delay, solution.model.time_unit, target, name=delays.MEASURES[measure])
    return _titled(figure, f"{delays.MEASURES[measure]} of {cls} at {station}", solution, delay.exact)


def response_tail(run: Simulation, cls: str, *, target: float = 0.0) -> go.Figure:
    """From end to end, with its 95% band."""
    figure = delays.tail_figure(run.response_time(cls), run.model.time_unit, target, name="Response time")
    return _titled(figure, f"Response time of {cls}", run)


def percentiles(sweep: Sweep, station: str, cls: str, measure: str = "waiting_time") -> go.Figure:
    table = delays.sweep_table(sweep, measure, station, cls)
    if table["mean"].isna().all():  # this raises the reason
        delays.delay_of(sweep.solution(table.index[0]), measure, station, cls)
    figure = delays.percentiles_figure(sweep, table, name=delays.MEASURES[measure])
    return _titled(figure, f"{delays.MEASURES[measure]} of {cls} at {station}", sweep, table["exact"].all())


def bounds(sweep: Sweep, cls: str) -> go.Figure:
    """FPM and two bounds around a closed class's throughput, with their errors."""
    table = comparison.along(sweep, sweep.model.job_class(cls).name, ("fpm", "asymptotic", "balanced-job"))
    return _titled(bound_plots.comparison_figure(sweep, table, cls), f"Throughput of {cls}", sweep)


def load_limit(limit: LoadLimit) -> go.Figure:
    """The targets against load, from `max_load`."""
    return _with_title(plan.limit_figure(limit), "Targets against load", limit.basis.capitalize())


def _titled(figure: go.Figure, title: str, source: Solution | Sweep, exact: object = True) -> go.Figure:
    fitted = source.exact and not exact
    trust = (
        "Approximate: fitted to two exact moments" if fitted else verdict(source.exact, source.method_title)
    )
    return _with_title(figure, title, trust)


def _with_title(figure: go.Figure, title: str, trust: str) -> go.Figure:
    """In the app, the page gives the title, the badge and the theme."""
    text = f"{style.text(title)}<br><sup>{style.text(trust)}</sup>"
    return figure.update_layout(
        template="plotly_white",
        title={"text": text, "x": 0.01, "y": 1, "yanchor": "top", "pad": {"t": 24}},
        height=figure.layout.height + 80,
        margin={"t": figure.layout.margin.t + 80},
    )
