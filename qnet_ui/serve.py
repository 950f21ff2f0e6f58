"""Starts the app. Streamlit takes the theme, localhost and the rest from the config.toml beside app.py."""

import os
import sys

from streamlit import net_util
from streamlit.runtime import Runtime, RuntimeState
from streamlit.web import cli

from qnet_ui import hosting, warm_up
from qnet_ui.site_files import SITE


def serve(streamlit_args: list[str]) -> int:
    """Serve until stopped, and return the exit status. The arguments are those of `streamlit run`."""
    try:
        hosting.check()
    except ValueError as error:
        print(error, file=sys.stderr)
        return 2
    # The matrices are small, and idle BLAS threads spin on the cores that other visitors need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    warm_up.start(wait_for=_listening)
    # Streamlit would ask a web service for this machine's public address, to print it and to check origins.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    try:
        cli.main_run.main([str(SITE / "app.py"), *streamlit_args], prog_name="qnet")
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    return 0


def _listening() -> bool:
    return Runtime.exists() and Runtime.instance().state != RuntimeState.INITIAL
