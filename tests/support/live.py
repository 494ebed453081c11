"""Fixtures for tests against one shared, running installation. Each test takes a workspace of its own."""

import pytest

from tests.support.installation import Installation
from tests.support.smtp import SmtpServer


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Under xdist, one process runs all the tests that use the installation, so that it starts once."""
    for item in items:
        if "installation" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("live"))
    items.sort(key=lambda item: "installation" not in item.fixturenames)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_teardown(item, nextitem):
    """Stop the installation after its last test: its sweeps would take a third of a core from the rest."""
    running = (item.funcargs or {}).get("installation") if item.get_closest_marker("xdist_group") else None
    result = yield
    if running and nextitem and "installation" not in nextitem.fixturenames:
        running.stop()
    return result


@pytest.fixture(scope="session")
def live_smtp():
    with SmtpServer() as server:
        yield server


@pytest.fixture(scope="session")
def installation(tmp_path_factory, live_smtp):
    """`plugipay up` after its first run, sending its mail to `live_smtp`."""
    with Installation(tmp_path_factory.mktemp("installation"), EMAIL_URL=live_smtp.url) as made:
        yield made.start()
        made.run("verify_books")
        assert "Traceback" not in made.server.output, made.server.output


@pytest.fixture
def live_key(installation):
    """A test-mode key of a new workspace that has PPN at 11%."""
    return installation.create_workspace(tax_rate="0.11")


@pytest.fixture
def live_api(installation, live_key):
    with installation.http(live_key) as client:
        yield client


@pytest.fixture
def visitor(installation):
    """An HTTP client with no key."""
    with installation.http() as client:
        yield client
