import pytest

from support.service import serving


@pytest.fixture(scope="session")
def server():
    with serving() as running:
        yield running
