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
from qnet_core.planning.sweep import sweep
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
    if options.xlsx:
        files.write(solution, options.xlsx)
    tables = {name: getattr(solution, name) for name in (*_TABLES, "stops")}
    about = {"method": solution.method, "exact": solution.exact}
    _print(options, document, tables, about, _headline(solution.exact, solution.method_title), solution.notes)


def _sweep(options: argparse.Namespace, document: Document) -> None:
    axes = {kind(*words[:-1]): _values(words[-1]) for kind, words in options.axes} or document.sweep
    if not axes:
        raise ModelError("The file stores no what-if. Say what to vary, as in: --population Users 1:100")
    swept = sweep(
        document.model, axes, options.method, variance=options.variance, budget=Budget(options.seconds)
    )
    if options.xlsx:
        files.write(swept, options.xlsx)
    if options.csv:
        print(workbook.csv_text(getattr(swept, options.table)), end="")
        _warn(*document.notes, _headline(swept.exact, swept.method_title), *swept.notes)
        return
    tables = {
        name: getattr(swept, name) for name in ((*_TABLES, "points") if options.json else (options.table,))
    }
    _print(
        options,
        document,
        tables,
        {"exact": swept.exact},
        _headline(swept.exact, swept.method_title),
        swept.notes,
    )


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


def _headline(exact: bool, method_title: str) -> str:
    return (
        f"{'Exact' if exact else 'Approximate'}, by {method_title}."
        if method_title
        else "No point has an answer."
    )


def _print(
    options: argparse.Namespace,
    document: Document,
    tables: dict[str, pd.DataFrame],
    about: dict[str, Any],
    headline: str,
    notes: Sequence[str],
) -> None:
    unit, notes = document.model.time_unit, [*document.notes, *notes]
    if options.json:
        rows = {name: _records(table) for name, table in tables.items()}
        print(json.dumps({**about, "time_unit": unit, "notes": notes, **rows}, indent=2, allow_nan=False))
        return
    print(f"{document.model.name}\n{headline} Times are in {unit}, and rates per {unit}.".lstrip())
    for name, table in tables.items():
        if len(table):
            print(f"\n{name.capitalize()}\n{table.to_string(float_format='{:.5g}'.format, na_rep='-')}")
    print("".join(f"\nNote: {note}" for note in notes))


def _records(table: pd.DataFrame) -> list[dict[Any, Any]]:
    rows = table.reset_index().to_dict("records")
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
        added.set_defaults(run=run)
        return added

    solving = command("solve", _solve, "print a model's results")
    sweeping = command(
        "sweep",
        _sweep,
        "run the file's what-if, or vary one or two parameters over 1,2,8 or first:last[:step]",
    )
    converting = command("convert", _convert, "write a model in another format")
    converting.add_argument("output", metavar="OUTPUT", help=", ".join(files.WRITERS))
    for each in (solving, sweeping):
        each.add_argument("--method", default="auto", metavar="NAME", help=", ".join(CHOICES))
        each.add_argument(
            "--seconds", type=float, default=DEFAULT_BUDGET.seconds, help="the budget for one solve"
        )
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
