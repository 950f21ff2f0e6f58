"""The frame around every page: navigation, the sidebar, the address and the title."""

from collections.abc import Callable
from contextvars import ContextVar
from importlib.resources import files
from typing import Any, NamedTuple

import streamlit as st

from qnet_core import Model
from qnet_ui import remedies, sidebar, state
from qnet_ui.site_files import SITE
from qnet_ui.text import escape


class Page(NamedTuple):
    path: str  # its address, and its file's name in pages/
    title: str
    question: str


PAGES = (
    Page("overview", "Overview", "How is my system doing?"),
    Page("model", "Model", "What is my system?"),
    Page("load_curves", "Load curves", "What if load grows?"),
    Page("queues", "Queues", "How much do queues swing?"),
    Page("delays", "Delays", "How bad is the tail?"),
    Page("bounds", "Bounds", "How good is the quick answer?"),
    Page("blocking", "Blocking", "What do finite buffers cost?"),
    Page("plan", "Plan", "What must I buy?"),
    Page("calibrate", "Calibrate", "What are my demands?"),
    Page("learn", "Learn", "Why is that so?"),
)

_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 4.2rem clamp(1rem, 3vw, 3rem) 4rem; max-width: 96rem; }
[data-testid="stMain"] h1 { padding: 0 0 .9rem; }
[data-testid="stSidebarHeader"] { margin-bottom: 0; }
[data-testid="stElementContainer"]:has(.unseen) { display: none; }
[data-testid="stPopoverBody"] [data-testid="stCode"] > div { opacity: 1; visibility: visible; }
/* On a phone the pages, the knobs and Share are all behind this one button. */
[data-testid="stExpandSidebarButton"] { width: auto; padding: 0 .6rem 0 .2rem; white-space: nowrap; }
[data-testid="stExpandSidebarButton"]::after { content: "Load and Share"; font-size: .875rem; }
@media (max-width: 768px) {
  [data-testid="stExpandSidebarButton"]::after { content: "Pages and load"; }
  [data-testid="stMain"] h1 { font-size: 1.4rem; }
}
</style>"""

# Streamlit adds a step to the browser's history for each change of the query, which would disable Back.
_ONE_STEP_A_PAGE = """<span class="unseen"></span><script>
history.pushState = (state, title, address) => {
  const samePage = new URL(address, location).pathname === location.pathname;
  History.prototype[samePage ? "replaceState" : "pushState"].call(history, state, title, address);
};
</script>"""

_inside: ContextVar[bool] = ContextVar("inside the shell", default=False)


def run() -> None:
    """Show the page that the address names."""
    # Streamlit serves the default page at / alone, so a hidden twin answers to its name.
    home = _streamlit_page(PAGES[0], default=True, url_path="home")
    twin = _streamlit_page(PAGES[0], visibility="hidden")
    chosen = st.navigation([home, *map(_streamlit_page, PAGES[1:]), twin], position="top")
    current = next(page for page in PAGES if page.title == chosen.title)
    title = f"{current.title} · {state.model().name or 'Untitled model'} · QNet Studio"
    st.set_page_config(title, _asset("icon.svg"), layout="wide")
    st.logo(_asset("logo.svg"), icon_image=_asset("icon.svg"), size="large")
    st.html(_STYLE)
    st.html(_ONE_STEP_A_PAGE, unsafe_allow_javascript=True)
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


def _streamlit_page(page: Page, **options: Any) -> st.Page:
    # No icon: the browser would fetch it from Google as the tab's icon.
    options.setdefault("url_path", page.path)
    return st.Page(SITE / "pages" / f"{page.path}.py", title=page.title, **options)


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
