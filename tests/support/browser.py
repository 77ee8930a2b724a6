"""Fixtures that open pages in headless Chromium."""

import pytest

from support import outside

# Without these, Chromium calls its maker's servers as it starts.
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PHONE = {"width": 320, "height": 640}
DESKTOP = {"width": 1200, "height": 800}
# Text that would run, load or end an element if a page took it for markup.
MARKUP = "</script><script>window.ran=1</script><img src=x.png onerror='window.ran=1'><!--<script>&amp;$data\"'`"


@pytest.fixture(scope="module")
def browser():
    playwright = outside.need_module("playwright.sync_api")
    program = outside.need_program("chromium")
    with playwright.sync_playwright() as driver:
        chromium = driver.chromium.launch(executable_path=program, args=QUIET)
        yield chromium
        chromium.close()


@pytest.fixture(scope="module")
def tab(browser):
    """One tab for all of a module's tests, as a new one costs more than most tests do."""
    return browser.new_page()


@pytest.fixture
def page(tab):
    """A desktop's page. It lists its `requests`, and fails the test on an uncaught error or a breach of its policy."""
    errors = []
    tab.requests = []
    listeners = {
        "pageerror": lambda error: errors.append(str(error)),
        "console": lambda message: "Content Security Policy" in message.text and errors.append(message.text),
        "request": lambda request: tab.requests.append(request.url),
    }
    tab.goto("about:blank")
    tab.set_viewport_size(DESKTOP)
    tab.emulate_media(color_scheme="light")
    for event, listener in listeners.items():
        tab.on(event, listener)
    yield tab
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert errors == []


def texts(page, selector):
    return [" ".join(text.split()) for text in page.locator(selector).all_text_contents()]


def scrolls_sideways(page):
    return page.evaluate("document.documentElement.scrollWidth > document.documentElement.clientWidth")
