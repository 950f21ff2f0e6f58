"""Starts servers on loopback for the benchmarks."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager

from benchmarks.measure import ROOT

QNET = [sys.executable, "-c", "import sys; from qnet_ui.command import main; sys.exit(main())"]
PATIENCE = 180  # seconds


def streamlit_run(script):
    return [sys.executable, "-m", "streamlit", "run", str(script)]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def server(command, port=None, **environment):
    """Gives the port and the process as soon as it listens."""
    port = port or free_port()
    options = {"port": port, "address": "127.0.0.1", "headless": "true", "fileWatcherType": "none"}
    flags = [
        "--browser.gatherUsageStats=false",
        *(f"--server.{key}={value}" for key, value in options.items()),
    ]
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(
            [*command, *flags],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(ROOT)} | environment,
            stdout=log,
            stderr=log,
        )
        try:
            deadline = time.monotonic() + PATIENCE
            while True:
                try:
                    socket.create_connection(("127.0.0.1", port)).close()
                    break
                except ConnectionRefusedError:
                    if process.poll() is not None or time.monotonic() > deadline:
                        log.seek(0)
                        raise RuntimeError(f"The server didn't start: {log.read()}") from None
                    time.sleep(0.01)
            yield port, process
        finally:
            process.kill()
            process.wait()
