"""Hands the modules in web/ to Streamlit, which takes one script."""

import json
from importlib.resources import files

import streamlit as st

from qnet_ui.canvas.scene import CONSTANTS

_WEB = {
    each.name: each.read_text("utf-8")
    for each in (files("qnet_ui.canvas") / "web").iterdir()
    if each.name.endswith((".js", ".css"))
}
_LOADER = _WEB.pop("loader.js")
_STYLE = "".join(_WEB.pop(f"{name}.css") for name in ("canvas", "drawing", "inspector", "narrow"))
_MODULES = _WEB | {"constants.js": f"export default {json.dumps(CONSTANTS)};"}

SCRIPT = f"// The canvas\nconst MODULES = {json.dumps(_MODULES)};\n{_LOADER}"

mount = st.components.v2.component("qnet_canvas", css=_STYLE, js=SCRIPT)
