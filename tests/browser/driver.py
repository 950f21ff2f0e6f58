"""Starts the app's server, and works a page of it as a person would."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

import qnet_core as qn

ROOT = Path(__file__).resolve().parents[2]
PATIENCE = 120  # seconds; the first solve compiles the kernels
CHROMIUM_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
_SERVE = "import sys; from qnet_ui.serve import serve; sys.exit(serve(sys.argv[1:]))"
_IDLE = """() => {
    const app = document.querySelector('[data-testid=stApp]');
    const busy = app?.dataset.testScriptState !== 'notRunning'
        || !document.querySelector('h1, [data-testid=stException]')
        || document.querySelector('[data-stale=true], [data-testid=stSkeleton]');
    if (busy || !window.idleSince) window.idleSince = performance.now();
    return performance.now() - window.idleSince > 400;
}"""


@contextmanager
def running_server(folder, packages=ROOT):
    """The address of a new server, started in `folder` from the code in `packages`."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    log = Path(folder) / f"server-{port}.log"
    with log.open("w") as output:
        process = subprocess.Popen(
            [sys.executable, "-c", _SERVE, "--server.port", str(port), "--server.headless", "true"],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(packages)},
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        deadline = time.monotonic() + PATIENCE
        while not _listening(port):
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        yield f"http://localhost:{port}"
    finally:
        process.kill()
        process.wait()


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Visitor:
    """One person's tab. `page` is Playwright's, and `requests` lists every address that it asked for."""

    def __init__(self, context, address):
        self.page = context.new_page()
        self.page.set_default_timeout(PATIENCE * 1000)
        self.requests = []
        context.on("request", lambda request: self.requests.append(request.url))
        self.page.on("websocket", lambda connection: self.requests.append(connection.url))
        self.main = self.page.get_by_test_id("stMain")
        self.sidebar = self.page.get_by_test_id("stSidebar")
        self.page.goto(address)
        self.wait_until_idle()

    def wait_until_idle(self):
        """Until the app has been at rest for longer than a widget waits before it sends its value."""
        self.page.evaluate("window.idleSince = 0")
        self.page.wait_for_function(_IDLE, polling=50)
        tracebacks = self.page.get_by_test_id("stException").all_inner_texts()
        assert not tracebacks, tracebacks

    def click(self, name, role="button"):
        self.page.get_by_role(role, name=name).first.click()
        self.wait_until_idle()

    def go_to(self, title):
        self.page.get_by_test_id("stTopNavLink").filter(has_text=title, visible=True).first.click()
        self.wait_until_idle()

    def upload(self, path):
        self.click("Upload")
        self.page.locator("input[type=file]").set_input_files(path)
        expect(self.page.locator("input[type=file]")).to_have_count(0, timeout=PATIENCE * 1000)
        self.wait_until_idle()

    def model(self):
        """The model in the address bar."""
        return qn.from_link(self.page.url)

    def settings(self):
        return {key: values for key, values in parse_qs(urlsplit(self.page.url).query).items() if key != "m"}

    def hosts(self):
        """Every host and port that the tab has contacted."""
        return {urlsplit(url).netloc for url in self.requests if url.startswith(("http", "ws"))}
