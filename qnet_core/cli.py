"""The subcommands of `qnet`."""

import argparse
import json
import math
import sys
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd

from qnet_core import limits
from qnet_core.errors import ModelError
from qnet_core.formats import files, workbook
from qnet_core.formats.document import Document
from qnet_core.method import DEFAULT_BUDGET, Budget
from qnet_core.model import parameters
from qnet_core.planning.sweep import Sweep, sweep
from qnet_core.results.solution import Solution, verdict
from qnet_core.simulation.simulate import DEFAULT_EVENTS, simulate
from qnet_core.solve import CHOICES, solve

_TABLES = ("classes", "stations", "detail")
_PARAMETERS: dict[str, tuple[type[parameters.Parameter], tuple[str, ...]]] = {
    "--population": (parameters.Population, ("CLASS",)),
    "--arrival-rate": (parameters.ArrivalRate, ("CLASS",)),
    "--servers": (parameters.Servers, ("STATION",)),
    "--capacity": (parameters.Capacity, ("STATION",)),
    "--speed": (parameters.Speed, ("STATION",)),
    "--service-time": (parameters.ServiceTime, ("STOP", "CLASS")),
    "--population-scale": (parameters.PopulationScale, ()),
    "--arrival-scale": (parameters.ArrivalScale, ()),
    "--mix": (parameters.Mix, ("CLASS",)),
}


def main(arguments: Sequence[str]) -> int:
    """Run a subcommand. A bad model gets one message on stderr, and the exit status 2."""
    options = _parser().parse_args(arguments)
    try:
        options.run(options, files.read(options.file))
    except ModelError as error:
        print(f"qnet: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # as in `qnet sweep … | head`
        sys.stdout = None
    return 0


def _solve(options: argparse.Namespace, document: Document) -> None:
    solution = solve(document.model, options.method, budget=Budget(options.seconds))
    tables = {name: getattr(solution, name) for name in (*_TABLES, "stops")}
    _print(options, document, solution, tables, method=solution.method)


def _simulate(options: argparse.Namespace, document: Document) -> None:
    run = simulate(document.model, options.seed, precision=options.precision, max_events=options.max_events)
    tables: dict[str, pd.DataFrame] = {}
    for name in (*_TABLES, "stops"):
        tables |= {name: getattr(run, name), f"{name}_half_width": getattr(run.half_width, name)}
    about = {key: getattr(run, key) for key in ("method", "seed", "events", "ended_by", "settled")}
    _print(options, document, run, tables | {"percentiles": run.percentiles}, **about)


def _sweep(options: argparse.Namespace, document: Document) -> None:
    axes = {kind(*words[:-1]): _values(words[-1]) for kind, words in options.axes} or document.sweep
    if not axes:
        raise ModelError("The file stores no what-if. Say what to vary, as in: --population Users 1:100")
    swept = sweep(
        document.model, axes, options.method, variance=options.variance, budget=Budget(options.seconds)
    )
    names = (*_TABLES, "points") if options.json and not options.csv else (options.table,)
    _print(options, document, swept, {name: getattr(swept, name) for name in names})


def _convert(options: argparse.Namespace, document: Document) -> None:
    left_out = files.write(document.model, options.output)
    _warn(*document.notes, *left_out, *["The stored what-if isn't carried over."] * bool(document.sweep))


def _values(text: str) -> list[float]:
    """`1,2,8`, or `first:last`, or `first:last:step`."""
    try:
        numbers = [float(word) for word in text.split(":" if ":" in text else ",")]
        if ":" not in text:
            return numbers
        first, last, step = numbers if len(numbers) == 3 else (*numbers, 1.0)
        count = math.floor((last - first) / step + 1e-9) + 1
    except (ValueError, ArithmeticError):
        raise ModelError(
            f"Can't read the values '{text}'. Write 1,2,8 or first:last or first:last:step."
        ) from None
    limits.require(count, limits.SWEEP_POINTS, "points in the sweep")
    return [float(f"{value:.12g}") for value in first + step * np.arange(count)]


def _print(
    options: argparse.Namespace,
    document: Document,
    result: Solution | Sweep,
    tables: dict[str, pd.DataFrame],
    **about: object,
) -> None:
    unit, notes = document.model.time_unit, [*document.notes, *result.notes]
    headline = f"{verdict(result.exact, result.method_title)}."
    if options.xlsx:
        files.write(result, options.xlsx)
    if options.csv:
        print(workbook.csv_text(tables[options.table]), end="")
        _warn(headline, *notes)
    elif options.json:
        about |= {"exact": result.exact, "time_unit": unit, "notes": notes}
        print(json.dumps(about | {name: _records(table) for name, table in tables.items()}, indent=2))
    else:
        print(f"{document.model.name}\n{headline} Times are in {unit}, and rates per {unit}.".lstrip())
        for name, table in tables.items():
            if len(table):
                text = table.to_string(float_format="{:.5g}".format, na_rep="-")
                print(f"\n{name.replace('_', ' ').capitalize()}\n{text}")
        print("".join(f"\nNote: {note}" for note in notes))


def _records(table: pd.DataFrame) -> list[dict[Any, Any]]:
    """JSON has neither NaN nor infinity."""
    rows = table.replace([math.inf, -math.inf], math.nan).reset_index().to_dict("records")
    return [{key: None if pd.isna(value) else value for key, value in row.items()} for row in rows]


def _warn(*notes: str) -> None:
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)


