"""The frame around every page: navigation, the sidebar, the address and the title."""

from collections.abc import Callable
from contextvars import ContextVar
from importlib.resources import files
from typing import NamedTuple

import streamlit as st

from qnet_core import Model
from qnet_ui import remedies, sidebar, state
from qnet_ui.site_files import SITE
from qnet_ui.text import escape


class Page(NamedTuple):
    path: str  # its address, and its file's name in pages/
    title: str
    question: str
    icon: str


PAGES = (
    Page("overview", "Overview", "How is my system doing?", "speed"),
    Page("model", "Model", "What is my system?", "account_tree"),
    Page("load_curves", "Load curves", "What if load grows?", "show_chart"),
    Page("queues", "Queues", "How much do queues swing?", "bar_chart"),
    Page("delays", "Delays", "How bad is the tail?", "timer"),
    Page("bounds", "Bounds", "How good is the quick answer?", "unfold_less"),
)

_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 4.2rem clamp(1rem, 3vw, 3rem) 4rem; max-width: 96rem; }
[data-testid="stSidebarHeader"] { margin-bottom: 0; }
</style>"""

_inside: ContextVar[bool] = ContextVar("inside the shell", default=False)


def run() -> None:
    """Show the page that the address names."""
    pages = {page: _streamlit_page(page) for page in PAGES}
    chosen = st.navigation(list(pages.values()), position="top")
    current = next(page for page in PAGES if page.title == chosen.title)
    title = f"{current.title} · {state.model().name or 'Untitled model'} · QNet Studio"
    st.set_page_config(title, _asset("icon.svg"), layout="wide")
    st.logo(_asset("logo.svg"), icon_image=_asset("icon.svg"), size="large")
    st.html(_STYLE)
    state.write_address()
    with st.sidebar:
        sidebar.show()
    with st.container():
        st.title(current.question, anchor=False)
        _show_messages()
    token = _inside.set(True)
    try:
        chosen.run()
    finally:
        _inside.reset(token)


def page(body: Callable[[Model], None]) -> None:
    """Each script in pages/ ends with `shell.page(body)`, and shows nothing before that."""
    if not _inside.get():  # on a freshly started server, a deep link runs the page without app.py
        run()
        return
    with remedies.explained("page"):
        body(state.model())


def _streamlit_page(page: Page) -> st.Page:
    return st.Page(
        SITE / "pages" / f"{page.path}.py",
        title=page.title,
        icon=f":material/{page.icon}:",
        url_path=page.path,
        default=page is PAGES[0],
    )


def _show_messages() -> None:
    session = state.session()
    if session.problem:
        st.error(escape(session.problem), icon=":material/error:")
    for note in session.notes:
        st.warning(escape(note), icon=":material/info:")
    if session.problem or session.notes:
        st.button("Dismiss", on_click=_dismiss)


def _dismiss() -> None:
    state.session().problem, state.session().notes = "", ()


def _asset(name: str) -> str:
    return (files("qnet_ui") / "assets" / name).read_text(encoding="utf-8")
