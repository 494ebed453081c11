from django.http import HttpResponseServerError
from django.utils.log import log_response

from plugipay.core.ids import new_id


def test_a_failed_request_does_not_log_its_hosted_url(caplog):
    invoice_id = new_id("inv")
    log_response("%s: %s", "Internal Server Error", f"/c/{invoice_id}", response=HttpResponseServerError())
    assert caplog.messages == [f"Internal Server Error: /c/{invoice_id[:14]}…"]
