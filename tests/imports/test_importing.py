import sys
from datetime import timedelta
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import IntegrityError
from django.urls import reverse

from imports import storage
from imports.models import Import
from imports.samples import SAMPLES
from imports.services import write
from imports.services.prune import prune_imports
from imports.services.steps import confirm_import, start_import
from imports.services.work import work_on_import
from invoices.models import Invoice
from plugipay.core import times
from plugipay.core.models import Job
from plugipay.customers.models import Customer
from plugipay.mail.models import Message
from plugipay.webhooks.models import Delivery
from plugipay.workspaces.models import AuditEntry
from plugipay.workspaces.tenancy import SYSTEM
from tests.imports.files import invoice_file, planned
from tests.support.dashboard import signed_in
from tests.support.samples import WEBHOOK

SAMPLE = SAMPLES["invoices"].encode()


def counts():
    return Customer.unscoped.count(), Invoice.unscoped.count()


def write_now(tenant, plan):
    write.write_plan(tenant, plan, actor=SYSTEM, on_progress=lambda *progress: None)


@pytest.mark.parametrize("listening", [False, True])
def test_invoices_arrive_as_drafts_like_any_other(merchant, import_file, listening):
    budi = merchant.customer(email="BUDI@example.com")
    merchant.invoice("draft", customerId=budi["id"])
    if listening:
        assert merchant.post("/webhooks", WEBHOOK).ok
    import_file(SAMPLE)
    after = merchant.invoice("draft", customerId=budi["id"])

    _, second, first, _ = merchant.get("/invoices").ok
    assert [each["number"][-4:] for each in (first, second, after)] == ["0002", "0003", "0004"]
    assert (first["status"], first["customerId"], first["tax"], first["total"]) == (
        "draft",
        budi["id"],
        220_000,
        2_220_000,
    )
    assert (first["dueAt"], first["metadata"]) == ("2027-08-17T16:59:59.999Z", {"reference": "INV-001"})
    assert (second["currency"], second["total"]) == ("USD", 374_970)
    assert first in [event["data"]["object"] for event in merchant.get("/events").ok]
    assert AuditEntry.unscoped.get(object_id=first["id"]).action == "invoice.created"
    assert Job.objects.get(argument=first["id"]).task == "invoices.render_pdf"
    assert (counts(), Message.unscoped.count(), Delivery.unscoped.count()) == ((2, 4), 0, 3 * listening)
    call_command("verify_books", stdout=StringIO())


def test_a_file_adds_nothing_twice_and_a_changed_invoice_is_reported(import_file):
    import_file(SAMPLE)
    assert "Already there: 2" in import_file(SAMPLES["invoices"].replace(",", ";").encode("utf-16"))
    with pytest.raises(CommandError, match=r"Row 2, column A \(reference\): “INV-001” was imported before"):
        import_file(SAMPLE.replace(b"250000", b"260000"))
    assert counts() == (2, 2)
    import_file(SAMPLE, "--live")
    assert counts() == (4, 4)


def test_two_plans_of_one_file_write_once(merchant):
    first, second = planned(merchant.tenant, SAMPLE), planned(merchant.tenant, SAMPLE)
    write_now(merchant.tenant, first)
    with pytest.raises(write.OutOfDate):
        write_now(merchant.tenant, second)
    second.imports_before += 1
    with pytest.raises(IntegrityError):
        write_now(merchant.tenant, second)
    assert counts() == (2, 2)


def test_a_dry_run_and_a_file_with_an_error_add_nothing(import_file):
    printed = import_file(invoice_file({"unit_amount": "Rp 1.500", "due_date": "1/2/2027"}), "--dry-run")
    assert "“Rp 1.500” → Rp1.500" in printed
    assert "“1/2/2027” → 2027-02-01" in printed
    for name, value in [
        ("customer_email", "sari@example.com"),
        ("currency", "USD"),
        ("due_date", "2027-01-02"),
    ]:
        with pytest.raises(CommandError, match=rf"Row 4, column . \({name}\): Row 3 has the same reference"):
            import_file(
                invoice_file(
                    {}, {"reference": "A", "due_date": "2027-01-01"}, {"reference": "A", name: value}
                )
            )
    assert counts() == (0, 0)


@pytest.mark.parametrize(("answer", "tax"), [("row", 220), ("invoice", 110)])
def test_a_tax_that_every_row_repeats_is_asked_about(import_file, answer, tax):
    content = invoice_file(*[{"reference": "A", "tax": "110"}] * 2)
    with pytest.raises(CommandError, match="--tax-per"):
        import_file(content)
    import_file(content, "--tax-per", answer)
    assert Invoice.unscoped.get().tax == tax


def test_customers_are_matched_and_can_come_back_after_deletion(merchant, import_file):
    content = (
        b"Nama,Email,HP\nBudi,,0811111111\nBudi,,0822222222\nSari,sari@example.com,\nsari,SARI@example.com,\n"
    )
    for _ in range(2):
        import_file(content, kind="customers")
        assert counts() == (3, 0)
    assert merchant.delete(f"/customers/{Customer.unscoped.get(name='Sari').id}").ok
    assert "customers 1," in import_file(content, kind="customers")
    with pytest.raises(CommandError, match="Row 2 has the same customer"):
        import_file(b"name,email\nTono,t@example.com\nTini,t@example.com", kind="customers")


def test_our_own_export_of_customers_reads_back(merchant):
    details = {
        "name": "=Budi,@home",
        "phone": "+62 812 3456 7890",
        "address": "Jl. A\nBandung",
        "locale": "id",
    }
    merchant.customer(**details, email="b@example.com", taxId="012345678901000", externalId="007")
    expected = {**details, "email": "b@example.com", "tax_id": "012345678901000", "external_id": "007"}
    for locale in ("en", "id"):
        owner = signed_in(merchant, locale=locale)
        for name in ("csv", "csv-semicolons", "xlsx"):
            content = owner.get(reverse("dashboard:export-customers"), {"format": name}).getvalue()
            [new] = planned(merchant.with_key(mode="live").tenant, content, "customers").customers
            assert new.details == expected, (locale, name)


def test_a_worker_that_dies_midway_loses_and_doubles_nothing(merchant, monkeypatch):
    upload = start_import(merchant.tenant, "invoices", "a.csv", SAMPLE, locale="en")
    work_on_import.run(upload.id)
    confirm_import(merchant.tenant, upload.id, actor=SYSTEM)
    with monkeypatch.context() as patch:
        patch.setattr("imports.services.work.audit", lambda *args, **details: sys.exit())
        with pytest.raises(SystemExit):
            work_on_import.run(upload.id)
    assert counts() == (0, 0)
    assert merchant.get(f"/imports/{upload.id}").ok["progress"] == {"stage": "writing", "done": 2, "total": 4}

    for _ in range(2):
        work_on_import.run(upload.id)
    assert sorted(Invoice.unscoped.values_list("sequence", flat=True)) == [1, 2]
    assert Import.unscoped.get().report["newInvoices"] == 2


def test_an_upload_is_forgotten_after_a_week(merchant):
    upload = start_import(merchant.tenant, "invoices", "a.csv", SAMPLE, locale="en")
    prune_imports()
    assert storage.read_file(upload.id) == SAMPLE
    with times.pretending(times.now() + timedelta(days=8)):
        prune_imports()
    assert not Import.unscoped.exists()
    with pytest.raises(FileNotFoundError):
        storage.read_file(upload.id)
