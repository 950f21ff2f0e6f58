"""Why is that so?"""

from urllib.parse import urlencode

import streamlit as st

import qnet_core as qn
from qnet_ui import controls, display, shell, state
from qnet_ui.lessons import papers
from qnet_ui.lessons.course import LESSONS
from qnet_ui.lessons.lesson import Lesson, Slider
from qnet_ui.site_files import SITE

TITLES = {name: lesson.title for name, lesson in LESSONS.items()} | {"papers": papers.TITLE}
NAMES = list(TITLES)


def body(_: qn.Model) -> None:
    st.sidebar.caption("These controls are for your own model. Each lesson has another.")
    bar = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
    with bar:
        name = choose()
    if name in LESSONS:
        model, settings = teach(name, LESSONS[name])
    else:
        model, table = papers.show()
        settings = {"lesson-table": table}
    with bar:
        st.space("stretch")
        actions(model, {"lesson": name} | settings, LESSONS[name].page if name in LESSONS else "overview")


def choose() -> str:
    name = controls.select(
        "Lesson",
        NAMES,
        key="lesson",
        format_func=lambda each: f"{NAMES.index(each) + 1}. {TITLES[each]}",
        label_visibility="collapsed",
        width=290,
    )
    for label, step, icon in (("Back", -1, "chevron_left"), ("Next", 1, "chevron_right")):
        place = NAMES.index(name) + step
        st.button(
            label,
            icon=f":material/{icon}:",
            icon_position="left" if step < 0 else "right",
            disabled=not 0 <= place < len(NAMES),
            on_click=controls.store,
            args=("lesson", NAMES[place % len(NAMES)]),
        )
    return name


def teach(name: str, lesson: Lesson) -> tuple[qn.Model, dict[str, str]]:
    left, right = st.columns([9, 5], gap="medium")
    with right:
        st.markdown(display.escape(lesson.setting))
        keys = [f"lesson-{name}-{each.name}" for each in lesson.sliders]
        with st.container(gap="xxsmall"):
            values = [slide(each, key) for each, key in zip(lesson.sliders, keys, strict=True)]
        shown = lesson.run(*values)
        with st.container(border=True, gap="xxsmall"):
            st.latex(lesson.formula)
            st.caption(display.escape(lesson.symbols))
        display.badge(shown.solution.exact, shown.solution.method_title)
    with left:
        display.chart(shown.figure, shown.data, name=f"lesson-{name}", title=lesson.question)
    st.success(f"**{display.escape(shown.takeaway)}**", icon=":material/lightbulb:")
    return shown.solution.model, dict(zip(keys, map(str, values), strict=True))


def slide(slider: Slider, key: str) -> float:
    """A value from the address may lie between the steps, where the curves have no point."""
    _, label, low, high, default, step = slider
    value = controls.slider(label, low, high, key=key, default=default, step=step, format="%g")
    return low + step * round((value - low) / step)


def actions(model: qn.Model, settings: dict[str, str], page: str) -> None:
    with st.popover("Link", icon=":material/link:"):
        st.markdown("This link opens the lesson as it stands, with the lesson's model and not yours.")
        query = urlencode(settings | {"m": qn.to_link(model)})
        st.code(f"{st.context.url or ''}?{query}", language=None, wrap_lines=True, height=120)
    help = "Makes it the current model, for all the other pages. Undo brings yours back."
    if st.button("Open this model", type="primary", help=help):
        state.open_model(model)
        for key, value in settings.items():  # so that the lesson is as it was left
            controls.store(key, value)
        st.switch_page(SITE / "pages" / f"{page}.py")


shell.page(body)
