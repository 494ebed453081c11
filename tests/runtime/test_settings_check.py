import pytest
from django.core.management import CommandError, call_command

from plugipay.runtime.settings_check import require_usable_settings


@pytest.mark.parametrize(
    ("name", "usable", "unusable"),
    [
        (
            "PUBLIC_URL",
            ["https://billing.example.com", "http://[::1]:8000"],
            ["billing.example.com", "billing.example.com:8000", "https://", "https://shop.example:port"],
        ),
        ("DNS_SERVER", ["system", "off", "10.0.0.2", "[::1]:53"], ["dns.example", "::1", "10.0.0.2:99999"]),
        ("RATE_LIMIT", [1], [0]),
        ("SWEEP_SECONDS", [0.5], [0, -1]),
        ("WEB_PROCESSES", [1], [0]),
        ("WEB_THREADS", [1], [0]),
    ],
)
def test_an_unusable_setting_is_named(settings, name, usable, unusable):
    for value in usable:
        setattr(settings, name, value)
        require_usable_settings()
    for value in unusable:
        setattr(settings, name, value)
        with pytest.raises(CommandError, match=f"^PLUGIPAY_{name} must be"):
            require_usable_settings()


@pytest.mark.parametrize("command", ["up", "web", "worker", "beat"])
def test_no_process_starts_on_one(settings, command):
    settings.PUBLIC_URL = "billing.example.com"
    with pytest.raises(CommandError, match="PLUGIPAY_PUBLIC_URL"):
        call_command(command)
