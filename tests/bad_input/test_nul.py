"""No page is given a NUL, wherever in the request it came."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.http import JsonResponse
from django.urls import path

from plugipay.http.nul import reads_own_body

pytestmark = pytest.mark.urls(__name__)


def echo(request, name):
    return JsonResponse(
        {"path": name, "header": request.headers["Referer"], **request.GET.dict(), **request.POST.dict()}
    )


@reads_own_body
def raw(request):
    return JsonResponse({"whole": b"a\0b" in request.read()})


urlpatterns = [path("echo/<name>", echo), path("raw", raw)]


@pytest.mark.parametrize(
    "form",
    [
        {"data": {"field": "1\x000"}},
        {"data": "field=1%000", "content_type": "application/x-www-form-urlencoded"},
    ],
    ids=["multipart", "urlencoded"],
)
def test_a_page_gets_no_nul(client, form):
    seen = client.post("/echo/a%00b?q=a%00b", headers={"Referer": "a\0b"}, **form).json()

    assert seen == {"path": "a\ufffdb", "header": "a\ufffdb", "q": "ab", "field": "1\ufffd0"}


def test_a_view_that_reads_its_own_body_finds_it_unread(client):
    assert client.post("/raw", {"field": "a\0b"}).json() == {"whole": True}


@pytest.mark.parametrize("path", ["/c/inv_none/pay", "/c/inv_none/simulate", "/portal/none"])
def test_no_upload_is_read_for_a_link_that_opens_nothing(client, db, path):
    answer = client.post(path, {"file": SimpleUploadedFile("large.bin", b"x" * 1000)})
    assert (answer.status_code, answer.wsgi_request.read(2)) == (404, b"--")
