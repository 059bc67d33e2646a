"""Opens a report in Chromium."""

import shutil
from contextlib import contextmanager

import pytest


@contextmanager
def opened(path, width):
    """Yield the open page. Then assert that it fits the width, and has fetched nothing and logged nothing."""
    if not (chromium := shutil.which("chromium")):
        pytest.skip("it needs chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page(viewport={"width": width, "height": 500})
        requests, complaints = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: complaints.append(message.text))
        page.goto(path.as_uri())
        yield page
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert len(requests) == 1 and not complaints
