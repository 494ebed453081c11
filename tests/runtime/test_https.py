import re

import pytest

from tests.support.installation import OWNER_PASSWORD, Installation

PUBLIC = "https://billing.example.com"


@pytest.mark.slow
def test_behind_a_proxy_that_ends_tls(tmp_path):
    with Installation(tmp_path, PLUGIPAY_PUBLIC_URL=PUBLIC, DJANGO_ALLOW_ASYNC_UNSAFE="") as made:
        assert "no issues" in made.run("check", "--deploy", "--fail-level=WARNING").stdout
        made.run("create_workspace", "--name=Kopi", "--email=a@kopi.example", f"--password={OWNER_PASSWORD}")
        with made.start(command="web").http() as proxy:
            plain = {"X-Forwarded-Proto": "http"}
            assert proxy.get("/healthz", headers=plain).status_code == 200
            assert proxy.get("/dashboard?a=1", headers=plain).headers["Location"] == f"{PUBLIC}/dashboard?a=1"
            for said in ({"X-Forwarded-Proto": "https"}, {}):
                page = proxy.get("/accounts/login/", headers=said)
                assert (page.status_code, page.headers["Strict-Transport-Security"]) == (
                    200,
                    "max-age=31536000",
                )

            form = {
                "login": "a@kopi.example",
                "password": OWNER_PASSWORD,
                "csrfmiddlewaretoken": re.search(r'csrfmiddlewaretoken" value="(\w+)', page.text)[1],
            }
            browser = {"Origin": PUBLIC, "Cookie": f"csrftoken={page.cookies['csrftoken']}"}
            signed_in = proxy.post("/accounts/login/", data=form, headers=browser)
            assert signed_in.headers["Location"] == "/dashboard"
            assert {cookie.name: cookie.secure for cookie in signed_in.cookies.jar}["sessionid"]
