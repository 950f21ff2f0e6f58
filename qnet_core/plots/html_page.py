"""The pieces of a self-contained HTML page. Each takes plain text, and escapes it."""

from collections.abc import Iterable
from html import escape

import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

# Whatever the page held, the browser would fetch nothing for it.
_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
_GRID, _INK = "rgba(133,139,150,0.22)", "#767D8A"  # both show on white and on near-black
_AXIS = {"gridcolor": _GRID, "zerolinecolor": _GRID, "ticklabelstandoff": 6, "title": {"font": {"size": 12}}}
_STYLE = """
:root { color-scheme: light dark; --ink: #1B2230; --soft: #596273; --line: #DDE2EA; --card: #F2F5F9; --page: #FFF; }
@media screen and (prefers-color-scheme: dark) {
  :root { --ink: #E8ECF2; --soft: #A3ABB9; --line: #2C3543; --card: #1C232E; --page: #10141B; }
}
body { font: 15px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--page); max-width: 54rem;
  margin: 0 auto; padding: 2rem 1.1rem 4rem; overflow-wrap: break-word; }
header p { color: var(--soft); margin: 0; }
h1 { font-size: 1.9rem; line-height: 1.2; margin: .1rem 0 1.2rem; }
h2 { font-size: 1.25rem; margin: 2.4rem 0 .6rem; break-after: avoid; }
h3 { font-size: 1.05rem; margin: 0; }
.findings { background: var(--card); border-left: 4px solid #1F7FC4; border-radius: .45rem;
  padding: 1.1rem 1.2rem .1rem; }
.findings h3:first-child { font-size: 1.3rem; }
.findings p { margin: .15rem 0 1rem; }
.table, .drawing, pre { overflow-x: auto; margin: .8rem 0 1.2rem; }
.drawing { background: #FFF; border-radius: .45rem; text-align: center; }
.drawing svg { max-width: 100%; min-width: 30rem; height: auto; }
.chart, .drawing, tr { break-inside: avoid; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { text-align: left; padding: .35rem .9rem .35rem 0; border-bottom: 1px solid var(--line); }
td:first-child { min-width: 8rem; }
th, li, summary { color: var(--soft); font-size: .9rem; }
pre { background: var(--card); padding: 1rem; font-size: .8rem; }
ul { padding-left: 1.1rem; }
"""


def document(title: str, parts: Iterable[str]) -> str:
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f"<title>{escape(title)}</title><style>{_STYLE}</style><script>{get_plotlyjs()}</script></head>\n<body>"
        + "\n".join(parts)
        + "</body></html>\n"
    )


def heading(text: str) -> str:
    return f"<h2>{escape(text)}</h2>"


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>" if text else ""


def finding(headline: str, more: str) -> str:
    return f"<h3>{escape(headline)}</h3><p>{escape(more)}</p>"


def bullets(lines: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in dict.fromkeys(lines) if line)}</ul>"


def table(frame: pd.DataFrame) -> str:
    def row(tag: str, cells: Iterable[object]) -> str:
        texts = (f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in cells)
        return f"<tr>{''.join(f'<{tag}>{escape(text)}</{tag}>' for text in texts)}</tr>"

    body = "".join(row("td", cells) for cells in frame.itertuples(index=False))
    return f'<div class="table"><table><thead>{row("th", frame.columns)}</thead><tbody>{body}</tbody></table></div>'


def chart(figure: go.Figure, name: str) -> str:
    """Restyles the figure to suit both themes."""
    figure.update_layout(
        paper_bgcolor="rgba(0,0,0,0)",
        plot_bgcolor="rgba(0,0,0,0)",
        font={"family": "system-ui, sans-serif", "color": _INK, "size": 12},
        hoverlabel={"bgcolor": "#FFFFFF", "font": {"color": "#1B2230"}},
        xaxis=_AXIS,
        yaxis=_AXIS,
    )
    options = {"displayModeBar": False, "responsive": True}
    inner = figure.to_html(config=options, include_plotlyjs=False, full_html=False, div_id=f"chart-{name}")
    return f'<div class="chart">{inner}</div>'
