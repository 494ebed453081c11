"""Reminders and statements as email."""

import re
from collections.abc import Mapping
from datetime import timedelta

from django.utils.translation import gettext as _

from plugipay.core import times
from plugipay.core.display import long_date, money
from plugipay.documents.data import InvoiceDocument, Party, StatementDocument
from plugipay.documents.rendering.email import Button, EmailContent, compose_email
from plugipay.documents.rendering.language import reader_locale
from plugipay.documents.rendering.sheet import Fact, sheet_for
from plugipay.documents.selectors import effective_config, letterhead_for
from plugipay.workspaces.tenancy import Tenant
from receivables.wording import Stage, Wording, complete, fill


def reminder_words(invoice: InvoiceDocument, wording: Wording) -> Mapping[str, str]:
    """The subject and body, with their placeholders filled."""
    letterhead, now = invoice.letterhead, times.now()
    due_at = invoice.due_at or now
    with reader_locale(letterhead):
        values = {
            "customer": (letterhead.customer and letterhead.customer.name) or _("Sir or Madam"),
            "merchant": letterhead.merchant.name,
            "number": invoice.number,
            "amount": money(invoice.amount_due, invoice.currency),
            "due_date": long_date(due_at),
        }
    parts = complete(wording)[letterhead.locale]["overdue" if due_at < now else "upcoming"]
    return {part: fill(text, values) for part, text in parts.items()}


def reminder_email(invoice: InvoiceDocument, wording: Wording) -> EmailContent:
    letterhead, words = invoice.letterhead, reminder_words(invoice, wording)
    with reader_locale(letterhead):
        sheet = sheet_for(invoice)
        return compose_email(
            merchant=letterhead.merchant,
            locale=letterhead.locale,
            subject=words["subject"],
            heading=_("Payment reminder from %(merchant)s") % {"merchant": letterhead.merchant.name},
            paragraphs=re.split(r"\n\s*\n", words["body"]),
            highlight=Fact(sheet.headline.label, money(invoice.amount_due, invoice.currency)),
            facts=sheet.facts,
            button=Button(_("View and pay invoice"), invoice.public_url or "#"),
            footnotes=[*filter(None, [letterhead.footer_text])],
            is_test=invoice.is_test,
        )


def sample_invoice(tenant: Tenant, locale: str, stage: Stage) -> InvoiceDocument:
    """A made-up invoice to preview wording with."""
    letterhead = letterhead_for(tenant.workspace, None, effective_config(tenant, "invoice"))
    due_at = times.now() + timedelta(days=3 if stage == "upcoming" else -7)
    issued_at = due_at - timedelta(days=14)
    return InvoiceDocument(
        id="sample",
        number=f"PLGP-{issued_at:%Y-%m}-0042",
        is_test=tenant.is_test,
        status="open" if stage == "upcoming" else "past_due",
        letterhead=letterhead.model_copy(update={"locale": locale, "customer": Party(name="Budi Santoso")}),
        currency="IDR",
        lines=[],
        total=1_500_000,
        amount_due=1_500_000,
        created_at=issued_at,
        issued_at=issued_at,
        due_at=due_at,
    )


def statement_email(statement: StatementDocument, *, pay_url: str | None) -> EmailContent:
    letterhead = statement.letterhead
    with reader_locale(letterhead):
        sheet = sheet_for(statement)
        name = letterhead.customer and letterhead.customer.name
        heading = _("Statement from %(merchant)s") % {"merchant": letterhead.merchant.name}
        period = {"start": long_date(statement.start), "end": long_date(statement.end)}
        return compose_email(
            merchant=letterhead.merchant,
            locale=letterhead.locale,
            subject=heading,
            heading=heading,
            paragraphs=[
                _("Hello %(name)s,") % {"name": name} if name else _("Hello,"),
                _("Your statement for %(start)s to %(end)s is attached as a PDF.") % period,
                *(note.value for note in sheet.notes),
            ],
            highlight=Fact(sheet.headline.label, money(statement.total, statement.currency)),
            facts=[Fact(each.label, money(each.amount, statement.currency)) for each in sheet.totals[:-1]],
            button=Button(_("Pay the oldest unpaid invoice"), pay_url) if pay_url else None,
            footnotes=[*filter(None, [letterhead.footer_text])],
            is_test=statement.is_test,
        )
