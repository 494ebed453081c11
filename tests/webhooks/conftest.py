import pytest

from tests.support.receiver import Receiver


@pytest.fixture
def receiver(settings):
    settings.ALLOW_PRIVATE_URLS = True
    with Receiver() as server:
        yield server


@pytest.fixture
def subscribe(merchant, receiver):
    return lambda *events, path="/": (
        merchant.post("/webhooks", {"url": receiver.url + path, "events": events}).ok
    )
