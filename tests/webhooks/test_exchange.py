import socket

import pytest

from plugipay.core.encryption import encrypt
from plugipay.webhooks.models import Delivery, Endpoint
from plugipay.webhooks.sending.addresses import is_public
from tests.support.receiver import Receiver, attempt


def post(url):
    return attempt(Delivery(endpoint=Endpoint(url=url, encrypted_secret=encrypt("whsec_1")), body="{}"))


def test_only_public_addresses_are_public():
    private = """0.0.0.0 10.1.2.3 100.64.0.1 127.0.0.1 169.254.1.1 172.16.0.1 192.0.0.192 192.168.1.1
        198.18.0.1 224.0.0.1 240.0.0.1 255.255.255.255 :: ::1 ::127.0.0.1 ::ffff:127.0.0.1 ::ffff:8.8.8.8
        64:ff9b::a00:1 2001::1 2001:db8::1 2002:7f00:1:: fc00::1 fe80::1%eth0 fec0::1 ff0e::1
        168.63.129.16"""
    assert [address for address in private.split() if is_public(address)] == []
    assert all(map(is_public, ["8.8.8.8", "172.32.0.1", "2606:4700::1111"]))


def test_loopback_is_refused_however_it_is_spelled(receiver, settings):
    settings.ALLOW_PRIVATE_URLS = False
    for host in ("127.0.0.1", "localhost", "127.1", "2130706433", "0x7f.1", "[::ffff:127.0.0.1]"):
        assert "private" in post(f"http://{host}:{receiver.server_port}/").error, host
    assert receiver.requests == []


def test_the_checked_address_is_the_one_connected_to(receiver, monkeypatch):
    lookups, real = [], socket.getaddrinfo

    def look_up(host, *arguments, **options):
        lookups.append(host)
        return real("127.0.0.1", *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    with Receiver() as proxy:
        for name in ("HTTP_PROXY", "http_proxy", "ALL_PROXY"):
            monkeypatch.setenv(name, proxy.url)
        lookups.clear()
        assert post(f"http://shop.test:{receiver.server_port}/in?a=1").response_code == 200
    [request] = receiver.requests
    assert (lookups, proxy.requests) == (["shop.test"], [])
    assert (request.path, request.headers["Host"]) == ("/in?a=1", f"shop.test:{receiver.server_port}")


def test_a_redirect_is_a_failure(receiver):
    receiver.answer(307, Location=f"{receiver.url}/elsewhere")
    assert "Redirects are not followed" in post(receiver.url).error
    assert len(receiver.requests) == 1


@pytest.mark.parametrize(
    ("start", "status", "timed_out"),
    [(b"HTTP/1.1 200 OK\r\nX-Slow: ", None, True), (b"HTTP/1.1 200 OK\r\n\r\n", 200, False)],
)
def test_the_deadline_cuts_off_a_receiver_that_drips(receiver, monkeypatch, start, status, timed_out):
    assert post(receiver.url).error == ""
    monkeypatch.setattr("plugipay.webhooks.sending.exchange.DEADLINE_SECONDS", 0.5)
    receiver.behave = lambda handler, request: handler.drip(start)
    outcome = post(receiver.url)
    assert (outcome.response_code, "timed out" in outcome.error) == (status, timed_out)
    assert len(outcome.response_body) < 2048
