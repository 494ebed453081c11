"""A customer's statement: on screen, as a PDF and by email."""

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.invoices.forms import SendForm
from dashboard.mail.notices import announce_mail
from dashboard.once import once
from dashboard.receivables.forms import PeriodForm
from dashboard.roles import Permission
from plugipay.core.errors import InvalidInput
from plugipay.customers.models import Customer
from plugipay.documents.downloads import pdf_response
from plugipay.documents.rendering.statement import statement_rows
from receivables.services.send_statement import send_statement
from receivables.statements import requested_statement, statement_currencies


@page(get=Permission.VIEW, post=Permission.BILL)
def statement(request: DashboardRequest, customer_id: str) -> HttpResponse:
    customer = Customer.find(request.tenant, customer_id)
    currencies = statement_currencies(customer)
    form, document = PeriodForm(request.GET, currencies), None
    send_form = SendForm(request.POST or None, initial={"to": customer.email})
    if form.is_valid():
        if send_form.is_valid():
            return _send(request, customer, form, send_form.cleaned_data["to"])
        with form.showing_refusals():
            document = requested_statement(customer, **form.period())
    context: dict[str, object] = {"customer": customer, "form": form, "send_form": send_form}
    if document:
        shown = {"currency": document.currency, "start": str(document.start), "end": str(document.end)}
        _opening, *rows = statement_rows(document)
        context |= {
            "statement": document,
            "form": PeriodForm(shown, currencies),
            "query": urlencode(shown),
            "rows": list(zip(document.movements, rows, strict=True)),
        }
    return render(request, "dashboard/receivables/statement.html", context)


@page(get=Permission.VIEW)
def pdf(request: DashboardRequest, customer_id: str) -> HttpResponse:
    customer = Customer.find(request.tenant, customer_id)
    form = PeriodForm(request.GET, statement_currencies(customer))
    if not form.is_valid():
        raise InvalidInput(_("Check the statement’s dates and currency."))
    return pdf_response(requested_statement(customer, **form.period()))


def _send(request: DashboardRequest, customer: Customer, form: PeriodForm, to: str) -> HttpResponse:
    tenant, actor = request.tenant, request.actor
    once(request, lambda: send_statement(tenant, customer.id, **form.period(), to=to, actor=actor).id)
    announce_mail(request, to)
    return redirect(request.get_full_path())
