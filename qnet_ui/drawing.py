"""Shows the network's drawing with its key."""

import html

import streamlit as st

import qnet_core as qn
from qnet_core.plots import layout, network, style
from qnet_ui import display


def show(model: qn.Model, solution: "qn.Solution | None" = None) -> None:
    try:
        svg = network.drawing(model, solution)
    except qn.TooLargeError as error:
        display.notes([str(error)])
        return
    # st.html would strip the SVG. One line of HTML is passed on without being read as Markdown.
    markup = (
        f'<div class="network"><div style="overflow-x:auto;text-align:center">{svg}</div>'
        f'<div style="display:flex;flex-wrap:wrap;gap:.1rem 1.1rem;justify-content:center;font-size:.85rem;'
        f'margin:.4rem 0 1rem">{_key(model, solution is not None)}</div></div>'
    )
    # Streamlit rewrites this one word even there.
    st.markdown(markup.replace(":material/", "&#58;material/"), unsafe_allow_html=True)


def _key(model: qn.Model, solved: bool) -> str:
    entries = [
        f"{_swatch(style.class_colour(model, each.name), *((18, 3) if each.routing else (8, 8)))} "
        + html.escape(each.name if each.routing else f"{each.name} (by visits)")
        for each in model.classes
    ]
    if any(len(classes) > 1 for classes in layout.arrows(model).values()):
        entries.append(f"{_swatch(style.NEUTRAL, 18, 3)} several classes")
    if solved:
        stops = ",".join(f"{colour} {share:.0%}" for share, colour in style.SATURATION_SCALE)
        entries.append(f"idle {_swatch(f'linear-gradient(90deg,{stops})', 70, 9)} saturated")
    return "".join(f"<span>{entry}</span>" for entry in entries)


def _swatch(paint: str, width: int, height: int) -> str:
    look = f"width:{width}px;height:{height}px;border-radius:3px;background:{paint}"
    return f'<span style="display:inline-block;vertical-align:middle;{look}"></span>'
