from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.invoices.forms import SendForm
from dashboard.invoices.sharing import share_card
from dashboard.invoices.timeline import timeline
from dashboard.mail.notices import announce_mail, warn_if_mail_is_kept
from dashboard.once import once
from dashboard.paging import list_page
from dashboard.receipts.filters import ReceiptFilters
from dashboard.receipts.forms import ReissueForm
from dashboard.roles import Permission
from plugipay.documents.methods import method_label
from plugipay.documents.rendering.sheet import sheet_for
from receipts.models import Receipt
from receipts.selectors import receipt_document, receipt_for_source
from receipts.services.reissue import reissue_receipt
from receipts.services.send import send_receipt


@page(get=Permission.VIEW)
def receipt_list(request: DashboardRequest) -> HttpResponse:
    filters = ReceiptFilters(request.tenant, request.GET)
    found, alternatives = filters.receipts_and_alternatives()
    shown = list_page(request, found.select_related("customer").defer("snapshot"), alternatives=alternatives)
    rows = [(receipt, method_label(receipt.method)) for receipt in shown.rows]
    return render(request, "dashboard/receipts/list.html", {"filters": filters, "page": shown, "rows": rows})


@page(get=Permission.VIEW)
def receipt_detail(request: DashboardRequest, receipt_id: str) -> HttpResponse:
    return _receipt_page(request, Receipt.find(request.tenant, receipt_id))


# A failed form is shown at its own address, so that address also answers a GET.
@page(get=Permission.BILL, post=Permission.BILL)
def send(request: DashboardRequest, receipt_id: str) -> HttpResponse:
    receipt = Receipt.find(request.tenant, receipt_id)
    if request.method == "POST":
        form = SendForm(request.POST)
        if not form.is_valid():
            return _receipt_page(request, receipt, send_form=form)
        to = form.cleaned_data["to"]
        once(request, lambda: send_receipt(request.tenant, receipt.id, to=to, actor=request.actor).id)
        announce_mail(request, to)
    return redirect("dashboard:receipt", receipt.id)


@page(post=Permission.BILL)
def reissue(request: DashboardRequest, receipt_id: str) -> HttpResponse:
    form = ReissueForm(request.POST)
    email = form.is_valid() and form.cleaned_data["email"]
    new = reissue_receipt(request.tenant, receipt_id, email=email, actor=request.actor)
    wording = _("The old receipt is void. Receipt %(number)s replaces it.")
    messages.success(request, wording % {"number": new.number})
    if email:
        warn_if_mail_is_kept(request)
    return redirect("dashboard:receipt", new.id)


def _receipt_page(
    request: DashboardRequest, receipt: Receipt, send_form: SendForm | None = None
) -> HttpResponse:
    document = receipt_document(receipt)
    customer = receipt.customer or document.letterhead.customer
    email = customer.email if customer else None
    context = {
        "receipt": receipt,
        "document": document,
        "sheet": sheet_for(document),
        "replacement": receipt_for_source(request.tenant, receipt.source_id) if receipt.voided_at else None,
        "moments": timeline(request.tenant, receipt),
        "share": share_card(document, receipt.customer),
        "can_change": request.may[Permission.BILL] and not receipt.voided_at,
        "send_form": send_form or SendForm(initial={"to": email or receipt.emailed_to}),
        "reissue_form": ReissueForm() if email else None,
    }
    return render(request, "dashboard/receipts/detail.html", context)
