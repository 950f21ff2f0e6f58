"""The lesson that recomputes the papers: each printed value beside ours."""

from html import escape
from string import ascii_lowercase

import streamlit as st

from qnet_core import Model
from qnet_core.papers import catalogue
from qnet_core.papers.printed import Entry, Table
from qnet_core.plots import style
from qnet_ui import compute, controls, display

TITLE = "The papers, recomputed"
_STYLE = f"""<style>
.printed {{ overflow-x: auto; }}
.printed table {{ border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: .95rem; }}
.printed th, .printed td {{ padding: .08rem .45rem; text-align: right; line-height: 1.35; }}
.printed td {{ white-space: nowrap; }}
.printed thead th {{ text-align: center; vertical-align: bottom; font-weight: 600; }}
.printed thead tr + tr th {{ font-weight: 400; font-size: .8rem; opacity: .7; text-align: right; }}
.printed tbody th {{ text-align: left; font-weight: 400; white-space: nowrap; }}
.printed tbody tr {{ border-top: 1px solid {style.translucent(style.NEUTRAL, 0.25)}; }}
.printed .first {{ border-left: 1px solid {style.translucent(style.NEUTRAL, 0.25)}; }}
.printed sup {{ line-height: 0; }}
.printed .ours {{ font-weight: 600; }}
.printed .misprint {{ background: {style.translucent(style.ALERT, 0.25)}; }}
.printed .differs {{ background: {style.translucent("#C9B037", 0.25)}; }}
.printed p {{ margin: .35rem 0 0; font-size: .9rem; line-height: 1.35; }}
</style>"""


def show() -> tuple[Model, str]:
    """The model behind the chosen table, and that table's name."""
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        display.heading("Do we get what the papers printed?")
        name = controls.select(
            "Table",
            catalogue.TABLES,
            key="lesson-table",
            format_func=lambda each: catalogue.TABLES[each][0],
            label_visibility="collapsed",
            width=270,
        )
        table = compute.cached(catalogue.recompute, name, doing="Recomputing the table")
        display.csv_button(table.frame(), name)
    st.markdown(display.escape(f"{table.about} {summary(table)}"))
    st.html(_STYLE + markup(table))
    return table.model, name


def summary(table: Table) -> str:
    verdicts = [each.verdict for each in table.entries]
    rerun = len(verdicts) - verdicts.count("as printed")
    agree = verdicts.count("agrees")
    count = f"All {rerun}" if agree == rerun else f"{agree} of the {rerun}"
    rest = " Values with none of ours beside them appear as printed." * (rerun < len(verdicts))
    return f"{count} values agree, to one unit in the last digit.{rest}"


def markup(table: Table) -> str:
    cells = {(each.row, each.column): each for each in table.entries}
    rows = dict.fromkeys(each.row for each in table.entries)
    rerun = {each.column for each in table.entries if each.ours is not None}
    columns = {each.column: each.column in rerun for each in table.entries}
    notes = {each.note: each for each in table.entries if each.note}
    marks = dict(zip(notes, ascii_lowercase, strict=False))  # a digit would read as part of the number
    head = "".join(
        f'<th class="first" colspan="{1 + both}">{escape(name)}</th>' for name, both in columns.items()
    )
    sides = "".join('<th class="first">printed</th>' + "<th>ours</th>" * both for both in columns.values())
    body = "".join(
        f"<tr><th>{escape(row)}</th>"
        + "".join(_cells(cells.get((row, name)), both, marks) for name, both in columns.items())
        + "</tr>"
        for row in rows
    )
    remarks = "<br>".join(
        f'<span class="{each.verdict}">&nbsp;{marks[note]}&nbsp;</span> '
        f"{'<b>Misprint.</b> ' * each.misprint}{escape(note)}"
        for note, each in notes.items()
    )
    return (
        f'<div class="printed"><table><thead><tr><th rowspan="2">{escape(table.corner)}</th>{head}</tr>'
        f"<tr>{sides}</tr></thead><tbody>{body}</tbody></table><p>{remarks}</p></div>"
    )


def _cells(entry: Entry | None, both: bool, marks: dict[str, str]) -> str:
    if entry is None:
        return '<td class="first"></td>' + "<td></td>" * both
    mark = f"<sup>{marks[entry.note]}</sup>&thinsp;" if entry.note else ""
    # One digit more where the paper is wrong or rounds otherwise, so that the reader can see by how much.
    ours = "" if entry.ours is None else f"{entry.ours:.{entry.decimals + bool(entry.note)}f}"
    printed = f'<td class="first {entry.verdict}">{mark}{escape(entry.printed)}</td>'
    return printed + f'<td class="ours {entry.verdict}">{ours}</td>' * both
