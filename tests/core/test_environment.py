import pytest
from django.core.exceptions import ImproperlyConfigured

from plugipay.config.environment import Environment
from tests.support.installation import Installation


def reading(**variables):
    env = Environment()
    env.ENVIRON = variables
    return env


def test_a_number_with_a_unit_is_not_misread():
    assert reading(WAIT="0.5").number("WAIT", default=30) == 0.5
    assert reading().number("WAIT", default=30) == 30
    with pytest.raises(ImproperlyConfigured, match=r"^WAIT cannot be read"):
        reading(WAIT="5m").number("WAIT", default=30)


def test_a_bad_url_is_named_but_not_quoted():
    for url in ("", "postgres://me:hunter2@db:5432/shop", "postgres:///shop", "postgres://a:1,b:2/shop"):
        assert reading(DB=url).service_url("DB", ["postgres"], example="this") == url
    for url in ("db/shop", "http://db/shop", "postgres://me:hunter2/x@db/shop"):
        with pytest.raises(ImproperlyConfigured, match=r"^DB must be a URL such as this\.$"):
            reading(DB=url).service_url("DB", ["postgres"], example="this")


def test_redis_over_tls_verifies_unless_told_not_to():
    def query(given):
        return reading(R=f"rediss://:p%40ss@cache:6380/1{given}").redis_url("R").partition("6380/1?")[2]

    assert query("") == query("?ssl_cert_reqs=CERT_REQUIRED") == "ssl_cert_reqs=required"
    assert query("?ssl_cert_reqs=CERT_NONE&ssl_ca_certs=/ca.pem") == "ssl_ca_certs=/ca.pem&ssl_cert_reqs=none"
    assert reading(R="redis://cache/1").redis_url("R") == "redis://cache/1"
    with pytest.raises(ImproperlyConfigured, match="ssl_cert_reqs must be"):
        query("?ssl_cert_reqs=requierd")


def test_a_command_says_so_in_one_line(tmp_path):
    done = Installation(tmp_path, DATABASE_URL="", PLUGIPAY_WEB_THREADS="many").run("up", check=False)

    [line] = done.stderr.splitlines()
    assert (done.returncode, line.partition(":")[0]) == (1, "PLUGIPAY_WEB_THREADS cannot be read")


def test_a_command_prints_any_name_in_an_ascii_locale(tmp_path):
    installation = Installation(tmp_path, DATABASE_URL="", PYTHONIOENCODING="ascii")

    assert installation.python(r"print('Zo\xeb')") == r"Zo\xeb"
