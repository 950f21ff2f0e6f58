import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import CHROMIUM_FLAGS, Visitor, running_server


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("The browser tests need Chromium on PATH.")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("server")) as address:
        yield address


@pytest.fixture
def visit(browser):
    """`visit(address, **options)` opens the address in a new browser context, and gives its Visitor."""
    contexts = []

    def visit(address, **options):
        contexts.append(browser.new_context(**{"viewport": {"width": 1400, "height": 1000}} | options))
        return Visitor(contexts[-1], address)

    yield visit
    for context in contexts:
        context.close()
