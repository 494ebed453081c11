from django.db import connection
from django.test.utils import CaptureQueriesContext

from plugipay.webhooks.models import Endpoint
from tests.support.dashboard import filled
from tests.support.receiver import Receiver, send_due_webhooks
from tests.support.samples import WEBHOOK

ROOT = "/dashboard/developers"


def test_an_endpoint_is_added_once_tested_and_rotated(merchant, owner, settings):
    settings.ALLOW_PRIVATE_URLS = True
    with Receiver() as receiver:
        receiver.answer(500, b"<script>broken</script>")
        form = filled(url=receiver.url, listens_to="all")
        assert "whsec_" in owner.post(f"{ROOT}/endpoints/new", form).text
        assert "whsec_" not in owner.post(f"{ROOT}/endpoints/new", form, follow=True).text
        path = f"{ROOT}/endpoints/{Endpoint.unscoped.get().id}"

        delivery = owner.post(f"{path}/test", filled()).url
        send_due_webhooks()
        assert "&lt;script&gt;broken" in owner.get(delivery).text
        receiver.answer(200)
        owner.post(f"{delivery}/retry")
        send_due_webhooks()
        assert owner.get(delivery).context["delivery"].status == "succeeded"

    assert "whsec_" in owner.post(f"{path}/rotate", filled(overlap_hours="24")).text
    assert "Stop using the old secret" in owner.get(path).text


def test_the_form_keeps_a_prefix_and_shows_what_is_wrong(merchant, owner):
    made = merchant.post("/webhooks", {**WEBHOOK, "events": ["plugipay.invoice.*"]}).ok
    path = f"{ROOT}/endpoints/{made['id']}/edit"
    form = {**WEBHOOK, "listens_to": "chosen", "events": ["plugipay.invoice.*", "invoice.paid"]}
    for change, field in [({"url": "shop"}, "url"), ({"events": []}, "listens_to")]:
        assert list(owner.post(path, form | change).context["form"].errors) == [field]
    owner.post(path, form)
    assert Endpoint.unscoped.get().events == form["events"]


def test_lists_take_the_same_queries_at_any_length(merchant, owner):
    def counts():
        merchant.post("/webhooks", WEBHOOK)
        merchant.invoice()
        for page in ("", "/deliveries", "/events"):
            owner.get(ROOT + page)
            with CaptureQueriesContext(connection) as queries:
                assert owner.get(ROOT + page).status_code == 200
            yield len(queries)

    assert list(counts()) == list(counts())
