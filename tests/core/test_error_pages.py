import re

import pytest
from django.test import Client

from tests.support.dashboard import signed_in


def headings(response):
    return re.findall(r"<h[12]>(.*?)</h", response.text)


def broken(*arguments):
    raise RuntimeError("The database is gone.")


@pytest.mark.parametrize("language", ["en", "id"])
@pytest.mark.parametrize(
    ("method", "path", "host", "status", "english"),
    [
        ("get", "/dashboard", "not a host", 400, "We could not read that request"),
        ("post", "/accounts/login/", "testserver", 403, "This form has expired"),
        ("get", "/nowhere", "testserver", 404, "Page not found"),
        ("get", "/r/rcpt_0", "testserver", 500, "Something went wrong on our side"),
    ],
)
def test_an_error_is_in_both_languages_with_the_browsers_first(
    db, monkeypatch, language, method, path, host, status, english
):
    monkeypatch.setattr("django.db.models.query.QuerySet._fetch_all", broken)
    client = Client(enforce_csrf_checks=True, raise_request_exception=False)

    response = getattr(client, method)(path, headers={"Accept-Language": f"{language}-ID", "Host": host})

    first, second = headings(response)
    assert response.status_code == status
    assert first != second
    assert (first if language == "en" else second) == english
    assert f'<html lang="{language}">' in response.text
    assert f"<title>{first}</title>" in response.text


def test_opening_a_forms_action_explains_itself(merchant):
    response = signed_in(merchant).get("/dashboard/payments/pay_1/reverse")

    assert (response.status_code, response["Allow"]) == (405, "POST")
    assert headings(response) == [
        "This page cannot be opened directly",
        "Halaman ini tidak bisa dibuka langsung",
    ]