class _Axis(argparse.Action):
    """Keeps the parameters in the order given, which is that of the index."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: Any = None) -> None:
        namespace.axes = [*namespace.axes, (self.const, values)]


class _Version(argparse.Action):
    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: Any = None) -> None:
        print(f"QNet Studio {version('qnet-studio')}")
        parser.exit()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="qnet",
        description="Without a subcommand, serves the app. Streamlit's options pass through: qnet --server.port 9000",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="print the version")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: object, summary: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        added.add_argument("file", metavar="FILE", help=f"the model: {', '.join(files.READERS)}")
        added.set_defaults(run=run, csv=False)
        return added

    solving = command("solve", _solve, "print a model's results")
    sweeping = command(
        "sweep",
        _sweep,
        "run the file's what-if, or vary one or two parameters over 1,2,8 or first:last[:step]",
    )
    simulating = command("simulate", _simulate, "print simulated results, with 95 percent intervals")
    simulating.add_argument("--seed", type=int, default=0, help="the same seed gives the same result")
    simulating.add_argument("--precision", type=float, default=0.02, help="stop at this relative half-width")
    simulating.add_argument(
        "--max-events", type=float, default=DEFAULT_EVENTS, help="or after this many events"
    )
    converting = command("convert", _convert, "write a model in another format")
    converting.add_argument("output", metavar="OUTPUT", help=", ".join(files.WRITERS))
    for each in (solving, sweeping):
        each.add_argument("--method", default="auto", metavar="NAME", help=", ".join(CHOICES))
        each.add_argument(
            "--seconds", type=float, default=DEFAULT_BUDGET.seconds, help="the budget for one solve"
        )
    for each in (solving, sweeping, simulating):
        each.add_argument("--json", action="store_true", help="print JSON, for programs")
        each.add_argument("--xlsx", metavar="OUTPUT", help="also write all results as one workbook")
    for flag, (kind, names) in _PARAMETERS.items():
        words = (*names, "VALUES")
        sweeping.add_argument(
            flag, action=_Axis, const=kind, nargs=len(words), metavar=words, help=kind.__doc__
        )
    sweeping.set_defaults(axes=[])
    sweeping.add_argument("--table", choices=_TABLES, default="classes", help="the table to print")
    sweeping.add_argument("--variance", action="store_true", help="add the variance of queue lengths")
    sweeping.add_argument("--csv", action="store_true", help="print CSV; the notes go to stderr")
    return parser
