"""Makes the fixtures that several folders use known to pytest, and keeps the collector from slowing the run."""

import gc

pytest_plugins = ["support.cli", "support.browser"]


def pytest_sessionstart():
    # Many tests make millions of objects without cycles, and each collection would walk all of pytest's own too.
    gc.set_threshold(100_000)


def pytest_collection_finish():
    gc.freeze()
