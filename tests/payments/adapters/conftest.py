import httpx
import pytest


@pytest.fixture
def run_fake(merchant, settings, request):
    """Starts a provider's fake, points the adapter at it and connects the merchant."""

    def run(fake_class):
        fake = fake_class().__enter__()
        request.addfinalizer(fake.__exit__)
        settings.PROVIDER_URLS = {**settings.PROVIDER_URLS, fake.kind: fake.url}
        fake.connect(merchant)
        return fake

    return run


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr("payments.adapters.http.TIMEOUT", httpx.Timeout(5, read=0.4))
