def test_an_event_carries_the_object_as_it_then_was(merchant):
    draft = merchant.invoice("draft")
    issued = merchant.post(f"/invoices/{draft['id']}/finalize").data

    finalized, created = merchant.get("/events").data

    assert (created["data"]["object"], finalized["data"]["object"]) == (draft, issued)
    assert (created["accountId"], created["mode"]) == (merchant.workspace_id, "test")
    assert merchant.get(f"/events/{created['id']}").data == created
    assert merchant.get("/events?type=plugipay.invoice.finalized.v1").data == [finalized]
    assert merchant.get("/events?occurredBefore=2020-01-01").data == []
    assert len(merchant.get(f"/events?occurredAfter={created['occurredAt']}").data) == 2
