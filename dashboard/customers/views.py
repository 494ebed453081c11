from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.customers.forms import CustomerForm
from dashboard.once import once
from dashboard.paging import list_page
from dashboard.payments.panels import customer_payments
from dashboard.roles import Permission
from invoices.outstanding import Outstanding, outstanding_on, owed_by_customers, paid_by_currency
from invoices.selectors import filter_invoices
from plugipay.customers.models import Customer
from plugipay.customers.selectors import search_customers
from plugipay.customers.services.delete import delete_customer
from plugipay.customers.services.save import create_customer, update_customer
from portal.selectors import working_links
from receipts.selectors import live_receipts

RECENT_RECEIPTS = 10


@page(get=Permission.VIEW)
def customer_list(request: DashboardRequest) -> HttpResponse:
    listed = list_page(request, search_customers(request.tenant, request.GET.get("q", "")), by="id")
    owed = owed_by_customers(request.tenant, [customer.id for customer in listed.rows])
    rows = [(customer, owed[customer.id]) for customer in listed.rows]
    return render(request, "dashboard/customers/list.html", {"page": listed, "rows": rows})


@page(get=Permission.VIEW)
def detail(request: DashboardRequest, customer_id: str) -> HttpResponse:
    customer = Customer.find(request.tenant, customer_id)
    invoices = filter_invoices(request.tenant, customer_id=customer.id)
    owed, paid = outstanding_on(invoices), paid_by_currency(invoices)
    receipts = live_receipts(request.tenant).filter(customer=customer).defer("snapshot")
    context = {
        "customer": customer,
        "has_portal_links": working_links(customer).exists(),
        "paying": customer_payments(customer),
        "balances": [
            (owed.get(currency, Outstanding(currency)), paid.get(currency, 0))
            for currency in sorted({*owed, *paid}) or ["IDR"]
        ],
        "page": list_page(request, invoices.select_related("customer")),
        "receipts": receipts.order_by("-sequence")[:RECENT_RECEIPTS],
    }
    return render(request, "dashboard/customers/detail.html", context)


@page(get=Permission.BILL, post=Permission.BILL)
def edit(request: DashboardRequest, customer_id: str | None = None) -> HttpResponse:
    customer = Customer.find(request.tenant, customer_id) if customer_id else None
    form = CustomerForm(request.POST or None, initial=vars(customer) if customer else None)
    if form.is_valid():
        with form.showing_refusals():
            if customer:
                saved = update_customer(request.tenant, customer.id, form.cleaned_data, actor=request.actor)
            else:
                saved = _create_once(request, form)
            messages.success(request, _("%(name)s is saved.") % {"name": saved})
            return redirect("dashboard:customer", saved.id)
    return render(request, "dashboard/customers/form.html", {"form": form, "customer": customer})


def _create_once(request: DashboardRequest, form: CustomerForm) -> Customer:
    new_id = once(request, lambda: create_customer(request.tenant, form.cleaned_data, actor=request.actor).id)
    return Customer.find(request.tenant, new_id)


@page(post=Permission.BILL)
def delete(request: DashboardRequest, customer_id: str) -> HttpResponse:
    delete_customer(request.tenant, customer_id, actor=request.actor)
    messages.success(request, _("The customer is deleted."))
    return redirect("dashboard:customers")
