"""What the server makes of the form so far. The browser shows these, and does no arithmetic."""

from typing import Any

from django.utils.translation import gettext as _

from dashboard.editor.forms import InvoiceForm
from invoices.preview import preview_document
from invoices.totals import tax_at_rate
from plugipay.core import times
from plugipay.core.display import long_date, money, percent
from plugipay.core.typed_amounts import write_amount
from plugipay.documents.data import InvoiceDocument
from plugipay.documents.rendering.html import render_html


def figures(form: InvoiceForm) -> dict[str, Any]:
    is_valid = form.is_valid()
    draft, customer = form.draft, form.recipient
    document = preview_document(form.tenant, draft, customer, form.invoice)
    total = money(document.total, draft.currency)
    email = customer.email if customer else None
    return {
        "valid": is_valid,
        "html": render_html(document),
        "total": str(document.total),
        "tax": write_amount(draft.tax, draft.currency) if draft.tax else "",
        "hasTaxChoice": draft.currency == "IDR" and not draft.tax,
        "canEmail": bool(email),
        "rows": [{"reading": row.reading, "errors": row.errors} for row in form.rows],
        "errors": {name: " ".join(map(str, errors)) for name, errors in form.errors.items()},
        "texts": {
            "total": total,
            "lines": form.lines_error,
            "discount": _discount_note(form, document),
            "tax": _tax_note(form, document),
            "due": _due_note(document),
            "confirm": _("Finalize this invoice for %(amount)s?") % {"amount": total},
            "recipient": _("%(customer)s will owe you %(amount)s.") % {"customer": customer, "amount": total},
            "send": _("Email it to %(email)s") % {"email": email} if email else "",
        },
    }


def _discount_note(form: InvoiceForm, document: InvoiceDocument) -> str:
    discount = form.draft.discount
    if not discount:
        return ""
    if discount > document.lines_total:
        note = _("%(amount)s off, which is more than the items come to.")
    else:
        note = _("%(amount)s off")
    return note % {"amount": money(discount, document.currency)}


def _tax_note(form: InvoiceForm, document: InvoiceDocument) -> str:
    draft, rate = form.draft, form.tenant.workspace.tax_rate
    at_rate = tax_at_rate(draft.lines, discount=draft.discount, rate=rate)
    if form.cleaned_data["tax_follows"]:
        note = _("%(amount)s added: %(rate)s, kept up to date as the items change.")
    elif not draft.tax:
        return ""
    elif document.added_tax < draft.tax:
        note = _("%(amount)s added: the discount takes the rest.")
    elif rate and draft.tax != at_rate:
        note = _("%(amount)s added. At %(rate)s it would be %(expected)s.")
    else:
        note = _("%(amount)s added")
    amounts = {
        "amount": money(document.added_tax, draft.currency),
        "expected": money(at_rate, draft.currency),
    }
    return note % {"rate": percent(rate), **amounts}


def _due_note(document: InvoiceDocument) -> str:
    if document.due_at is None:
        return ""
    note = _("Due %(date)s, which has passed.") if document.due_at < times.now() else _("Due %(date)s.")
    return note % {"date": long_date(document.due_at)}
