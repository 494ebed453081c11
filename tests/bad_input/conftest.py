import socket

import pytest

from tests.support.dashboard_routes import PageRecords


@pytest.fixture(autouse=True)
def no_worker(mail_worker, monkeypatch, settings):
    """No job runs here, so mail stays queued. Nor may the rate limit answer in place of a route."""
    monkeypatch.setattr("plugipay.mail.services.wait.WAIT_SECONDS", 0)
    settings.RATE_LIMIT = settings.PAGE_RATE_LIMIT = 10**6


@pytest.fixture(autouse=True)
def only_loopback(monkeypatch):
    """These tests store made-up URLs. Looking one up fails the test, before anything is sent."""
    look_up, strangers = socket.getaddrinfo, []

    def guarded(host, *arguments, **options):
        if host not in ("127.0.0.1", "localhost"):
            strangers.append(host)
            raise socket.gaierror(host)
        return look_up(host, *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)
    yield
    assert strangers == []


@pytest.fixture
def records(ppn_merchant):
    return PageRecords(ppn_merchant)
