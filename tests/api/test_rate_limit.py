import pytest
import redis
import time_machine

from plugipay.api import rate_limit
from plugipay.core import times


@pytest.mark.parametrize("error", [redis.ConnectionError, AttributeError, ValueError])
def test_requests_are_still_served_and_limited_however_redis_fails(merchant, settings, monkeypatch, error):
    def fail(pipeline):
        raise error

    monkeypatch.setattr(redis.client.Pipeline, "execute", fail)
    monkeypatch.setattr(rate_limit, "_redis_rests_until", 0.0)
    settings.REDIS_URL, settings.RATE_LIMIT = "redis://127.0.0.1:6379/0", 2

    with time_machine.travel(times.now(), tick=False):
        assert [merchant.get("/invoices").status for _ in range(3)] == [200, 200, 429]
